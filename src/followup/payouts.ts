// The file that a payment platform takes. What only the platform could settle is not refused here.

import { InputError } from '../errors.js';
import type { Winner } from '../market/purchase.js';
import { Tariff } from '../market/tariff.js';
import { decimalSum, fromUnits, toUnits } from '../math/decimal.js';
import { powerOfTen } from '../math/portable.js';
import {
  findBadPayment,
  findOverspend,
  findWrongTotal,
  isWholeUnits,
} from '../record/money-checks.js';
import { checkPlatformIds } from '../record/platform-ids.js';
import { inconsistent } from '../record/reopen.js';
import { repeatsOf, type SavedResult } from '../record/saved.js';
import { decimalsOf, mayMean } from '../table/cells/currency.js';
import { idKey, PROLIFIC_ID } from '../table/platforms.js';
import type { Payees } from './payees.js';
import { counted, grouped, listSome, quote } from '../text.js';

export const PAYERS = ['prolific', 'paypal'] as const;

export type Payer = (typeof PAYERS)[number];

const PROLIFIC_CURRENCIES = ['GBP', 'USD'];
const PROLIFIC_ROWS_PER_REQUEST = 200;
const PAYPAL_RECIPIENT = /^(\S+@\S+|[\d ()-]{7,}|[A-Z\d]{13})$/;
const PAYPAL_ROWS_PER_FILE = 5000;
const PAYPAL_MOST_DOLLARS = 20_000;
const PAYPAL_CURRENCIES =
  'AUD BRL CAD CHF CNY CZK DKK EUR GBP HKD HUF ILS JPY MXN MYR NOK NZD PHP PLN SEK SGD THB TWD USD';

export interface PayoutOptions {
  /** For PayPal. */
  readonly currency?: string;
  /** For Prolific: what each person gets from the study itself, before any bonus. */
  readonly baseReward?: number;
  /** Who is to be paid, if not every winner. */
  readonly only?: Payees;
}

/** The rows of each file to upload, with their count and total. */
export function payouts(result: SavedResult, platform: Payer, options: PayoutOptions = {}) {
  const { baseReward = 0, only } = options;
  const termsOf = { paypal: paypalTerms, prolific: prolificTerms }[platform];
  const { currency, doubts } = termsOf(result, options);
  const decimals = decimalsOf(currency);
  const owed = amountsOwed(result, decimals);
  const base = toUnits(baseReward, decimals, 'down');
  const short = owed.find(({ units }) => units < base);
  if (short) {
    throw new InputError(
      `${quote(short.id)} is owed ${fromUnits(short.units, 2)}, less than the base reward of ${baseReward}, which could ` +
        `pass the budget. Lower the base reward, or run the auction with --min-payment ${baseReward}.`,
    );
  }
  const isDue = ({ id }: { id: string }) => only?.due.has(idKey(id)) ?? true;
  const paid = owed.filter(isDue).filter(({ units }) => units > base);
  const amounts = paid.map(({ units }) => fromUnits(units - base, decimals));
  // PayPal's columns go on with a reference, a note and the wallet.
  const rest = currency ? [currency, '', '', 'PAYPAL'] : [];
  const rows = paid.map(({ id }, k) => [id, amounts[k].toFixed(decimals), ...rest]);

  // Those who are in the table but did not finish have had a warning of their own.
  const absent = owed.filter(({ id }) => only && !only.present.has(idKey(id)));
  const settled = owed.filter(isDue).filter(({ units }) => units === base);
  const leftOut = (some: typeof owed, why: string) =>
    some.length > 0 &&
    `Left out ${counted(some.length, 'winner')} ${why}: ${listIds(some, only ? Infinity : 5)}.`;
  const warnings = [
    ...doubts,
    platform === 'prolific' &&
      rows.length > PROLIFIC_ROWS_PER_REQUEST &&
      `Prolific may take only ${PROLIFIC_ROWS_PER_REQUEST} rows at a time. If so, paste these in parts.`,
    leftOut(absent, 'not in --only'),
    base > 0 && leftOut(settled, 'whom the base reward pays in full'),
    base === 0 && leftOut(settled, 'who bid 0 and whose payment rounds to 0'),
  ].filter((warning) => warning !== false);
  const perFile = platform === 'paypal' ? PAYPAL_ROWS_PER_FILE : Infinity;
  const files = [];
  for (let at = 0; at === 0 || at < rows.length; at += perFile)
    files.push(rows.slice(at, at + perFile));
  return { files, count: rows.length, total: decimalSum(amounts).toFixed(decimals), warnings };
}

function listIds(people: readonly { id: string }[], most: number): string {
  const ids = people.map(({ id }) => quote(id));
  return listSome(ids, most);
}

function prolificTerms({ model, selected }: SavedResult, { currency, baseReward }: PayoutOptions) {
  if (currency !== undefined)
    throw new InputError("Prolific pays in your workspace's own currency. Leave out --currency.");
  if (baseReward !== undefined && !(baseReward >= 0 && isWholeUnits(baseReward, 2))) {
    throw new InputError(
      `--base-reward must be an amount of 0 or more in whole cents, but it is ${baseReward}.`,
    );
  }
  const written = model.currency;
  const odd = selected.filter(({ id }) => !PROLIFIC_ID.test(id));
  const doubts = [
    baseReward === undefined &&
      "Prolific pays these as bonuses, on top of the study's base reward. Give --base-reward to subtract it.",
    written !== null &&
      !PROLIFIC_CURRENCIES.some((code) => mayMean(written, code)) &&
      `The bids are in ${quote(written)}, but Prolific reads amounts in your workspace's currency.`,
    odd.length > 0 &&
      `Prolific's ids are 24 hex digits, unlike ${listIds(odd, 3)}. If another column has those, run the auction with --id.`,
  ];
  return { currency, doubts };
}

function paypalTerms({ model, selected, settings }: SavedResult, options: PayoutOptions) {
  const currency = (options.currency ?? settings.currency ?? '').toUpperCase();
  const known = PAYPAL_CURRENCIES.split(' ');
  if (!known.includes(currency))
    throw new InputError(`PayPal needs --currency, as one of ${known.join(', ')}.`);
  if (model.currency !== null && !mayMean(model.currency, currency)) {
    throw new InputError(
      `the bids are in ${quote(model.currency)}, not ${currency}. Give their own --currency.`,
    );
  }
  if (options.baseReward !== undefined)
    throw new InputError('only Prolific has a base reward. Leave out --base-reward.');
  const odd = selected.filter(({ id }) => !PAYPAL_RECIPIENT.test(id));
  const doubts = [
    odd.length > 0 &&
      `PayPal needs an email address, phone number or PayPal id, unlike ${listIds(odd, 3)}. ` +
        'If another column has those, run the auction with --id.',
    currency === 'USD' &&
      selected.some(({ payment }) => payment > PAYPAL_MOST_DOLLARS) &&
      `PayPal sends at most $${grouped(PAYPAL_MOST_DOLLARS)} in one payment, unless it has raised your limit.`,
  ];
  return { currency, doubts };
}

/** What each person is owed, in the currency's least units. Throws unless that is safe to pay. */
function amountsOwed(result: SavedResult, decimals: number) {
  const { selected, settings, budget } = result;
  if (settings.count !== undefined) {
    throw new InputError('a design made with --count has no payments. Make it with --budget.');
  }
  const fault = findOverspend(result) ?? findBadPayment(result) ?? findWrongTotal(result);
  if (fault) throw inconsistent(fault);
  const people = perPerson(result);
  if (result.totalPayment * powerOfTen(decimals) > 1e15) {
    throw new InputError('these payments are too large to write to the cent. Check the budget.');
  }
  checkPlatformIds(selected, result.model.idColumn, 'run the auction');
  const isRounded = settings.decimals !== undefined && settings.decimals <= decimals;
  const asked = (cost: number) => Math.max(cost, settings.minPayment ?? 0);
  const finer = selected.find(({ cost }) => !isRounded && !isWholeUnits(asked(cost), decimals));
  if (finer) {
    throw new InputError(
      `${quote(finer.id)} bid ${asked(finer.cost)}, which is finer than this currency, so rounding down could ` +
        `pay less than a bid. Run the auction with --decimals ${decimals}.`,
    );
  }

  const owed = people.map(({ id, payment }) => ({ id, units: toUnits(payment, decimals, 'down') }));
  // Fees are rounded up to the unit, which an auction with no units did not allow for.
  const amounts = owed.map(({ units }) => fromUnits(units, decimals));
  const hasFees = (settings.feePercent ?? settings.feeEach) !== undefined;
  if (!hasFees || new Tariff({ ...settings, budget, decimals }).covers(amounts)) return owed;
  throw new InputError(
    `with each fee rounded up, these payments would pass the budget. Run the auction with --decimals ${decimals}.`,
  );
}

/** A design lists a row once for each repeat, but a platform wants one line for each person. */
function perPerson(result: SavedResult): Winner[] {
  const people: Winner[] = [];
  let times = 0;
  for (const winner of result.selected) {
    const last = people.at(-1);
    if (last?.row === winner.row && last.id === winner.id && times < repeatsOf(result)) {
      people[people.length - 1] = { ...last, payment: decimalSum([last.payment, winner.payment]) };
      times++;
    } else {
      people.push(winner);
      times = 1;
    }
  }
  const ids = people.map(({ id }) => idKey(id)).sort();
  const repeated = ids.find((id, k) => id === ids[k + 1]);
  if (repeated !== undefined) throw inconsistent(`${quote(repeated)} is selected twice`);
  return people;
}
