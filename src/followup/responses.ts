// Turns the cells of the answers' file into each row's outcome and arms.

import { guessMark } from '../guess/notation.js';
import { mean, range } from '../math/pool.js';
import type { Settings } from '../settings/declarations.js';
import { asList, pasteable } from '../shell.js';
import { summarize } from '../study/encoding.js';
import { isYes, isYesOrNo, levelKey, readLevels } from '../table/cells/levels.js';
import { readNumbers, scanNumbers, unreadable } from '../table/cells/number-column.js';
import { numberWithEitherMark } from '../table/cells/numbers.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';
import type { AnswerColumns } from './answer-columns.js';
import {
  declinesToAnswer,
  labelledPoint,
  suspectScores,
  warnOfNonAnswers,
} from './scale-points.js';

/** Items are taken to be on different scales if one spans over this many times as much as another. */
const UNLIKE_SCALES = 5;

/** With more different words than this, a column is free text and no scale. */
const MOST_POINTS = 11;

const AS_NUMBERS = 'Write every answer as a number, or every one as yes or no. A blank is allowed.';

export interface AnswerNotation extends Pick<Settings, 'decimalMark'> {
  /** The words of the answers, lowest first. */
  readonly scale?: readonly string[];
}

/** What one row says. */
export interface RowResponse {
  /** NaN for no answer. */
  readonly outcome: number;
  /** For each column of the outcome, whether it has an answer. */
  readonly answeredItems: readonly boolean[];
  /** One for each treatment, with null for a blank. */
  readonly arms: readonly (string | null)[];
}

export interface Responses {
  readonly at: (row: number) => RowResponse;
  /** Whether the answers were written as yes and no, and each outcome is still one or the other. */
  readonly areYesOrNoWords: boolean;
  /** For each treatment, how its arms are spelt. */
  readonly spellings: readonly (readonly string[])[];
}

/**
 * The arms that are `known` from another table keep their spellings. If only some rows are `answered`,
 * the others give just their arms.
 */
export function readResponses(
  { table, outcomes, treatments, answered }: AnswerColumns & { answered?: ReadonlySet<number> },
  rows: readonly number[],
  notation: AnswerNotation,
  known: Responses['spellings'] = [],
): Responses {
  const answering = rows.filter((row) => answered?.has(row) ?? true);
  const items = outcomes.map((column) => readAnswers(table, column, answering, notation));
  warnOfUnlikeScales(
    table,
    outcomes,
    items.map(({ values }) => summarize(values, rows)),
  );
  const outcomeAt = (row: number) => {
    const given = items.map(({ values }) => values[row]).filter((value) => !Number.isNaN(value));
    return mean(given);
  };
  const arms = treatments.map(({ columns }, k) => readArms(table, columns, rows, known.at(k)));
  const isFraction = (row: number) => ![0, 1, NaN].includes(outcomeAt(row));
  return {
    at: (row) => ({
      outcome: outcomeAt(row),
      answeredItems: items.map(({ values }) => !Number.isNaN(values[row])),
      arms: arms.map(({ armAt }) => armAt(row)),
    }),
    areYesOrNoWords: items.some((item) => item.areYesOrNoWords) && !rows.some(isFraction),
    spellings: arms.map(({ levels }) => levels),
  };
}

/**
 * In the mean of an item from 1 to 5 and one from 0 to 100, the second drowns the first. Worse, if it
 * is skipped more often in one arm, that alone looks like a large effect.
 */
function warnOfUnlikeScales(
  table: Table,
  columns: readonly number[],
  spans: readonly { least: number; most: number }[],
): void {
  const items = spans
    .map(({ least, most }, k) => ({
      width: most - least,
      text: `${quote(table.names[columns[k]])} runs from ${least} to ${most}`,
    }))
    .filter(({ width }) => width > 0)
    .sort((a, b) => a.width - b.width);
  const narrowest = items[0];
  const widest = items[items.length - 1];
  if (items.length < 2 || widest.width <= UNLIKE_SCALES * narrowest.width) return;
  table.warn(
    `${narrowest.text}, but ${widest.text}. A mean of items on different scales can show an effect ` +
      'that is not there. Put them on one scale, or name only one with --outcome.',
  );
}

/** A row's arm is in whichever of the treatment's columns is filled. */
function readArms(
  table: Table,
  columns: readonly number[],
  rows: readonly number[],
  known: readonly string[] = [],
) {
  const byRow = new Map<number, string>();
  let levels = known;
  for (const column of columns) {
    table.checkCalculated(column, rows);
    const read = readLevels(table, column, rows, { known: levels });
    levels = read.levels;
    for (const row of rows) {
      if (!Number.isNaN(read.values[row])) byRow.set(row, levels[read.values[row]]);
    }
  }
  return { levels, armAt: (row: number) => byRow.get(row) ?? null };
}

/**
 * The rows with an answer in any of these columns. With no `scale` the answers are numbers, among
 * which "None" is a blank. On a scale it may be a point, so there it counts as an answer.
 */
export function filledAmong(
  table: Table,
  columns: readonly number[],
  rows: readonly number[],
  { scale }: AnswerNotation,
): number[] {
  const points = new Set(scale?.map(levelKey));
  const { missing } = table;
  const isBlank = (text: string) =>
    scale ? missing.hasText(text) && !points.has(levelKey(text)) : missing.hasWord(text);
  return rows.filter((row) => columns.some((column) => !isBlank(table.text(row, column))));
}

/** The rows with text in any of these columns, where a word such as "None" is no blank. */
export function filledWithText(
  table: Table,
  columns: readonly number[],
  rows: readonly number[],
): number[] {
  return filledAmong(table, columns, rows, { scale: [] });
}

/**
 * The rows that have an answer in this column, for a command that need not score the answers and so
 * has no --scale. The `doubtful` ones are among them: `fit` would stop at those, or warn of them.
 */
export function findAnswered(
  table: Table,
  column: number,
  rows: readonly number[],
): { answered: number[]; doubtful: number[] } {
  table.checkCalculated(column, rows);
  const textOf = (row: number) => table.text(row, column);
  const values = new Float64Array(table.rowCount).fill(NaN);
  const filled = filledAmong(table, [column], rows, {});
  for (const row of filled) {
    values[row] = labelledPoint(textOf(row)) ?? numberWithEitherMark(textOf(row));
  }
  const words = filled.filter((row) => Number.isNaN(values[row]));
  if (2 * words.length > filled.length) {
    const answered = filledWithText(table, [column], rows);
    // Words beside numbers, such as "no-show", are doubtful however many they are.
    const isMixed = words.length < filled.length;
    return {
      answered,
      doubtful: isMixed ? words : answered.filter((row) => declinesToAnswer(textOf(row))),
    };
  }
  const answered = filled.filter((row) => !table.missing.numbers.has(values[row]));
  const scored = answered.filter((row) => !Number.isNaN(values[row]));
  const suspects = suspectScores({ table, column, rows: scored, values });
  const isDoubtful = (row: number) => Number.isNaN(values[row]) || suspects.has(values[row]);
  return { answered, doubtful: answered.filter(isDoubtful) };
}

/** By row: the number, the place on the `scale`, 1 for yes and 0 for no, or NaN for a blank. */
function readAnswers(
  table: Table,
  column: number,
  rows: readonly number[],
  notation: AnswerNotation,
) {
  const { scale, decimalMark } = notation;
  table.checkCalculated(column, rows);
  const textOf = (row: number) => table.text(row, column);
  const filled = filledAmong(table, [column], rows, notation);
  const scored = (scoreOf: (text: string) => number) => {
    const values = new Float64Array(table.rowCount).fill(NaN);
    for (const row of filled) values[row] = scoreOf(textOf(row));
    return values;
  };
  if (scale) {
    const points = scale.map(levelKey);
    const values = scored((text) => 1 + points.indexOf(levelKey(text)));
    const others = filled.filter((row) => values[row] === 0);
    if (others.length === 0) return { values, areYesOrNoWords: false };
    const fix = 'Add it to --scale, or to --missing-codes if it is no answer.';
    throw unreadable({ table, column, others }, fix, 'point of the scale');
  }

  // A cell such as "7 - Very" gives its own number. The others are scanned as a column of numbers.
  const labelled = new Map<number, number>();
  for (const row of filled) {
    const point = labelledPoint(textOf(row));
    if (point !== undefined) labelled.set(row, point);
  }
  const unlabelled = rows.filter((row) => !labelled.has(row));
  const scan = scanNumbers(table, column, unlabelled);
  const wordRows = scan.others;
  const isMostlyWords = 2 * wordRows.length > filled.length - labelled.size;
  const fix = wordRows.length > 0 ? adviseOnWords(table, column, isMostlyWords) : AS_NUMBERS;

  // The column is one of yes and no if those words are at least as common as all other answers.
  const notYesOrNo = filled.filter((row) => !isYesOrNo(textOf(row)));
  const yesOrNoCount = wordRows.filter((row) => isYesOrNo(textOf(row))).length;
  if (yesOrNoCount > 0 && yesOrNoCount >= notYesOrNo.length) {
    if (notYesOrNo.length > 0)
      throw unreadable({ table, column, others: notYesOrNo }, fix, 'yes or a no');
    return { values: scored((text) => Number(isYes(text))), areYesOrNoWords: true };
  }

  const numbers = readNumbers(scan, decimalMark ?? guessMark(scan), fix);
  const values = new Float64Array(table.rowCount).fill(NaN);
  for (const row of unlabelled) values[row] = numbers[row];
  for (const [row, point] of labelled) values[row] = table.missing.numbers.has(point) ? NaN : point;
  const answered = filled.filter((row) => !Number.isNaN(values[row]));
  warnOfNonAnswers({ table, column, rows: answered, values });
  return { values, areYesOrNoWords: false };
}

/** What to do about words in a column of answers: make them numbers, missing codes or a scale. */
function adviseOnWords(table: Table, column: number, isMostlyWords: boolean): string {
  const rows = filledWithText(table, [column], range(table.rowCount));
  const texts = rows.map((row) => table.text(row, column));
  const words = [...new Map(texts.map((text) => [levelKey(text), text])).values()].sort();
  const declining = words.filter(declinesToAnswer);
  const points = words.filter((word) => !declining.includes(word));
  const advice = [
    (!isMostlyWords || points.length > MOST_POINTS) && AS_NUMBERS,
    declining.length > 0 &&
      `For words that are no answer, give ${pasteable('--missing-codes', asList(declining))}.`,
    points.length <= MOST_POINTS && adviseScale(points, isMostlyWords),
  ];
  return advice.filter((sentence) => sentence !== false).join(' ');
}

/** A word among numbers may as well be a slip, so no list is offered that would score it. */
function adviseScale(points: readonly string[], isMostlyWords: boolean): string {
  if (!isMostlyWords) {
    return "If words name some points of a scale, give every point, as in --scale 'Low,2,3,4,High'.";
  }
  return (
    'If these words are a scale, put them in order, lowest first and with any that nobody chose. ' +
    'This list is only alphabetical, so reorder it before you use it: ' +
    pasteable('--scale', asList(points))
  );
}
