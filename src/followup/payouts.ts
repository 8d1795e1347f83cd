import { mayMean } from '../table/cells/currency.js';
import { idKey } from '../table/platforms.js';
import { InputError } from '../errors.js';
import { decimalSum, fromUnits, toUnits } from '../math/decimal.js';
import { counted, listSome, printable, quote } from '../text.js';
import {
  findBadPayment,
  findOverspend,
  findWrongTotal,
  isWholeUnits,
} from '../record/money-checks.js';
import type { Winner } from '../market/purchase.js';
import { powerOfTen } from '../math/portable.js';
import { inconsistent, repeatsOf } from '../record/reopen.js';
import type { SavedResult } from '../record/saved.js';

export type Platform = 'prolific' | 'paypal';

const PROLIFIC_CURRENCIES = ['GBP', 'USD'];
const PAYPAL_RECIPIENT = /^(\S+@\S+|[\d ()-]{7,}|[A-Z\d]{13})$/;
const PAYPAL_ROWS_PER_FILE = 5000;
const WHOLE_UNIT_CURRENCIES = ['JPY', 'HUF', 'TWD'];
const PAYPAL_CURRENCIES = [
  ...'AUD BRL CAD CHF CNY CZK DKK EUR GBP HKD ILS MXN MYR NOK NZD PHP PLN SEK SGD THB USD'.split(
    ' ',
  ),
  ...WHOLE_UNIT_CURRENCIES,
].sort();

export interface Payouts {
  /** The rows of each file to upload. */
  readonly files: readonly (readonly string[][])[];
  readonly count: number;
  readonly total: string;
  readonly warnings: readonly string[];
}

export function payouts(result: SavedResult, platform: Platform, givenCurrency?: string): Payouts {
  const currency = resolveCurrency(platform, givenCurrency);
  const decimals = WHOLE_UNIT_CURRENCIES.includes(currency ?? '') ? 0 : 2;
  checkSameCurrency(result.model.currency, currency);
  checkPayable(result, decimals);

  const rounded = perPerson(result).map(({ id, payment }) => ({
    id,
    amount: fromUnits(toUnits(payment, decimals, 'down'), decimals),
  }));
  const paid = rounded.filter(({ amount }) => amount > 0);
  const unpaid = rounded.filter(({ amount }) => amount === 0).map(({ id }) => quote(id));
  const rows = paid.map(({ id, amount }) => [
    id,
    amount.toFixed(decimals),
    ...(currency ? [currency] : []),
  ]);
  const warnings = doubtsAbout(result, platform);
  if (unpaid.length > 0) {
    warnings.push(
      `Left out ${counted(unpaid.length, 'winner')} who bid 0 and whose payment rounds to 0: ${listSome(unpaid)}.`,
    );
  }
  const perFile = platform === 'paypal' ? PAYPAL_ROWS_PER_FILE : Math.max(1, rows.length);
  return {
    files: Array.from({ length: Math.max(1, Math.ceil(rows.length / perFile)) }, (_, k) =>
      rows.slice(k * perFile, (k + 1) * perFile),
    ),
    count: rows.length,
    total: decimalSum(paid.map(({ amount }) => amount)).toFixed(decimals),
    warnings,
  };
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
  return people;
}

function resolveCurrency(platform: Platform, given: string | undefined): string | undefined {
  if (platform === 'prolific') {
    if (given === undefined) return undefined;
    throw new InputError("Prolific pays in your workspace's own currency. Leave out --currency.");
  }
  const currency = given?.toUpperCase();
  if (currency !== undefined && PAYPAL_CURRENCIES.includes(currency)) return currency;
  throw new InputError(`PayPal needs --currency, as one of ${PAYPAL_CURRENCIES.join(', ')}.`);
}

function checkSameCurrency(written: string | null, currency: string | undefined): void {
  if (written === null || currency === undefined || mayMean(written, currency)) return;
  throw new InputError(
    `the bids are in ${quote(written)}, not ${currency}. Give their own --currency.`,
  );
}

/** What only the platform could settle, so it is not refused here. */
function doubtsAbout({ model: { currency }, selected }: SavedResult, platform: Platform): string[] {
  if (platform === 'prolific') {
    return currency === null || PROLIFIC_CURRENCIES.some((code) => mayMean(currency, code))
      ? []
      : [
          `The bids are in ${quote(currency)}, but Prolific reads amounts in your workspace's currency.`,
        ];
  }
  const odd = selected.filter(({ id }) => !PAYPAL_RECIPIENT.test(id)).map(({ id }) => quote(id));
  return odd.length === 0
    ? []
    : [
        `PayPal needs an email address, phone number or PayPal id, unlike ${listSome(odd, 3)}. ` +
          'If another column has those, run the auction with --id.',
      ];
}

function checkPayable(result: SavedResult, decimals: number): void {
  const { selected, settings, model } = result;
  if (settings.count !== undefined) {
    throw new InputError('a design made with --count has no payments. Make it with --budget.');
  }
  const fault =
    findOverspend(result) ??
    findBadPayment(result) ??
    findWrongTotal(result) ??
    findRepeatedId(perPerson(result));
  if (fault) throw inconsistent(fault);
  if (result.totalPayment * powerOfTen(decimals) > 1e15) {
    throw new InputError('these payments are too large to write to the cent. Check the budget.');
  }

  // R and pandas export their row numbers as a column of their own.
  const countsRows = selected.every(({ id, row }) => id === String(row));
  const isRowNames = /^(row_?names?|index|unnamed: 0|column \d+|#)$/i.test(model.idColumn ?? '');
  const areRowNumbers = countsRows || (isRowNames && selected.every(({ id }) => /^\d+$/.test(id)));
  if (model.idColumn === null || (selected.length > 0 && areRowNumbers)) {
    throw new InputError(
      'the ids in this result are only row numbers, which no platform can pay. ' +
        "Run the auction with --id naming a column of the platform's ids.",
    );
  }
  const unsafe = selected.find(
    ({ id }) => /^\s*[=+\-@＝＋－＠]|^$/.test(id) || printable(id) !== id,
  );
  if (unsafe) {
    throw new InputError(
      `the id ${quote(unsafe.id)} could run as a formula in a spreadsheet or holds control characters, ` +
        'and altering it could pay the wrong person. Correct it in the data, and run the auction again.',
    );
  }
  const rounded = selected.find(({ id }) => /^\d\.\d+E\+\d+$/i.test(id));
  if (rounded) {
    throw new InputError(
      `the id ${quote(rounded.id)} is a long number that a spreadsheet has rounded. ` +
        'Export the ids as text, and run the auction again.',
    );
  }
  const isRounded = settings.decimals !== undefined && settings.decimals <= decimals;
  const finer = selected.find(({ cost }) => !isRounded && !isWholeUnits(cost, decimals));
  if (finer) {
    throw new InputError(
      `${quote(finer.id)} bid ${finer.cost}, which is finer than this currency, so rounding down could ` +
        `pay less than a bid. Run the auction with --decimals ${decimals}.`,
    );
  }
}

function findRepeatedId(selected: readonly Winner[]): string | undefined {
  const ids = selected.map(({ id }) => idKey(id)).sort();
  const repeated = ids.find((id, k) => id === ids[k + 1]);
  return repeated === undefined ? undefined : `${quote(repeated)} is selected twice`;
}
