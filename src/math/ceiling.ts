import { type Factor, identityFactor } from './factor.js';
import type { Pool } from './pool.js';
import { type SparseRows, sparseRowsOf } from './sparse.js';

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
    private readonly rows: SparseRows,
    private readonly inverse: Factor,
    /** At least ‖A‖. */
    private norm: number,
    /** At least the relative error of a leverage taken from `inverse`. */
    private drift: number,
  ) {}

  /** For the empty set. Nothing unless the pool is sparse. */
  static over(pool: Pool): LeverageCeilings | undefined {
    const rows = sparseRowsOf(pool);
    if (!rows) return undefined;
    const identity = identityFactor(pool.dimension);
    identity.excess.fill(1);
    return new LeverageCeilings(pool, rows, identity, 1, errorOfOneStep(pool, 1));
  }

  /** At a point λ of the relaxation. */
  static at(pool: Pool, weights: ReadonlyMap<number, number>): LeverageCeilings | undefined {
    let ceilings = LeverageCeilings.over(pool);
    for (const [row, weight] of weights) ceilings = ceilings?.after(row, weight);
    return ceilings;
  }

  leverage(row: number): number {
    return this.pool.mu * this.rows.form(this.inverse, row) * (1 + this.drift);
  }

  leverages(rows: readonly number[]): Float64Array {
    const leverages = new Float64Array(rows.length);
    for (let k = 0; k < rows.length; k++) leverages[k] = this.leverage(rows[k]);
    return leverages;
  }

  /** Adds a row. Returns itself, or nothing once it is too loose to use, as under a vague prior. */
  after(row: number, weight = 1): this | undefined {
    const { pool } = this;
    this.rows.updateInverse(this.inverse, row, pool.mu * weight);
    this.norm += weight * pool.priorLeverages[row];
    this.drift += errorOfOneStep(pool, this.norm);
    return this.drift <= MAX_DRIFT ? this : undefined;
  }

  clone(): LeverageCeilings {
    const { pool, rows, inverse, norm, drift } = this;
    return new LeverageCeilings(pool, rows, rows.copyOf(inverse), norm, drift);
  }
}

export function errorOfOneStep({ dimension }: Pool, norm: number): number {
  return 8 * dimension * dimension * Number.EPSILON * norm;
}
