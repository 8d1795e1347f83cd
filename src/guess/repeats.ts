// Which row counts when a person has several, as after a restart: they began the survey, left it, and
// began again. "First" and "last" mean in time. The rows that do not count are recorded in the reading
// as `spare`, so that a saved result can be checked without reading any timestamp again.

import type { Settings } from '../settings/declarations.js';
import { whoBids } from '../study/bids.js';
import { idKey } from '../study/id-keys.js';
import { idFault } from '../study/ids.js';
import { findPeople } from '../study/people.js';
import { rulesIn } from '../study/plan-rules.js';
import {
  type Reading,
  type ReadTable,
  type Roles,
  rolesOf,
  type Skipped,
} from '../study/reading.js';
import type { Table } from '../table/table.js';
import { inOrderOfTime } from '../table/time-order.js';
import { listSome, quote } from '../text.js';

/** What decides how repeated rows are treated. */
export interface RepeatRules {
  readonly settings: Settings;
  readonly isPlanned?: boolean;
  readonly planSchema?: number;
}

/** What a link holds when it has lost its id, such as {{%PROLIFIC_PID%}}. */
const PLACEHOLDER = /\{.*\}/;

/**
 * For one person: the row that the order of the file would keep, and the row that timestamps keep.
 */
export interface Reordered {
  readonly byPlace: number;
  readonly byTime: number;
}

interface Restarts {
  readonly spare: readonly Skipped[];
  readonly reordered: readonly Reordered[];
}

/** The reading, with each person's extra rows marked as spare. */
export function withoutRestarts(table: Table, reading: Reading, rules: RepeatRules): Reading {
  const { spare } = findRestarts({ table, reading }, rules);
  return spare.length > 0 ? { ...reading, spare } : reading;
}

/** Finds the panel's spare rows. It ignores any that the reading already lists. */
export function findRestarts({ table, reading }: ReadTable, rules: RepeatRules): Restarts {
  const { settings, isPlanned } = rules;
  const { repeatedRows: keep } = settings;
  const { id, bid, used } = rolesOf(table, reading);
  const none = { spare: [], reordered: [] };

  // 1. There is nothing to do unless ids must differ, and some are blank or repeated.
  const idsMustDiffer = isPlanned === true || [settings.bids, settings.id, keep].some(Boolean);
  if (id === undefined || !idsMustDiffer) return none;
  const { rows: people } = findPeople(table, { ...reading, spare: [] });
  const rows = isPlanned || bid === undefined ? people : whoBids(table, bid, people);
  const knowsPlaceholders =
    rulesIn(rules).prefersIdFromLink && table.findAll('PROLIFIC_PID').includes(id);
  const isPlaceholder = (row: number) => knowsPlaceholders && PLACEHOLDER.test(table.text(row, id));
  if (!idFault(table, id, rows) && !rows.some(isPlaceholder)) return none;

  // 2. Take the rows in the order of the file, and keep the better of each pair with one id.
  const keyOf = (row: number) => (isPlaceholder(row) ? '' : idKey(table.text(row, id)));
  const { hasBid, replaces, betterOf } = rowComparisons(table, { id, bid, used }, keep);
  const kept = new Map<string, number>();
  const spare: Skipped[] = [];
  for (const row of rows) {
    const key = keyOf(row);
    const earlier = kept.get(key);
    if (key === '') {
      if (isPlanned && !hasBid(row)) spare.push({ row: row + 1, reason: 'no id' });
    } else if (earlier === undefined) {
      kept.set(key, row);
    } else if (keep !== undefined || replaces(earlier, row) || replaces(row, earlier)) {
      const better = betterOf(earlier, row);
      const worse = better === row ? earlier : row;
      spare.push({ row: worse + 1, reason: 'repeated id' });
      kept.set(key, better);
    }
  }
  if (!keep) return { spare, reordered: [] };

  // 3. Where timestamps show that another row was the first or last, keep that one instead.
  const compared = bid === undefined ? used : [bid, ...used];
  const reordered = rowsOfRepeaters(rows, keyOf)
    .map((own) => ({
      byPlace: own.reduce(betterOf),
      byTime: inOrderOfTime(table, own, settings.dateOrder).reduce(betterOf),
    }))
    .filter((choice) => changesAnyCell(table, choice, compared));
  const spareInstead = new Map(reordered.map(({ byPlace, byTime }) => [byTime + 1, byPlace + 1]));
  return {
    spare: spare.map(({ row, reason }) => ({ row: spareInstead.get(row) ?? row, reason })),
    reordered,
  };
}

/** How two rows of one person compare. `keep` is the value of --repeated-rows. */
function rowComparisons(table: Table, { bid, used }: Roles, keep: Settings['repeatedRows']) {
  const isBlank = (row: number, column: number) => table.missing.hasText(table.text(row, column));
  const hasBid = (row: number) => bid !== undefined && !isBlank(row, bid);
  /** A row with no bid can go if the person's other row has a bid, or repeats all of its answers. */
  const replaces = (row: number, other: number) => {
    if (hasBid(other)) return false;
    const isRepeated = (column: number) =>
      isBlank(other, column) || table.text(other, column) === table.text(row, column);
    return hasBid(row) || used.every(isRepeated);
  };
  const betterOf = (earlier: number, later: number) => {
    if (replaces(earlier, later)) return earlier;
    return replaces(later, earlier) || keep === 'last' ? later : earlier;
  };
  return { hasBid, replaces, betterOf };
}

/**
 * In a table of bids, --repeated-bids is applied by the order of the rows. Where timestamps show that
 * another of a person's bids was the first or the last, this returns all their other rows, to be skipped.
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
