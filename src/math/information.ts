import { copyOf, type Factor, identityFactor, plainKernels, solveBackward } from './factor.js';
import { oncePerPool, type Pool, vectorAt } from './pool.js';
import { log1p } from './portable.js';
import { BATCH, loadSimdKernels } from './simd.js';
import { sparseRowsOf } from './sparse.js';

export const kernels = loadSimdKernels() ?? plainKernels;

/** Forming A outright loses about trace(A)·2⁻⁵² of each pivot; above this we rotate instead. */
const MAX_GRAM_TRACE = 1e5;

/**
 * The information matrix A = I + μ·Σ λᵢxᵢxᵢᵀ of some rows of a pool, and its inverse.
 *
 * Both are held as one triangular factor under rank-one updates. Updating A⁻¹ itself by
 * Sherman–Morrison costs the same, but loses a digit for each factor of ten in μ.
 */
export class Information {
  constructor(
    readonly pool: Pool,
    private readonly factor: Factor = identityFactor(pool.dimension),
    /** At least the largest eigenvalue of A. */
    public normBound = 1,
  ) {}

  /** The information of `rows`, each counted `weightOf(row)` times. */
  static of(
    pool: Pool,
    rows: readonly number[],
    weightOf: (row: number) => number = () => 1,
  ): Information {
    const information = new Information(pool);
    let trace = 0;
    const weights = new Float64Array(rows.length);
    for (let k = 0; k < rows.length; k++) {
      const weight = weightOf(rows[k]);
      trace += weight * pool.priorLeverages[rows[k]];
      weights[k] = pool.mu * weight;
    }
    if (rows.length > pool.dimension && trace <= MAX_GRAM_TRACE) {
      const sparse = sparseRowsOf(pool);
      if (sparse) sparse.accumulateGram(information.factor, rows, weights);
      else kernels.accumulateGram(information.factor, pool, rows, weights);
      kernels.factorize(information.factor);
      information.normBound += trace;
    } else {
      for (const row of rows) information.add(row, weightOf(row));
    }
    return information;
  }

  /** The information at a point λ of the relaxation. */
  static at(pool: Pool, weights: ReadonlyMap<number, number>): Information {
    return Information.of(pool, [...weights.keys()], (row) => weights.get(row) ?? 0);
  }

  /** ½·log det A, in nats. */
  get value(): number {
    return this.settled.excess.reduce((total, excess) => total + gainOf(excess), 0);
  }

  /** Returns the leverage that the row had before, which comes at no extra cost. */
  add(row: number, weight = 1): number {
    const { pool } = this;
    this.normBound += weight * pool.priorLeverages[row];
    return pool.mu * kernels.rotateIn(this.factor, vectorAt(pool, row), pool.mu * weight);
  }

  /** μ·xᵀA⁻¹x. */
  leverage(row: number): number {
    return this.pool.mu * kernels.quadraticForm(this.factor, vectorAt(this.pool, row));
  }

  /** The same numbers as `leverage`, to the last bit, but faster for many rows. */
  leverages(rows: readonly number[], out = new Float64Array(rows.length)): Float64Array {
    const sparse = rows.length >= BATCH && sparseRowsOf(this.pool);
    if (sparse) sparse.quadraticForms(this.settled, rows, out);
    else kernels.quadraticForms(this.factor, this.pool, rows, out);
    for (let k = 0; k < rows.length; k++) out[k] *= this.pool.mu;
    return out;
  }

  /** Coordinates in which A is the identity: whiten(x)·whiten(y) = xᵀA⁻¹y. */
  whiten(vector: Float64Array, out: Float64Array = new Float64Array(vector.length)): Float64Array {
    out.set(vector);
    kernels.solveForward(this.factor, out);
    const { excess } = this.settled;
    for (let r = 0; r < out.length; r++) out[r] /= Math.sqrt(1 + excess[r]);
    return out;
  }

  /** A⁻¹·vector. */
  solve(vector: Float64Array): Float64Array {
    const solution = vector.slice();
    kernels.solveForward(this.factor, solution);
    solveBackward(this.settled, solution);
    return solution;
  }

  /** Roughly, the u for which adding this row would lower the leverage of each x by (x·u)². */
  pullOf(row: number, out: Float64Array): Float64Array {
    const { mu } = this.pool;
    out.set(vectorAt(this.pool, row));
    const scale = mu / Math.sqrt(1 + mu * kernels.solveRoughly(this.factor, out));
    for (let r = 0; r < out.length; r++) out[r] *= scale;
    return out;
  }

  clone(): Information {
    return new Information(this.pool, copyOf(this.settled), this.normBound);
  }

  private get settled(): Factor {
    kernels.settle(this.factor);
    return this.factor;
  }
}

/** V(S) = ½·log det(I + μ·Σ xᵢxᵢᵀ). */
export function valueOf(pool: Pool, rows: readonly number[]): number {
  return Information.of(pool, rows).value;
}

/** What each row adds to those before it. These sum to V(rows). */
export function successiveGains(pool: Pool, rows: readonly number[]): number[] {
  const information = new Information(pool);
  return rows.map((row) => gainOf(information.add(row)));
}

/** What a row adds to V, given its leverage μ·xᵀA⁻¹x. */
export function gainOf(leverage: number): number {
  return 0.5 * log1p(leverage);
}

/**
 * The gain, rounded to 38 bits (about 11 digits), for choosing between rows. Gains that are equal
 * in theory differ in their last bits, and rounding error should not be what breaks the tie.
 */
export function comparableGain(leverage: number): number {
  return comparable(gainOf(leverage));
}

export function comparable(gain: number): number {
  const split = gain * (2 ** 15 + 1);
  return split - (split - gain);
}

/** V({row}). */
export function singleValue(pool: Pool, row: number): number {
  return comparableGain(pool.priorLeverages[row]);
}

/** V({row}) for every row. */
export const singleValues = oncePerPool((pool): Float64Array =>
  pool.priorLeverages.map(comparableGain),
);

/** The row worth most on its own; the earliest of them on a tie. `rows` must not be empty. */
export function bestSingle(pool: Pool, rows: readonly number[]): number {
  const { priorLeverages } = pool;
  const beats = (row: number, best: number) =>
    priorLeverages[row] > priorLeverages[best] && singleValue(pool, row) > singleValue(pool, best);
  return rows.reduce((best, row) => (beats(row, best) ? row : best));
}
