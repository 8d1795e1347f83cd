// What Prolific and PayPal take. Options that a platform cannot follow are an error. What only the
// platform can judge, such as an odd id, is just a warning.

import { InputError, type Warn } from '../../errors.js';
import { isWholeUnits } from '../../record/money-checks.js';
import { withoutProlificMailbox } from '../../record/platform-ids.js';
import type { SavedResult } from '../../record/saved.js';
import { idKey, isProlificId } from '../../study/id-keys.js';
import { mayMean } from '../../table/cells/currency.js';
import { symbolKey } from '../../table/names.js';
import { FORMULA_START, grouped, listSome, quote } from '../../text.js';

export const PAYERS = ['prolific', 'paypal'] as const;

export type Payer = (typeof PAYERS)[number];

const PROLIFIC_CURRENCIES = ['GBP', 'USD'];
export const PROLIFIC_ROWS_PER_REQUEST = 200;
/**
 * One email address, with none of the signs that would make it a list, a link or a name beside one.
 * A dot stands only between other characters, and so does a hyphen in the domain.
 */
const MAILBOX_PART = String.raw`[^\s\p{C}@,;:<>"()[\]\\.]+`;
const DOMAIN_PART = String.raw`[\p{L}\d]+(-+[\p{L}\d]+)*`;
const EMAIL_ADDRESS = new RegExp(
  String.raw`^${MAILBOX_PART}(\.${MAILBOX_PART})*@(${DOMAIN_PART}\.)+\p{L}{2,}$`,
  'u',
);
const PAYPAL_MOST_BYTES = 127;
const PHONE_COLUMN = /phone|mobile|(^|_)(cell|tel)(_|$)/;
const PHONE_NUMBER = /^[\d ()-]{7,}$/;
/** These have only the characters of a telephone number: 2024-01-10, 10-01-2024 or 10 01 24. */
const DATE = /^((19|20)\d\d[ -]\d\d?[ -]\d\d?|\d\d?[ -]\d\d?[ -](19|20)?\d\d)$/;
/** Thirteen capitals and digits. */
const PAYPAL_ID = /^(?=.*\d)[A-Z\d]{13}$/;
export const PAYPAL_ROWS_PER_FILE = 5000;
const PAYPAL_MOST_DOLLARS = 20_000;
const PAYPAL_CURRENCIES =
  'AUD BRL CAD CHF CNY CZK DKK EUR GBP HKD HUF ILS JPY MXN MYR NOK NZD PHP PLN SEK SGD THB TWD USD';

const WHAT_IS_NEEDED = {
  prolific: "Prolific's ids are 24 hex digits",
  paypal: 'PayPal needs an email address, phone number or PayPal id',
};

export interface PayerOptions {
  /** For PayPal. */
  readonly currency?: string;
  /** For Prolific: what each person gets from the study itself, before any bonus. */
  readonly baseReward?: number;
}

/** What is left to know once the options have been checked against a platform's rules. */
interface PlatformCheck {
  /** The currency to write in each row. Prolific's rows have none. */
  readonly currency: string | undefined;
  /** False stands for a warning that does not apply. */
  readonly warnings: readonly (string | false)[];
}

/** A cell as the platform takes it for a recipient. Nothing, if no payment could be sent there. */
export function usableAddress(payer: Payer, cell: string): string | undefined {
  if (payer === 'prolific') return isProlificId(cell) ? idKey(cell) : undefined;
  if (Buffer.byteLength(cell) > PAYPAL_MOST_BYTES || FORMULA_START.test(cell)) return undefined;
  return isEmailAddress(cell) || isPhoneNumber(cell) || PAYPAL_ID.test(cell) ? cell : undefined;
}

export function isEmailAddress(cell: string): boolean {
  return EMAIL_ADDRESS.test(cell);
}

export function isPhoneNumber(cell: string): boolean {
  return PHONE_NUMBER.test(cell) && !DATE.test(cell);
}

export function idForPayer(payer: Payer, id: string): string {
  return payer === 'prolific' ? withoutProlificMailbox(id) : id;
}

/** For paying people at their ids: says so if the platform may not know them by those. */
export function warnOfDoubtfulIds(
  payer: Payer,
  winners: readonly { id: string }[],
  warn: Warn,
): void {
  const fix = 'If another column has those, name it with --pay-to.';
  const isNumber = (id: string) => payer === 'paypal' && /^\d+$/.test(id);
  const numbers = winners.filter(({ id }) => isNumber(id));
  const odd = winners.filter(({ id }) => !isNumber(id) && !usableAddress(payer, id));
  if (odd.length > 0) warn(`${WHAT_IS_NEEDED[payer]}, unlike ${listIds(odd, 3)}. ${fix}`);
  warnOfNumbers(
    payer,
    numbers.map(({ id }) => id),
    '',
    warn,
  );
}

/** A student number looks just like a telephone number, unless the name of its `column` says which it is. */
export function warnOfNumbers(
  payer: Payer,
  recipients: readonly string[],
  column: string,
  warn: Warn,
): void {
  if (payer !== 'paypal' || PHONE_COLUMN.test(symbolKey(column))) return;
  const numbers = recipients.filter((recipient) => /^[\d ()-]+$/.test(recipient));
  if (numbers.length === 0) return;
  warn(
    `PayPal would take ${listSome(numbers.map(quote), 3)} for telephone numbers, and could pay strangers. ` +
      'If they are ids, name the column of email addresses with --pay-to.',
  );
}

export function checkForPayer(
  payer: Payer,
  result: SavedResult,
  options: PayerOptions,
): PlatformCheck {
  return { paypal: checkForPaypal, prolific: checkForProlific }[payer](result, options);
}

export function listIds(people: readonly { id: string }[], most: number): string {
  const ids = people.map(({ id }) => quote(id));
  return listSome(ids, most);
}

function checkForProlific(
  { model }: SavedResult,
  { currency, baseReward }: PayerOptions,
): PlatformCheck {
  if (currency !== undefined)
    throw new InputError("Prolific pays in your workspace's own currency. Leave out --currency.");
  if (baseReward !== undefined && !(baseReward >= 0 && isWholeUnits(baseReward, 2))) {
    throw new InputError(
      `--base-reward must be an amount of 0 or more in whole cents, but it is ${baseReward}.`,
    );
  }
  const written = model.currency;
  const warnings = [
    baseReward === undefined &&
      "Prolific pays these as bonuses, on top of the study's base reward. Give --base-reward to subtract it.",
    written !== null &&
      !PROLIFIC_CURRENCIES.some((code) => mayMean(written, code)) &&
      `The bids are in ${quote(written)}, but Prolific reads amounts in your workspace's currency.`,
  ];
  return { currency, warnings };
}

function checkForPaypal(
  { model, selected, settings }: SavedResult,
  options: PayerOptions,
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
  const warnings = [
    currency === 'USD' &&
      selected.some(({ payment }) => payment > PAYPAL_MOST_DOLLARS) &&
      `PayPal sends at most $${grouped(PAYPAL_MOST_DOLLARS)} in one payment, unless it has raised your limit.`,
  ];
  return { currency, warnings };
}
