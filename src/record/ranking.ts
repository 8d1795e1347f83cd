// The order in which a study's people go on a shortlist or a chosen list. With a focus, they are ranked
// by longer vectors than the auction's, which end with the products that model/products.ts explains.
// `verify` ranks the panel again to check a list, so this order must never change.

import type { Progress } from '../errors.js';
import { type Pool, shareableArray, vectorAt, type Vectors } from '../math/pool.js';
import { poolGiven } from '../model/model.js';
import { type ProductColumn, PRODUCT_SPREAD, productsOf } from '../model/products.js';
import { Ranking } from '../optimize/ranking.js';
import type { Study } from '../study/study.js';

/** `auctionPool` is that of the study's bidders. It is ranked as it is where there are no products. */
export function rankingOf(study: Study, auctionPool: Pool, progress?: Progress): Ranking {
  const { targets, rules } = study;
  if (!rules.ranksWithProducts || !targets?.effects) return new Ranking(auctionPool, progress);
  // Longer vectors take longer to weigh, so a large panel gets fewer passes. To prepare for a batch
  // costs about as much as to weigh one row for each target.
  const pace = { leastLooks: 1, leastBatch: targets.count };
  return new Ranking(poolWithProducts(study, targets), progress, pace);
}

function poolWithProducts(study: Study, targets: Vectors): Pool {
  const { vectors, measured, model } = study;

  // The people of --have cannot be chosen, but the effect that is wanted is theirs too.
  const parts = measured ? [study, measured] : [study];
  const roots = parts.flatMap((part) => part.rows.map((_, k) => Math.sqrt(part.weights?.[k] ?? 1)));
  const products = productsOf(unweighted(parts, roots), productColumnsOf(study));

  // All coefficients share the prior variance mu, so a product gets its own prior by being scaled.
  const unit = PRODUCT_SPREAD / Math.sqrt(model.mu);
  const withProducts = (rows: Vectors, first: number) =>
    extended(rows, products.dimension, (row, k) => {
      const person = first + row;
      return unit * roots[person] * products.data[person * products.dimension + k];
    });
  return poolGiven(
    withProducts(vectors, 0),
    measured && withProducts(measured.vectors, vectors.count),
    model.mu,
    extended(targets, products.dimension, () => 0),
  );
}

/** Each number and tick box, and each level but its category's commonest, which the others imply. */
function productColumnsOf({ encoding, targets }: Study): ProductColumn[] {
  let position = 0;
  return encoding.features.flatMap((feature): ProductColumn[] => {
    const isInFocus = targets?.effects?.some(({ name }) => name === feature.name) ?? false;
    if (feature.kind !== 'levels') return [{ position: position++, isInFocus }];
    const { name: category, shares } = feature;
    const levels = shares.map(() => ({ position: position++, isInFocus, category }));
    return levels.toSpliced(shares.indexOf(Math.max(...shares)), 1);
  });
}

/** The rows of all the `parts`, one after another, each divided by the root of its weight. */
function unweighted(parts: readonly { vectors: Vectors }[], roots: readonly number[]): Vectors {
  const { dimension } = parts[0].vectors;
  const data = new Float64Array(roots.length * dimension);
  let at = 0;
  for (const { vectors } of parts) {
    data.set(vectors.data, at);
    at += vectors.data.length;
  }
  roots.forEach((root, row) => {
    for (let c = row * dimension; c < (row + 1) * dimension; c++) data[c] /= root;
  });
  return { data, count: roots.length, dimension };
}

/** A copy of the rows, each with so many `more` entries at its end. */
function extended(
  rows: Vectors,
  more: number,
  entryAt: (row: number, k: number) => number,
): Vectors {
  const dimension = rows.dimension + more;
  const data = shareableArray(rows.count * dimension);
  for (let row = 0; row < rows.count; row++) {
    data.set(vectorAt(rows, row), row * dimension);
    for (let k = 0; k < more; k++) data[row * dimension + rows.dimension + k] = entryAt(row, k);
  }
  return { data, count: rows.count, dimension };
}
