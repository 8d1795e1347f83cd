// Weighted least squares with a free intercept, HC2 standard errors and Bell and McCaffrey's degrees
// of freedom (Imbens and Kolesár 2016). Everything is on the rows times √w. An estimate is a·y, for
// one `influence` vector a. With Q an orthonormal basis of the columns, the residuals are M·y, where
// M = I − Q·Qᵀ has the diagonal 1 − h and is never formed.

import { identityFactor } from '../math/factor.js';
import { kernels } from '../math/information.js';
import { dot, range, squaredNorms, sum, type Vectors } from '../math/pool.js';
import type { Rows } from './sample.js';

/** A column is collinear if the earlier ones leave only this share of its spread, as in R's lm. */
const COLLINEAR = 1e-7;
/** So small a share of a vector's length may be rounding alone. */
const ROUNDING = 1e-12;
/** Above this leverage, 1 − h loses digits, so that row of M is worked out. There are few such. */
const HIGH_LEVERAGE = 0.99;

export class LeastSquares {
  private readonly roots: Float64Array;
  /** The columns of Q, the intercept's first. */
  private readonly basis: Float64Array[];
  /** Each feature's coordinates in the basis so far, what is left of it, and how much is nothing. */
  private readonly columns: { parts: Float64Array; left: number; tolerance: number }[] = [];
  private readonly basisByRow: Vectors;
  /** 1 − h, or 0 for a row that is fitted exactly whatever its outcome. */
  private readonly slack: Float64Array;
  /** The rows of M with a high leverage. */
  private readonly steepRows = new Map<number, Float64Array>();

  constructor({ vectors: { data, count, dimension }, weights }: Rows) {
    this.roots = weights.map(Math.sqrt);
    this.basis = [scaled(this.roots, 1 / lengthOf(this.roots))];
    for (let c = 0; c < dimension; c++) {
      const column = this.roots.map((root, row) => root * data[row * dimension + c]);
      const parts = this.removeFit(column);
      const left = lengthOf(column);
      const slopes = parts.subarray(1);
      const tolerance = COLLINEAR * (lengthOf(slopes) + left) + ROUNDING * Math.abs(parts[0]);
      this.columns.push({ parts, left, tolerance });
      if (left > tolerance) this.basis.push(scaled(column, 1 / left));
    }

    const { rank } = this;
    const byRow = new Float64Array(count * rank);
    this.basis.forEach((axis, k) => {
      for (let row = 0; row < count; row++) byRow[row * rank + k] = axis[row];
    });
    this.basisByRow = { data: byRow, count, dimension: rank };
    this.slack = squaredNorms(this.basisByRow).map((leverage, row) => {
      if (leverage <= HIGH_LEVERAGE) return 1 - leverage;
      const line = new Float64Array(count).fill(1, row, row + 1);
      this.removeFit(line);
      this.steepRows.set(row, line);
      return lengthOf(line) > COLLINEAR ? dot(line, line) : 0;
    });
  }

  /** The number of coefficients that the rows can tell apart, with the intercept. */
  get rank(): number {
    return this.basis.length;
  }

  /** The a for which a·√w·y estimates slopes·β without bias. Nothing, if the rows allow none. */
  influenceOf(slopes: Float64Array): Float64Array | undefined {
    const along = new Float64Array(this.rank);
    const biases = this.columns.map(({ parts, left, tolerance }, c) => {
      const missing = slopes[c] - dot(parts, along);
      if (left <= tolerance) return Math.abs(missing);
      along[parts.length] = missing / left;
      return 0;
    });
    const size = lengthOf(along);
    if (this.columns.some(({ tolerance }, c) => biases[c] > tolerance * size)) return undefined;
    const influence = new Float64Array(this.roots.length);
    for (const [k, axis] of this.basis.entries()) addTo(influence, along[k], axis);
    return influence;
  }

  /** Whether the estimate leans on a row of leverage 1, whose noise no residual shows. */
  restsOnOneRow(influence: Float64Array): boolean {
    const negligible = COLLINEAR * lengthOf(influence);
    return influence.some((pull, row) => this.slack[row] === 0 && Math.abs(pull) > negligible);
  }

  /** Gives an influence its estimate and standard error, which is 0 if it is no more than rounding. */
  estimator(
    outcomes: Float64Array,
  ): (influence: Float64Array) => { estimate: number; standardError: number } {
    const shifted = outcomes.map((outcome, row) => this.roots[row] * (outcome - outcomes[0]));
    const residuals = shifted.slice();
    this.removeFit(residuals);
    return (influence: Float64Array) => {
      const error = lengthOf(this.inflate(influence).map((pull, row) => pull * residuals[row]));
      const rounding = ROUNDING * lengthOf(influence) * lengthOf(shifted);
      return { estimate: dot(influence, shifted), standardError: error > rounding ? error : 0 };
    };
  }

  /** (Σ vᵢMᵢᵢ)² / Σ vᵢvⱼMᵢⱼ², with vᵢ = aᵢ²/(1 − hᵢ). The sum over pairs takes only Qᵀ·diag(v)·Q. */
  degreesOfFreedom(influence: Float64Array): number {
    const { steepRows, slack } = this;
    const shares = this.inflate(scaled(influence, 1 / lengthOf(influence))).map((x) => x * x);
    const usual = range(slack.length).filter((row) => !steepRows.has(row));
    const usualShares = Float64Array.from(usual, (row) => shares[row]);
    const gram = identityFactor(this.rank);
    kernels.accumulateGram(gram, this.basisByRow, usual, usualShares);
    let pairs = dot(gram.excess, gram.excess) + 2 * dot(gram.lower, gram.lower);
    for (const row of usual) pairs += shares[row] ** 2 * (2 * slack[row] - 1);
    for (const [row, line] of steepRows) {
      const terms = line.map((entry, k) => (steepRows.has(k) ? 1 : 2) * shares[k] * entry * entry);
      pairs += shares[row] * sum(terms);
    }
    return 1 / pairs;
  }

  /** HC2's correction for residuals that are smaller than the noise. */
  private inflate(influence: Float64Array): Float64Array {
    return this.slack.map((slack, row) => (slack > 0 ? influence[row] / Math.sqrt(slack) : 0));
  }

  /** Leaves the residuals, and returns the coordinates. One pass of Gram–Schmidt loses digits. */
  private removeFit(vector: Float64Array): Float64Array {
    const parts = new Float64Array(this.rank);
    for (let pass = 0; pass < 2; pass++) {
      this.basis.forEach((axis, k) => {
        const part = dot(axis, vector);
        addTo(vector, -part, axis);
        parts[k] += part;
      });
    }
    return parts;
  }
}

function lengthOf(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector));
}

function scaled(vector: Float64Array, factor: number): Float64Array {
  return vector.map((entry) => entry * factor);
}

function addTo(total: Float64Array, factor: number, vector: Float64Array): void {
  for (let k = 0; k < total.length; k++) total[k] += factor * vector[k];
}
