// Answers that are the points of a scale: their numbers, and those that may be no answer at all.

import type { Table } from '../table/table.js';
import { quote } from '../text.js';

/** "7 - Very", "7 (Very)" or "7=Very", but not "2-year degree". */
const NUMBER_FIRST = /^([+-]?\d+)(?:\s*[=:(]|\s+[-–—]|[-–—.)]\s)\s*\p{L}/u;

/** "Very - 7", "Very (7)" or "Very=7", but not "Covid-19", "More than 7" or "Age 18 - 24". */
const NUMBER_LAST = /^\p{L}\D*(?:(?:\s[-–—]\s|[=:])\s*([+-]?\d+)|\(([+-]?\d+)\))$/u;

/** What surveys write for "no answer": -1, -7 to -9, a repeated digit as in 66 or -999, and 97 or 998. */
const MISSING_CODE = /^(-[1789]|-?([6-9])\2+|-?9+[78])$/;

/** The usual ways to decline a question, in English, German, French, Spanish and Dutch. */
const DECLINING = [
  "(do ?n[o'’]?t|not) know|(can ?n?[o'’]?t|unable to) (say|tell|judge|choose|answer|remember)",
  "(prefer|rather|choose) not|not applicable|does ?n[o'’]?t apply$|no (opinion|answer|response|idea)",
  'refused?|declined?( to .*)?$|skipped|missing$|n/a|dk',
  'wei(ß|ss) (ich |es )?nicht|keine (angabe|antwort|meinung)',
  'ne sai[st] pas|sans (opinion|réponse)|no (lo )?s(é|abe)|no contesta|weet (ik |het )?niet',
];
const DECLINES = new RegExp(String.raw`(?<!\p{L})(${DECLINING.join('|')})(?!\p{L})`, 'iu');

/** The number of a point that is written with its label. Nothing, for any other text. */
export function labelledPoint(text: string): number | undefined {
  const match = NUMBER_FIRST.exec(text) ?? NUMBER_LAST.exec(text);
  return match ? Number(match.at(1) ?? match.at(2)) : undefined;
}

/** Whether a label such as "Don't know" declines to answer. */
export function declinesToAnswer(text: string): boolean {
  return DECLINES.test(text);
}

/** One column's answers, by row. `rows` are those that have one. */
export interface Scores {
  readonly table: Table;
  readonly column: number;
  readonly rows: readonly number[];
  readonly values: Float64Array;
}

/** The scores that may be codes for "no answer". */
export function suspectScores(scores: Scores): Set<number> {
  return new Set([...farCodes(scores), ...labelsOffTheScale(scores)]);
}

/** Two codes for "no answer" on a short scale can turn an effect round. */
export function warnOfNonAnswers(scores: Scores): void {
  const { table, column, rows, values } = scores;
  const suspects = suspectScores(scores);
  const odd = rows.filter((row) => suspects.has(values[row]));
  if (odd.length === 0) return;
  const { least, most } = spanOf(rows.map((row) => values[row]).filter((x) => !suspects.has(x)));
  const others = least < most ? `, as the others run from ${least} to ${most}` : '';
  // The flag replaces any codes that were given before, so those are named again.
  const codes = [...table.missing.numbers, ...suspects].join();
  table.warn(
    `In column ${quote(table.names[column])}, ${table.samples(odd, column)} may mean "no answer"${others}. ` +
      `If so, give --missing-codes ${codes}.`,
  );
}

function spanOf(numbers: readonly number[]): { least: number; most: number } {
  return {
    least: numbers.reduce((a, b) => Math.min(a, b), Infinity),
    most: numbers.reduce((a, b) => Math.max(a, b), -Infinity),
  };
}

/** Numbers such as 99 or -9 that lie far from all the others. */
function farCodes({ rows, values }: Scores): number[] {
  const numbers = [...new Set(rows.map((row) => values[row]))];
  const isLikeCode = (value: number) => MISSING_CODE.test(String(value));
  const { least, most } = spanOf(numbers.filter((value) => !isLikeCode(value)));
  // Far means beyond an end by more than the scale's length, as 99 is for answers from 1 to 7. If no
  // other answer is negative, a negative one need only be more than a step below, as -1 is there.
  const isFar = (value: number) => {
    const isFarAbove = value > 2 * most - least;
    const isFarBelow = value < 2 * least - most;
    const isOddNegative = least >= 0 && value < Math.min(0, least - 1);
    return isFarAbove || isFarBelow || isOddNegative;
  };
  return numbers.filter((value) => least < most && isLikeCode(value) && isFar(value));
}

/**
 * The points whose label declines to answer, as "6 - Don't know" does. In any language, a point is
 * also suspect if it lies just beyond the labelled end of a scale whose inner points are bare numbers:
 * the last of "1 - Low", 2, 3, 4, "5 - High" and "6 - Pas concerné".
 */
function labelsOffTheScale({ table, column, rows, values }: Scores): number[] {
  const labels = new Map<number, string>();
  for (const row of rows) {
    const text = table.text(row, column);
    if (labelledPoint(text) !== undefined) labels.set(values[row], text);
  }
  const points = new Set(rows.map((row) => values[row]));
  const { least, most } = spanOf([...points]);
  const isBare = (point: number) => points.has(point) && !labels.has(point);
  const isBeyondEnd = (point: number, inwards: number) =>
    labels.has(point + inwards) && isBare(point + 2 * inwards);
  return [...labels]
    .filter(
      ([point, label]) =>
        declinesToAnswer(label) ||
        (point === most && isBeyondEnd(point, -1)) ||
        (point === least && isBeyondEnd(point, 1)),
    )
    .map(([point]) => point);
}
