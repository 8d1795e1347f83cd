import { stringify } from 'csv-stringify/sync';
import type { Cell } from '../followup/export.js';
import type { Purchase } from '../market/purchase.js';
import { FORMULA_START, printable } from '../text.js';

/** Text that a spreadsheet would run gets a leading apostrophe. Numbers keep every digit. */
export function rowsToCsv(rows: readonly (readonly (Cell | undefined)[])[]): string {
  const write = (cell?: Cell) => {
    if (typeof cell === 'string') return printable(cell).replace(FORMULA_START, "'$&");
    return typeof cell === 'object' ? cell?.numeral : cell;
  };
  return stringify(rows.map((row) => row.map(write)));
}

export function toCsv<Key extends string>(
  rows: readonly Partial<Record<NoInfer<Key>, Cell>>[],
  columns: readonly Key[],
): string {
  return rowsToCsv([columns, ...rows.map((row) => columns.map((column) => row[column]))]);
}

/** The people of a result of `run` or `design`. */
export function selectedAsCsv({ selected }: Purchase): string {
  return toCsv(selected, ['id', 'row', 'cost', 'payment', 'gain']);
}

/** For a payment platform: no header, and nothing altered. The ids have been checked already. */
export function toBareCsv(rows: readonly string[][]): string {
  return stringify([...rows]);
}
