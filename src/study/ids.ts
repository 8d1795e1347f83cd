import type { Distinct } from '../table/cells/distinct.js';
import { idKey } from '../table/platforms.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';

const known = new WeakMap<Distinct, Int32Array>();

/** For each entry of a column, the first that is the same id; −1 if it is none. */
function identities(table: Table, distinct: Distinct): Int32Array {
  const firsts = new Map<string, number>();
  const found =
    known.get(distinct) ??
    Int32Array.from(distinct.texts, (id, entry) => {
      if (table.missing.hasText(id) && id === id.toUpperCase()) return -1;
      const key = idKey(id);
      return firsts.get(key) ?? (firsts.set(key, entry), entry);
    });
  known.set(distinct, found);
  return found;
}

/** Why these rows cannot be told apart by this column, if they cannot. */
export function idFault(table: Table, column: number, rows: readonly number[]): string | undefined {
  const distinct = table.distinct(column);
  const people = identities(table, distinct);
  const earlier = new Int32Array(people.length).fill(-1);
  for (const row of rows) {
    const person = people[distinct.entries[row]];
    if (person < 0) return `line ${table.line(row)} has no id`;
    if (earlier[person] >= 0) {
      const lines = `${table.line(earlier[person])} and ${table.line(row)}`;
      return `${quote(table.text(row, column))} is repeated, on lines ${lines}`;
    }
    earlier[person] = row;
  }
  return undefined;
}

/** Gives the id of any row. It does not hold on to the table, which may be large. */
export function idsOf(distinct: Distinct | undefined): (row: number) => string {
  return (row) => (distinct ? distinct.texts[distinct.entries[row]] : String(row + 1));
}
