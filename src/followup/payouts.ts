// The file of payments to upload to Prolific or PayPal. A payment that could break the auction's
// promises is an error. What only the platform can judge, such as an odd id, is just a warning.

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
import { isChosenList, repeatsOf, type SavedResult } from '../record/saved.js';
import { idKey } from '../study/id-keys.js';
import { decimalsOf, mayMean } from '../table/cells/currency.js';
import { PROLIFIC_ID } from '../table/platforms.js';
import type { Payees } from './payees.js';
import { counted, grouped, listSome, quote } from '../text.js';

export const PAYERS = ['prolific', 'paypal'] as const;

export type Payer = (typeof PAYERS)[number];

const PROLIFIC_CURRENCIES = ['GBP', 'USD'];
const PROLIFIC_ROWS_PER_REQUEST = 200;
/** An email address, a phone number, or a PayPal id of 13 capitals and digits. */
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

export interface Payouts {
  /** The rows of each file to upload. There is always one file, and PayPal may need several. */
  readonly files: string[][][];
  /** How many people are paid, and how much in all. */
  readonly count: number;
  readonly total: string;
  readonly warnings: string[];
}

/** What is left to know once the options have been checked against a platform's rules. */
interface PlatformCheck {
  /** The currency to write in each row. Prolific's rows have none. */
  readonly currency: string | undefined;
  /** False stands for a warning that does not apply. */
  readonly warnings: readonly (string | false)[];
}

export function payouts(
  result: SavedResult,
  platform: Payer,
  options: PayoutOptions = {},
): Payouts {
  const { baseReward = 0, only } = options;
  const check = { paypal: checkForPaypal, prolific: checkForProlific }[platform];
  const { currency, warnings: platformWarnings } = check(result, options);
  const decimals = decimalsOf(currency);
  const owed = amountsOwed(result, decimals);
  const base = toUnits(baseReward, decimals, 'down');
  const short = owed.find(({ units }) => units < base);
  if (short) {
    throw new InputError(
      `${quote(short.id)} is owed ${fromUnits(short.units, 2)}, less than the base reward of ${baseReward}, so paying that ` +
        `could exceed the budget. Lower the base reward, or run the auction with --min-payment ${baseReward}.`,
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
    ...platformWarnings,
    platform === 'prolific' &&
      rows.length > PROLIFIC_ROWS_PER_REQUEST &&
      `Prolific may take only ${PROLIFIC_ROWS_PER_REQUEST} rows at a time. If so, paste these in parts.`,
    leftOut(absent, 'not in --only'),
    base > 0 && leftOut(settled, 'whom the base reward pays in full'),
    base === 0 && leftOut(settled, 'who bid 0 and whose payment rounds to 0'),
  ].filter((warning) => warning !== false);
  const perFile = platform === 'paypal' ? PAYPAL_ROWS_PER_FILE : Infinity;
  const files = [rows.slice(0, perFile)];
  for (let at = perFile; at < rows.length; at += perFile) files.push(rows.slice(at, at + perFile));
  return { files, count: rows.length, total: decimalSum(amounts).toFixed(decimals), warnings };
}

function listIds(people: readonly { id: string }[], most: number): string {
  const ids = people.map(({ id }) => quote(id));
  return listSome(ids, most);
}

function checkForProlific(
  { model, plan, selected }: SavedResult,
  { currency, baseReward }: PayoutOptions,
): PlatformCheck {
  if (currency !== undefined)
    throw new InputError("Prolific pays in your workspace's own currency. Leave out --currency.");
  if (baseReward !== undefined && !(baseReward >= 0 && isWholeUnits(baseReward, 2))) {
    throw new InputError(
      `--base-reward must be an amount of 0 or more in whole cents, but it is ${baseReward}.`,
    );
  }
  const written = model.currency;
  const odd = selected.filter(({ id }) => !PROLIFIC_ID.test(id));
  const warnings = [
    baseReward === undefined &&
      "Prolific pays these as bonuses, on top of the study's base reward. Give --base-reward to subtract it.",
    written !== null &&
      !PROLIFIC_CURRENCIES.some((code) => mayMean(written, code)) &&
      `The bids are in ${quote(written)}, but Prolific reads amounts in your workspace's currency.`,
    odd.length > 0 &&
      `Prolific's ids are 24 hex digits, unlike ${listIds(odd, 3)}. ${adviceOnIds(plan)}`,
  ];
  return { currency, warnings };
}

function checkForPaypal(
  { model, plan, selected, settings }: SavedResult,
  options: PayoutOptions,
): PlatformCheck {
  const currency = (options.currency ?? settings.currency ?? '').toUpperCase();
  const known = PAYPAL_CURRENCIES.split(' ');
  if (!known.includes(currency))
    throw new InputError(`PayPal needs --currency, as one of ${known.join(', ')}.`);
  if (model.currency !== null && !mayMean(model.currency, currency)) {
    throw new InputError(
      `the bids are in ${quote(model.currency)}, not ${currency}. Give --currency the code of the bids' currency.`,
    );
  }
  if (options.baseReward !== undefined)
    throw new InputError('only Prolific has a base reward. Leave out --base-reward.');
  const odd = selected.filter(({ id }) => !PAYPAL_RECIPIENT.test(id));
  const warnings = [
    odd.length > 0 &&
      `PayPal needs an email address, phone number or PayPal id, unlike ${listIds(odd, 3)}. ` +
        adviceOnIds(plan),
    currency === 'USD' &&
      selected.some(({ payment }) => payment > PAYPAL_MOST_DOLLARS) &&
      `PayPal sends at most $${grouped(PAYPAL_MOST_DOLLARS)} in one payment, unless it has raised your limit.`,
  ];
  return { currency, warnings };
}

/** A plan has fixed the column of ids, so the auction cannot be run again with another. */
function adviceOnIds(plan: string | undefined): string {
  return plan === undefined
    ? 'If another column has those, run the auction with --id.'
    : 'Before you upload this file, replace each id in its first column with the right one. ' +
        'In your next study, name the column that has them with "bfm plan --id".';
}

/** What each person is owed, in the currency's smallest unit, such as cents. Throws unless that is safe to pay. */
function amountsOwed(result: SavedResult, decimals: number) {
  const { selected, settings, budget } = result;
  if (isChosenList(result)) {
    throw new InputError(
      'a chosen list has no payments to work out, since everyone who takes part gets the same going rate. ' +
        "Make that rate the study's reward, and the platform pays it.",
    );
  }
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
  const hasFees = settings.feePercent !== undefined || settings.feeEach !== undefined;
  if (!hasFees || new Tariff({ ...settings, budget, decimals }).covers(amounts)) return owed;
  throw new InputError(
    `with each fee rounded up, these payments would exceed the budget. Run the auction with --decimals ${decimals}.`,
  );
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
