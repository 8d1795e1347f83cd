// A second opinion on V and on the upper bound. It uses mathjs's Householder QR and none of the
// core's factors, solver or knapsack, so that one bug cannot both make a result and approve it.

import { inv, qr } from 'mathjs';
import type { Vectors } from '../../math/pool.js';

type Matrix = number[][];

/** Rows are folded into R this many at a time, since mathjs also forms the square Q. */
const BLOCK_ROWS = 40;

export class Auditor {
  /** RᵀR is the information before anything is bought. */
  private readonly prior: Matrix;

  constructor(
    private readonly vectors: Vectors,
    measured: Vectors | undefined,
    private readonly mu: number,
  ) {
    const axes = [...Array(vectors.dimension).keys()];
    const identity = axes.map((r) => axes.map((c) => Number(r === c)));
    const known = measured
      ? [...Array(measured.count).keys()].map((row) => scaledRow(measured, row, mu))
      : [];
    this.prior = foldIn(identity, known);
  }

  /** V of the rows. */
  value(rows: readonly number[]): number {
    return this.valueOf(this.rootFor(new Map(rows.map((row) => [row, 1]))));
  }

  /** L(λ) plus the most that its tangent plane can add. By concavity that bounds OPT for any λ ≥ 0. */
  relaxationBound(
    weights: ReadonlyMap<number, number>,
    costs: Float64Array,
    budget: number,
  ): number {
    const root = this.rootFor(weights);
    const slopes = this.leverages(root).map((leverage) => leverage / 2);
    const held = [...weights].reduce((total, [row, weight]) => total + weight * slopes[row], 0);
    return this.valueOf(root) + bestFractionalSum(slopes, costs, budget) - held;
  }

  /** The most that single values can sum to, limited by the money or by the number of people. */
  singlesBound(costs: Float64Array, budget: number): number {
    const values = this.leverages(this.prior).map((leverage) => Math.log1p(leverage) / 2);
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

  private rootFor(weights: ReadonlyMap<number, number>): Matrix {
    return foldIn(
      this.prior,
      [...weights].map(([row, weight]) => scaledRow(this.vectors, row, this.mu * weight)),
    );
  }

  private valueOf(root: Matrix): number {
    return root.reduce((total, row, r) => total + Math.log(Math.abs(row[r] / this.prior[r][r])), 0);
  }

  /** μ·xᵀ(RᵀR)⁻¹x for every row. The loop is plain, as mathjs is too slow for one so long. */
  private leverages(root: Matrix): number[] {
    const { data, count, dimension } = this.vectors;
    const inverse = inv(root);
    const columns = inverse.map((_, c) => Float64Array.from(inverse, (row) => row[c]));
    return Array.from({ length: count }, (_, row) => {
      let squares = 0;
      for (let c = 0; c < dimension; c++) {
        let entry = 0;
        for (let r = 0; r <= c; r++) entry += data[row * dimension + r] * columns[c][r];
        squares += entry * entry;
      }
      return this.mu * squares;
    });
  }
}

function scaledRow({ data, dimension }: Vectors, row: number, weight: number): number[] {
  return Array.from(
    data.subarray(row * dimension, (row + 1) * dimension),
    (x) => x * Math.sqrt(weight),
  );
}

/** The triangular R′ with R′ᵀR′ = RᵀR + Σ row·rowᵀ. */
function foldIn(root: Matrix, rows: Matrix): Matrix {
  const block = Math.max(BLOCK_ROWS, root.length);
  for (let first = 0; first < rows.length; first += block) {
    const stacked = [...root, ...rows.slice(first, first + block)];
    root = (qr(stacked).R.valueOf() as Matrix).slice(0, root.length);
  }
  return root;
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
