// Finds which person of the panel each row of a second table belongs to, such as a table of bids or
// of answers. Both cells and names count. A column of text may be tried whatever its name, but a column
// of numbers only if it is named like an id, or as in the panel. As a rule, the column that matches the
// most people is taken, and names settle a tie. Where two good columns disagree, the user is asked.

import { idKey } from '../study/id-keys.js';
import { idsOf } from '../study/ids.js';
import { type ReadTable, rolesOf } from '../study/reading.js';
import { parseDate } from '../table/cells/dates.js';
import { parseNumber } from '../table/cells/numbers.js';
import { nameKey } from '../table/names.js';
import { hasRole, isBookkeeping } from '../table/platforms.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';
import {
  asksForId,
  countsResponses,
  countsRows,
  holdsText,
  idLikeColumns,
  isResponseId,
  mayCountResponses,
} from './roles.js';

/** The people whom the rows of a second table may belong to. */
export interface Roster {
  /** The name of the panel's column of ids. Null if people are known by their row numbers. */
  readonly idColumn: string | null;
  /** Their ids, as `idKey` spells them. */
  readonly keys: ReadonlySet<string>;
  /** The panel itself, if the command has it. Its other columns may identify people too. */
  readonly panel?: ReadTable;
}

/** The second table, with what the user has said about it. */
export interface Joining {
  readonly table: Table;
  /** The rows to match to people. */
  readonly rows: readonly number[];
  /** The flag that names this table's column of ids, such as --bid-id. */
  readonly flag?: string;
  /** The column that the user named with that flag, if any. */
  readonly named?: string;
  /** Columns that cannot be the ids because they have another use, such as the bids. */
  readonly taken?: readonly number[];
}

/** One way to match the rows of the second table to people. */
export interface Join {
  /** The column of the second table that identifies people. */
  readonly column: number;
  /** The roster's key for a row. Undefined if the row matches nobody. */
  readonly personOf: (row: number) => string | undefined;
  /** How many different people the rows match. */
  readonly people: number;
  /** The panel's column that `column` is matched to, if that is not the panel's column of ids. */
  readonly via?: string;
  /** A message, if another column is about as likely and the user must choose between them. */
  readonly doubt?: string;
}

/** The best way to match the rows to people. Undefined if no column could hold their ids. */
export function findJoin(roster: Roster, joining: Joining): Join | undefined {
  const isNamed = joining.named !== undefined;

  // 1. List the other columns that identify people in both files.
  //    Example: the panel's ids are 1, 2, 3, and both files also have an `email`.
  const sharedJoins = joinsBySharedColumns(roster, joining);
  const bestShared = sharedJoins.at(0);

  // 2. Find the column that holds the panel's ids: the one that the user named, or the best match.
  //    Example: the panel has `participant_id`, and the bids have the same ids under `Q1`.
  const byIds = isNamed
    ? joinByNamedColumn(roster, joining, joining.named)
    : joinByLikeliestColumn(roster, joining, bestShared);
  if (!byIds) return bestShared;

  // 3. Prefer a shared column that matches over twice as many people, but keep to a named column.
  //    Example: two Qualtrics surveys have no `ResponseId` in common, but the same emails.
  const shared = isNamed ? sharedJoins.find(({ column }) => column === byIds.column) : bestShared;
  if (shared && shared.people > 2 * byIds.people) return shared;

  // 4. If the ids may only number the responses, check them against the best shared column.
  //    Example: both files have an `id` of 1, 2, 3, but `token` shows another order of people.
  if (bestShared && idsMayCountResponses(roster)) return crossCheck(joining, byIds, bestShared);
  return byIds;
}

// Step 1: other columns that both files share.

/** Joins through a column of the panel other than its ids, with the most people matched first. */
function joinsBySharedColumns({ panel }: Roster, joining: Joining): Join[] {
  if (!panel) return [];
  const { table } = panel;
  const { id } = rolesOf(table, panel.reading);
  // An id such as "P017" belongs to the person, so there is no better one to look for.
  const hasPersonalIds = id !== undefined && holdsText(table, id) && !isResponseId(table, id);
  if (hasPersonalIds) return [];

  const idOf = idsOf(table, id);
  const joins = table.columns.flatMap((column) => {
    const partners = columnsComparableTo(table, column, joining);
    if (column === id || partners.length === 0 || !mayIdentifyPeople(table, column)) return [];
    const personWith = personLookup(table, column, idOf);
    const matchesNumbers = !holdsText(table, column);
    return partners.map((partner) => ({
      ...matchColumn(joining, partner, personWith, matchesNumbers),
      via: table.names[column],
    }));
  });
  const mostPossible = Math.min(joining.rows.length, table.rowCount);
  return joins
    .filter(({ people }) => people >= mostPossible / 2)
    .sort((a, b) => b.people - a.people);
}

/** Text is compared with any text. Numbers match by chance, so their columns must share a name. */
function columnsComparableTo(panel: Table, column: number, joining: Joining): number[] {
  const { table, taken = [] } = joining;
  const comparable = holdsText(panel, column)
    ? table.columns.filter((other) => holdsText(table, other))
    : table.findAll(panel.names[column]);
  return comparable.filter((other) => !taken.includes(other));
}

/** Whether most people have a value of their own here, and it is no time, amount or score. */
function mayIdentifyPeople(table: Table, column: number): boolean {
  const name = table.names[column];
  const isNamedAsId = asksForId(name) || hasRole('ownId', name, table.names);
  if (countsResponses(table, column)) return false;
  if (!isNamedAsId && isBookkeeping(name, table.names)) return false;
  const { texts } = table.distinct(column);
  if (texts.length <= table.rowCount / 2) return false;
  const firstFew = texts.slice(0, 9).filter(Boolean);
  return isNamedAsId || !firstFew.every(isMeasurement);
}

/** A date or a number, unless it is four or more bare digits, as a student number is. */
function isMeasurement(text: string): boolean {
  if (/^\d{4,}$/.test(text)) return false;
  return parseDate(text) !== undefined || parseNumber(text) !== undefined;
}

/** Finds a person's key from their cell in this column. A value that two people share finds nobody. */
function personLookup(panel: Table, column: number, idOf: (row: number) => string): PersonLookup {
  const people = new Map<string, string | undefined>();
  for (let row = 0; row < panel.rowCount; row++) {
    const key = idKey(panel.text(row, column));
    if (key !== '') people.set(key, people.has(key) ? undefined : idKey(idOf(row)));
  }
  return (text) => people.get(idKey(text));
}

// Step 2: the column that holds the panel's ids.

function joinByNamedColumn(roster: Roster, joining: Joining, name: string): Join {
  const column = joining.table.require(name, joining.flag ?? '');
  return matchColumn(joining, column, idLookup(roster));
}

/** The column that matches the most people. It comes with a doubt if another has as good a claim. */
function joinByLikeliestColumn(roster: Roster, joining: Joining, shared?: Join): Join | undefined {
  const { table, taken = [] } = joining;
  const sameName = columnsNamedAsInPanel(roster, table);
  const { sure, possible, asking } = idLikeColumns(table);
  const namedLikeIds = [...sameName, ...sure, ...possible, ...asking];
  const isNamedLikeId = (column: number) => namedLikeIds.includes(column);

  // Ratings from 1 to 5 would match people numbered 1 to 5, so numbers need a name like an id's.
  const isWorthTrying = (column: number) =>
    isNamedLikeId(column) ? mayHoldIds(roster, joining, column, shared) : holdsText(table, column);
  const likeliestNameFirst = [...new Set([...namedLikeIds, ...table.columns])];
  const candidates = likeliestNameFirst
    .filter((column) => !taken.includes(column) && isWorthTrying(column))
    .map((column) => matchColumn(joining, column, idLookup(roster), isNamedLikeId(column)))
    .filter(({ column, people }) => people > 0 || isNamedLikeId(column));
  const best = candidates.toSorted((a, b) => b.people - a.people).at(0);
  if (!best) return undefined;

  // Having the panel's name for its ids settles it, except for numbers under `id`, as any survey has.
  if (sameName.includes(best.column)) {
    const isNumbersUnderId =
      nameKey(roster.idColumn ?? '') === 'id' && !holdsText(table, sameName[0]);
    if (!isNumbersUnderId) return best;
  }

  // Other text, such as a partner's address, is no rival to a column that is named like an id.
  const rivals = candidates
    .filter(({ people }) => people >= best.people / 2)
    .filter(({ column }) => isNamedLikeId(column) || !isNamedLikeId(best.column));
  return checkAgainstRivals(joining, best, rivals);
}

/** A table's own numbering of its rows or responses is nobody's id, with three exceptions. */
function mayHoldIds(roster: Roster, joining: Joining, column: number, shared?: Join): boolean {
  const { table, rows } = joining;
  if (!countsResponses(table, column)) return true;
  const hasPanelsName = columnsNamedAsInPanel(roster, table).includes(column);

  // Tables that were cut from one data frame share its row numbers.
  if (countsRows(table, column) && (roster.idColumn === null || hasPanelsName)) return true;
  if (!hasPanelsName) return false;
  // The second table may be the panel itself.
  if (table.isSameFileAs(roster.panel?.table)) return true;
  // A shared column, such as an email, may confirm the number in every row.
  if (!shared) return false;
  const personWith = idLookup(roster);
  return rows.every((row) => personWith(table.text(row, column)) === shared.personOf(row));
}

/**
 * Returns `best`, unless a rival disagrees with it about too many rows. It then returns whichever of
 * the two has the likelier name, with a doubt. `joins` includes `best`, with the likeliest name first.
 */
function checkAgainstRivals(joining: Joining, best: Join, joins: readonly Join[]): Join {
  for (const rival of joins) {
    const hasLikelierName = joins.indexOf(rival) < joins.indexOf(best);
    // Suppose that `PID` matches 19 people and `Name` 20, because one person mistyped their `PID`. That
    // one slip must not change anybody else's row, so then the two may not disagree about a single row.
    const mayTrailByOneSlip = hasLikelierName && rival.people + 1 === best.people;
    const tolerated = mayTrailByOneSlip ? 0 : rival.people / 2;
    if (disagreements(joining, rival, best).length <= tolerated) continue;
    const doubt = describeDisagreement(joining, rival, best);
    return { ...(hasLikelierName ? rival : best), doubt };
  }
  return best;
}

/** bfm's own output calls the column `row` when people are known by their row numbers. */
function columnsNamedAsInPanel({ idColumn }: Roster, table: Table): number[] {
  return table.findAll(idColumn ?? 'row');
}

function idLookup({ keys }: Roster): PersonLookup {
  return (id) => {
    const key = idKey(id);
    return keys.has(key) ? key : undefined;
  };
}

// Step 4: checking ids that may only number the responses.

function idsMayCountResponses({ panel }: Roster): boolean {
  if (!panel) return false;
  return mayCountResponses(panel.table, rolesOf(panel.table, panel.reading).id);
}

/** Compares the join by ids with the join by a shared column, and doubts or warns if they differ. */
function crossCheck(joining: Joining, byIds: Join, shared: Join): Join {
  const { table, rows, named } = joining;
  const differing = disagreements(joining, byIds, shared);

  const givesRowToAnother = differing.some((row) => shared.personOf(row));
  if (givesRowToAnother) {
    // The same cells match two columns of the panel, and the shared one is the person's own id.
    if (shared.column === byIds.column) return shared;
    const doubt = describeDisagreement(joining, shared, byIds);
    // A user who names a column is trusted, unless it is known to be a platform's response id.
    if (named === undefined || isResponseId(table, byIds.column)) return { ...byIds, doubt };
    table.warn(doubt);
    return byIds;
  }

  // An unknown email may be a typo. But if the ids just run 1, 2, 3, it may well be an outsider's.
  const idsRunInOrder = rows.every((row, at) => table.text(row, byIds.column) === String(at + 1));
  const hasUnknownValue = differing.some((row) => table.text(row, shared.column) !== '');
  if (idsRunInOrder && hasUnknownValue) table.warn(describeDisagreement(joining, shared, byIds));
  return byIds;
}

// Matching and comparing columns.

/** Gives the roster's key for the text of a cell, or undefined if it is nobody's. */
type PersonLookup = (text: string) => string | undefined;

/** Looks up each cell of a column. Without `matchesNumbers`, a plain number matches nobody. */
function matchColumn(
  { table, rows }: Joining,
  column: number,
  personWith: PersonLookup,
  matchesNumbers = true,
): Join {
  const { texts, entries } = table.distinct(column, matchesNumbers ? 'all' : 'unparsed');
  const owners = texts.map(personWith);
  const personOf = (row: number) => (entries[row] < 0 ? undefined : owners[entries[row]]);
  const matched = new Set(rows.map(personOf));
  matched.delete(undefined);
  return { column, personOf, people: matched.size };
}

/** The rows that `one` matches to a person, and `other` to somebody else or to nobody. */
function disagreements({ rows }: Joining, one: Join, other: Join): number[] {
  return rows.filter((row) => one.personOf(row) && one.personOf(row) !== other.personOf(row));
}

function describeDisagreement(joining: Joining, one: Join, other: Join): string {
  const { table, rows, flag = '' } = joining;
  // Unknown and repeated ids are the likeliest mistakes, so the message shows those rows first.
  const lastRowOf = new Map(rows.map((row) => [one.personOf(row), row]));
  const unknownOrRepeated = rows.flatMap((row) => {
    const last = lastRowOf.get(one.personOf(row)) ?? row;
    return one.personOf(row) && last === row ? [] : [row, last];
  });
  const shown = new Set([...unknownOrRepeated, ...disagreements(joining, one, other)]);
  const samples = table.samples([...shown], one.column);
  const names = `${quote(table.names[one.column])} and ${quote(table.names[other.column])}`;
  return `${table.name}: columns ${names} disagree about who is who, as for ${samples}. Name the right one with ${flag}.`;
}
