// Money is judged by the decimal that a number prints as, not by its binary value:
// 1.1 × 100 is 110.00000000000001 in floating point, but 1.1 is exactly 110 cents.

import { sum } from './pool.js';
import { powerOfTen } from './portable.js';

/** The sum with no rounding at all, as digits × 10^exponent. */
function exactSum(amounts: readonly number[]) {
  let digits = 0n;
  let exponent = 0;
  for (const amount of amounts) {
    const [mantissa, power] = amount.toExponential().split('e');
    const [whole, fraction = ''] = mantissa.split('.');
    const shift = Number(power) - fraction.length - exponent;
    if (shift < 0) {
      digits *= 10n ** BigInt(-shift);
      exponent += shift;
    }
    digits += BigInt(whole + fraction) * 10n ** BigInt(Math.max(0, shift));
  }
  return { digits, exponent };
}

/** The sum as an accountant would get it: 0.1 + 0.2 is 0.3. */
export function decimalSum(amounts: readonly number[]): number {
  const { digits, exponent } = exactSum(amounts);
  return Number(`${digits.toString()}e${exponent}`);
}

/** Whether the amounts, added with no rounding at all, come to at most the budget. */
export function decimalSumIsWithin(amounts: readonly number[], budget: number): boolean {
  return exactSum([...amounts, -budget]).digits <= 0n;
}

/** Whether the amounts stay within the budget both as decimals and added up in floating point. */
export function fitsBudget(amounts: readonly number[], budget: number): boolean {
  const total = sum(amounts);
  if (total > budget) return false;
  return total <= safeTotal(budget, amounts.length) || decimalSumIsWithin(amounts, budget);
}

/** A total so far below the budget that `count` amounts fit however their sum is rounded. */
export function safeTotal(budget: number, count: number): number {
  return budget * (1 - (count + 1) * 2 ** -51);
}

/** The amount in whole units of 10^−decimals. Exact up to 10¹⁵ units. */
export function toUnits(amount: number, decimals: number, round: 'up' | 'down'): number {
  const nearest = Math.round(amount * powerOfTen(decimals));
  const back = fromUnits(nearest, decimals);
  if (round === 'up') return back < amount ? nearest + 1 : nearest;
  return back > amount ? nearest - 1 : nearest;
}

export function fromUnits(units: number, decimals: number): number {
  return units / powerOfTen(decimals);
}

/** Drops the rounding error of a product or a sum, so that 3 × 0.1 is 0.3, and 2 with a fee of 10% is 2.2. */
export function tidy(amount: number): number {
  return Number(amount.toPrecision(15));
}
