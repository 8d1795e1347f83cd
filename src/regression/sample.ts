import type { Vectors } from '../math/pool.js';
import { entriesOf, type Legend } from '../model/legend.js';

/** Whether outcomes are 0s and 1s, with at least one of each. */
export function areYesAndNo(outcomes: Iterable<number>): boolean {
  const values = new Set(outcomes);
  return values.size === 2 && values.has(0) && values.has(1);
}

/** The rows that answered, each with the weight that it has in a fit. */
export interface Rows {
  /** Scaled as the auction's are, but unweighted. */
  readonly vectors: Vectors;
  readonly weights: Float64Array;
}

export interface Sample extends Rows {
  readonly outcomes: Float64Array;
}

/** From vectors √w·x, as an auction sees them, back to x. */
export function withoutWeights(weighted: Vectors, weights?: Float64Array): Rows {
  if (!weights) return { vectors: weighted, weights: new Float64Array(weighted.count).fill(1) };
  const data = weighted.data.map(
    (entry, at) => entry / Math.sqrt(weights[Math.floor(at / weighted.dimension)]),
  );
  return { vectors: { ...weighted, data }, weights };
}

/** Exact for values that are all the same, so that a constant column centres to 0. */
export function weightedMean(weights: Float64Array, valueAt: (row: number) => number): number {
  const first = valueAt(0);
  let total = 0;
  let totalWeight = 0;
  for (let row = 0; row < weights.length; row++) {
    total += weights[row] * (valueAt(row) - first);
    totalWeight += weights[row];
  }
  return first + total / totalWeight;
}

export function weightedVariance(weights: Float64Array, valueAt: (row: number) => number): number {
  const mean = weightedMean(weights, valueAt);
  return weightedMean(weights, (row) => (valueAt(row) - mean) ** 2);
}

/** One figure for each column. */
export function byColumn(
  { vectors: { data, dimension }, weights }: Rows,
  statistic: typeof weightedMean,
): Float64Array {
  return new Float64Array(dimension).map((_, c) =>
    statistic(weights, (row) => data[row * dimension + c]),
  );
}

/**
 * Each number's standard deviation over the panel, and 1 for flags and constants. One penalty for all
 * entries is fair only in these units: beside dollars, it would shrink every category to nothing.
 */
export function unitsOf(legend: Legend, panel: Vectors, weights?: Float64Array): Float64Array {
  const { data, count, dimension } = panel;
  const units = new Float64Array(dimension).fill(1);
  if (legend.normalize === 'row') return units;
  const evenly = new Float64Array(count).fill(1);
  entriesOf(legend).forEach(({ isFlag }, c) => {
    if (isFlag) return;
    const valueAt = (row: number) =>
      (data[row * dimension + c] * legend.scale) / Math.sqrt(weights?.[row] ?? 1);
    const deviation = Math.sqrt(weightedVariance(evenly, valueAt));
    if (deviation > 1e-14 * Math.abs(valueAt(0))) units[c] = deviation;
  });
  return units;
}
