// Finds each winner's rows in the table of `payouts --only`, which is usually the answers. A survey's
// previews and tests do not count as rows.

import { InputError } from '../../errors.js';
import { doubtOf, requireJoin } from '../../guess/join-checks.js';
import { findJoin, type Joining, type Roster } from '../../guess/join.js';
import { type Beside, openBeside } from '../../guess/layout.js';
import type { SavedResult } from '../../record/saved.js';
import { idKey } from '../../study/id-keys.js';
import { nameKey } from '../../table/names.js';
import type { Table } from '../../table/table.js';
import { quote } from '../../text.js';
import { type ColumnList, findListed, possibleNames } from '../answer-columns.js';
import { chosenIn } from '../chosen.js';
import { groupBy } from '../grouping.js';
import { warnOfUnpaidRows } from './unpaid-rows.js';
import { findDue, type RowsByPerson } from './who-is-due.js';

export interface PayeeOptions {
  /** The column of ids. */
  readonly id?: string;
  /** The columns of answers, of which a person must have filled one. */
  readonly outcome?: ColumnList;
  readonly finishedOnly?: boolean;
}

export interface Payees {
  readonly table: Table;
  /** The winners who are in the table. */
  readonly present: RowsByPerson;
  /** Those of them who are to be paid, each with the rows that earn them the payment. */
  readonly due: RowsByPerson;
}

/** `beside` is the file of --only, with the settings for reading it. */
export async function readPayees(
  beside: Beside,
  result: SavedResult,
  { id: named, outcome, finishedOnly }: PayeeOptions = {},
): Promise<Payees> {
  const { selected, model, settings } = result;
  const keys = new Set(selected.map(({ id }) => idKey(id)));
  const isIdName = (name: string) => nameKey(name) === nameKey(named ?? model.idColumn ?? 'id');
  const isKeyName = (name: string) =>
    isIdName(name) || possibleNames(outcome).some((own) => nameKey(own) === nameKey(name));
  // The auction's --missing-codes hold for the answers, as they do in `fit`.
  const withCodes = { ...beside.settings, missingCodes: settings.missingCodes };
  const { table, markers, rows } = await openBeside({ ...beside, settings: withCodes }, isKeyName);
  if (keys.size === 0) return { table, present: new Map(), due: new Map() };

  const outcomes = findListed(table, outcome ?? [], '--outcome');
  const joining = { table, rows, flag: '--id', named, taken: outcomes };
  const { present, idColumn } = findWinners({ idColumn: model.idColumn, keys }, joining, isIdName);
  const ids = new Map(selected.map(({ id }) => [idKey(id), id]));
  const chosen = chosenIn(result);
  const attendance = { table, present, idColumn, ids, chosen, dateOrder: settings.dateOrder };
  const due = findDue(attendance, outcomes, finishedOnly);
  warnOfUnpaidRows(attendance, { due, markers, outcomes, finishedOnly });
  return { table, present, due };
}

function findWinners(roster: Roster, given: Joining, isIdName: (name: string) => boolean) {
  const { table, rows, named } = given;

  // A bare list of ids has no header, so its first id is read as a column's name. A name that is only
  // digits is not taken for an id, since it may be the number of a question.
  const isWinner = (name: string) => roster.keys.has(idKey(name)) && /\D/.test(name);
  const hasIdHeader = named === undefined && table.names.some(isIdName);
  const firstOfList = hasIdHeader ? undefined : table.names.find(isWinner);

  const joining = { ...given, named: named ?? firstOfList };
  const found = findJoin(roster, joining);
  // In a bare list, the first id may be the only winner.
  const join = found && firstOfList !== undefined ? found : requireJoin(roster, joining, found);
  // Many unknown ids usually show the wrong column. But a result lists only its winners, so the losers
  // are unknown too. No rows are checked if the column holds half the winners, or has the ids' name.
  const isLikely = 2 * join.people >= roster.keys.size || isIdName(table.names[join.column]);
  const doubt = doubtOf(roster, joining, join, isLikely ? [] : rows);
  if (doubt) throw new InputError(doubt);

  if (firstOfList === undefined && !hasIdHeader) warnIfHeaderIsAnId(table, join.column);

  const inHeader = firstOfList === undefined ? [] : [[idKey(firstOfList), []] as const];
  const present: RowsByPerson = new Map<string, readonly number[]>([
    ...inHeader,
    ...groupBy(rows, join.personOf),
  ]);
  return { present, idColumn: join.column };
}

/** The first id of a bare list is read as its header, if it is mistyped and so matches nobody. */
function warnIfHeaderIsAnId(table: Table, column: number): void {
  const header = table.names[column];
  const isLikeIds = /[\d@]/.test(header) && /[\d@]/.test(table.text(0, column));
  if (table.columns.length > 1 || !isLikeIds) return;
  table.warn(
    `Line ${table.layout.headerLine} of ${table.name} (${quote(header)}) is nobody's id, so it is taken for a header. If it is a mistyped id, correct it.`,
  );
}
