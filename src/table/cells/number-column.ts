// Reads a column as numbers, in two steps. A scan sorts its cells and gathers the evidence for its
// decimal mark. Once the mark is chosen, the scan gives the values.

import { InputError } from '../../errors.js';
import { DECIMAL_MARKS, type DecimalMark } from '../../settings/declarations.js';
import { quote } from '../../text.js';
import type { Table } from '../table.js';
import { type NumberReading, parseNumber } from './numbers.js';
import { POINT } from './plain-numbers.js';

/** Squares of larger numbers would overflow. */
export const LARGEST_NUMBER = 1e100;

/** How many cells are of some kind, and the row of the first. */
interface Tally {
  count: number;
  first: number;
}

const noCells = (): Tally => ({ count: 0, first: -1 });

/** The cells of a column, among some rows, sorted by whether they are numbers. */
export interface NumberScan {
  readonly table: Table;
  readonly column: number;
  readonly rows: readonly number[];
  readonly numberCount: number;
  /** By row, the numbers that needed the full parser, such as "$1,200" or "25%". */
  readonly formatted: ReadonlyMap<number, NumberReading>;
  /** Rows that are neither numbers nor missing. */
  readonly others: readonly number[];
  /**
   * The evidence for each decimal mark. 1.5 counts for the point and 1,5 for the comma. 1,250 counts
   * as `either`, since it is a number with both marks, but not the same one.
   */
  readonly marks: Readonly<Record<DecimalMark | 'either', Tally>>;
}

/** Scans of all the rows are kept, by column, since several guesses ask for them. */
const wholeScans = new WeakMap<Table, NumberScan[]>();

export function scanNumbers(table: Table, column: number, rows: readonly number[]): NumberScan {
  if (rows.length < table.rowCount) return scan(table, column, rows);
  const scans = wholeScans.get(table) ?? [];
  wholeScans.set(table, scans);
  return (scans[column] ??= scan(table, column, rows));
}

function scan(table: Table, column: number, rows: readonly number[]): NumberScan {
  const { values, points, count } = table.plain[column];
  const unparsed = count < table.rowCount ? table.distinct(column, 'unparsed') : undefined;
  // For each different text: its number, or null if it is missing, or undefined if it is neither.
  const readings = unparsed?.texts.map((text, entry) => {
    const reading = table.missing.hasWord(text) ? null : parseNumber(text);
    if (!reading || !table.isStoredNumber(unparsed.firstRows[entry], column)) return reading;
    // A number that a workbook stores has one value, whatever the column's decimal mark.
    return { ...reading, values: { '.': reading.values['.'], ',': reading.values['.'] } };
  });
  const formatted = new Map<number, NumberReading>();
  const others: number[] = [];
  const marks = { '.': noCells(), ',': noCells(), either: noCells() };
  const note = (tally: Tally, row: number) => {
    if (tally.count++ === 0) tally.first = row;
  };
  const isAllText = count === 0 && readings?.every((reading) => reading === undefined);
  if (isAllText) {
    return { table, column, rows, numberCount: 0, formatted, others: rows, marks };
  }
  let numberCount = 0;
  for (const row of rows) {
    if (!Number.isNaN(values[row])) {
      numberCount++;
      if (points[row] === POINT.none || table.isStoredNumber(row, column)) continue;
      note(points[row] === POINT.decimal ? marks['.'] : marks.either, row);
      continue;
    }
    const reading = unparsed && readings?.[unparsed.entries[row]];
    if (reading === undefined) others.push(row);
    if (!reading) continue;
    numberCount++;
    formatted.set(row, reading);
    if (reading.values['.'] === reading.values[',']) continue;
    const fitting = DECIMAL_MARKS.filter((mark) => reading.values[mark] !== undefined);
    note(marks[fitting.length === 1 ? fitting[0] : 'either'], row);
  }
  return { table, column, rows, numberCount, formatted, others, marks };
}

/**
 * The scanned cells by row, read with this decimal mark. `misfits` are the rows whose number does not
 * fit the mark, as 1,5 does not fit a point, or is too large. Their values are NaN.
 */
export function valuesWith(
  scan: NumberScan,
  mark: DecimalMark,
): { values: Float64Array; misfits: number[] } {
  const { table, column, rows, formatted, marks } = scan;
  const { values: plain, points } = table.plain[column];
  // Plain numbers were read with a decimal point. With a decimal comma, 1.250 must be read again.
  const mustRereadPlain = mark === ',' && marks['.'].count + marks.either.count > 0;
  const misfits: number[] = [];
  if (formatted.size === 0 && !mustRereadPlain) return { values: plain, misfits };

  const values = plain.slice();
  const hasTypedPoint = (row: number) =>
    points[row] !== POINT.none && !table.isStoredNumber(row, column);
  for (const row of mustRereadPlain ? rows : formatted.keys()) {
    if (!formatted.has(row) && !hasTypedPoint(row)) continue;
    const reading = formatted.get(row) ?? parseNumber(table.text(row, column));
    values[row] = reading?.values[mark] ?? NaN;
    if (Math.abs(values[row]) <= LARGEST_NUMBER) continue;
    values[row] = NaN;
    misfits.push(row);
  }
  return { values, misfits };
}

/** Why one of the misfits of `valuesWith` is no number. */
export function misfitFault({ formatted }: NumberScan, row: number, mark: DecimalMark): string {
  return formatted.get(row)?.values[mark] === undefined
    ? `is not a number with "${mark}" as its decimal mark. Correct it, or change --decimal-mark`
    : 'is too large to be a finite measurement. Correct it, or leave it blank';
}

/** The scanned cells by row, NaN where missing. Any other cell is an error that ends with `fix`. */
export function readNumbers(scan: NumberScan, mark: DecimalMark, fix: Fix): Float64Array {
  const { table, column, others } = scan;
  if (others.length > 0) throw unreadable(scan, fix);
  checkOneUnit(scan);
  const { values, misfits } = valuesWith(scan, mark);
  const row = misfits.at(0);
  if (row !== undefined) throw table.fault(row, column, `${misfitFault(scan, row, mark)}.`);
  const codes = table.missing.numbers;
  return codes.size === 0 ? values : values.map((value) => (codes.has(value) ? NaN : value));
}

/** How a message about cells that cannot be read ends. It may depend on their different texts. */
export type Fix = string | ((cells: readonly string[]) => string);

/** The error for the rows `others`, whose cells are not of the `kind` that the column needs. */
export function unreadable(
  { table, column, others }: Pick<NumberScan, 'table' | 'column' | 'others'>,
  fix: Fix,
  kind = 'number',
): InputError {
  const [first, ...rest] = others;
  // Inf, -Infinity, ∞, or the 1.#INF of Windows programs.
  const isInfinite = /^[+\-−]?(inf|infinity|∞|1\.#inf\d*)$/i.test(table.text(first, column));
  const also = rest.length > 0 ? ` (nor are ${table.samples(rest, column, 4)})` : '';
  const advice =
    typeof fix === 'string' ? fix : fix([...new Set(others.map((row) => table.text(row, column)))]);
  return table.fault(
    first,
    column,
    `is not a ${isInfinite ? 'finite number' : kind}${also}. ${advice}`,
  );
}

/** Whether a number is written as a percentage or in cents, as 25% and 25¢ are. */
export function isHundredths({ isPercent, currency }: NumberReading): boolean {
  return isPercent || currency === '¢';
}

/** Throws if a column mixes currencies, or mixes percentages or cents with other numbers than 0. */
export function checkOneUnit({ table, column, rows, formatted }: NumberScan): void {
  const clash = (what: string, row: number, other: number, fix: string) =>
    new InputError(
      `${table.name}, column ${quote(table.names[column])}, mixes ${what}: ` +
        `${table.sample(row, column)} and ${table.sample(other, column)}. ${fix}`,
    );
  const readings = [...formatted];
  const money = readings.filter(([, reading]) => reading.currency);
  if (money.length > 0) {
    const [firstRow, { currency }] = money[0];
    const other = money.find(([, reading]) => reading.currency !== currency);
    if (other) throw clash('currencies', firstRow, other[0], 'Convert them to one currency.');
  }

  const inHundredths = readings.find(([, reading]) => isHundredths(reading));
  if (!inHundredths) return;
  const [hundredthsRow, { isPercent }] = inHundredths;
  const plainRow = rows.find((row) => {
    const reading = formatted.get(row);
    return reading ? !isHundredths(reading) : Math.abs(table.plain[column].values[row]) > 0;
  });
  if (plainRow === undefined) return;
  const what = isPercent ? 'percentages' : 'cents';
  throw clash(`${what} and plain numbers`, hundredthsRow, plainRow, 'Write them all the same way.');
}
