// A second opinion on V and on the upper bound. It uses mathjs's decompositions and none of the
// core's factors, solver or knapsack, so that one bug cannot both make a result and approve it.

import type { Vectors } from '../../math/pool.js';
import { log1p } from '../../math/portable.js';
import { decompose, type Decomposition } from './decompose.js';

export class Auditor {
  /** The rows of --have, each times √μ. */
  private readonly known: number[][];
  private readonly prior: Decomposition;

  constructor(
    private readonly vectors: Vectors,
    measured: Vectors | undefined,
    private readonly mu: number,
  ) {
    this.known = measured
      ? Array.from({ length: measured.count }, (_, row) => scaledRow(measured, row, mu))
      : [];
    this.prior = decompose(this.known, vectors.dimension);
  }

  /** V of the rows. */
  value(rows: readonly number[]): number {
    return this.valueOf(this.informationAt(new Map(rows.map((row) => [row, 1]))));
  }

  /** L(λ) plus the most that its tangent plane can add. By concavity that bounds OPT for any λ ≥ 0. */
  relaxationBound(
    weights: ReadonlyMap<number, number>,
    costs: Float64Array,
    budget: number,
  ): number {
    const information = this.informationAt(weights);
    const slopes = this.leverages(information).map((leverage) => leverage / 2);
    const held = [...weights].reduce((total, [row, weight]) => total + weight * slopes[row], 0);
    return this.valueOf(information) + bestFractionalSum(slopes, costs, budget) - held;
  }

  /** The most that single values can sum to, limited by the money or by the number of people. */
  singlesBound(costs: Float64Array, budget: number): number {
    const values = this.leverages(this.prior).map((leverage) => log1p(leverage) / 2);
    const people = Math.floor(bestFractionalSum(values.map(Math.sign), costs, budget) + 1e-6);
    const largest = values
      .filter((_, row) => costs[row] <= budget)
      .sort((a, b) => b - a)
      .slice(0, people);
    return Math.min(
      bestFractionalSum(values, costs, budget),
      largest.reduce((a, b) => a + b, 0),
    );
  }

  private informationAt(weights: ReadonlyMap<number, number>): Decomposition {
    const rows = [...weights].map(([row, weight]) =>
      scaledRow(this.vectors, row, this.mu * weight),
    );
    return decompose([...this.known, ...rows], this.vectors.dimension);
  }

  private valueOf(information: Decomposition): number {
    return (information.logDeterminant - this.prior.logDeterminant) / 2;
  }

  private leverages(information: Decomposition): number[] {
    const { data, count, dimension } = this.vectors;
    const form = information.inverseForm();
    return Array.from(
      { length: count },
      (_, row) => this.mu * form(data.subarray(row * dimension, (row + 1) * dimension)),
    );
  }
}

function scaledRow({ data, dimension }: Vectors, row: number, weight: number): number[] {
  return Array.from(
    data.subarray(row * dimension, (row + 1) * dimension),
    (x) => x * Math.sqrt(weight),
  );
}

function bestFractionalSum(profits: number[], costs: Float64Array, budget: number): number {
  const byRatio = [...profits.keys()]
    .filter((row) => costs[row] <= budget && profits[row] > 0)
    .sort((a, b) => costs[a] / profits[a] - costs[b] / profits[b]);
  let [total, left] = [0, budget];
  for (const row of byRatio) {
    if (costs[row] > left) return total + (profits[row] * left) / costs[row];
    total += profits[row];
    left -= costs[row];
  }
  return total;
}
