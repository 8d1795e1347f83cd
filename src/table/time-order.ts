// Which of one person's rows was begun first. The order of the file may not show it: Typeform lists
// the newest first, Qualtrics adds an abandoned response a week later, and anyone may sort a sheet.

import { DATE_ORDERS, type DateOrder } from '../settings/declarations.js';
import { quote } from '../text.js';
import {
  holdsDays,
  holdsMomentNumbers,
  holdsTimestamps,
  parseMomentNumber,
  parseTimestamp,
} from './cells/timestamps.js';
import { symbolKey } from './names.js';
import type { Table } from './table.js';

/** A name made only of these words, such as "Submission Date", dates the response. "Date of birth" does not. */
const WORDS_FOR_RESPONSE_TIME = new RegExp(
  '^(date|day|time|stamp|start(ed)?|beg[iu]n|open(ed)?|end(ed)?|finish(ed)?|complet(ed|ion)|submi(t|tted|ssion)|' +
    'created?|creation|recorded|received|sent|added|entry|response|survey|bid|at|on|of|utc|dd|mm|yyyy|' +
    'datum|zeit|stempel|fecha|data)+$',
);

/** A short name with one of these in it, such as "Session start" or "AcceptTime", says when a response began. */
const WORDS_FOR_START = /start|beg[iu]n|accept|open/;
const MOST_WORDS_FOR_START = 4;

/** A column that may say when each response was made. */
interface TimeColumn {
  readonly column: number;
  /** 2 if it is named as the response's start, 1 as another of its times, and otherwise 0. */
  readonly rank: number;
  /** The orders of day and month in which all its cells are real dates. Found when first needed. */
  fittingOrders?: readonly DateOrder[];
}

/** The times that one column gives to one person's rows, in the order of the file. Blanks are left out. */
type Timeline = readonly { readonly row: number; readonly time: number }[];

/** The columns that have had their warning. One is enough, however many people have several rows. */
const doubtedColumns = new WeakMap<Table, Set<number>>();

const knownColumns = new WeakMap<Table, readonly TimeColumn[]>();

/**
 * One person's rows, given in the order of the file, from the first that was begun to the last.
 *
 * One column decides. Of those that tell the rows apart, it is the one with the best name, and then
 * the one with the earliest time, since a response starts before it ends. With none, the file's order stands.
 *
 * `dateOrder` is the user's --date-order, for dates such as 03/04/2025.
 */
export function inOrderOfTime(
  table: Table,
  rows: readonly number[],
  dateOrder?: DateOrder,
): readonly number[] {
  if (rows.length < 2) return rows;
  const begun = timeColumnsOf(table)
    .map((times) => ({ ...times, ...readTimes(table, times, rows, dateOrder) }))
    .filter(({ timeline }) => timeline.some(({ time }) => time !== timeline[0].time))
    // A column with another name may be a question, such as a bedtime, and one with a blank tells less.
    .sort(
      (a, b) =>
        b.rank - a.rank ||
        b.timeline.length - a.timeline.length ||
        earliestIn(a.timeline) - earliestIn(b.timeline),
    )
    .at(0);
  if (!begun) {
    warnOfUnusedTimes(table, rows);
    return rows;
  }
  const { column, timeline, isAmbiguous } = begun;
  if (isAmbiguous) {
    warnOnce(
      table,
      column,
      `${table.samples(rows, column, 2)} could be ` +
        'day/month or month/day, so bfm cannot tell which came first and goes by the order of the ' +
        'rows. Give --date-order, or write the dates as YYYY-MM-DD.',
    );
    return rows;
  }
  warnOfMixedForms(table, column, timeline);
  // A row with no time stays where it is.
  const sorted = sortedByTime(timeline);
  const replacements = new Map(timeline.map(({ row }, place) => [row, sorted[place]]));
  return rows.map((row) => replacements.get(row) ?? row);
}

function timeColumnsOf(table: Table): readonly TimeColumn[] {
  const columns =
    knownColumns.get(table) ??
    table.columns
      .filter(
        (column) =>
          holdsTimestamps(table, column) ||
          holdsMomentNumbers(table, column) ||
          (namesResponseTime(table.names[column]) && holdsDays(table, column)),
      )
      .map((column) => ({ column, rank: rankOf(table.names[column]) }));
  knownColumns.set(table, columns);
  return columns;
}

function rankOf(name: string): number {
  const key = symbolKey(name);
  if (WORDS_FOR_START.test(key) && key.split('_').length <= MOST_WORDS_FOR_START) return 2;
  return Number(namesResponseTime(name));
}

function namesResponseTime(name: string): boolean {
  return WORDS_FOR_RESPONSE_TIME.test(symbolKey(name).replaceAll('_', ''));
}

/** The timeline is ambiguous if its order hangs on whether 03/04 is in March or in April. */
function readTimes(
  table: Table,
  times: TimeColumn,
  rows: readonly number[],
  given: DateOrder | undefined,
): { timeline: Timeline; isAmbiguous: boolean } {
  const { column } = times;
  const parsed = rows.map((row) => parseTimestamp(table.text(row, column)));
  const timelineIn = (order: DateOrder): Timeline =>
    rows.flatMap((row, k) => {
      const time = parsed[k]?.days[order] ?? parseMomentNumber(table.text(row, column));
      return time === undefined ? [] : [{ row, time }];
    });
  if (parsed.every((stamp) => stamp?.days.dmy === stamp?.days.mdy)) {
    return { timeline: timelineIn('dmy'), isAmbiguous: false };
  }

  // Other people's dates may show which number is the month.
  const fitting = (times.fittingOrders ??= ordersThatFit(table, column));
  const order = fitting.length === 1 ? fitting[0] : given;
  if (given && order !== given) {
    warnOnce(
      table,
      column,
      `--date-order ${given} does not fit the dates, so they are read the other way.`,
    );
  }
  if (order) return { timeline: timelineIn(order), isAmbiguous: false };
  const [dayFirst, monthFirst] = DATE_ORDERS.map(timelineIn);
  const isAmbiguous = sortedByTime(dayFirst).join() !== sortedByTime(monthFirst).join();
  return { timeline: dayFirst.length >= monthFirst.length ? dayFirst : monthFirst, isAmbiguous };
}

/** Warns of a column that seems to date the rows differently, but that bfm could not go by. */
function warnOfUnusedTimes(table: Table, rows: readonly number[]): void {
  // A short cell with a year and a day, such as "9 mai 2025 10:00", may be a date in an unknown form.
  const isLikeDate = (cell: string) =>
    parseTimestamp(cell) !== undefined ||
    (cell.length < 50 && /\b20\d\d\b/.test(cell) && /(?<!\d)\d\d?(?!\d)/.test(cell));
  const isTimeColumn = (k: number) => timeColumnsOf(table).some(({ column }) => column === k);
  const column = table.columns.find((k) => {
    const cells = rows.map((row) => table.text(row, k));
    const isDamaged = isTimeColumn(k) && !cells.some((cell) => table.missing.hasWord(cell));
    return new Set(cells).size > 1 && (isDamaged || cells.every(isLikeDate));
  });
  if (column === undefined) return;
  const samples = table.samples(rows, column, 2);
  const cause = rows.every((row) => parseTimestamp(table.text(row, column)))
    ? `bfm cannot tell whether ${samples} are the dates of the responses`
    : `bfm cannot read the times in ${samples}`;
  warnOnce(
    table,
    column,
    `${cause}, so it goes by the order of the rows. ` +
      'If the oldest is not listed first, call that column "Start date" and write it as YYYY-MM-DD HH:MM.',
  );
}

/** A spreadsheet may turn only some of a column's dates into its own numbers, such as 45726.375. */
function warnOfMixedForms(table: Table, column: number, timeline: Timeline): void {
  const rows = timeline.map(({ row }) => row);
  const numbers = rows.filter((row) => !parseTimestamp(table.text(row, column)));
  if (numbers.length === 0 || numbers.length === rows.length) return;
  warnOnce(
    table,
    column,
    `bfm cannot compare a bare number, such as ${table.sample(numbers[0], column)}, with the same person's ` +
      'dates, so it may take the wrong row for their first or last. Write every time as YYYY-MM-DD HH:MM.',
  );
}

function warnOnce(table: Table, column: number, doubt: string): void {
  const doubted = doubtedColumns.get(table) ?? new Set();
  if (!doubted.has(column))
    table.warn(`${table.name}, column ${quote(table.names[column])}: ${doubt}`);
  doubtedColumns.set(table, doubted.add(column));
}

function ordersThatFit(table: Table, column: number): DateOrder[] {
  const stamps = table.distinct(column).texts.flatMap((cell) => parseTimestamp(cell) ?? []);
  return DATE_ORDERS.filter((order) => stamps.every(({ days }) => days[order] !== undefined));
}

function earliestIn(timeline: Timeline): number {
  return timeline.reduce((earliest, { time }) => Math.min(earliest, time), Infinity);
}

function sortedByTime(timeline: Timeline): number[] {
  return timeline.toSorted((a, b) => a.time - b.time).map(({ row }) => row);
}
