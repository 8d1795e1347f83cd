// Which of one person's rows came first. Most platforms list the oldest response first, but
// Typeform lists the newest first, and anyone may sort a sheet.

import { DATE_ORDERS, type DateOrder } from '../settings/declarations.js';
import { quote } from '../text.js';
import {
  holdsMomentNumbers,
  holdsTimestamps,
  parseMomentNumber,
  parseTimestamp,
} from './cells/timestamps.js';
import type { Table } from './table.js';

/** A row, with the time that one column gives it. */
interface TimedRow {
  readonly row: number;
  readonly time: number;
}

/** A column of timestamps, or "stamps" for short. */
interface StampColumn {
  readonly column: number;
  /** The orders of day and month in which all its cells are real dates. Found when first needed. */
  fittingOrders?: readonly DateOrder[];
}

const knownColumns = new WeakMap<Table, readonly StampColumn[]>();

/**
 * One person's rows, given in the order of the file, from the earliest to the latest.
 *
 * The order of the file stands unless every column of timestamps contradicts it. So a response that
 * was started first and submitted last stays where it is. A column that cannot tell these rows apart,
 * because it is blank or has one time for all of them, has no say.
 *
 * `dateOrder` is the user's --date-order, for stamps such as 03/04/2025 10:00.
 */
export function inOrderOfTime(
  table: Table,
  rows: readonly number[],
  dateOrder?: DateOrder,
): readonly number[] {
  if (rows.length < 2) return rows;
  const timelines = stampColumnsOf(table)
    .map((stamps) => timelineOf(table, stamps, rows, dateOrder))
    .filter((timeline) => timeline.some(({ time }) => time !== timeline[0].time));
  if (timelines.length === 0) warnOfUnreadStamps(table, rows);
  if (timelines.length === 0 || !timelines.every(goesBackInTime)) return rows;

  // The first of the columns with the fewest blanks decides. A row that it has no time for stays put.
  const [fullest] = timelines.toSorted((a, b) => b.length - a.length);
  const sorted = sortedByTime(fullest);
  const replacements = new Map(fullest.map(({ row }, place) => [row, sorted[place]]));
  return rows.map((row) => replacements.get(row) ?? row);
}

function stampColumnsOf(table: Table): readonly StampColumn[] {
  const columns =
    knownColumns.get(table) ??
    table.columns
      .filter((column) => holdsTimestamps(table, column) || holdsMomentNumbers(table, column))
      .map((column) => ({ column }));
  knownColumns.set(table, columns);
  return columns;
}

/** Those of the rows that have a time in this column, in the order of the file. */
function timelineOf(
  table: Table,
  stamps: StampColumn,
  rows: readonly number[],
  given: DateOrder | undefined,
): TimedRow[] {
  const { column } = stamps;
  const parsed = rows.map((row) => parseTimestamp(table.text(row, column)));
  const timelineIn = (order: DateOrder): TimedRow[] =>
    rows.flatMap((row, k) => {
      const time = parsed[k]?.days[order] ?? parseMomentNumber(table.text(row, column));
      return time === undefined ? [] : [{ row, time }];
    });
  const dayFirst = timelineIn('dmy');
  const monthFirst = timelineIn('mdy');
  if (sortedByTime(dayFirst).join() === sortedByTime(monthFirst).join()) return dayFirst;

  // It matters here whether 03/04 is in March or in April, which other people's stamps may show.
  const fitting = (stamps.fittingOrders ??= ordersThatFit(table, column));
  const order = fitting.length === 1 ? fitting[0] : given;
  if (order) return timelineIn(order);
  table.warn(
    `${table.name}, column ${quote(table.names[column])}: ${table.samples(rows, column, 2)} could be ` +
      'day/month or month/day, so bfm cannot tell which came first and goes by the order of the ' +
      'rows. Give --date-order, or write the dates as YYYY-MM-DD.',
  );
  // Times that follow the order of the file make this column agree with it, so that order stands.
  return rows.map((row, place) => ({ row, time: place }));
}

/** A short cell with a year and a clock, such as "9 mai 2025 10:00", may be a stamp in an unknown form. */
function warnOfUnreadStamps(table: Table, rows: readonly number[]): void {
  const isUnread = (cell: string) =>
    cell.length < 50 && /\b20\d\d/.test(cell) && /\d:\d\d/.test(cell) && !parseTimestamp(cell);
  // One person's stamps may be in a month that is spelt as in English, and in one that is not.
  const hidesOrder = (cells: readonly string[]) =>
    cells.some(isUnread) && cells.every((cell) => isUnread(cell) || parseTimestamp(cell));
  const column = table.columns.find((k) => hidesOrder(rows.map((row) => table.text(row, k))));
  if (column === undefined) return;
  table.warn(
    `${table.name}, column ${quote(table.names[column])}: bfm cannot read the times in ` +
      `${table.samples(rows, column, 2)}, so it goes by the order of the rows. If the oldest is ` +
      'not listed first, write them as YYYY-MM-DD HH:MM.',
  );
}

function ordersThatFit(table: Table, column: number): DateOrder[] {
  const stamps = table.distinct(column).texts.flatMap((cell) => parseTimestamp(cell) ?? []);
  return DATE_ORDERS.filter((order) => stamps.every(({ days }) => days[order] !== undefined));
}

function goesBackInTime(timeline: readonly TimedRow[]): boolean {
  return timeline.some(({ time }, k) => k > 0 && time < timeline[k - 1].time);
}

function sortedByTime(timeline: readonly TimedRow[]): number[] {
  return timeline.toSorted((a, b) => a.time - b.time).map(({ row }) => row);
}
