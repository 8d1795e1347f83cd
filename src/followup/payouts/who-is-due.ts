// Which of the chosen people in the table of --only have earned their payment. By default that is all of
// them, with a warning about any who may not have taken part. --outcome and --finished-only ask for more.

import { InputError } from '../../errors.js';
import { holdsBookkeeping, isNamedAsFreeText } from '../../guess/kinds.js';
import { idLikeColumns } from '../../guess/roles.js';
import type { DateOrder } from '../../settings/declarations.js';
import { findCompletion, hasUnfinishedForm } from '../../table/completion.js';
import type { Table } from '../../table/table.js';
import { inOrderOfTime } from '../../table/time-order.js';
import { quote } from '../../text.js';
import type { Chosen } from '../chosen.js';
import {
  describeUnknownStatuses,
  REPLACE_STATUSES,
  requireCompletion,
  type UnknownStatus,
  unknownStatusesIn,
} from '../finished-only.js';
import { findAnswered } from '../responses.js';

/** By `idKey`. The first id of a bare list, which stands where a header would, has no row. */
export type RowsByPerson = ReadonlyMap<string, readonly number[]>;

/** The table of --only, and who is where in it. */
export interface Attendance {
  readonly table: Table;
  readonly present: RowsByPerson;
  readonly idColumn: number;
  /** Each winner's id as it is written, by its `idKey`. */
  readonly ids: ReadonlyMap<string, string>;
  readonly chosen: Chosen;
  readonly dateOrder?: DateOrder;
}

const NAME_THE_ANSWER = 'To pay only those who gave an answer, name its column with --outcome.';

/** `outcomes` are the columns of --outcome, if it was given. */
export function findDue(
  attendance: Attendance,
  outcomes: readonly number[],
  finishedOnly = false,
): RowsByPerson {
  const answered = outcomes.length > 0 ? withAnswer(attendance, outcomes) : attendance.present;
  const finished = withFinishedRow(attendance, answered, finishedOnly);
  if (outcomes.length === 0) {
    // Those who did not finish have had a warning of their own.
    warnOfEmptyRows(attendance, finished);
    warnOfUnfinishedEnds(attendance, finished);
  }
  return finishedOnly ? finished : answered;
}

function withAnswer(attendance: Attendance, outcomes: readonly number[]): RowsByPerson {
  const { table, present } = attendance;
  const rows = [...present.values()].flat();
  const answered = new Set<number>();
  for (const column of outcomes) {
    const found = findAnswered(table, column, rows);
    for (const row of found.answered) answered.add(row);
    if (found.doubtful.length === 0) continue;
    table.warn(
      `In column ${quote(table.names[column])}, ${table.samples(found.doubtful, column)} may mean "no answer", ` +
        'but count as answers. If those people should not be paid, make their cells blank.',
    );
  }
  const due = keepRows(present, (row) => answered.has(row));
  const silent = [...present.keys()].filter((person) => !due.has(person));
  if (silent.length > 0) {
    const names = outcomes.map((column) => quote(table.names[column])).join(' or ');
    table.warn(
      `Left out ${attendance.chosen.count(silent.length)} with no answer in ${names}: ${listPeople(attendance, silent)}.`,
    );
  }
  return due;
}

/** One finished row is enough for a person, whatever their other rows say. */
function withFinishedRow(
  attendance: Attendance,
  people: RowsByPerson,
  finishedOnly: boolean,
): RowsByPerson {
  const { table } = attendance;
  const completionOf = finishedOnly
    ? requireCompletion(table, NAME_THE_ANSWER)
    : findCompletion(table);
  if (!completionOf) return people;
  const finished = keepRows(people, (row) => completionOf(row).state === 'finished');
  const unknown: UnknownStatus[] = [];
  const quitters: string[] = [];
  for (const [person, rows] of people) {
    if (finished.has(person)) continue;
    const cells = unknownStatusesIn(rows, completionOf);
    if (cells.length > 0) unknown.push(cells[0]);
    else quitters.push(person);
  }
  if (unknown.length > 0) {
    const doubt = describeUnknownStatuses(table, unknown, attendance.chosen.count(unknown.length));
    if (finishedOnly) throw new InputError(`${doubt} ${REPLACE_STATUSES} ${NAME_THE_ANSWER}`);
    table.warn(`${doubt} They are paid all the same.`);
  }
  if (quitters.length > 0) {
    table.warn(
      `${attendance.chosen.count(quitters.length)} did not finish the survey: ${listPeople(attendance, quitters)}. ` +
        (finishedOnly
          ? 'They are left out.'
          : 'They are paid all the same, unless you give --finished-only.'),
    );
  }
  return finished;
}

/** Someone who never came may still have a row, with only their arm in it. */
function warnOfEmptyRows(attendance: Attendance, paid: RowsByPerson): void {
  const { table, present, idColumn } = attendance;
  const { sure, possible } = idLikeColumns(table);
  // A platform fills its own columns for everyone, and few people fill a box for comments.
  const questions = table.columns.filter(
    (column) =>
      ![idColumn, ...sure, ...possible].includes(column) &&
      !holdsBookkeeping(table, column) &&
      !isNamedAsFreeText(table.names[column]),
  );
  const filledBy = (person: string) =>
    questions.filter((column) =>
      present.get(person)?.some((row) => !table.missing.hasText(table.text(row, column))),
    ).length;
  const most = [...present.keys()].reduce((fullest, one) => Math.max(fullest, filledBy(one)), 0);
  const idle = [...paid]
    .filter(([person, rows]) => most > 0 && rows.length > 0 && 2 * filledBy(person) <= most)
    .map(([person]) => person);
  if (idle.length === 0) return;
  table.warn(
    `Paying ${attendance.chosen.count(idle.length)} whose row in ${table.name} is at least half empty where ` +
      `others are filled: ${listPeople(attendance, idle)}. ${NAME_THE_ANSWER}`,
  );
}

/** A finished screening form may hide an unfinished survey, in a later row or in a later column. */
function warnOfUnfinishedEnds(attendance: Attendance, paid: RowsByPerson): void {
  const { table, present, dateOrder } = attendance;
  const completionOf = findCompletion(table);
  const latest = [...paid.keys()].flatMap((person) => {
    const row = inOrderOfTime(table, present.get(person) ?? [], dateOrder).at(-1);
    return row === undefined ? [] : { person, row };
  });
  const rows = latest.map(({ row }) => row);
  const isFormUnfinished = hasUnfinishedForm(table, rows);
  const doubtful = latest
    .filter(({ row }) => completionOf?.(row).state === 'unfinished' || isFormUnfinished(row))
    .map(({ person }) => person);
  if (doubtful.length === 0) return;
  table.warn(
    `Paying ${attendance.chosen.count(doubtful.length)} whose latest row or form in ${table.name} is ` +
      `unfinished: ${listPeople(attendance, doubtful)}. ${NAME_THE_ANSWER}`,
  );
}

/** Keeps the rows that pass, and drops the people who thereby lose all of theirs. */
function keepRows(people: RowsByPerson, passes: (row: number) => boolean): RowsByPerson {
  const kept = new Map<string, number[]>();
  for (const [person, rows] of people) {
    const own = rows.filter(passes);
    if (own.length > 0 || rows.length === 0) kept.set(person, own);
  }
  return kept;
}

function listPeople({ ids }: Attendance, people: readonly string[]): string {
  return people.map((person) => quote(ids.get(person) ?? person)).join(', ');
}
