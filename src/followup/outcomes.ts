// Finds each person's row in the answers' file. That file may also hold people who started again,
// people who answered twice, and people who were never asked.

import { InputError } from '../errors.js';
import { doubtOf, requireJoin } from '../guess/join-checks.js';
import type { Join, Joining, Roster } from '../guess/join.js';
import { type Beside, openBeside } from '../guess/layout.js';
import { unusedIdColumn } from '../guess/roles.js';
import { TOTAL } from '../guess/totals.js';
import type { DateOrder } from '../settings/declarations.js';
import { findCompletion } from '../table/completion.js';
import { nameKey } from '../table/names.js';
import type { Table } from '../table/table.js';
import { inOrderOfTime } from '../table/time-order.js';
import { counted, listSome, quote } from '../text.js';
import {
  type AnswerColumns,
  type ColumnList,
  findListed,
  groupTreatments,
  guessOutcomeColumn,
  possibleNames,
} from './answer-columns.js';
import type { Chosen } from './chosen.js';
import {
  describeUnknownStatuses,
  REPLACE_STATUSES,
  requireCompletion,
  unknownStatusesIn,
} from './finished-only.js';
import { groupBy } from './grouping.js';
import { type AnswerNotation, filledAmong, filledWithText } from './responses.js';
import { describeClues, describeRow, findClues } from './stray-rows.js';

/** How many of those who answered twice a warning names. */
const MOST_SHOWN = 10;

export interface OutcomeOptions extends Pick<AnswerNotation, 'scale'> {
  /** The columns of answers. */
  readonly outcome?: ColumnList;
  /** The column of ids. */
  readonly id?: string;
  readonly repeatedAnswers?: 'first' | 'last' | 'error';
  /** Whether to leave out the answers of rows that the platform shows as unfinished. */
  readonly finishedOnly?: boolean;
  /** The columns of arms. */
  readonly treatment?: ColumnList;
}

/** How many answers were asked of each person, by `idKey`. It is several where a design repeats them. */
type Asked = ReadonlyMap<string, number>;

export interface FoundOutcomes extends AnswerColumns {
  /** The rows that count for each person: those with an answer, and then those with only an arm. */
  readonly rowsOf: Map<string, number[]>;
  /** The rows whose answer counts. A row that --finished-only left out may still give its arm. */
  readonly answered: ReadonlySet<number>;
  /** The ids with an answer that was not asked for, and whether each is of someone in the panel. */
  readonly unasked: ReadonlyMap<string, boolean>;
}

export async function findOutcomes(
  beside: Beside,
  roster: Roster,
  asked: Asked,
  chosen: Chosen,
  options: OutcomeOptions,
): Promise<FoundOutcomes> {
  const { columns, joining, join } = await openAnswers(beside, roster, options);
  const { table, rows } = joining;
  const filled = filledAmong(table, columns.outcomes, rows, options);
  const isAsked = (row: number) => asked.has(join.personOf(row) ?? '');
  const answered = options.finishedOnly ? withoutUnfinished(table, filled, isAsked) : filled;
  const rowsOf = rowsByPerson(answered, join, asked);
  // Many unknown ids usually show the wrong column. But one survey may serve several auctions, so no
  // rows are checked for them if the column holds most of the winners.
  const holdsMostWinners = 2 * rowsOf.size > asked.size;
  const doubt =
    doubtOfRowNumbers(roster, joining, join) ??
    doubtOf(roster, joining, join, holdsMostWinners ? [] : answered);
  if (doubt) throw new InputError(doubt);
  if (join.via !== undefined) {
    table.warn(`${table.name} was joined by ${quote(join.via)}, which is each person's own id.`);
  }

  const strays = answered.filter(
    (row) => !isAsked(row) && !TOTAL.test(table.text(row, join.column)),
  );
  const unasked = new Map<string, boolean>();
  for (const row of strays) {
    const id = table.text(row, join.column);
    if (id !== '') unasked.set(id, join.personOf(row) !== undefined);
  }
  warnOfLostIds(table, strays, join.column, chosen, (one) => asked.has(one) && !rowsOf.has(one));
  const { repeatedAnswers: keep = 'error' } = options;
  const repeats = { keep, idColumn: join.column, dateOrder: beside.settings.dateOrder };
  dropRepeats(columns, rowsOf, asked, repeats);
  warnOfUnfinished(table, [...rowsOf.values()].flat(), join.column);

  // Someone who was given an arm and then left still counts among those assigned to it.
  const armColumns = columns.treatments.flatMap((treatment) => treatment.columns);
  const withArm = filledWithText(table, armColumns, rows);
  const isAnswered = new Set(answered);
  const abandoned = withArm.filter((row) => !isAnswered.has(row));
  for (const [person, own] of rowsByPerson(abandoned, join, asked)) {
    rowsOf.set(person, [...(rowsOf.get(person) ?? []), ...own].slice(0, asked.get(person)));
  }
  return { ...columns, rowsOf, answered: isAnswered, unasked };
}

/** Only the rows that would be used must have a status that bfm knows. */
function withoutUnfinished(
  table: Table,
  rows: readonly number[],
  isUsed: (row: number) => boolean,
): number[] {
  const completionOf = requireCompletion(table);
  const unknown = unknownStatusesIn(rows.filter(isUsed), completionOf);
  if (unknown.length > 0) {
    const who = counted(unknown.length, 'person', 'people');
    throw new InputError(`${describeUnknownStatuses(table, unknown, who)} ${REPLACE_STATUSES}`);
  }
  return rows.filter((row) => completionOf(row).state !== 'unfinished');
}

/** Qualtrics gives a score of 0 to someone who left at once, and that looks like any other answer. */
function warnOfUnfinished(table: Table, used: readonly number[], idColumn: number): void {
  const completionOf = findCompletion(table);
  if (!completionOf) return;
  const unknown = unknownStatusesIn(used, completionOf);
  if (unknown.length > 0) {
    const who = counted(unknown.length, 'person', 'people');
    table.warn(
      `${describeUnknownStatuses(table, unknown, who)} Their answers are used all the same.`,
    );
  }
  const rows = used
    .filter((row) => completionOf(row).state === 'unfinished')
    .map((row) => describeRow(table, row, idColumn));
  if (rows.length === 0) return;
  table.warn(
    `The fit uses ${counted(rows.length, 'answer')} from people who did not finish the survey: ${listSome(rows)}. ` +
      'A platform may fill in a score, such as 0, for someone who left. To leave them out, give --finished-only.',
  );
}

/** The caller names the unknown ids. This names the rows with none, and any clue to whose a row is. */
function warnOfLostIds(
  table: Table,
  strays: readonly number[],
  idColumn: number,
  chosen: Chosen,
  isAwaited: (person: string) => boolean,
): void {
  const lines = strays
    .filter((row) => table.text(row, idColumn) === '')
    .map((row) => String(table.line(row)));
  if (lines.length === 1) table.warn(`Left out line ${lines[0]}, which has no id.`);
  if (lines.length > 1) table.warn(`Left out lines ${lines.join(', ')}, which have no id.`);
  const clues = findClues(table, strays, isAwaited);
  if (clues.length === 0) return;
  const { finding, flag } = describeClues(table, clues, chosen);
  table.warn(
    `Some answers are left out for their id. ${finding} If that is who answered, correct the id, or give ${flag}.`,
  );
}

/** Opens the file, and finds its ids, its answers and its arms. */
async function openAnswers(beside: Beside, roster: Roster, options: OutcomeOptions) {
  const { outcome, treatment = [], id } = options;
  const keyNames = [...possibleNames(outcome), id, roster.idColumn, 'id'];
  const isKeyName = (name: string) => keyNames.some((key) => key && nameKey(key) === nameKey(name));
  const { table, rows } = await openBeside(beside, isKeyName);
  const named = findListed(table, outcome ?? [], '--outcome');
  const arms = findListed(table, treatment, '--treatment');
  if (named.some((column) => arms.includes(column))) {
    throw new InputError('--treatment and --outcome name the same column.');
  }
  const joining = { table, rows, flag: '--id', named: id, taken: [...named, ...arms] };
  const join = requireJoin(roster, joining);
  const outcomes = named.length > 0 ? named : [guessOutcomeColumn(table, join.column, arms)];
  const treatments = groupTreatments(table, arms, rows.filter(join.personOf));
  warnOfSharedNames(table, outcomes, rows);
  return { columns: { table, outcomes, treatments }, joining, join };
}

/** One column for each arm may well share a name. But so may two questions that have nothing in common. */
function warnOfSharedNames(
  table: Table,
  outcomes: readonly number[],
  rows: readonly number[],
): void {
  for (const column of outcomes) {
    const namesakes = table.findAll(table.names[column]);
    const fillsSeveral = (row: number) =>
      namesakes.filter((own) => table.text(row, own)).length > 1;
    // Warning only at the second column of a name gives one warning for each name that is shared.
    if (column !== namesakes.at(1) || !rows.some(fillsSeveral)) continue;
    table.warn(
      `${table.name} has ${namesakes.length} columns named ${quote(table.names[column])}, so the ` +
        'outcome is their mean. If you mean only one of them, rename it.',
    );
  }
}

function rowsByPerson(rows: readonly number[], join: Join, asked: Asked): Map<string, number[]> {
  return groupBy(rows, (row) => {
    const person = join.personOf(row);
    return person !== undefined && asked.has(person) ? person : undefined;
  });
}

interface RepeatRule {
  readonly keep: NonNullable<OutcomeOptions['repeatedAnswers']>;
  readonly idColumn: number;
  readonly dateOrder?: DateOrder;
}

/** Leaves each person with no more rows than the answers that were asked of them. */
function dropRepeats(
  columns: AnswerColumns,
  rowsOf: Map<string, number[]>,
  asked: Asked,
  { keep, idColumn, dateOrder }: RepeatRule,
): void {
  const { table } = columns;
  const allowed = (person: string) => asked.get(person) ?? 1;
  const repeats = [...rowsOf].filter(([person, own]) => own.length > allowed(person));
  const trials = describeTrials(
    columns,
    repeats.map(([, own]) => own),
    rowsOf.size,
  );
  if (trials && keep === 'error') throw new InputError(trials);
  if (trials) table.warn(`${trials} Kept only the ${keep} row of each person.`);

  const described = repeats.map(([, own]) => {
    const lines = own.map((row) => String(table.line(row)));
    return `${quote(table.text(own[0], idColumn))} answered ${own.length} times, on lines ${listSome(lines, 20)}`;
  });
  if (repeats.length > 0 && keep === 'error') {
    const most = allowed(repeats[0][0]);
    const completionOf = findCompletion(table);
    const hasUnfinished = repeats[0][1].some((row) => completionOf?.(row).state === 'unfinished');
    throw new InputError(
      `${table.name}: ${described[0]}, but was selected ${most === 1 ? 'once' : `${most} times`}. ` +
        'Give --repeated-answers first or --repeated-answers last.' +
        (hasUnfinished ? ' Or give --finished-only, since some of those rows are unfinished.' : ''),
    );
  }
  if (repeats.length > 0 && !trials) {
    const more = described.length > MOST_SHOWN ? '; and so on' : '';
    table.warn(
      `Kept the ${keep} answer of ${counted(repeats.length, 'person', 'people')}: ${described.slice(0, MOST_SHOWN).join('; ')}${more}.`,
    );
  }

  for (const [person, own] of repeats) {
    const most = allowed(person);
    const inTime = inOrderOfTime(table, own, dateOrder);
    rowsOf.set(person, keep === 'first' ? inTime.slice(0, most) : inTime.slice(-most));
  }
}

/**
 * A few people take a survey twice. If most have several different answers, the file has a row for
 * each trial or wave, and any one of those rows (the instructions, say) would be the wrong outcome.
 */
function describeTrials(
  { table, outcomes }: AnswerColumns,
  repeats: readonly (readonly number[])[],
  people: number,
): string | undefined {
  const answerIn = (row: number) => outcomes.map((column) => table.text(row, column)).join('\n');
  const varying = repeats.filter((own) => own.some((row) => answerIn(row) !== answerIn(own[0])));
  if (varying.length < 2 || 2 * varying.length <= people) return undefined;
  return (
    `${table.name} has several different answers from ${varying.length} of ${counted(people, 'person', 'people')}, ` +
    'so its rows seem to be trials. Give a file with one row for each person, such as their mean ' +
    'over the trials that count.'
  );
}

/**
 * If the panel's ids had repeats or blanks, the auction knew people by row number. The answers may
 * still hold the panel's ids, and then the id 17 would be taken for row 17. This gives the error for
 * that, unless the user named the column, it is called "row", or it matches another of the panel's.
 */
function doubtOfRowNumbers({ panel }: Roster, { table, named }: Joining, { column, via }: Join) {
  const unused = panel && unusedIdColumn(panel.reading);
  if (!unused) return undefined;
  const isNamedRow = nameKey(table.names[column]) === 'row';
  if (named !== undefined || via !== undefined || isNamedRow) return undefined;
  return (
    `the auction knew people by row number, not by its column ${quote(unused)}, so ${quote(table.names[column])} ` +
    `in ${table.name} could match the wrong people. Add a column "row", or name one of row numbers with --id.`
  );
}
