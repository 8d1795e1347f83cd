// Ids are nearly all different, so a string or a map entry for each would take more memory than
// anything else in a large table. They stay as bytes, and are compared through a table of hashes.

import type { Warn } from '../errors.js';
import type { Grid } from '../table/grid.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';
import { differenceBetween, idKey, lookalikeKey } from './id-keys.js';

/** The result of `firstRows` for each column of ids, which is asked about several times. */
const firstRowsCache = new WeakMap<Grid, Int32Array>();

/** For each of so many keys, the place of the first that is the same; −1 where there is no key. */
function firstPlaces(count: number, keyAt: (place: number) => string | undefined): Int32Array {
  const firsts = new Int32Array(count).fill(-1);
  const hashes = new Int32Array(count);
  const slots = new Int32Array(2 << (32 - Math.clz32(count))).fill(-1);
  for (let place = 0; place < count; place++) {
    const key = keyAt(place);
    if (key === undefined) continue;
    const hash = hashOf(key);
    hashes[place] = hash;
    const isSame = (other: number) => hashes[other] === hash && keyAt(other) === key;
    let slot = hash & (slots.length - 1);
    while (slots[slot] >= 0 && !isSame(slots[slot])) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] < 0) slots[slot] = place;
    firsts[place] = slots[slot];
  }
  return firsts;
}

/** For each row, the first with the same id; −1 if it has none. */
function firstRows(table: Table, ids: Grid): Int32Array {
  return firstPlaces(ids.count, (row) => {
    const id = ids.text(row, 0);
    // "NA" is a missing id, but "Na" and "Nan" are names.
    return table.missing.hasText(id) && id === id.toUpperCase() ? undefined : idKey(id);
  });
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

/** Warns if two of these people's ids differ only in letter case or leading zeros, as ab1 and AB1 do. */
export function warnOfLookalikes<Person>(
  people: readonly Person[],
  idOf: (person: Person) => string,
  warn: Warn,
): void {
  const idAt = (place: number) => idOf(people[place]);
  const firsts = firstPlaces(people.length, (place) => lookalikeKey(idAt(place)));
  const place = firsts.findIndex((first, k) => first < k && idKey(idAt(first)) !== idKey(idAt(k)));
  if (place < 0) return;
  const one = idAt(firsts[place]);
  const other = idAt(place);
  warn(
    `Some ids differ only in ${differenceBetween(one, other)}, such as ${quote(one)} and ${quote(other)}. ` +
      'bfm takes them for two people. If they are one, that person could be paid twice, so spell their id one way.',
  );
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

/** The key of every id in a column. */
export function idKeysIn(table: Table, column: number | undefined, keyOf = idKey): Set<string> {
  return new Set(
    column === undefined ? [] : table.distinct(column).texts.filter(Boolean).map(keyOf),
  );
}
