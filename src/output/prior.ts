// A certificate is about V, and V takes the prior at its word. So say where the prior is all there is.

import type { Purchase } from '../market/purchase.js';
import { Information } from '../math/information.js';
import { createPool, range, stack, vectorAt } from '../math/pool.js';
import { rankOf } from '../math/rank.js';
import { locateWinners } from '../record/saved.js';
import { entryNames } from '../study/encoding.js';
import type { Study } from '../study/study.js';
import { counted, grouped } from '../text.js';

/** Warns if the answers will leave over half of the prior's variance in a direction that rows span. */
export function adviceOnPrior(purchase: Purchase, study: Study): string[] {
  const { selected, certificate, mu, variance } = purchase;
  // Someone who buys for a focus or a target neglects the other directions on purpose.
  if (selected.length === 0 || variance) return [];
  const { vectors, measured, settings } = study;
  const rank = measured ? rankOf(vectors, measured.vectors) : (certificate.rank ?? 0);
  const rows = answeredVectors(purchase, study);
  const weak = rank - countStrongDirections(rows, mu);
  if (weak <= 0) return [];
  const remedy =
    rows.length < rank
      ? 'use fewer features'
      : `raise --${settings.r2 === undefined ? 'mu' : 'r2'} if effects could be large`;
  return [
    `Once these people have answered, the fit will still rest more on the prior than on the answers for ${grouped(weak)} of the ${counted(rank, 'separate effect')} that it must estimate. ` +
      `Buy more people, or ${remedy}.`,
  ];
}

/** Each coefficient's posterior standard deviation, in percent of its prior one. */
export function uncertaintyLeft(
  purchase: Purchase,
  study: Study,
): { name: string; left: number }[] {
  const { dimension } = study.vectors;
  const pool = createPool({ ...stack(answeredVectors(purchase, study)), dimension }, purchase.mu);
  const information = Information.of(pool, range(pool.count));
  return entryNames(study.encoding).map((name, k) => {
    const axis = new Float64Array(dimension).fill(1, k, k + 1);
    return { name, left: 100 * Math.sqrt(information.solve(axis)[k]) };
  });
}

/** The winners', and those of the rows of --have. */
function answeredVectors(purchase: Purchase, study: Study): Float64Array[] {
  const { vectors, measured } = study;
  const earlier = measured?.rows.map((_, k) => vectorAt(measured.vectors, k)) ?? [];
  return [...locateWinners(purchase, study).map((bidder) => vectorAt(vectors, bidder)), ...earlier];
}

/** The eigenvalues of μ·XᵀX above 1: by Sylvester's law, the positive pivots of μ·XᵀX − I. */
function countStrongDirections(rows: readonly Float64Array[], mu: number): number {
  const matrix = range(rows[0].length).map((r) => new Float64Array(r + 1).fill(-1, r));
  const addOuter = (vector: Float64Array, factor: number) => {
    for (let r = 0; r < vector.length; r++) {
      if (vector[r] === 0) continue;
      const line = matrix[r];
      const multiple = factor * vector[r];
      for (let c = 0; c <= r; c++) line[c] += multiple * vector[c];
    }
  };
  for (const row of rows) addOuter(row, mu);

  let count = 0;
  for (let r = matrix.length - 1; r >= 0; r--) {
    const pivot = Math.abs(matrix[r][r]) > 1e-9 ? matrix[r][r] : 1e-9;
    if (pivot > 0) count++;
    addOuter(matrix[r].subarray(0, r), -1 / pivot);
  }
  return count;
}
