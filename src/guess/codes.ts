// A workbook stores the number 102, and a format shows it as "P102" or as "102 kg". The first is a
// code, whose letters are part of it. The second is a quantity, whose letters are its unit.

import { range } from '../math/pool.js';
import type { Settings } from '../settings/declarations.js';
import { parseNumber } from '../table/cells/numbers.js';
import type { Table } from '../table/table.js';
import { idLikeColumns, mayCountResponses } from './roles.js';

/** Letters that run into the digits from the left, as in P102, S-7 or #12. No unit stands there. */
const PREFIXED = /^\D*(\p{L}[-_/]?|#)\d/u;

/**
 * The columns to read as the workbook shows them, counted from 1: columns of ids, and any whose
 * numbers are shown with a prefix.
 */
export function findCodeColumns(table: Table, { id, bidId }: Settings): number[] {
  if (table.layout.sheet === undefined) return [];
  const { sure, possible, asking } = idLikeColumns(table);
  const named = [id, bidId].flatMap((name) => (name === undefined ? [] : table.findAll(name)));
  const ids = [...named, ...sure, ...possible, ...asking];
  const rows = range(table.rowCount);
  const holdsCodes = (column: number) => {
    // A cell has `asCode` if its format adds letters to the number. The first such cell decides.
    const row = rows.find((row) => table.remarkOn(row, column)?.asCode);
    if (row === undefined) return false;
    if (ids.includes(column) || mayCountResponses(table, column)) return true;
    const isMoney = parseNumber(table.text(row, column))?.currency !== undefined;
    return !isMoney && PREFIXED.test(table.remarkOn(row, column)?.asCode?.() ?? '');
  };
  return table.columns.filter(holdsCodes).map((column) => column + 1);
}
