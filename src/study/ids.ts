// Ids are nearly all different, so a string or a map entry for each would take more memory than
// anything else in a large table. They stay as bytes, and are compared through a table of hashes.

import type { Grid } from '../table/grid.js';
import { idKey, PROLIFIC_MAILBOX } from '../table/platforms.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';

/** The result of `firstRows` for each column of ids, which is asked about several times. */
const firstRowsCache = new WeakMap<Grid, Int32Array>();

/** For each row, the first with the same id; −1 if it has none. */
function firstRows(table: Table, ids: Grid): Int32Array {
  const firsts = new Int32Array(ids.count).fill(-1);
  const hashes = new Int32Array(ids.count);
  const slots = new Int32Array(2 << (32 - Math.clz32(ids.count))).fill(-1);
  for (let row = 0; row < ids.count; row++) {
    const id = ids.text(row, 0);
    // "NA" is a missing id, but "Na" and "Nan" are names.
    if (table.missing.hasText(id) && id === id.toUpperCase()) continue;
    const key = idKey(id);
    const hash = hashOf(key);
    hashes[row] = hash;
    const isSame = (other: number) => hashes[other] === hash && idKey(ids.text(other, 0)) === key;
    let slot = hash & (slots.length - 1);
    while (slots[slot] >= 0 && !isSame(slots[slot])) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] < 0) slots[slot] = row;
    firsts[row] = slots[slot];
  }
  return firsts;
}

function hashOf(text: string): number {
  let hash = 0;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x9e3779b1) + 1;
  return hash ^ (hash >>> 15);
}

/** Why these rows cannot be told apart by this column, if they cannot. */
export function idFault(table: Table, column: number, rows: readonly number[]): string | undefined {
  table.checkCalculated(column, rows);
  const ids = table.extract(column);
  const firsts = firstRowsCache.get(ids) ?? firstRows(table, ids);
  firstRowsCache.set(ids, firsts);
  const earlier = new Int32Array(ids.count).fill(-1);
  for (const row of rows) {
    const person = firsts[row];
    if (person < 0) return `line ${table.line(row)} has no id`;
    if (earlier[person] >= 0) {
      const lines = `${table.line(earlier[person])} and ${table.line(row)}`;
      return `${quote(ids.text(row, 0))} is repeated, on lines ${lines}`;
    }
    earlier[person] = row;
  }
  return undefined;
}

/** Releases before 0.4.0 read the id that a workbook shows as "P102" as 102, which nobody could be paid by. */
export function checkIdsAreAsShown(table: Table, column: number, rows: readonly number[]): void {
  if (table.layout.sheet === undefined) return;
  for (const row of rows) {
    const shown = table.remarkOn(row, column)?.asCode?.();
    if (shown === undefined || shown === table.text(row, column)) continue;
    throw table.fault(
      row,
      column,
      `is a misread id, which the workbook shows as ${quote(shown)}. Results and plans from before ` +
        'bfm 0.4.0 lack such letters, and must be made again.',
    );
  }
}

/** Gives the id of any row, or its number if there are no ids. It does not hold on to the table. */
export function idsOf(table: Table, column: number | undefined): (row: number) => string {
  const ids = column === undefined ? undefined : table.extract(column);
  return (row) => (ids ? ids.text(row, 0) : String(row + 1));
}

/** Every id in a column, as `idKey` spells it. */
export function idKeysIn(table: Table, column: number | undefined): Set<string> {
  return new Set(
    column === undefined ? [] : table.distinct(column).texts.filter(Boolean).map(idKey),
  );
}

/**
 * The key of an id in a second table. ID@email.prolific.com counts as ID, unless it is a key
 * itself.
 */
export function keyAmong(keys: Pick<ReadonlySet<string>, 'has'>, id: string): string {
  const key = idKey(id);
  return keys.has(key) ? key : key.replace(PROLIFIC_MAILBOX, '');
}
