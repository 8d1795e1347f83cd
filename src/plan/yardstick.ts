// One measure of how good a sample is, by which an auction, a shortlist and a going rate compare.
//
// It is the posterior variance of a prediction, averaged over the panel. With a focus or a target,
// it is the variance of that instead. The intercept is free, and everyone's answer is equally noisy.
// The weights of --robust are left out: on real outcomes they understated what an auction gains.

import { Information } from '../math/information.js';
import { createPool, range, vectorAt, type Vectors } from '../math/pool.js';
import { triangulate } from '../math/rank.js';
import { varianceLeft } from '../optimize/target-variance.js';
import { withoutWeights } from '../regression/sample.js';
import type { Study } from '../study/study.js';

/** The prior variance of the free intercept, over the noise's: as good as no prior at all. */
const INTERCEPT_VARIANCE = 1e4;

/** The first so many people stand for a larger panel. They are in the order of lots, so at random. */
const ENOUGH_TO_AVERAGE = 10_000;

export interface GrowingSample {
  /** Takes more answers, and returns the variance that is then left. */
  add(answered: readonly number[]): number;
}

export class Yardstick {
  /** What is known before anyone is bought: the prior, and the rows of --have. */
  private readonly known: Information;
  private readonly targets: Vectors;

  constructor(study: Study) {
    const { vectors, weights, measured, model } = study;
    // The free intercept is one more entry, made so long that the shared prior hardly holds it.
    const constant = Math.sqrt(INTERCEPT_VARIANCE / model.mu);
    const parts = [withoutWeights(vectors, weights).vectors];
    if (measured) parts.push(withoutWeights(measured.vectors, measured.weights).vectors);
    const pool = createPool(
      withLastEntry(parts, () => constant),
      model.mu,
    );
    this.known = Information.of(pool, range(pool.count).slice(vectors.count));
    this.targets = targetsOf(study, parts[0], constant);
  }

  /** The variance left once these people have answered, in units of the noise's. */
  varianceAfter(answered: readonly number[]): number {
    return this.startSample().add(answered);
  }

  startSample(): GrowingSample {
    const information = this.known.clone();
    return {
      add: (answered) => {
        for (const person of answered) information.add(person);
        return varianceLeft(information, this.targets);
      },
    };
  }
}

/** Vectors whose variances add up to the one that is measured. */
function targetsOf(study: Study, panel: Vectors, constant: number): Vectors {
  const { targets, toPredict, encoding } = study;
  if (targets && !toPredict) {
    // An effect does not involve the intercept, unless the focus is on the intercept itself.
    // That focus is on the model's own intercept, which is a target's last entry, and must take in
    // the free intercept too. A target holds its weight times the entry that rows have for that
    // intercept: 1 / scale for the model's, and `constant` for the free one.
    const interceptIn = (target: Float64Array) =>
      encoding.intercept ? target[target.length - 1] * encoding.scale : 0;
    return withLastEntry([targets], (target) => constant * interceptIn(target));
  }
  const count = toPredict?.count ?? Math.min(panel.count, ENOUGH_TO_AVERAGE);
  const rows = withLastEntry([toPredict ?? { ...panel, count }], () => constant);
  return triangulate({ ...rows, data: rows.data.map((entry) => entry / Math.sqrt(count)) });
}

/** The rows of all the `parts`, one after another, each with one more entry. */
function withLastEntry(
  parts: readonly Vectors[],
  entryFor: (row: Float64Array) => number,
): Vectors {
  const dimension = parts[0].dimension + 1;
  const rows = parts.flatMap((part) => range(part.count).map((row) => vectorAt(part, row)));
  const data = new Float64Array(rows.length * dimension);
  rows.forEach((row, k) => {
    data.set(row, k * dimension);
    data[(k + 1) * dimension - 1] = entryFor(row);
  });
  return { data, count: rows.length, dimension };
}
