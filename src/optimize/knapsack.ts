import { MaxHeap } from '../math/heap.js';

/** Sparse positive weights, by row: at most 1 unless rows repeat. A row that is absent has weight 0. */
export type Weights = Map<number, number>;

export interface Knapsack {
  readonly weights: Weights;
  readonly profit: number;
  /** The profit per cost of the first row that did not fit whole, or 0 if all did. */
  readonly cutoff: number;
}

/** The most profit within the budget when rows may be bought in part. */
export function fractionalKnapsack(
  rows: readonly number[],
  profitOf: (row: number) => number,
  costs: Float64Array,
  budget: number,
): Knapsack {
  const queue = MaxHeap.from(rows, (row) => profitOf(row) / costs[row]);
  const weights: Weights = new Map();
  let left = budget;
  let profit = 0;
  while (queue.size > 0) {
    const cutoff = queue.topKey;
    const row = queue.pop();
    const weight = costs[row] <= left ? 1 : left / costs[row];
    if (weight > 0) weights.set(row, weight);
    profit += weight * profitOf(row);
    if (weight < 1) return { weights, profit, cutoff };
    left -= costs[row];
  }
  return { weights, profit, cutoff: 0 };
}
