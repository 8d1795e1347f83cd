import { InputError } from '../errors.js';
import { range } from '../math/pool.js';
import { quote } from '../text.js';
import { parseNumber } from './numbers.js';
import { DECIMAL_MARKS } from './options.js';
import type { Table } from './table.js';

const TOTAL =
  /^((grand|sub|overall)[ -]?)?(totals?|totale|totaal|totalt|summe|gesamt|gesamtergebnis|合计|合計|итого)( ?:| ?\(.*\)| [\p{L} ]+:?)?$/iu;
/** These may also be names or answers, so they mark a summary only with other evidence. */
const STATISTIC = /^(sum|suma|somme|average|avg|mean|median|count|min|max|sd|all):?$/i;
const MAX_SUMMARY_ROWS = 6;

/** The rows that are people: all but the summary rows, such as a total, at the bottom. */
export function rowsAboveTotals(table: Table, costColumn: number | undefined): number[] {
  const rows = range(table.rowCount);
  // A total may have an average below it, so look for the highest summary of the last few rows.
  let end = rows.length;
  for (let row = end - 1; row > 0 && row >= rows.length - MAX_SUMMARY_ROWS; row--) {
    const label = labelOf(table, row);
    const isUnique = () =>
      !rows.some((other) => other < row && table.text(other, label.column) === label.text);
    const isLabelled = (TOTAL.test(label.text) || STATISTIC.test(label.text)) && isUnique();
    const isSure =
      isLabelled && (TOTAL.test(label.text) || hasNoOtherText(table, row, label.column));
    if (isSure || summarises(table, row, costColumn, label.text, isLabelled)) end = row;
    else if (!isLabelled) break;
  }
  for (const row of rows.splice(end)) {
    table.warn(
      `Line ${table.line(row)} of ${table.name} is a totals row, not a person, and was left out.`,
    );
  }
  return rows;
}

/** A subtotal in the middle of a table would be a bidder with an enormous bid and vector. */
export function checkNoSubtotals(table: Table, idColumn: number, rows: readonly number[]): void {
  const row = rows.find((row) => /^(sub-?|grand )?totals?:?$/i.test(table.text(row, idColumn)));
  if (row === undefined) return;
  throw new InputError(
    `${table.place(row, idColumn)}: ${quote(table.text(row, idColumn))} looks like a totals row ` +
      'among the people. Remove it, or rename it if it is a person.',
  );
}

/** The first cell that is not blank, unless that is a number. */
function labelOf(table: Table, row: number) {
  const column = table.columns.find((column) => table.text(row, column) !== '') ?? 0;
  const text = table.text(row, column);
  return { column, text: parseNumber(text) ? '' : text.slice(0, 100) };
}

/** Whether the row is blank in a text column that the first row fills, and has only its label. */
function hasNoOtherText(table: Table, row: number, labelColumn: number): boolean {
  const others = table.columns.filter((column) => column !== labelColumn);
  const isText = (at: number, column: number) =>
    table.text(at, column) !== '' && !parseNumber(table.text(at, column));
  return (
    others.some((column) => isText(0, column)) && !others.some((column) => isText(row, column))
  );
}

/** Whether each number in the row is the sum or the mean of its column, too many to be chance. */
function summarises(
  table: Table,
  row: number,
  costColumn: number | undefined,
  label: string,
  isLabelled: boolean,
): boolean {
  if (row < 3 && !isLabelled) return false;
  const numeric = table.columns.filter((column) => parseNumber(table.text(row, column)));
  let sums = 0;
  for (const column of numeric) {
    const relation = relationToColumn(table, row, column);
    if (relation === undefined) return false;
    if (relation === 'sum' && (column === costColumn || numeric.length > 2)) sums++;
  }
  if (isLabelled) return numeric.length > 0;
  const hasBlanks = table.columns.some(
    (column) => !table.text(row, column) && table.text(0, column),
  );
  return sums > 0 && !/\d/.test(label) && (hasBlanks || sums > 2);
}

function relationToColumn(table: Table, row: number, column: number): 'sum' | 'mean' | undefined {
  const { values } = table.plain[column];
  for (const mark of DECIMAL_MARKS) {
    const valueAt = (at: number) =>
      Number.isNaN(values[at]) ? parseNumber(table.text(at, column))?.values[mark] : values[at];
    let [total, count] = [0, 0];
    for (let above = 0; above < row; above++) {
      const value = valueAt(above);
      if (value !== undefined) [total, count] = [total + value, count + 1];
    }
    // A spreadsheet rounds what it shows.
    const places = /[.,](\d+)\D*$/.exec(table.text(row, column))?.[1].length ?? 2;
    const isShown = (exact: number) =>
      Math.abs((valueAt(row) ?? NaN) - exact) <= 0.51 * 10 ** -places + 1e-9 * Math.abs(exact);
    if (isShown(total)) return 'sum';
    if (isShown(total / count)) return 'mean';
  }
  return undefined;
}
