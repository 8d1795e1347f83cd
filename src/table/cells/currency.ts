import type { DecimalMark } from '../../settings/declarations.js';
import { parseNumber } from './numbers.js';

/** Signs that are in use beside those that Intl knows. */
const LOCAL_SIGNS: Partial<Record<string, string>> = { CHF: 'Fr', CNY: '元', JPY: '円', TWD: '元' };

/** Signs that only one currency uses. */
const CODES: Partial<Record<string, string>> = {
  '€': 'EUR',
  '£': 'GBP',
  '₹': 'INR',
  '₩': 'KRW',
  円: 'JPY',
  R$: 'BRL',
  US$: 'USD',
  NT$: 'TWD',
  Ft: 'HUF',
  zł: 'PLN',
  Kč: 'CZK',
};

/** Currencies that are not paid in hundredths. */
const DECIMALS = [
  ['JPY KRW VND CLP ISK HUF TWD ¥', 0],
  ['BHD JOD KWD OMR TND', 3],
] as const;

/** The three-letter code of a currency as it was written. Nothing for a sign that several share, as $. */
export function codeFor(written: string | undefined): string | undefined {
  return written === undefined || isCode(written) ? written : CODES[written];
}

/** The decimals of the least amount that can be paid. */
export function decimalsOf(currency = ''): number {
  const name = codeFor(currency) ?? currency;
  return DECIMALS.find(([names]) => names.split(' ').includes(name))?.[1] ?? 2;
}

export function isCode(currency: string): boolean {
  return /^[A-Z]{3}$/.test(currency);
}

/** Whether what is `written` can stand for `currency`. $ can be USD, CAD or US$, but NT$ cannot be USD. */
export function mayMean(written: string, currency: string): boolean {
  if (/^euro/i.test(written)) return /^(€|eur)/i.test(currency);
  if (!isCode(currency)) {
    return currency.includes(written) || parseNumber(`1 ${written}`)?.currency === currency;
  }
  const usual = signOf(currency, 'symbol');
  const narrow = signOf(currency, 'narrowSymbol');
  // The sign with the start of the code on either side. For CAD: C$, $C, CA$, $CA, CAD$ and $CAD.
  const qualified = [1, 2, 3].flatMap((length) => [
    currency.slice(0, length) + narrow,
    narrow + currency.slice(0, length),
  ]);
  return [currency, usual, narrow, LOCAL_SIGNS[currency], ...qualified].includes(
    written.replace(/\.$/, ''),
  );
}

/** For CAD, the `symbol` is CA$ and the `narrowSymbol` is $. */
function signOf(currency: string, currencyDisplay: 'symbol' | 'narrowSymbol'): string {
  const zero = (0).toLocaleString('en', { style: 'currency', currency, currencyDisplay });
  return zero.replace(/[\d.\s]/g, '');
}

const DOLLARS = 'USD CAD AUD NZD SGD HKD TWD';

/** What people call a currency or its hundredth, and which currencies they can mean. */
const WORDS: readonly [word: RegExp, currencies: string, isHundredth?: boolean][] = [
  [/^(dollars?|bucks?)$/, DOLLARS],
  [/^us ?dollars?$/, 'USD'],
  [/^euros?$/, 'EUR'],
  [/^(pounds?( sterling)?|quid)$/, 'GBP'],
  [/^yen$/, 'JPY'],
  [/^rupees?$/, 'INR'],
  [/^(cents?|ct?|¢)$/, `${DOLLARS} EUR`, true],
  [/^(p|pence|penny)$/, 'GBP', true],
];

/** A short sign, the digits, and a word, of which only the digits are needed: "$", "2" and "USD". */
const TYPED_AMOUNT = /^(\D{0,4}?) ?([.,]?\d[\d.,]{0,20}?) ?([^\d.,]{0,20})\.?$/;

/** An amount of this currency as a person types it: "$2 USD", "2 dollars", "75p", "$2.00.". */
export function parseTyped(cell: string, currency: string, mark: DecimalMark): number | undefined {
  const parts = TYPED_AMOUNT.exec(cell);
  if (!parts) return undefined;
  const [, sign, digits, word] = parts;
  const knownWord = WORDS.find(
    ([spelling, codes]) => spelling.test(word.toLowerCase()) && codes.includes(currency),
  );
  const fitsCurrency = (text: string) => text === '' || mayMean(text.toUpperCase(), currency);
  if (!fitsCurrency(sign)) return undefined;
  if (!knownWord && !fitsCurrency(word)) return undefined;
  // "$0.50 cents" could be either of two amounts, and so could "1,250 dollars".
  const isHundredth = knownWord?.[2];
  if (isHundredth) return /^\d+$/.test(digits) && sign === '' ? Number(`${digits}e-2`) : undefined;
  const values = parseNumber(digits)?.values;
  const isAmbiguous = values?.['.'] && values[','] && values['.'] !== values[','];
  return isAmbiguous ? undefined : values?.[mark];
}
