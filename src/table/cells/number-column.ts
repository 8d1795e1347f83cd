import { InputError } from '../../errors.js';
import { DECIMAL_MARKS, type DecimalMark } from '../../settings/declarations.js';
import { listSome, quote } from '../../text.js';
import type { Table } from '../table.js';
import { isMissingNumber } from './missing.js';
import { isInfinity, type NumberReading, parseNumber } from './numbers.js';

/** Squares of larger numbers would overflow. */
export const LARGEST_NUMBER = 1e100;

/** How many rows of the other columns are searched for a decimal mark. */
const EVIDENCE_ROWS = 1000;

/** The cells of a column, among some rows, sorted by whether they are numbers. */
export interface NumberScan {
  readonly table: Table;
  readonly column: number;
  readonly rows: readonly number[];
  readonly numberCount: number;
  /** Numbers that are not plain, by row. */
  readonly formatted: ReadonlyMap<number, NumberReading>;
  /** Rows that are neither numbers nor missing. */
  readonly others: readonly number[];
}

export function scanNumbers(table: Table, column: number, rows: readonly number[]): NumberScan {
  const { values } = table.plain[column];
  const known = new Map<string, NumberReading | undefined>();
  const formatted = new Map<number, NumberReading>();
  const others: number[] = [];
  let numberCount = 0;
  for (const row of rows) {
    if (!Number.isNaN(values[row])) {
      numberCount++;
      continue;
    }
    const text = table.text(row, column);
    if (isMissingNumber(text)) continue;
    if (!known.has(text)) known.set(text, parseNumber(text));
    const reading = known.get(text);
    if (reading) formatted.set(row, reading);
    else others.push(row);
  }
  return { table, column, rows, numberCount: numberCount + formatted.size, formatted, others };
}

/**
 * The scanned cells as numbers, indexed by row, with NaN where they are missing. Any other cell
 * is an error, whose message ends with `fix`.
 */
export function readNumbers(scan: NumberScan, fix: string): Float64Array {
  const { table, column, rows, formatted, others } = scan;
  if (others.length > 0) throw unreadable(scan, fix);
  checkOneUnit(scan);
  const mark = table.options.decimalMark ?? detectMark(scan);

  const plain = table.plain[column];
  const hasPoints = plain.provesPoint >= 0 || plain.mayGroup >= 0;
  // A workbook's own numbers reach us with points, whatever mark its text cells use.
  const isWorkbook = table.delimiter === undefined;
  if (isWorkbook && mark === ',' && plain.provesPoint < 0 && hasPoints) {
    throw new InputError(
      `${table.place(plain.mayGroup, column)}: ${quote(table.text(plain.mayGroup, column))} is ` +
        'ambiguous beside text with decimal commas. Store the whole column as numbers.',
    );
  }
  const plainIsRight = mark === '.' || !hasPoints || isWorkbook;
  const values = formatted.size > 0 || !plainIsRight ? plain.values.slice() : plain.values;
  for (const row of plainIsRight ? formatted.keys() : rows) {
    const reading = formatted.get(row) ?? parseNumber(table.text(row, column));
    const value = reading ? reading.values[mark] : NaN;
    if (value === undefined || Math.abs(value) > LARGEST_NUMBER) {
      const fault =
        value === undefined
          ? `is not a number with "${mark}" as its decimal mark. Correct it, or change --decimal-mark`
          : 'is too large to be a finite measurement. Correct it, or leave it blank';
      throw new InputError(
        `${table.place(row, column)}: ${quote(table.text(row, column))} ${fault}.`,
      );
    }
    values[row] = value;
  }
  return values;
}

export function unreadable({ table, column, others }: NumberScan, fix: string, kind = 'number') {
  const [first, ...rest] = others;
  const text = table.text(first, column);
  const fault = isInfinity(text) ? 'is not a finite number' : `is not a ${kind}`;
  const samples = rest.map((row, at) => (at < 4 ? table.sample(row, column) : ''));
  const also = rest.length > 0 ? ` (nor are ${listSome(samples, 4)})` : '';
  return new InputError(`${table.place(first, column)}: ${quote(text)} ${fault}${also}. ${fix}`);
}

function checkOneUnit({ table, column, rows, formatted }: NumberScan): void {
  const clash = (what: string, row: number, other: number, fix: string) =>
    new InputError(
      `${table.name}, column ${quote(table.names[column])}, mixes ${what}: ` +
        `${table.sample(row, column)} and ${table.sample(other, column)}. ${fix}`,
    );
  const readings = [...formatted];
  const money = readings.filter(([, reading]) => reading.currency);
  const foreign = money.find(([, reading]) => reading.currency !== money[0][1].currency);
  if (foreign) throw clash('currencies', money[0][0], foreign[0], 'Convert them to one currency.');

  const percent = readings.find(([, reading]) => reading.isPercent);
  if (!percent) return;
  const bare = rows.find((row) => {
    const reading = formatted.get(row);
    return reading ? !reading.isPercent : Math.abs(table.plain[column].values[row]) > 0;
  });
  if (bare === undefined) return;
  throw clash('percentages and plain numbers', percent[0], bare, 'Write them all the same way.');
}

/** For each mark, the first row that can be read only with it; and one that reads two ways. */
function evidenceIn({ table, column, formatted }: NumberScan) {
  const { provesPoint, mayGroup } = table.plain[column];
  const proofs = new Map<DecimalMark, number>(provesPoint < 0 ? [] : [['.', provesPoint]]);
  let ambiguous = mayGroup < 0 ? undefined : mayGroup;
  for (const [row, { values }] of formatted) {
    const marks = DECIMAL_MARKS.filter((mark) => values[mark] !== undefined);
    if (marks.length === 2 && values['.'] !== values[',']) ambiguous ??= row;
    if (marks.length === 1 && !proofs.has(marks[0])) proofs.set(marks[0], row);
  }
  return { proofs, ambiguous };
}

/** The column's own cells decide. If all are like 1.234, the rest of the file does. */
function detectMark(scan: NumberScan): DecimalMark {
  const { table, column } = scan;
  const { proofs, ambiguous } = evidenceIn(scan);
  const where = `${table.name}, column ${quote(table.names[column])}`;
  if (proofs.size === 2) {
    const samples = [...proofs.values()].map((row) => table.sample(row, column)).join(' and ');
    throw new InputError(`${where}, mixes decimal points and commas: ${samples}. Use one of them.`);
  }
  if (proofs.size === 1 || ambiguous === undefined) return proofs.has(',') ? ',' : '.';

  const text = table.text(ambiguous, column);
  // A workbook's own numbers reach us with points.
  if (table.delimiter === undefined && !scan.formatted.has(ambiguous)) return '.';
  const marks = marksInFile(table);
  const written = text.includes('.') ? '.' : ',';
  if (marks.size === 1 && marks.has(written)) return written;
  const currency = scan.formatted.get(ambiguous)?.currency;
  if (marks.size === 0 && written === '.' && table.delimiter === ',' && !currency) return '.';
  const isDollars = ['$', '£', '¥'].includes(currency ?? '');
  if (written === ',' && isDollars && !marks.has(',')) return '.';
  if (marks.size === 1) {
    table.warn(
      `In column ${quote(table.names[column])}, ${quote(text)} was read as thousands, to match ` +
        'the other columns. If it is a decimal, give --decimal-mark.',
    );
    return [...marks][0];
  }
  throw new InputError(
    `${where}: ${table.sample(ambiguous, column)} could be a decimal or a number of thousands. ` +
      `Say which with --decimal-mark . or --decimal-mark ,`,
  );
}

const knownMarks = new WeakMap<Table, Set<DecimalMark>>();

function marksInFile(table: Table): Set<DecimalMark> {
  const rows = Array.from({ length: Math.min(table.rowCount, EVIDENCE_ROWS) }, (_, row) => row);
  const marks =
    knownMarks.get(table) ??
    new Set(
      table.columns
        .map((column) => scanNumbers(table, column, rows))
        .filter(({ others, numberCount }) => others.length < numberCount)
        .flatMap((scan) => [...evidenceIn(scan).proofs.keys()]),
    );
  knownMarks.set(table, marks);
  return marks;
}
