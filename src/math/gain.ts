import type { Pool } from './pool.js';
import { log1p } from './portable.js';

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

/** The row worth most on its own; the earliest of them on a tie. `rows` must not be empty. */
export function bestSingle(pool: Pool, rows: readonly number[]): number {
  let best = rows[0];
  let bestValue = singleValue(pool, best);
  for (const row of rows) {
    if (pool.priorLeverages[row] <= pool.priorLeverages[best]) continue;
    const value = singleValue(pool, row);
    if (value > bestValue) [best, bestValue] = [row, value];
  }
  return best;
}
