// Counts who was assigned to each arm and who answered, and says when the arms cannot be compared.
// A treatment is something that was randomised, and its arms are the groups: "reminder" and "control".

import { closest } from 'fastest-levenshtein';
import { InputError } from '../errors.js';
import { type ArmCount, countArms, describeEmptyArm, dropoutWarnings } from '../regression/arms.js';
import { skippedItemWarning } from '../regression/skipped-items.js';
import { pasteable } from '../shell.js';
import type { AnswerColumns } from './answer-columns.js';
import { filledAmong, type RowResponse } from './responses.js';

/** Someone who was asked, with their row in the answers' file if they have one. */
interface Asked extends RowResponse {
  readonly row?: number;
}

/** Warns of an arm with no answers, and throws if that leaves a treatment with fewer than two arms. */
export function checkArms(columns: AnswerColumns, people: readonly Asked[]): ArmCount[] {
  const { table, treatments } = columns;
  const outcomes = people.map(({ outcome }) => outcome);
  const counts = treatments.flatMap(({ name }, k) => {
    const arms = countArms({ name, arms: people.map((person) => person.arms[k]) }, outcomes);
    const empty = arms.filter(({ answered }) => answered === 0);
    if (empty.length === 0) return arms;
    const rowsOfEmpty = empty.map(({ arm }) => rowsOf(people.filter((one) => one.arms[k] === arm)));
    const advice = adviseOnEmptyArms(columns, people, rowsOfEmpty);
    const message = [...empty.map(describeEmptyArm), advice].join(' ');
    if (arms.length - empty.length < 2) throw new InputError(`${table.name}: ${message}`);
    table.warn(`${message} Only the other arms are compared.`);
    return arms;
  });
  dropoutWarnings(counts).forEach(table.warn);
  warnOfSkippedItems(columns, people);
  return counts;
}

function warnOfSkippedItems(
  { table, outcomes, treatments }: AnswerColumns,
  people: readonly Asked[],
): void {
  // The export of an earlier round holds only the mean, so its people cannot show what they skipped.
  const known = people.filter(
    ({ outcome, answeredItems }) =>
      !Number.isNaN(outcome) && answeredItems.length === outcomes.length,
  );
  const items = outcomes.map((column, k) => ({
    name: table.names[column],
    isAnswered: known.map(({ answeredItems }) => answeredItems[k]),
  }));
  const arms = treatments.map(({ name }, k) => ({ name, arms: known.map((one) => one.arms[k]) }));
  const warning = skippedItemWarning(items, arms);
  if (warning) table.warn(warning);
}

function rowsOf(people: readonly Asked[]): number[] {
  return people.flatMap(({ row }) => row ?? []);
}

/**
 * A survey with a block for each arm has a column of answers for each, which only that arm fills.
 * Of the columns that are filled so, the one whose name is most like the outcome's is suggested.
 */
function adviseOnEmptyArms(
  { table, outcomes, treatments }: AnswerColumns,
  people: readonly Asked[],
  rowsOfEmpty: readonly (readonly number[])[],
): string {
  const answered = rowsOf(people.filter(({ outcome }) => !Number.isNaN(outcome)));
  const isFilledIn = (column: number, rows: readonly number[]) =>
    filledAmong(table, [column], rows, {}).length > 0;
  // A column that belongs to an empty arm is blank for everyone whose answer was found.
  const candidates = table.columns.filter(
    (column) =>
      !treatments.some(({ columns }) => columns.includes(column)) && !isFilledIn(column, answered),
  );
  const given = outcomes.map((column) => table.names[column]);
  const suggested = rowsOfEmpty.flatMap((rows) => {
    const names = candidates.filter((one) => isFilledIn(one, rows)).map((one) => table.names[one]);
    return names.length > 0 ? given.map((name) => closest(name, names)) : [];
  });
  if (suggested.length === 0) return 'Check that the survey showed that arm the question.';
  const list = [...new Set([...given, ...suggested])].join();
  return `If each arm has its own column of answers, list them all: ${pasteable('--outcome', list)}.`;
}
