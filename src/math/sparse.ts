import { copyOf, type Factor, identityFactor } from './factor.js';
import { oncePerPool, type Pool } from './pool.js';
import { BATCH, instantiate, Operands } from './simd.js';

type BatchKernel = 'addSquares' | 'solveRows' | 'forms';

/** On a smaller or fuller pool the dense kernels are as fast. */
const WORTHWHILE = { cells: 20_000, density: 0.35 };
/** Addresses must stay positive as 32-bit integers. */
const MAX_ENTRIES = 1e8;
const ENTRY_BYTES = 12;

/** The pool without its zeros. Nothing if that would not pay, or without SIMD. */
export const sparseRowsOf = oncePerPool(({ data, count, dimension }): SparseRows | undefined => {
  if (data.length < WORTHWHILE.cells) return undefined;
  const sample = data.subarray(0, BATCH * dimension);
  if (sample.filter(Boolean).length > WORTHWHILE.density * sample.length) return undefined;

  // After the operands come the rows' starts and entries. Pages never written take up no room.
  const starts = Operands.bytesFor(dimension);
  const most = Math.min(MAX_ENTRIES, WORTHWHILE.density * data.length);
  const limit = starts + 4 * (count + 1) + ENTRY_BYTES * most;
  const wasm = instantiate(limit + ENTRY_BYTES * (8 * dimension + 1));
  if (!wasm) return undefined;
  const sparse = new SparseRows(wasm, dimension);
  wasm.startPacking(starts, count);
  for (let row = 0; row < count; row += 8) {
    sparse.block.set(data.subarray(row * dimension, (row + 8) * dimension));
    if (wasm.pack(row, Math.min(8, count - row)) > limit) return undefined;
  }
  return sparse;
});

/**
 * Rows of categories are mostly zeros, and these operations read only what is left. They take
 * symmetric matrices, laid out as factors are. No result depends on their being used.
 */
class SparseRows extends Operands {
  /** As the kernels' own, to the last bit, since adding a zero changes no sum. */
  accumulateGram(gram: Factor, rows: readonly number[], weights: Float64Array): void {
    this.hold(gram, 'to change');
    this.inBatches('addSquares', rows, weights);
    this.vacate();
  }

  /** As the kernels' own, to the last bit. */
  quadraticForms(factor: Factor, rows: readonly number[], forms: Float64Array): void {
    this.hold(factor, 'to read');
    this.inBatches('solveRows', rows, forms);
    this.vacate();
  }

  /** The kernel is given a number for each row, and may leave another in its place. */
  inBatches(kernel: BatchKernel, rows: readonly number[], numbers: Float64Array): void {
    for (let first = 0; first < rows.length; first += BATCH) {
      const count = Math.min(BATCH, rows.length - first);
      for (let k = 0; k < count; k++) {
        this.rows[k] = rows[first + k];
        this.numbers[k] = numbers[first + k];
      }
      this.wasm[kernel](count);
      for (let k = 0; k < count; k++) numbers[first + k] = this.numbers[k];
    }
  }
}

/** Ceilings that may be further than this above the leverages would spare too few of them. */
const MAX_DRIFT = 1e-3;

/**
 * Close upper bounds on the leverages of sparse rows, at a fraction of their cost, from A⁻¹ itself.
 *
 * Sherman–Morrison is too inexact to decide anything, but its error has a bound. An update rounds
 * A⁻¹ by a few d²·ε at most, which is d²·ε·‖A‖ as a share of any leverage. Later updates magnify no
 * such share, so the shares add up.
 */
export class LeverageCeilings {
  private constructor(
    private readonly pool: Pool,
    private readonly sparse: SparseRows,
    private readonly inverse: Factor,
    /** At least ‖A‖. */
    private norm: number,
    /** At least the relative error of a leverage taken from `inverse`. */
    private drift: number,
  ) {}

  /** At a point λ of the relaxation, or for the empty set. Nothing unless the pool is sparse. */
  static at(pool: Pool, weights: Iterable<[number, number]> = []): LeverageCeilings | undefined {
    const sparse = sparseRowsOf(pool);
    if (!sparse) return undefined;
    const identity = identityFactor(pool.dimension);
    identity.excess.fill(1);
    const ceilings = new LeverageCeilings(pool, sparse, identity, 1, errorOfOneStep(pool, 1));
    for (const [row, weight] of weights) if (!ceilings.after(row, weight)) return undefined;
    return ceilings;
  }

  leverage(row: number): number {
    this.sparse.hold(this.inverse, 'to read');
    return this.pool.mu * this.sparse.wasm.form(row) * (1 + this.drift);
  }

  leverages(rows: readonly number[], leverages = new Float64Array(rows.length)): Float64Array {
    this.sparse.hold(this.inverse, 'to read');
    this.sparse.inBatches('forms', rows, leverages);
    for (let k = 0; k < rows.length; k++) leverages[k] *= this.pool.mu * (1 + this.drift);
    return leverages;
  }

  /** Adds a row. Returns itself, or nothing once it is too loose to use, as under a vague prior. */
  after(row: number, weight = 1): this | undefined {
    const { pool } = this;
    this.sparse.hold(this.inverse, 'to change');
    this.sparse.wasm.updateInverse(row, pool.mu * weight);
    this.norm += weight * pool.priorLeverages[row];
    this.drift += errorOfOneStep(pool, this.norm);
    return this.drift <= MAX_DRIFT ? this : undefined;
  }

  clone(): LeverageCeilings {
    const { pool, sparse, inverse, norm, drift } = this;
    sparse.settle(inverse);
    return new LeverageCeilings(pool, sparse, copyOf(inverse), norm, drift);
  }
}

export function errorOfOneStep({ dimension }: Pool, norm: number): number {
  return 8 * dimension * dimension * Number.EPSILON * norm;
}
