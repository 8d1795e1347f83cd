// How much of the budget is left after a payout, which is what a second round may spend.

import { InputError } from '../../errors.js';
import { decimalSum } from '../../math/decimal.js';
import { isChosenList, type SavedResult } from '../../record/saved.js';
import { asMoney, counted, grouped, withDecimals } from '../../text.js';
import { moneyOf, tariffWithFees } from './amounts-owed.js';

/** Each amount is all that one person gets, with any base reward. */
export interface Ledger {
  /** For every winner, paid or not. */
  readonly owed: readonly number[];
  readonly paidEarlier: readonly number[];
  readonly paidToday: readonly number[];
}

/** Throws if more people on a chosen list took part than the budget can pay. */
export function describeBalance(
  result: SavedResult,
  { owed, paidEarlier, paidToday }: Ledger,
  decimals: number,
): string {
  const { budget } = moneyOf(result);
  const tariff = tariffWithFees(result, decimals);
  const feesOn = (amounts: readonly number[]) => tariff?.feesOn(amounts) ?? 0;
  const leftAfter = (amounts: readonly number[]) =>
    decimalSum([budget, -feesOn(amounts), ...amounts.map((amount) => -amount)]);
  const money = (amount: number) => withDecimals(amount, decimals);

  const paid = [...paidEarlier, ...paidToday];
  const left = leftAfter(paid);
  const ofBudget = `the budget of ${asMoney(budget, decimals)}`;
  const earlier =
    paidEarlier.length > 0 ? `${counted(paidEarlier.length, 'earlier payment')} and ` : '';
  const costs = `With ${earlier}${money(feesOn(paid))} in fees`;
  if (left < 0) {
    if (!isChosenList(result)) return `${costs}, ${ofBudget} is exceeded by ${money(-left)}.`;
    throw new InputError(
      `to pay the ${grouped(paid.length)} people on the list who took part would exceed ${ofBudget} by ${money(-left)}. ` +
        'If you can pay that, make the plan again with a larger --budget, and then the list, whose order will be the same.',
    );
  }

  // Nothing is promised to those on a list who have not taken part.
  const promised = isChosenList(result) ? 0 : decimalSum([left, -leftAfter(owed)]);
  const unpaid = owed.length - paid.length;
  const reserve =
    promised > 0 && unpaid > 0
      ? ` Keep ${money(promised)} of that until you know that the ${counted(unpaid, 'unpaid winner')} cannot claim it.`
      : '';
  return `${costs}, that leaves ${money(left)} of ${ofBudget}.${reserve}`;
}
