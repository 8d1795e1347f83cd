import type { DecimalMark } from '../../settings/declarations.js';

/** A cell as a number. It may mean one thing with a decimal point and another with a comma. */
export interface NumberReading {
  /** By decimal mark: "1,250" is 1250 with a point and 1.25 with a comma. "1,5" has no value with a point. */
  readonly values: Readonly<Record<DecimalMark, number | undefined>>;
  readonly currencyAsWritten: string | undefined;
  /** With spellings such as USD and $ made one. */
  readonly currency: string | undefined;
  readonly isPercent: boolean;
}

const MAX_LENGTH = 400;

/** A sign such as €, US$ or $US, a code such as CHF, or a local name. A bare R counts only in "5 R". */
const CURRENCY = String.raw`[A-Z]{0,3}\p{Sc}|\p{Sc}[A-Z]{2}|[A-Z]{3}|kr\.?|Kč|zł|Ft|Fr\.|Rs\.?|円|元|RM|Rp|lei|лв\.?|руб\.?|грн|[Ee]uros?|(?<=\d )R`;

/** A number with all that may stand round it: "-$1,200.50", "$-5", "1.5e-3", "25 %", "12,50 €", "3.5-". */
const NUMBER = new RegExp(
  String.raw`^(?<sign>[+-]?) ?(?<before>${CURRENCY})? ?(?<innerSign>[+-]?)` +
    String.raw`(?<digits>[\d.,](?:[\d.,' ]*[\d.,])?)(?:[eE](?<power>[+-]?\d{1,4}))?` +
    String.raw` ?(?:(?<percent>%)|(?<after>${CURRENCY}))?(?<lastSign>-?)$`,
  'u',
);

/** The digits of a number with this decimal mark. Group 1 is the whole part, and group 3 the fraction. */
function digitsPattern(mark: DecimalMark, separator: string): RegExp {
  // 1,234,567 or 1'234'567 or 1 234 567, with one separator throughout.
  const inThrees = String.raw`[1-9]\d{0,2}([${separator}' ])\d{3}(?:\2\d{3})*`;
  // India's 12,34,567.
  const inTwos = String.raw`[1-9]\d?(?:${separator === ',' ? ',' : ' '}\d\d)+[, ]\d{3}`;
  return new RegExp(String.raw`^(${inThrees}|${inTwos}|\d*)(?:[${mark}](\d*))?$`);
}
const DIGITS = { '.': digitsPattern('.', ','), ',': digitsPattern(',', '.') };

const SAME_CURRENCY: Partial<Record<string, string>> = {
  USD: '$',
  US$: '$',
  $US: '$',
  EUR: '€',
  ...Object.fromEntries(['Euro', 'Euros', 'euro', 'euros'].map((word) => [word, '€'])),
  GBP: '£',
  JPY: '¥',
  INR: '₹',
};
let currencyCodes: Set<string> | undefined;
const isCurrencyCode = (code: string) =>
  (currencyCodes ??= new Set(Intl.supportedValuesOf('currency'))).has(code);

/** A cell's number under `mark`, or under the other decimal mark if only that one fits. NaN if it is no number. */
export function numberWithEitherMark(cell: string, mark: DecimalMark = '.'): number {
  const values = parseNumber(cell)?.values;
  return values?.[mark] ?? values?.['.'] ?? values?.[','] ?? NaN;
}

/** Reads 1,234.5 and 1.234,5, signs, (negatives), exponents, currencies and percentages. */
export function parseNumber(cell: string): NumberReading | undefined {
  // NFKC is for wide digits and odd spaces. It must not turn 10² into 102.
  if (cell.length > MAX_LENGTH || /\p{No}/u.test(cell)) return undefined;
  const text = cell
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replaceAll('’', "'")
    // Spreadsheets put an apostrophe before a number to keep it as text.
    .replace(/^'/, '')
    // "5,-" is five and no cents.
    .replace(/(?<=\d[.,])(--?|—)/, '00');
  const inBrackets = /^\((.+)\)$/.exec(text)?.[1];
  const bare = (inBrackets ?? text).replace(/ +/g, ' ');
  const parts: Partial<Record<string, string>> | undefined = NUMBER.exec(bare)?.groups;
  if (!parts) return undefined;

  const signs = [inBrackets ? '-' : '', parts.sign, parts.innerSign, parts.lastSign].join('');
  const currency = parts.before ?? parts.after;
  const hasSuffix = parts.after !== undefined || parts.percent !== undefined;
  // "--5", "$5 EUR" and "$5%" are no numbers.
  if (signs.length > 1 || (parts.before && hasSuffix)) return undefined;
  // "65+" and "18-" are age bands, so only a decimal or an amount of money may end in its sign.
  if (parts.lastSign && !currency && !/[.,]\d/.test(text)) return undefined;
  if (currency && /^[A-Z]{3}$/.test(currency) && !isCurrencyCode(currency)) return undefined;

  const power = Number(parts.power ?? 0) - (parts.percent ? 2 : 0);
  const valueWith = (mark: DecimalMark) => {
    const match = DIGITS[mark].exec(parts.digits ?? '');
    if (!match) return undefined;
    const whole = match[1].replace(/\D/g, '');
    const fraction = match.at(3) ?? '';
    if (whole + fraction === '') return undefined;
    return Number(`${signs}${whole}.${fraction}e${power}`) + 0; // Adding 0 turns −0 into 0.
  };
  const values = { '.': valueWith('.'), ',': valueWith(',') };
  if (values['.'] === undefined && values[','] === undefined) return undefined;
  return {
    values,
    currencyAsWritten: currency,
    currency: currency && (SAME_CURRENCY[currency] ?? currency),
    isPercent: parts.percent !== undefined,
  };
}
