// What each winner is owed. A payment that could break the auction's promises is an error.

import { InputError } from '../../errors.js';
import type { Winner } from '../../market/purchase.js';
import { Tariff } from '../../market/tariff.js';
import { decimalSum, fromUnits, toUnits } from '../../math/decimal.js';
import { powerOfTen } from '../../math/portable.js';
import {
  findBadPayment,
  findOverspend,
  findWrongTotal,
  isWholeUnits,
} from '../../record/money-checks.js';
import { inconsistent } from '../../record/reopen.js';
import { isChosenList, repeatsOf, type SavedResult } from '../../record/saved.js';
import type { MoneyOptions } from '../../settings/rules.js';
import { idKey } from '../../study/id-keys.js';
import { quote } from '../../text.js';

export interface Owed {
  readonly id: string;
  /** In the currency's smallest unit, such as cents. */
  readonly units: number;
}

/** One entry for each person. Throws unless it is safe to pay them all, or on a chosen list any of them. */
export function amountsOwed(result: SavedResult, decimals: number): Owed[] {
  const { selected, settings } = result;
  if (isChosenList(result)) return owedOnList(result, decimals);
  if (settings.count !== undefined) {
    throw new InputError('a design made with --count has no payments. Make it with --budget.');
  }
  const fault = findOverspend(result) ?? findBadPayment(result) ?? findWrongTotal(result);
  if (fault) throw inconsistent(fault);
  const people = perPerson(result);
  if (result.totalPayment * powerOfTen(decimals) > 1e15) {
    throw new InputError('these payments are too large to write to the cent. Check the budget.');
  }
  // Payments are rounded down here. A payment of 1.238 would become 1.23, which is below a bid of 1.235.
  const wereBidsRounded = settings.decimals !== undefined && settings.decimals <= decimals;
  const asked = (cost: number) => Math.max(cost, settings.minPayment ?? 0);
  const tooPrecise = wereBidsRounded
    ? undefined
    : selected.find(({ cost }) => !isWholeUnits(asked(cost), decimals));
  if (tooPrecise) {
    throw new InputError(
      `${quote(tooPrecise.id)} bid ${asked(tooPrecise.cost)}, which has more decimals than this currency, so rounding down could ` +
        `pay less than a bid. Run the auction with --decimals ${decimals}.`,
    );
  }

  const owed = people.map(({ id, payment }) => ({ id, units: toUnits(payment, decimals, 'down') }));
  // Each fee is rounded up to a whole cent, which an auction without --decimals did not allow for.
  const amounts = owed.map(({ units }) => fromUnits(units, decimals));
  if (tariffWithFees(result, decimals)?.covers(amounts) ?? true) return owed;
  throw new InputError(
    `with each fee rounded up, these payments would exceed the budget. Run the auction with --decimals ${decimals}.`,
  );
}

/** Anyone on a chosen list who takes part is owed its going rate. */
function owedOnList(result: SavedResult, decimals: number): Owed[] {
  if (!result.offer) {
    throw new InputError(
      "this list's plan has no going rate, so bfm does not know what you offered. Make the plan again with that " +
        'amount as --typical-bid, and then the list, whose order will be the same.',
    );
  }
  const units = toUnits(result.offer.rate, decimals, 'up');
  return perPerson(result).map(({ id }) => ({ id, units }));
}

/** The budget and fees that the payments must keep to. */
export function moneyOf(result: SavedResult): MoneyOptions {
  return isChosenList(result) && result.offer
    ? result.offer
    : { ...result.settings, budget: result.budget };
}

/** The result's tariff in a currency with so many decimals. Nothing if it has no fees. */
export function tariffWithFees(result: SavedResult, decimals: number): Tariff | undefined {
  const money = moneyOf(result);
  const hasFees = (money.feePercent ?? money.feeEach) !== undefined;
  return hasFees ? new Tariff({ ...money, decimals }) : undefined;
}

/** A result of `bfm design` may list a person several times running, but a platform wants one line each. */
function perPerson(result: SavedResult): Winner[] {
  const people: Winner[] = [];
  let timesListed = 0;
  for (const winner of result.selected) {
    const last = people.at(-1);
    if (last?.row === winner.row && last.id === winner.id && timesListed < repeatsOf(result)) {
      people[people.length - 1] = { ...last, payment: decimalSum([last.payment, winner.payment]) };
      timesListed++;
    } else {
      people.push(winner);
      timesListed = 1;
    }
  }
  const ids = people.map(({ id }) => idKey(id)).sort();
  const repeated = ids.find((id, k) => id === ids[k + 1]);
  if (repeated !== undefined) throw inconsistent(`${quote(repeated)} is selected twice`);
  return people;
}
