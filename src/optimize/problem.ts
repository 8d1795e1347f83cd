// What every optimizer shares: the problem, its fractional points, and its linear part, a knapsack.

import { MaxHeap } from '../math/heap.js';
import { Information } from '../math/information.js';
import type { Pool } from '../math/pool.js';
import { type Criterion, LOG_DETERMINANT } from './criterion.js';

/** Sparse positive weights, by row: at most 1 unless rows repeat. A row that is absent has weight 0. */
export type Weights = Map<number, number>;

/** Keeps the weight within 0 and 1. */
export function setWeight(weights: Weights, row: number, weight: number): void {
  if (weight > 0) weights.set(row, Math.min(1, weight));
  else weights.delete(row);
}

export function wholeRows(weights: Weights): number[] {
  return [...weights.keys()].filter((row) => weights.get(row) === 1).sort((a, b) => a - b);
}

/** Choose among `rows` of the pool, at these costs, within the budget. */
export interface Problem {
  readonly pool: Pool;
  readonly rows: readonly number[];
  readonly costs: Float64Array;
  readonly budget: number;
  /** Default: V. */
  readonly criterion?: Criterion;
  /** How often one row may be bought. Default: once. */
  readonly repeats?: number;
}

export function valueIn(
  { pool, criterion = LOG_DETERMINANT }: Problem,
  set: readonly number[],
): number {
  return criterion.value(Information.of(pool, set));
}

/** The slope of the criterion in each row's weight, at the row's own index. */
export function slopesAt(
  { pool, rows, criterion = LOG_DETERMINANT }: Problem,
  weights: Weights,
): Float64Array {
  const relevances = criterion.gauge(Information.at(pool, weights)).relevances(rows);
  const slopes = relevances.map((relevance) => relevance / 2);
  return byRow(pool, rows, slopes);
}

/** Puts a figure for each of `rows` at the row's own index. */
export function byRow(
  { count }: Pool,
  rows: readonly number[],
  figures: Float64Array,
): Float64Array {
  const spread = new Float64Array(count);
  rows.forEach((row, k) => (spread[row] = figures[k]));
  return spread;
}

/**
 * The most profit within the budget when rows may be bought in part. `cutoff` is the profit per cost
 * of the first row that did not fit whole, or 0 if all did.
 */
export function fractionalKnapsack(
  rows: readonly number[],
  profits: Float64Array,
  costs: Float64Array,
  budget: number,
): { profit: number; cutoff: number } {
  const queue = MaxHeap.from(rows, (row) => profits[row] / costs[row]);
  let profit = 0;
  for (let left = budget; queue.size > 0;) {
    const cutoff = queue.topKey;
    const row = queue.pop();
    const weight = costs[row] <= left ? 1 : left / costs[row];
    profit += weight * profits[row];
    if (weight < 1) return { profit, cutoff };
    left -= costs[row];
  }
  return { profit, cutoff: 0 };
}
