import { quote } from '../text.js';
import { type DateReading, parseDate, resolveDates } from '../table/cells/dates.js';
import { isYesOrNo, type Levels, readLevels } from '../table/cells/levels.js';
import {
  readNumbers,
  type NumberScan,
  scanNumbers,
  unreadable,
} from '../table/cells/number-column.js';
import type { Table } from '../table/table.js';

/** One input to the model, read from a table but not yet scaled. Missing values are NaN. */
export type Column =
  | {
      readonly kind: 'number' | 'date' | 'term';
      readonly name: string;
      readonly values: Float64Array;
    }
  | ({ readonly kind: 'levels'; readonly name: string } & Levels);

export interface LeftOut {
  readonly name: string;
  readonly reason: string;
}

const FREE_TEXT_NAME =
  /(^|[ _.])(names?|surname|e-?mail|comments?|notes?|remarks?|feedback|address|phone|url)$/i;

const fixFor = (name: string) =>
  `Correct it, leave it blank, or give --categorical ${quote(name)} or --exclude ${quote(name)}.`;

/** Works out what a column holds. One that the user did not ask for by name may be left out. */
export function inferColumn(
  table: Table,
  column: number,
  rows: readonly number[],
  isAskedFor: boolean,
): Column | LeftOut {
  const name = table.names[column];
  const scan = scanNumbers(table, column, rows);
  const { numberCount, others } = scan;
  const textOf = (row: number) => table.text(row, column);
  const isSparse = (filled: number) => filled === 0 || (!isAskedFor && 2 * filled < rows.length);
  const mostlyEmpty = { name, reason: 'mostly empty' };

  const isZeroOneAndWords = () =>
    others.length > 0 &&
    others.every((row) => isYesOrNo(textOf(row))) &&
    rows.every((row) => !(table.plain[column].values[row] > 1));
  if (numberCount > 0 && numberCount >= others.length && !isZeroOneAndWords()) {
    if (isSparse(numberCount + others.length)) return mostlyEmpty;
    return { kind: 'number', name, values: readNumbers(scan, fixFor(name)) };
  }
  const sample = others.slice(0, 200);
  if (
    sample.length > 0 &&
    2 * sample.filter((row) => parseDate(textOf(row))).length >= sample.length
  ) {
    if (isSparse(numberCount + others.length)) return mostlyEmpty;
    return { kind: 'date', name, values: readDates(scan) };
  }

  const { levels, values } = readLevels(table, column, rows);
  const filled = rows.filter((row) => !Number.isNaN(values[row])).length;
  if (isSparse(filled)) return mostlyEmpty;
  if (!isAskedFor && isFreeText(name, levels, filled)) return { name, reason: 'free text' };
  if (numberCount > 0 && !levels.every(isYesOrNo)) {
    table.warn(
      `Column ${quote(name)} holds some numbers but mostly text, such as ` +
        `${table.sample(others[0], column)}, so each value is a level. ` +
        'If that is right, list it in --categorical.',
    );
  }
  return { kind: 'levels', name, levels, values };
}

/** Reads a column that must hold numbers, or dates. */
export function readQuantity(
  table: Table,
  column: number,
  rows: readonly number[],
  fix: string,
): Float64Array {
  const scan = scanNumbers(table, column, rows);
  const holdsDates =
    scan.others.length > scan.numberCount && parseDate(table.text(scan.others[0], column));
  return holdsDates ? readDates(scan) : readNumbers(scan, fix);
}

function readDates(scan: NumberScan): Float64Array {
  const { table, column, rows, formatted } = scan;
  const readings = new Map<number, DateReading>();
  for (const row of scan.others) {
    const reading = parseDate(table.text(row, column));
    if (reading) readings.set(row, reading);
  }
  const isNumber = (row: number) =>
    formatted.has(row) || !Number.isNaN(table.plain[column].values[row]);
  const others = scan.others.filter((row) => !readings.has(row)).concat(rows.filter(isNumber));
  if (others.length > 0) throw unreadable({ ...scan, others }, fixFor(table.names[column]), 'date');
  return resolveDates(table, column, readings);
}

/** Text that names or describes each person, and so puts almost nobody in the same level. */
function isFreeText(name: string, levels: readonly string[], filled: number): boolean {
  const share = levels.length / filled;
  if (levels.length > 20 ? share > 0.5 : share === 1 && filled >= 6) return true;
  if (/^(comments?|notes?|remarks?)$/i.test(name) || (FREE_TEXT_NAME.test(name) && share > 0.5))
    return true;
  return levels.every((level) => /^\S+@\S+$|^https?:/.test(level.slice(0, 200)));
}
