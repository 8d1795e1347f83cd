// Checks on the money in a result that need no data. Each returns the fault, if there is one.

import { Tariff } from '../market/tariff.js';
import { decimalSum, toUnits } from '../math/decimal.js';
import { quote } from '../text.js';
import { findDifference } from './difference.js';
import type { SavedResult } from './saved.js';

export function tariffOf({ settings, budget }: SavedResult): Tariff {
  return new Tariff({ ...settings, budget });
}

export function findOverspend(result: SavedResult): string | undefined {
  const payments = result.selected.map(({ payment }) => payment);
  const tariff = tariffOf(result);
  if (tariff.covers(payments)) return undefined;
  const fees = tariff.hasFees ? ` and their fees to ${tariff.feesOn(payments)}` : '';
  return `the payments sum to ${decimalSum(payments)}${fees}, over the budget of ${result.budget}`;
}

export function findBadPayment({ selected, settings }: SavedResult): string | undefined {
  const { decimals, minPayment = 0, maxPayment = Infinity } = settings;
  for (const { id, cost, payment } of selected) {
    if (payment < cost || cost < 0)
      return `${quote(id)} is paid ${payment} against a bid of ${cost}`;
    if (payment < minPayment || payment > maxPayment)
      return `${quote(id)} is paid ${payment}, which is outside the limits`;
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
    // A tool that saves the JSON again may round the last digit. Any more slack could hide a forgery.
    if (Math.abs(result[total] - actual) <= 1e-13 * actual) continue;
    return `${total} is ${result[total]}, but the ${part}s sum to ${actual}`;
  }
  const tariff = tariffOf(result);
  const fees = tariff.hasFees
    ? tariff.feesOn(result.selected.map(({ payment }) => payment))
    : undefined;
  return findDifference(result.totalFees, fees, 'totalFees');
}

/** Whether an amount has at most so many decimals. */
export function isWholeUnits(amount: number, decimals: number): boolean {
  return toUnits(amount, decimals, 'up') === toUnits(amount, decimals, 'down');
}
