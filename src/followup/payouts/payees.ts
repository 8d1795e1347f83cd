// Which winners `payouts --only FILE` pays: those who have a row in that file, which is usually the
// answers. A survey's previews and tests do not count as rows.

import { InputError } from '../../errors.js';
import { doubtOf, requireJoin } from '../../guess/join-checks.js';
import { findJoin } from '../../guess/join.js';
import { type Beside, openBeside } from '../../guess/layout.js';
import type { SavedResult } from '../../record/saved.js';
import { idKey } from '../../study/id-keys.js';
import { findCompletion } from '../../table/completion.js';
import { nameKey } from '../../table/names.js';
import type { Table } from '../../table/table.js';
import { counted, listSome, quote } from '../../text.js';

export interface PayeeOptions {
  /** The column of ids. */
  readonly id?: string;
  readonly finishedOnly?: boolean;
}

/** Winners, as `idKey` spells them. */
export interface Payees {
  /** Those who are in the table. */
  readonly present: ReadonlySet<string>;
  /** Those of them who are to be paid. */
  readonly due: ReadonlySet<string>;
}

interface Cell {
  readonly row: number;
  readonly column: number;
}

/** `beside` is the file of --only, with the settings for reading it. */
export async function readPayees(
  beside: Beside,
  { selected, model: { idColumn } }: SavedResult,
  { id: named, finishedOnly }: PayeeOptions = {},
): Promise<Payees> {
  const keys = new Set(selected.map(({ id }) => idKey(id)));
  const isKeyName = (name: string) => nameKey(name) === nameKey(named ?? idColumn ?? 'id');
  const { table, rows } = await openBeside(beside, isKeyName);
  // A bare list of ids has no header, so its first id is read as a column's name. A name that is only
  // digits is not taken for an id, since it may be the number of a question.
  const isWinner = (name: string) => keys.has(idKey(name)) && /\D/.test(name);
  const hasIdHeader = named === undefined && table.names.some(isKeyName);
  const idInHeader = hasIdHeader ? undefined : table.names.find(isWinner);
  const inHeader = new Set(idInHeader === undefined ? [] : [idKey(idInHeader)]);
  if (keys.size === 0) return { present: inHeader, due: inHeader };
  const completionOf = findCompletion(table);
  if (finishedOnly && !completionOf) {
    throw new InputError(
      `${table.name} does not say who finished. Add a column "Finished" of yes or no, or leave out --finished-only.`,
    );
  }

  const joining = { table, rows, flag: '--id', named: named ?? idInHeader };
  const join = (idInHeader ? findJoin : requireJoin)({ idColumn, keys }, joining);
  if (!join) return { present: inHeader, due: inHeader };
  // Many unknown ids usually show the wrong column. But a result lists only its winners, so the losers
  // are unknown too. No rows are checked if the column holds half the winners, or has the ids' name.
  const isLikely = 2 * join.people >= keys.size || isKeyName(table.names[join.column]);
  const doubt = doubtOf({ idColumn, keys }, joining, join, isLikely ? [] : rows);
  if (doubt) throw new InputError(doubt);

  const finished = new Set(inHeader);
  const present = new Set(inHeader);
  const unknown = new Map<string, Cell>();
  for (const row of rows) {
    const person = join.personOf(row);
    if (person === undefined) continue;
    present.add(person);
    const completion = completionOf?.(row) ?? { state: 'finished' };
    if (completion.state === 'finished') finished.add(person);
    if (completion.state === 'unknown') unknown.set(person, { row, column: completion.column });
  }

  // One finished row is enough for a person, whatever their other rows say.
  const doubtful = [...unknown].filter(([person]) => !finished.has(person)).map(([, cell]) => cell);
  if (doubtful.length > 0) reportUnknown(table, doubtful, finishedOnly);
  const quitters = selected.filter(({ id }) => {
    const person = idKey(id);
    return present.has(person) && !finished.has(person) && !unknown.has(person);
  });
  const names = [...new Set(quitters.map(({ id }) => quote(id)))];
  if (names.length > 0) {
    table.warn(
      `${counted(names.length, 'winner')} did not finish the survey: ${names.join(', ')}. ` +
        (finishedOnly
          ? 'They are left out.'
          : 'They are paid all the same, unless you give --finished-only.'),
    );
  }
  return { present, due: finishedOnly ? finished : present };
}

/** Lists each status that bfm does not know. Where a payment hangs on it, that is an error. */
function reportUnknown(table: Table, cells: readonly Cell[], finishedOnly = false): void {
  const examples = new Map<string, string>();
  for (const { row, column } of cells) {
    const text = table.text(row, column);
    const status = `${text === '' ? 'a blank' : quote(text)} in column ${quote(table.names[column])}`;
    if (!examples.has(status)) examples.set(status, `${status} (line ${table.line(row)})`);
  }
  const doubt =
    `bfm cannot tell whether ${counted(cells.length, 'winner')} finished the survey, as ` +
    `${table.name} has a status that it does not know: ${listSome([...examples.values()], 20)}.`;
  if (finishedOnly) {
    throw new InputError(
      `${doubt} Replace each with "Complete" or "Incomplete", or rename the column if it is a question.`,
    );
  }
  table.warn(`${doubt} They are paid, like everyone else in that file.`);
}
