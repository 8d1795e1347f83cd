import type { Vectors } from '../math/pool.js';
import { sum } from '../math/sum.js';
import type { ColumnSummary } from './columns.js';
import { Distance } from './distance.js';

/** How far each row is trusted. The weights depend on features alone, never on bids. */
export interface Weighting {
  /** One for each row of the panel. Their mean is 1. */
  readonly weights: Float64Array;
  readonly distance: Distance;
  /** The weights that other rows get by the panel's mean and covariance. */
  weigh(rows: Vectors): Float64Array;
}

/** w ∝ 1/(1 + m), where m is a row's squared Mahalanobis distance over the mean of them all. */
export function robustWeighting(panel: Vectors, columns: ColumnSummary): Weighting {
  const distance = new Distance(panel, columns);
  const typical = Math.max(1, distance.rank);
  const trustIn = (rows: Vectors) => distance.squared(rows).map((m) => 1 / (1 + m / typical));
  const trust = trustIn(panel);
  const mean = sum(trust) / panel.count;
  const toWeight = (value: number) => value / mean;
  return { weights: trust.map(toWeight), distance, weigh: (rows) => trustIn(rows).map(toWeight) };
}

/** Turns each x into √w·x, in place. */
export function applyWeights({ data, count, dimension }: Vectors, weights: Float64Array): void {
  for (let row = 0, at = 0; row < count; row++) {
    const root = Math.sqrt(weights[row]);
    for (const end = at + dimension; at < end; at++) data[at] *= root;
  }
}
