import { stringify } from 'csv-stringify/sync';
import { printable } from '../text.js';

/** Text that a spreadsheet would run gets a leading apostrophe. Numbers keep every digit. */
export function toCsv<Row>(rows: readonly Row[], columns: readonly (keyof Row & string)[]): string {
  const asText = (cell: unknown) =>
    typeof cell === 'string' ? printable(cell).replace(/^\s*[=+\-@＝＋－＠]/, "'$&") : cell;
  return stringify([
    [...columns],
    ...rows.map((row) => columns.map((column) => asText(row[column]))),
  ]);
}

/** For a payment platform: no header, and nothing altered. The ids have been checked already. */
export function toBareCsv(rows: readonly string[][]): string {
  return stringify([...rows]);
}
