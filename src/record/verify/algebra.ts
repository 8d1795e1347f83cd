// A second opinion on V and on the upper bound. It has its own decomposition and none of the
// core's factors, solver or knapsack, so that one bug cannot both make a result and approve it.

import type { Vectors } from '../../math/pool.js';
import { log1p } from '../../math/portable.js';
import { Decomposition } from './decompose.js';

export class Auditor {
  /** The information in the prior and the rows of --have. */
  private readonly prior: Decomposition;

  constructor(
    private readonly vectors: Vectors,
    measured: Vectors | undefined,
    private readonly mu: number,
    /** How often one row may be bought. */
    private readonly repeats = 1,
  ) {
    const known = measured
      ? Array.from({ length: measured.count }, (_, row) => ({
          vector: rowOf(measured, row),
          weight: mu,
        }))
      : [];
    this.prior = Decomposition.identity(vectors.dimension).plus(known);
  }

  /** V of the rows. */
  value(rows: readonly number[]): number {
    return this.valueOf(this.informationAt(rows.map((row) => [row, 1])));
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
    return this.valueOf(information) + this.most(slopes, costs, budget) - held;
  }

  /** The most that single values can sum to, limited by the money or by the number of people. */
  singlesBound(costs: Float64Array, budget: number): number {
    const values = this.leverages(this.prior).map((leverage) => log1p(leverage) / 2);
    const people = Math.floor(this.most(values.map(Math.sign), costs, budget) + 1e-6);
    const largest = values
      .filter((_, row) => costs[row] <= budget)
      .sort((a, b) => b - a)
      .map(
        (value, place) =>
          value * Math.max(0, Math.min(this.repeats, people - place * this.repeats)),
      );
    return Math.min(
      this.most(values, costs, budget),
      largest.reduce((a, b) => a + b, 0),
    );
  }

  /** The most that the profits can sum to, when rows may be bought in part. */
  most(profits: number[], costs: Float64Array, budget: number): number {
    const byRatio = [...profits.keys()]
      .filter((row) => costs[row] <= budget && profits[row] > 0)
      .sort((a, b) => costs[a] / profits[a] - costs[b] / profits[b]);
    let [total, left] = [0, budget];
    for (const row of byRatio) {
      if (this.repeats * costs[row] > left) return total + (profits[row] * left) / costs[row];
      total += this.repeats * profits[row];
      left -= this.repeats * costs[row];
    }
    return total;
  }

  informationAt(weights: Iterable<readonly [number, number]>): Decomposition {
    return this.prior.plus(
      [...weights].map(([row, weight]) => ({
        vector: rowOf(this.vectors, row),
        weight: this.mu * weight,
      })),
    );
  }

  private valueOf(information: Decomposition): number {
    return (information.logDeterminant - this.prior.logDeterminant) / 2;
  }

  private leverages(information: Decomposition): number[] {
    const { vectors, mu } = this;
    const form = information.inverseForm();
    return Array.from({ length: vectors.count }, (_, row) => mu * form(rowOf(vectors, row)));
  }
}

function rowOf({ data, dimension }: Vectors, row: number): Float64Array {
  return data.subarray(row * dimension, (row + 1) * dimension);
}
