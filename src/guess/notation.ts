// How the cells of each column are written: the decimal mark, the order of day and month, the separator
// between ticked boxes, and the currency of the bids.

import { InputError } from '../errors.js';
import { DECIMAL_MARKS, type DecimalMark, type Settings } from '../settings/declarations.js';
import { pasteable } from '../shell.js';
import { typedAmounts } from '../study/bids.js';
import type { BidReading, ColumnReading } from '../study/reading.js';
import { isCode, mayMean } from '../table/cells/currency.js';
import { settleDateOrder } from '../table/cells/dates.js';
import { SEPARATORS, spellingsOf } from '../table/cells/levels.js';
import { checkOneUnit, type NumberScan, scanNumbers } from '../table/cells/number-column.js';
import { parseNumber } from '../table/cells/numbers.js';
import { rejoined } from '../table/names.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';
import { isTickBox, keptIn, type Kind } from './kinds.js';
import { isCostName } from './roles.js';

/** How to guess what no flag has said. Second tables and old results guess a little differently. */
export interface Guessers {
  readonly mark: (scan: NumberScan, context: Context) => DecimalMark;
  readonly currency: (scan: NumberScan, flag: string | undefined) => string | null;
}

const GUESSERS: Guessers = {
  mark(scan, context) {
    if (context.features.includes(scan)) checkNotTicks(scan, context);
    return guessMark(scan, context);
  },
  currency: guessCurrency,
};

/** The columns that a run uses. */
interface ColumnsInUse {
  readonly features?: readonly Kind[];
  readonly termInputs?: readonly Kind[];
  readonly bid?: number;
}

/** The part of a reading that says how cells are written. */
export interface Notation {
  readonly bid: BidReading | null;
  readonly features: ColumnReading[];
  readonly termInputs: ColumnReading[];
}

/** Only these columns and the bids are consulted, so an unused column never changes how another is read. */
export function guessNotation(
  table: Table,
  people: readonly number[],
  { features = [], termInputs = [], bid }: ColumnsInUse,
  settings: Settings,
  guess = GUESSERS,
): Notation {
  const { decimalMark, bidDecimalMark = decimalMark, dateOrder } = settings;
  const scanOf = (column: number) => scanNumbers(table, column, people);
  const context = contextOf(table, people, [...features, ...termInputs], settings);

  const describe = ({ column, kind }: Kind): ColumnReading => {
    const name = table.names[column];
    if (kind === 'levels') return { name, kind, keeps: keptIn(table, column) };
    if (kind === 'date')
      return { name, kind, dateOrder: settleDateOrder(table, column, people, dateOrder) };
    if (kind === 'options')
      return { name, kind, separator: separatorIn(table, column, people, settings) };
    const scan = context.features.find((other) => other.column === column) ?? scanOf(column);
    return { name, kind, decimalMark: decimalMark ?? guess.mark(scan, context) };
  };
  const describeBid = (scan: NumberScan): BidReading => {
    const reading = {
      name: table.names[scan.column],
      decimalMark: bidDecimalMark ?? guess.mark(scan, context),
      currency: guess.currency(scan, settings.currency),
    };
    // With --currency, a bid may be written in words, as "50 cents" is.
    const inWords = settings.currency !== undefined && typedAmounts(scan, reading).size > 0;
    return inWords ? { ...reading, inWords } : reading;
  };
  return {
    bid: bid === undefined ? null : describeBid(scanOf(bid)),
    features: features.map(describe),
    termInputs: termInputs.map(describe),
  };
}

// The decimal mark. "1,25" can be read only with a decimal comma, so it shows the mark. "1,250" is
// ambiguous: it is 1.25 with one mark and 1250 with the other. A scan counts such cells in `marks.either`.
// One cell never settles the mark against other evidence, as it may be one person's slip, or their bid.

/** The marks that these columns show: those that at least one cell cannot be read without. */
export function marksShown(scans: readonly NumberScan[]): DecimalMark[] {
  return DECIMAL_MARKS.filter((mark) => scans.some(({ marks }) => marks[mark].count > 0));
}

/** The numeric columns that may show the mark of an ambiguous one. */
export interface Context {
  readonly features: readonly NumberScan[];
  /**
   * The bids, unless they are in another file or --bid-decimal-mark gives them a mark of their own.
   */
  readonly bids?: NumberScan;
}

function contextOf(
  table: Table,
  people: readonly number[],
  columns: readonly Kind[],
  settings: Settings,
): Context {
  const scanOf = (column: number) => scanNumbers(table, column, people);
  const numeric = columns.filter(({ kind }) => kind === 'number');
  const bid = table.columns.find((column) => isCostName(table.names[column], settings));
  const bidsShareMark = settings.bidDecimalMark === undefined && settings.bids === undefined;
  return {
    features: numeric.map(({ column }) => scanOf(column)),
    bids: bid !== undefined && bidsShareMark ? scanOf(bid) : undefined,
  };
}

/** The mark that the other features show, or else two or more bids, or else the conventional one. */
function markOfContext(scan: NumberScan, { features, bids }: Context): DecimalMark | undefined {
  const ofFeatures = marksShown(features.filter(({ column }) => column !== scan.column));
  if (ofFeatures.length > 0) return ofFeatures.length === 1 ? ofFeatures[0] : undefined;
  const conventional = conventionalMark(scan);
  const ofBids = bids && bids.column !== scan.column ? marksShown([bids]) : [];
  if (!bids || ofBids.length !== 1) return conventional;
  const [mark] = ofBids;
  return bids.marks[mark].count > 1 || mark === conventional ? mark : undefined;
}

/**
 * A point, if convention settles every ambiguous cell that way. In a comma-separated file "1.250" is a
 * decimal, unless it has a currency. In "$1,250", and with £ or ¥, the comma marks thousands.
 */
function conventionalMark(scan: NumberScan): DecimalMark | undefined {
  const { table, column, rows, formatted, marks } = scan;
  const isCommaSeparated = table.layout.delimiter === ',';
  if (marks.either.count > 0 && formatted.size === 0) return isCommaSeparated ? '.' : undefined;
  const isSettled = (row: number) => {
    const { values, currency = '' } = formatted.get(row) ?? {};
    if (!values)
      return isCommaSeparated || !/^-?[1-9]\d{0,2}\.\d{3}$/.test(table.text(row, column));
    if (values['.'] === values[',']) return true;
    if (values['.'] === undefined || values[','] === undefined) return true;
    const hasComma = table.text(row, column).normalize('NFKC').includes(',');
    return hasComma ? ['$', '£', '¥'].includes(currency) : isCommaSeparated && currency === '';
  };
  return rows.every(isSettled) ? '.' : undefined;
}

/** Throws if a guessed mark would decide some ambiguous cells, and the rest of the table is against it. */
export function checkMark(scan: NumberScan, mark: DecimalMark, context: Context): void {
  const { table, column, marks } = scan;
  const showing = marks[mark];
  const ambiguous = marks.either;
  const isWellSupported = showing.count > 1 && showing.count > ambiguous.count;
  if (ambiguous.count === 0 || isWellSupported) return;
  const elsewhere = markOfContext(scan, context);
  if (elsewhere === undefined || elsewhere === mark) return;
  const cause =
    showing.count > 0
      ? `${table.sample(showing.first, column)} needs the decimal mark "${mark}"`
      : `the decimal mark "${mark}" is at odds with the rest of the table`;
  const doubtful = table.sample(ambiguous.first, column);
  throw unsettled(scan, `${cause}, by which ${doubtful} would be 1,000 times off`);
}

function unsettled({ table, column }: NumberScan, doubt: string): InputError {
  return new InputError(
    `${table.name}, column ${quote(table.names[column])}: ${doubt}. ` +
      'Say which mark is meant with --decimal-mark . or --decimal-mark ,',
  );
}

/** The mark that a column's cells show, or else its context. It throws where they leave a doubt. */
export function guessMark(scan: NumberScan, context: Context = { features: [] }): DecimalMark {
  const mark = likeliestMark(scan, context);
  checkMark(scan, mark, context);
  return mark;
}

function likeliestMark(scan: NumberScan, context: Context): DecimalMark {
  const { table, column, marks } = scan;
  const shown = marksShown([scan]);
  const own = shown.at(0);
  const other = shown.at(1);
  if (own && other) {
    const samples = [own, other].map((mark) => table.sample(marks[mark].first, column));
    throw unsettled(scan, `it mixes decimal points and commas, in ${samples.join(' and ')}`);
  }
  if (marks.either.count === 0) return own ?? '.';
  if (own && marks[own].count > 1) return own;

  const doubtful = table.sample(marks.either.first, column);
  // One cell of a feature may settle the mark if nothing speaks against it. One bid never may, or a
  // bidder could change how the other bids are read.
  const isFeature = context.features.includes(scan);
  const mark = markOfContext(scan, context) ?? (isFeature ? own : undefined);
  if (!mark) {
    const lone = own && `, and ${table.sample(marks[own].first, column)} alone cannot settle it`;
    throw unsettled(scan, `${doubtful} could be a decimal or a number of thousands${lone ?? ''}`);
  }
  const text = table.text(marks.either.first, column);
  if (!own && !text.includes(mark) && !/[$£¥]/.test(text)) {
    table.warn(
      `In column ${quote(table.names[column])}, ${quote(text)} was read as thousands, to match ` +
        'the other columns. If it is a decimal, give --decimal-mark.',
    );
  }
  return own ?? mark;
}

/**
 * "1,3" beside "2" and "2,4" is more likely two ticked boxes than a decimal. "1,5" and "2,5" are
 * more likely halves.
 */
function mayBeTicks({ table, column, rows }: NumberScan): boolean {
  const cells = spellingsOf(table, column, rows);
  if (!cells.every((cell) => /^[1-9]\d?(,[1-9]\d?)?$/.test(cell))) return false;
  const lists = cells.map((cell) => cell.split(',').map(Number));
  const pairs = lists.filter((list) => list.length === 2);
  const boxes = new Set(lists.flat());
  return (
    pairs.every(([first, second]) => first < second) &&
    pairs.some(([, second]) => second !== 5 && second <= 2 * boxes.size)
  );
}

/**
 * Throws if the commas could separate ticked boxes, and no other column shows that they are
 * decimal.
 */
function checkNotTicks(scan: NumberScan, { features, bids }: Context): void {
  const { table, column, marks } = scan;
  if (marks[','].count === 0 || !mayBeTicks(scan)) return;
  if (bids && bids.marks[','].count > 1) return;
  if (features.some((other) => other.marks[','].count > 0 && !mayBeTicks(other))) return;
  const name = table.names[column];
  throw new InputError(
    `${table.name}, column ${quote(name)}: ${table.sample(marks[','].first, column)} could be a decimal or a ` +
      `list of ticked boxes. Give ${pasteable('--split', name)} for boxes, or --decimal-mark , for a decimal.`,
  );
}

/** Nothing for a column that is one box. Its label may hold a comma, as "Bus, tram or train" does. */
function separatorIn(
  table: Table,
  column: number,
  people: readonly number[],
  { split = [] }: Settings,
): string | undefined {
  const names = rejoined(split, (name) => table.findAll(name).length > 0);
  const isSplit = names.some((name) => table.findAll(name).includes(column));
  if (!isSplit || isTickBox(table, column)) return undefined;
  const cells = spellingsOf(table, column, people);
  const separator = SEPARATORS.find((mark) => cells.some((cell) => cell.includes(mark)));
  return separator ?? (cells.every((cell) => /^\d+( \d+)*$/.test(cell)) ? ' ' : SEPARATORS[0]);
}

/** The last word of a name such as "bid (JPY)" or "cost_eur". Most codes in lower case are words. */
const LAST_WORD = /(?<!\p{L})(?!ALL|TOP)([A-Z]{3}|usd|eur|gbp|jpy|[A-Z]{0,3}\p{Sc})[)\]]?$/u;

/**
 * The bids' currency, from --currency, their cells, their header or a column named `currency`.
 * These must agree, and the most exact is taken: "USD" and not "$".
 */
export function guessCurrency(scan: NumberScan, flag: string | undefined): string | null {
  const { table, column, formatted, numberCount } = scan;
  const given = flag?.toUpperCase();
  // 1. See what the column named `currency` and the header say. With --currency, they need only agree.
  const stated = [
    given ? undefined : currencyInColumn(scan),
    LAST_WORD.exec(table.names[column])?.[1],
  ].flatMap((text) => (text && parseNumber(`1 ${text.toUpperCase()}`)?.currencyAsWritten) || []);
  if (stated.includes('¢')) {
    throw new InputError(
      `${table.name}: the bids are marked as cents. Write them in whole units, as the budget is.`,
    );
  }
  if (given) return agreedCurrency(table.name, [given], stated);

  // 2. Add the signs that at least two bids share. One person's sign does not speak for the others.
  const money = [...formatted].filter(([, { currency }]) => currency && currency !== '¢');
  checkOneUnit({ ...scan, formatted: new Map(money) });
  const signOfEachBid = money.map(([, { currencyAsWritten = '' }]) => currencyAsWritten);
  const signs = [...new Set(signOfEachBid)];
  const shared = signs.filter(
    (sign) => numberCount <= 2 || signOfEachBid.indexOf(sign) < signOfEachBid.lastIndexOf(sign),
  );
  // "$2" and "US$3" share no sign as written, but they do share a currency.
  if (shared.length === 0 && money.length > 1) shared.push(money[0][1].currency ?? '');
  if (shared.length + stated.length > 0)
    return agreedCurrency(table.name, [...shared, ...stated], signs);
  if (money.length > 0) {
    table.warn(
      `Only one bid names a currency (${table.sample(money[0][0], column)}), and it counts as its bare ` +
        'number. Give --currency to say which the bids are in.',
    );
  }
  return null;
}

/** The most exact of the `candidates`. Throws unless they and the `others` could all mean it. */
function agreedCurrency(
  file: string,
  candidates: readonly string[],
  others: readonly string[],
): string {
  const [longest] = candidates.toSorted((a, b) => b.length - a.length);
  const currency = candidates.find(isCode) ?? longest;
  const foreign = [...candidates, ...others].find((sign) => !mayMean(sign, currency));
  if (foreign === undefined) return currency;
  throw new InputError(
    `${file} mixes currencies: its bids are marked both ${quote(currency)} and ${quote(foreign)}, ` +
      'in their cells, their header, the currency column or --currency. Correct the one that is wrong.',
  );
}

/** What a column named `currency` says. Throws if the rows with a bid differ in it. */
function currencyInColumn({ table, column: bid, rows }: NumberScan): string | undefined {
  const column = table.find('currency');
  if (column === undefined) return undefined;
  const currencyOf = (row: number) => table.text(row, column).toUpperCase();
  const all = rows.filter(currencyOf);
  const isUniform = all.every((row) => currencyOf(row) === currencyOf(all[0]));
  const named = all.filter((row) => isUniform || !table.missing.hasWord(table.text(row, bid)));
  const foreign = named.find((row) => currencyOf(row) !== currencyOf(named[0]));
  if (foreign === undefined) return named.length > 0 ? currencyOf(named[0]) : undefined;
  throw new InputError(
    `${table.name} mixes currencies: ${table.sample(named[0], column)} and ` +
      `${table.sample(foreign, column)}. Convert the bids to one, and remove that column.`,
  );
}
