// Checks on the money in a result that need no data. Each returns the fault, if there is one.

import { decimalSum, decimalSumIsWithin, toUnits } from '../math/decimal.js';
import { quote } from '../text.js';
import type { SavedResult } from './saved.js';

export function findOverspend({ selected, budget }: SavedResult): string | undefined {
  const payments = selected.map(({ payment }) => payment);
  if (decimalSumIsWithin(payments, budget)) return undefined;
  return `the payments sum to ${decimalSum(payments)}, over the budget of ${budget}`;
}

export function findBadPayment({
  selected,
  settings: { decimals },
}: SavedResult): string | undefined {
  for (const { id, cost, payment } of selected) {
    if (payment < cost || cost < 0)
      return `${quote(id)} is paid ${payment} against a bid of ${cost}`;
    if (decimals !== undefined && !isWholeUnits(payment, decimals)) {
      return `the payment of ${payment} to ${quote(id)} has more than ${decimals} decimals`;
    }
  }
  return undefined;
}

export function findWrongTotal(result: SavedResult): string | undefined {
  for (const [total, part] of [
    ['totalPayment', 'payment'],
    ['totalCost', 'cost'],
  ] as const) {
    const actual = decimalSum(result.selected.map((winner) => winner[part]));
    // A forger must find no room here, but a tool that re-saves JSON may round the last digit.
    if (Math.abs(result[total] - actual) <= 1e-13 * actual) continue;
    return `${total} is ${result[total]}, but the ${part}s sum to ${actual}`;
  }
  return undefined;
}

export function isWholeUnits(amount: number, decimals: number): boolean {
  return toUnits(amount, decimals, 'up') === toUnits(amount, decimals, 'down');
}
