// Accounts for the rows of --only that pay nobody, so that no one who took part goes unpaid in silence.

import { idKey } from '../../study/id-keys.js';
import { findPeople } from '../../study/people.js';
import type { Marker } from '../../study/reading.js';
import { findCompletion } from '../../table/completion.js';
import { counted, listSome } from '../../text.js';
import { findAnswered } from '../responses.js';
import { describeClues, describeRow, findClues } from '../stray-rows.js';
import type { Attendance, RowsByPerson } from './who-is-due.js';

/** Without --outcome the table may be a whole panel, of which most rows rightly pay nobody. */
const MOST_WITHOUT_OUTCOME = 20;

interface Terms {
  readonly due: RowsByPerson;
  /** The cells for which rows were skipped, such as "Spam". */
  readonly markers: readonly Marker[];
  /** The columns of --outcome. */
  readonly outcomes: readonly number[];
  readonly finishedOnly?: boolean;
}

export function warnOfUnpaidRows(attendance: Attendance, terms: Terms): void {
  const { table, present, idColumn, ids, chosen } = attendance;
  const { due, markers, outcomes } = terms;
  const { rows, skipped } = findPeople(table, { totals: 0, markers });
  const isAwaited = (person: string) => ids.has(person) && !due.has(person);
  const listRows = (some: readonly number[], most: number) =>
    listSome(
      some.map((row) => describeRow(table, row, idColumn)),
      most,
    );
  const adviseOn = (some: readonly number[], otherwise: string) => {
    const clues = findClues(table, some, isAwaited);
    if (clues.length === 0) return otherwise;
    const { finding, flag } = describeClues(table, clues, chosen);
    return `${finding} If that is who answered, pay them next with ${flag}, and this payout as --except.`;
  };

  const marked = skipped
    .filter(({ row }) => isAwaited(idKey(table.text(row - 1, idColumn))))
    .map(({ row, reason }) => `${describeRow(table, row - 1, idColumn)} as ${reason}`);
  if (marked.length > 0) {
    table.warn(`Nobody is paid for the rows that ${table.name} marks: ${marked.join(', ')}.`);
  }

  const matched = new Set([...present.values()].flat());
  const strays = thatWouldEarn(
    attendance,
    rows.filter((row) => !matched.has(row)),
    terms,
  );
  if (strays.length > 0) {
    const listed = listRows(strays, outcomes.length > 0 ? Infinity : MOST_WITHOUT_OUTCOME);
    table.warn(
      `Nobody is paid for ${counted(strays.length, 'row')} of ${table.name} whose id is not that of someone ${chosen.inside}: ` +
        `${listed}. ${adviseOn(strays, 'If an id was lost or mistyped, correct it.')}`,
    );
  }

  // A slip may turn one person's id into another's. But if most people have several rows, those are trials.
  const earning = new Set(thatWouldEarn(attendance, [...due.values()].flat(), terms));
  const repeats = [...due.values()]
    .map((own) => own.filter((row) => earning.has(row)))
    .filter((own) => own.length > 1);
  if (repeats.length > 0 && 2 * repeats.length <= due.size) {
    table.warn(
      `Some rows of ${table.name} share an id, which is paid once: ${listRows(repeats.flat(), Infinity)}. ` +
        adviseOn(repeats.flat(), "If one of them is someone else's, correct its id."),
    );
  }
}

/** Those of these rows that could earn a payment, if they had the right id. */
function thatWouldEarn(
  { table }: Attendance,
  rows: readonly number[],
  { outcomes, finishedOnly }: Terms,
): number[] {
  const answered = new Set(
    outcomes.flatMap((column) => findAnswered(table, column, rows).answered),
  );
  const completionOf = findCompletion(table);
  const isUnfinished = (row: number) => completionOf?.(row).state === 'unfinished';
  if (outcomes.length === 0) return rows.filter((row) => !isUnfinished(row));
  return rows.filter((row) => answered.has(row) && !(finishedOnly && isUnfinished(row)));
}
