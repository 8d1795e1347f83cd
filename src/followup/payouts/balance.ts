// How much of the budget is left after a payout, which is what a second round may spend.

import { InputError } from '../../errors.js';
import { decimalSum } from '../../math/decimal.js';
import type { SavedResult } from '../../record/saved.js';
import { asMoney, counted, withDecimals } from '../../text.js';
import { chosenIn } from '../chosen.js';
import { moneyOf, tariffWithFees } from './amounts-owed.js';

/** Each amount is all that one person gets, with any base reward. */
export interface Ledger {
  readonly paidEarlier: readonly number[];
  readonly paidToday: readonly number[];
  /** All who have a claim, paid or not: every winner, or those on a list who took part. */
  readonly promised: readonly number[];
  /**
   * Whether the base reward may have paid people in full whom today's table does not show. They are
   * in no payout file either, so the balance is then only an upper bound.
   */
  readonly mayLackPayments: boolean;
}

/** Throws if more people on a chosen list took part than the budget can pay. */
export function describeBalance(result: SavedResult, ledger: Ledger, decimals: number): string {
  const { paidEarlier, paidToday, promised, mayLackPayments } = ledger;
  const { budget } = moneyOf(result);
  const chosen = chosenIn(result);
  const tariff = tariffWithFees(result, decimals);
  const feesOn = (amounts: readonly number[]) => tariff?.feesOn(amounts) ?? 0;
  const costOf = (amounts: readonly number[]) => decimalSum([feesOn(amounts), ...amounts]);
  const money = (amount: number) => withDecimals(amount, decimals);

  const paid = [...paidEarlier, ...paidToday];
  const left = decimalSum([budget, -costOf(paid)]);
  const ofBudget = `the budget of ${asMoney(budget, decimals)}`;
  // An auction has kept its winners within the budget, but anyone on a list may have come.
  if (left < 0 && !chosen.areAllExpected) {
    throw tooManyCame(
      chosen.count(paid.length),
      `${ofBudget} by ${money(-left)}${tariff ? ', with each fee rounded up' : ''}`,
    );
  }

  const extras = [
    paidEarlier.length > 0 && counted(paidEarlier.length, 'earlier payment'),
    tariff !== undefined && `${money(feesOn(paid))} in fees`,
  ].filter((extra) => extra !== false);
  const that = extras.length > 0 ? `With ${extras.join(' and ')}, that` : 'That';
  if (left < 0) return `${that} exceeds ${ofBudget} by ${money(-left)}.`;
  const balance =
    mayLackPayments && left > 0
      ? `${that} leaves at most ${money(left)} of ${ofBudget}, and less if the base reward has paid anyone who is not in --only.`
      : `${that} leaves ${money(left)} of ${ofBudget}.`;
  const reserve = decimalSum([costOf(promised), -costOf(paid)]);
  const unpaid = promised.length - paid.length;
  if (reserve <= 0 || unpaid <= 0) return balance;
  return `${balance} Keep ${money(reserve)} for ${chosen.count(unpaid)} who may still claim it.`;
}

function tooManyCame(people: string, excess: string): InputError {
  return new InputError(
    `to pay the ${people} who took part would exceed ${excess}. On Prolific, the usual cause is a ` +
      'returned submission: its place is filled again, but its row stays in your survey. To leave such rows out, ' +
      "give Prolific's own export of the study as --only, with --finished-only and no --outcome. Elsewhere, " +
      '--finished-only leaves out those who gave up. To pay everyone, make the plan again with a larger --budget, ' +
      'and then the list, whose order will be the same.',
  );
}
