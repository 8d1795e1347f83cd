// Dates with times of day, as survey platforms stamp them on each response.
//
// `parseDate` says which cells can be the values of a feature, and saved results rest on that. A
// stamp is only recognised and compared, so many more spellings are taken here. Each is respelled
// in a form that `parseDate` reads.

import type { DateOrder } from '../../settings/declarations.js';
import { symbolKey } from '../names.js';
import type { Table } from '../table.js';
import { parseDate } from './dates.js';

export interface Timestamp {
  /** Days since 1970-01-01, for each order of day and month in which the cell is a real date. */
  readonly days: Readonly<Record<DateOrder, number | undefined>>;
  /** False for a bare date, and for the 00:00:00 that databases write after one. */
  readonly hasTimeOfDay: boolean;
}

const LONGEST_STAMP = 100;

/** How many filled cells of a column show whether it holds timestamps. */
const SAMPLE_SIZE = 200;

/** Spellings that are rewritten before the clock is looked for. */
const RESPELLINGS: readonly [spelling: RegExp, plain: string][] = [
  // 20240301T091502Z
  [/^(\d{4})(\d\d)(\d\d)[T_ -](\d\d):?(\d\d):?(\d\d)/, '$1-$2-$3 $4:$5:$6'],
  // 2024年3月1日, and the Korean and Hungarian 2024. 3. 1.
  [/^(\d{4})[年년.] ?(\d\d?)[月월.] ?(\d\d?)[日일. ]/, '$1-$2-$3 '],
  // Chinese, Japanese and Korean put their AM and PM before the clock.
  [/ ?(?:上午|午前|오전) ?([\d:]+)/, ' $1 am'],
  [/ ?(?:下午|午後|오후) ?([\d:]+)/, ' $1 pm'],
  // Google Forms puts them after it.
  [/上午|午前|오전/, 'am'],
  [/下午|午後|오후/, 'pm'],
  // PsychoPy's 2024-03-01_09h15.02.123, and 1.3.2024 9.15.02
  [/[T_ ](\d\d?)[h.-](\d\d)[m.-](\d\d)(?=$|[., Z+])/, ' $1:$2:$3'],
  [/[_ ](\d\d?)[h.](\d\d)$/, ' $1:$2'],
  // SAS's 01MAR2024:09:15:02
  [/(?<=\d{4}|[a-z]{3}\d\d):(?=\d\d:\d\d:)/i, ' '],
  // JavaScript ends with the name of the zone, as in GMT+0100 (Central European Time).
  [/ ?(\(.*\)|\[.*\])$/, ''],
  // A zone that is named for a place, such as Europe/London.
  [/ [A-Z][a-z]+(\/[A-Z][\w-]+)+$/, ''],
  // The words round a clock, as in "1 May 2024 at 9:15" and "1.5.2024 um 9:15 Uhr".
  [/ (at|um|à|a las|às|klo|kl\.?|-|@) (?=\d\d?:)| Uhr\b/gi, ' '],
  // "p.m." and "p. m."
  [/\b([ap])\. ?m\.?/i, '$1m'],
];

/**
 * A time of day with any zone, such as "9:15 PM", "T09:15:02.123Z" or "09:15:02 GMT+0100". It may
 * stand anywhere: MTurk writes "Fri Mar 01 09:15:02 PST 2024".
 */
const CLOCK = new RegExp(
  String.raw`(?:^|[T_ ,]+)(?<hours>\d\d?):(?<minutes>\d\d?)(?::(?<seconds>\d\d?)(?:[.,:](?<fraction>\d+))?)?` +
    String.raw` ?(?<amOrPm>[AaPp][Mm]\b)? ?(?<zone>Z\b|UTC|[A-Z]{1,4}T\b|MES?Z|MSK)? ?(?<offset>[+-]\d\d?(?::?\d\d)?(?![\d/.-]))?`,
);

/** The clock of a stamp in any language: 9:15 or 09:15:02. */
const ANY_CLOCK = /\d\d?:\d\d(:\d\d)?/;
/** 0:00, 00:00:00 or 12:00, which may only be what a program writes after a bare date. */
const ANY_MIDNIGHT = /(?<![\d:])(0?0|12):00(:00)?(?![\d:])/;

/** "sábado, 9 de mayo de 2025 a las 10:00 p. m." has this many. */
const MOST_WORDS = 8;

export function parseTimestamp(cell: string): Timestamp | undefined {
  if (cell.length > LONGEST_STAMP || !/\d\D+\d/.test(cell)) return undefined;
  let text = cell.replace(/\s+/g, ' ');
  for (const [spelling, plain] of RESPELLINGS) text = text.replace(spelling, plain);
  const clock: Partial<Record<string, string>> = CLOCK.exec(text)?.groups ?? {};
  const { hours = '0', minutes = '0', seconds = '0', fraction = '0' } = clock;
  const { amOrPm = '', zone = '', offset = '' } = clock;

  const date = text.replace(CLOCK, ' ').replace(/^[ ,]+|[ ,]+$/g, '');
  const time = `${hours}:${minutes.padStart(2, '0')}:${seconds.padStart(2, '0')}.${fraction}${amOrPm}`;
  // A zone that bfm does not know is passed over, since the stamps of one column share it.
  const parsed =
    parseDate(`${date} ${time} ${zone}${offset}`) ?? parseDate(`${date} ${time} ${offset}`);
  if (!parsed) return undefined;
  // 00:00:00.0 or 12:00:00.0am
  const isMidnight = /^(0+|12(?=.*am)):00:00\.0+(am)?$/i.test(time);
  return { days: parsed.days, hasTimeOfDay: !isMidnight };
}

/**
 * Whether a cell has the shape of a stamp, though bfm cannot read it: a day, a year and a clock with a
 * few words among them, as in "samedi 9 mai 2025 à 10:00". A sentence has more words before its date.
 */
function isUnreadTimestamp(cell: string): boolean {
  if (cell.length > LONGEST_STAMP || !ANY_CLOCK.test(cell)) return false;
  const hasDigitAfterOneWordAtMost = /^[\p{L}\p{M}-]*[.,]* ?\d/u.test(cell);
  if (!hasDigitAfterOneWordAtMost) return false;
  const date = cell.replace(ANY_CLOCK, ' ');
  const words = date.match(/[\p{L}\p{M}]+/gu) ?? [];
  const hasYear = /(?<!\d)20\d\d(?!\d)/.test(date);
  const hasDay = /(?<!\d)\d\d?(?!\d)/.test(date);
  return hasYear && hasDay && words.length <= MOST_WORDS && !parseTimestamp(cell);
}

/** Whether most of a column's filled cells are dates, and some of those have a time of day. */
export function holdsTimestamps(table: Table, column: number): boolean {
  if (2 * table.plain[column].count > table.rowCount) return false;
  const sample = sampleOf(table, column);
  const stamps = sample.flatMap((cell) => parseTimestamp(cell) ?? []);
  const unread = sample.filter(isUnreadTimestamp);
  const hasTimes =
    stamps.some(({ hasTimeOfDay }) => hasTimeOfDay) ||
    unread.some((cell) => !ANY_MIDNIGHT.test(cell));
  return hasTimes && 2 * (stamps.length + unread.length) > sample.length;
}

/**
 * Names that show a column's numbers to be moments in time, as `symbolKey` spells them: `submit_date`,
 * `timestamp`, `start_time` or `updated_at`. `time_taken` is a duration, and does not match.
 */
const MOMENT_NAME =
  /(date|stamp|(accept|start|end|submit|submission|completion)_?time|started|submitted|created)(_|$)|(^|_)(date|at|start|beginn?)(_|$)/;

/** The years from 2010 to about 2060 as Excel's days, and as Unix's seconds and milliseconds. */
const MOMENT_RANGES = [
  { least: 40_179, most: 58_440 },
  { least: 1.26e9, most: 2.84e9 },
  { least: 1.26e12, most: 2.84e12 },
];

/** A moment as a bare number, such as 45786.4167 or 1746784800. A later moment has a larger one. */
export function parseMomentNumber(cell: string): number | undefined {
  const value = /^\d+([.,]\d+)?$/.test(cell) ? Number(cell.replace(',', '.')) : NaN;
  return MOMENT_RANGES.some(({ least, most }) => value >= least && value <= most)
    ? value
    : undefined;
}

/** Whether a column holds timestamps that have lost their format, as they do on a trip through Excel. */
export function holdsMomentNumbers(table: Table, column: number): boolean {
  if (!MOMENT_NAME.test(symbolKey(table.names[column]))) return false;
  const sample = sampleOf(table, column);
  // Five digits with no fraction are a day, with no time.
  const hasTimes = sample.some((cell) => cell.length > 5);
  return hasTimes && sample.every((cell) => parseMomentNumber(cell) !== undefined);
}

/** Whether most of a column's filled cells are dates, in words or as numbers. They need no time of day. */
export function holdsDays(table: Table, column: number): boolean {
  const sample = sampleOf(table, column);
  const dates = sample.filter((cell) => parseTimestamp(cell) ?? parseMomentNumber(cell));
  return 2 * dates.length > sample.length;
}

/** The first filled cells of a column. */
export function sampleOf(table: Table, column: number): string[] {
  const sample: string[] = [];
  for (let row = 0; row < table.rowCount && sample.length < SAMPLE_SIZE; row++) {
    const cell = table.text(row, column);
    if (cell !== '' && !table.missing.hasWord(cell)) sample.push(cell);
  }
  return sample;
}
