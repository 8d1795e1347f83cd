import { InputError } from '../../errors.js';
import { DATE_ORDERS, type DateOrder } from '../../settings/declarations.js';
import { quote } from '../../text.js';
import type { Table } from '../table.js';
import { entriesAmong, spreadOver } from './distinct.js';
import { type Fix, unreadable } from './number-column.js';

const MONTHS =
  'january february march april may june july august september october november december';
const DAY_MS = 86_400_000;

/** Hours east of Greenwich. */
const ZONES: Partial<Record<string, number>> = {
  WET: 0,
  BST: 1,
  CET: 1,
  CEST: 2,
  EET: 2,
  EEST: 3,
  JST: 9,
  AEST: 10,
  AEDT: 11,
  AST: -4,
  EST: -5,
  EDT: -4,
  CST: -6,
  CDT: -5,
  MST: -7,
  MDT: -6,
  PST: -8,
  PDT: -7,
};

/** The time at the end of a date: "T09:15:02.5Z", " 9:15 pm", ", 09:15 EST" or " 09:15 GMT+01:00". */
const TIME = new RegExp(
  String.raw`[T ,]+(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?` +
    String.raw`(Z|UTC|GMT|${Object.keys(ZONES).join('|')})?(?:([+-])(\d\d?):?(\d\d)?)?$`,
  'i',
);
/** 2024-03-14 or 2024/3/14. */
const YEAR_FIRST = /^(\d{4})([-/.])(\d{1,2})\2(\d{1,2})$/;
/** 14/03/2024, 3-14-24 or 14. 3. 2024. */
const YEAR_LAST = /^(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)$/;
/** 14th March 2024, 14-Mar-24 or 14MAR2024. */
const DAY_NAME_YEAR = /^(\d{1,2})(?:st|nd|rd|th|\.)?[- ]?([a-z]{3,9})\.?,?[- ]?(\d{4}|\d\d)$/i;
/** March 14th, 2024 or Mar. 14 2024. */
const NAME_DAY_YEAR = /^([a-z]{3,9})\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})$/i;

export interface ParsedDate {
  /** Days since 1970-01-01, for each order of day and month in which the cell is a real date. */
  readonly days: Readonly<Record<DateOrder, number | undefined>>;
  /** Whether the year has two digits, so that its century is a guess. */
  readonly hasShortYear: boolean;
  /** As in GMT+1 or EST. Google Forms stamps a response so, and such a column is seldom a feature. */
  readonly hasNamedZone: boolean;
}

/** Reads a date in any of the forms above, perhaps with a weekday before it and a time after it. */
export function parseDate(cell: string): ParsedDate | undefined {
  // The shortest date is like 1/1/24.
  if (cell.length < 6 || cell.length > 60) return undefined;
  const text = cell.replace(/\s+/g, ' ').replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, '');
  const time = TIME.exec(text);
  const parts = splitDate(time ? text.slice(0, time.index) : text);
  if (!parts) return undefined;
  const { year, month, day, maySwap } = parts;
  const dmy = dayNumber(year, +month, +day, time);
  const mdy = maySwap ? dayNumber(year, +day, +month, time) : dmy;
  if (dmy === undefined && mdy === undefined) return undefined;
  // A bare GMT or UTC does not count. The first release read such times as dates, and record/releases/
  // uses this test to find those that it could not read.
  const hasNamedZone = /(GMT|UTC)[+-]|\b(?!GMT)[A-Z]{2,3}T$/.test(text);
  return { days: { dmy, mdy }, hasShortYear: year.length < 4, hasNamedZone };
}

function splitDate(date: string) {
  let parts = YEAR_FIRST.exec(date);
  if (parts) return { year: parts[1], month: parts[3], day: parts[4] };
  parts = DAY_NAME_YEAR.exec(date);
  if (parts) return { year: parts[3], month: monthOf(parts[2]), day: parts[1] };
  parts = NAME_DAY_YEAR.exec(date);
  if (parts) return { year: parts[3], month: monthOf(parts[1]), day: parts[2] };
  parts = YEAR_LAST.exec(date);
  // Where dates are written with points, the day comes first.
  return parts && { year: parts[4], month: parts[3], day: parts[1], maySwap: parts[2] !== '.' };
}

function monthOf(name: string): number {
  return 1 + MONTHS.split(' ').findIndex((month) => month.startsWith(name.toLowerCase()));
}

function dayNumber(yearText: string, month: number, day: number, time: string[] | null) {
  const written = Number(yearText);
  const year = yearText.length === 4 ? written : written + (written < 30 ? 2000 : 1900);
  const date = new Date(Date.UTC(year, month - 1, day));
  const isReal = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return isReal ? date.getTime() / DAY_MS + (time ? fractionOfDay(time) : 0) : undefined;
}

function fractionOfDay(time: readonly (string | undefined)[]): number {
  const [, hours, minutes, seconds = 0, amOrPm, name = '', sign, zoneHours = 0, zoneMinutes = 0] =
    time;
  const hour = amOrPm ? (Number(hours) % 12) + (/p/i.test(amOrPm) ? 12 : 0) : Number(hours);
  const offset = (sign === '-' ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  const zone = offset + 60 * (ZONES[name.toUpperCase()] ?? 0);
  return (60 * hour + Number(minutes) - zone + Number(seconds) / 60) / 1440;
}

/** The different cells of a column among some rows, as dates; null if missing. */
function scanDates(table: Table, column: number, rows: readonly number[]) {
  const distinct = table.distinct(column);
  const readings = distinct.texts.map((text) =>
    table.missing.hasWord(text) ? null : parseDate(text),
  );
  const dates = entriesAmong(distinct, rows).flatMap((entry) => {
    const reading = readings[entry];
    return reading ? { ...reading, row: distinct.firstRows[entry] } : [];
  });
  return { distinct, readings, dates };
}

/** The order of day and month that fits the whole column. If both fit, they must give the same dates. */
export function settleDateOrder(
  table: Table,
  column: number,
  rows: readonly number[],
  given?: DateOrder,
): DateOrder {
  const { dates } = scanDates(table, column, rows);
  const where = `${table.name}, column ${quote(table.names[column])}`;
  const misfit = (order: DateOrder) => dates.find(({ days }) => days[order] === undefined);
  const allowed = given ? [given] : DATE_ORDERS;
  const orders = allowed.filter((order) => !misfit(order));
  if (orders.length === 0) {
    const faults = allowed.map(
      (order) => `${table.sample(misfit(order)?.row ?? 0, column)} is not ${order}`,
    );
    throw new InputError(`${where}: ${faults.join(', and ')}. Write the dates as YYYY-MM-DD.`);
  }
  const ambiguous = dates.find(({ days }) => days.dmy !== days.mdy);
  if (orders.length > 1 && ambiguous) {
    throw new InputError(
      `${where}: ${table.sample(ambiguous.row, column)} could be day/month or month/day. ` +
        'Say which with --date-order dmy or --date-order mdy.',
    );
  }
  return orders[0];
}

/** Days by row, with NaN where they are missing. Any other cell is an error that ends with `fix`. */
export function readDates(
  table: Table,
  column: number,
  rows: readonly number[],
  order: DateOrder,
  fix: Fix,
): Float64Array {
  const { distinct, readings, dates } = scanDates(table, column, rows);
  // NaN already means missing, so Infinity marks a cell that is no date.
  const days = readings.map((date) => (date === null ? NaN : (date?.days[order] ?? Infinity)));
  const values = spreadOver(distinct, rows, days);
  const others = rows.filter((row) => values[row] === Infinity);
  if (others.length > 0) throw unreadable({ table, column, others }, fix, 'date');
  const isGuessed = dates.some(({ hasShortYear }) => hasShortYear);
  const name = quote(table.names[column]);
  if (isGuessed) table.warn(`Two-digit years in column ${name} were read as 1930 to 2029.`);
  return values;
}
