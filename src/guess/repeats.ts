// Which of a person's several rows counts. "First" and "last" mean in time. The rows that do not
// count are recorded as `spare`, so applying a reading never depends on reading a timestamp.

import type { Settings } from '../settings/declarations.js';
import { whoBids } from '../study/bids.js';
import { idFault } from '../study/ids.js';
import { findPeople } from '../study/people.js';
import { type Reading, type ReadTable, rolesOf, type Skipped } from '../study/reading.js';
import { idKey } from '../table/platforms.js';
import type { Table } from '../table/table.js';
import { inOrderOfTime } from '../table/time-order.js';
import { listSome, quote } from '../text.js';

/** The part of a brief that bears on repeated rows. */
export interface RepeatRules {
  readonly settings: Settings;
  readonly isPlanned?: boolean;
}

/** A person for whom the order of the rows would keep one row, and their timestamps keep another. */
export interface Reordered {
  readonly byPlace: number;
  readonly byTime: number;
}

interface Restarts {
  readonly spare: readonly Skipped[];
  readonly reordered: readonly Reordered[];
}

/** Where ids are needed, each person keeps one row: the one with a bid, or that says all that the others do. */
export function withoutRestarts(table: Table, reading: Reading, rules: RepeatRules): Reading {
  const { spare } = findRestarts({ table, reading }, rules);
  return spare.length > 0 ? { ...reading, spare } : reading;
}

/** The panel's spare rows, found afresh whatever the reading records of them. */
export function findRestarts({ table, reading }: ReadTable, rules: RepeatRules): Restarts {
  const { settings, isPlanned } = rules;
  const { repeatedRows: keep } = settings;
  const { id, bid, used } = rolesOf(table, reading);
  const none = { spare: [], reordered: [] };
  if (id === undefined || !(isPlanned || (settings.bids ?? settings.id ?? keep))) return none;
  const { rows: people } = findPeople(table, { ...reading, spare: [] });
  const rows = isPlanned || bid === undefined ? people : whoBids(table, bid, people);
  if (!idFault(table, id, rows)) return none;

  const keyOf = (row: number) => idKey(table.text(row, id));
  const isBlank = (row: number, column: number) => table.missing.hasText(table.text(row, column));
  const hasBid = (row: number) => bid !== undefined && !isBlank(row, bid);
  const covers = (row: number, other: number) =>
    !hasBid(other) &&
    (hasBid(row) ||
      used.every((k) => isBlank(other, k) || table.text(other, k) === table.text(row, k)));
  const betterOf = (earlier: number, later: number) =>
    !covers(earlier, later) && (covers(later, earlier) || keep === 'last') ? later : earlier;

  const kept = new Map<string, number>();
  const spare: Skipped[] = [];
  for (const row of rows) {
    const key = keyOf(row);
    const earlier = kept.get(key);
    if (key === '') {
      if (isPlanned && !hasBid(row)) spare.push({ row: row + 1, reason: 'no id' });
    } else if (earlier === undefined) kept.set(key, row);
    else if (keep ?? (covers(earlier, row) || covers(row, earlier))) {
      const better = betterOf(earlier, row);
      spare.push({ row: 1 + (better === row ? earlier : row), reason: 'repeated id' });
      kept.set(key, better);
    }
  }
  if (!keep) return { spare, reordered: [] };

  // So far the rows were taken in the order of the file. Their timestamps may prefer another.
  const compared = bid === undefined ? used : [bid, ...used];
  const reordered = rowsOfRepeaters(rows, keyOf)
    .map((own) => ({
      byPlace: own.reduce(betterOf),
      byTime: inOrderOfTime(table, own, settings.dateOrder).reduce(betterOf),
    }))
    .filter((choice) => changesAnyCell(table, choice, compared));
  const swaps = new Map(reordered.map(({ byPlace, byTime }) => [byTime + 1, byPlace + 1]));
  return {
    spare: spare.map(({ row, reason }) => ({ row: swaps.get(row) ?? row, reason })),
    reordered,
  };
}

/**
 * In a table of bids, --repeated-bids goes by the order of the rows that remain. Where timestamps
 * show that another bid was the first or the last, this sets all of that person's others aside.
 */
export function findSupersededBids(
  table: Table,
  column: number,
  rows: readonly number[],
  personOf: (row: number) => string | undefined,
  { repeatedBids: keep, dateOrder }: Settings,
): Skipped[] {
  if (keep !== 'first' && keep !== 'last') return [];
  const pick = (own: readonly number[]) => own[keep === 'first' ? 0 : own.length - 1];
  const reordered = rowsOfRepeaters(whoBids(table, column, rows), personOf)
    .map((own) => ({ own, byPlace: pick(own), byTime: pick(inOrderOfTime(table, own, dateOrder)) }))
    .filter((choice) => changesAnyCell(table, choice, [column]));
  if (reordered.length === 0) return [];
  const people = reordered.map(
    ({ byTime }) => `${quote(personOf(byTime) ?? '')} (line ${table.line(byTime)})`,
  );
  table.warn(
    `Kept the ${keep} bid of ${listSome(people, 20)}, going by the timestamps in ${table.name}, ` +
      'whose rows are not in order of time.',
  );
  return reordered.flatMap(({ own, byTime }) =>
    own.filter((row) => row !== byTime).map((row) => ({ row: row + 1, reason: 'repeated bid' })),
  );
}

/** The rows of each person who has several. */
function rowsOfRepeaters(
  rows: readonly number[],
  personOf: (row: number) => string | undefined,
): number[][] {
  const firstRows = new Map<string, number>();
  const repeaters = new Map<string, number[]>();
  for (const row of rows) {
    const person = personOf(row);
    if (!person) continue;
    const first = firstRows.get(person);
    if (first === undefined) firstRows.set(person, row);
    else if (repeaters.has(person)) repeaters.get(person)?.push(row);
    else repeaters.set(person, [first, row]);
  }
  return [...repeaters.values()];
}

/** Between two rows that say the same, such as bids of 2 and 2.00, there is nothing to choose. */
function changesAnyCell(
  table: Table,
  { byPlace, byTime }: Reordered,
  columns: readonly number[],
): boolean {
  const valueAt = (row: number, column: number) => table.text(row, column).replace(/\.00?$/, '');
  return columns.some((column) => valueAt(byPlace, column) !== valueAt(byTime, column));
}
