// Turns a sheet into the cells of a CSV, so that they go through the same parsers as any others.
//
// A workbook stores bare numbers, each with a "format" such as `0.00%` or `yyyy-mm-dd` that says how
// it is shown. A "code" here is a number that serves as a label, such as P007 or 555-0100.

import { type CellObject, SSF, utils, type WorkBook, type WorkSheet } from '@e965/xlsx';
import { InputError } from '../../errors.js';
import { range } from '../../math/pool.js';
import { listSome, quote } from '../../text.js';
import { parseNumber } from '../cells/numbers.js';
import { Grid, type Remark } from '../grid.js';
import { checkLimit } from '../limits.js';
import { nameKey } from '../names.js';
import type { Hints, Source } from '../source.js';
import { CARRIAGE_RETURN, FONT_CHANGE, openWorkbook } from './workbook.js';

/** A cell as a CSV would hold it. Text is quoted, and nothing else is. */
type Shown = Remark & { readonly text: string };

const DAY_MS = 86_400_000;
/** The serial number of 1970-01-01, in each of Excel's two calendars. */
const EPOCHS = { 1900: 25_569, 1904: 24_107 };

/**
 * Reads the sheet that is `wanted`, by its name or number. Otherwise it reads the only visible sheet
 * with cells, or the only one with a column that the table should have, such as the bids.
 */
export function readSheet(
  source: Source,
  wanted: string | undefined,
  { isKeyName, warn }: Hints,
): { name: string; grid: Grid } {
  const file = source.name;
  const book = openWorkbook(source);
  const sheets = book.SheetNames.map((name, k) => ({
    name,
    isHidden: Boolean(book.Workbook?.Sheets?.at(k)?.Hidden),
    cells: Object.hasOwn(book.Sheets, name) ? book.Sheets[name] : undefined,
  })).filter(({ cells }) => (cells?.['!type'] ?? 'sheet') === 'sheet');
  const open = ({ name, cells }: (typeof sheets)[number]) => {
    if (cells) return { name, grid: gridOf(file, cells, cellReader(book, source)) };
    throw new InputError(`${file} has a damaged sheet, ${quote(name)}. Save it again.`);
  };
  const names = listSome(
    sheets.map(({ name, isHidden }) => quote(name) + (isHidden ? ' (hidden)' : '')),
    20,
  );
  if (wanted !== undefined) {
    const byName = sheets.find(({ name }) => nameKey(name) === nameKey(wanted));
    const sheet = byName ?? sheets.find((_, at) => String(at + 1) === wanted);
    if (sheet) return open(sheet);
    throw new InputError(`${file} has no sheet ${quote(wanted)}. Its sheets are ${names}.`);
  }
  if (sheets.length === 1) return open(sheets[0]);

  const visible = sheets.filter(({ isHidden }) => !isHidden);
  const filled = visible.map(open).filter(({ grid }) => grid.count > 0);
  const hasExpectedColumn = ({ grid }: { grid: Grid }) =>
    range(Math.min(50, grid.count)).some((record) => grid.texts(record).some(isKeyName));
  const tables = filled.length === 1 ? filled : filled.filter(hasExpectedColumn);
  if (tables.length !== 1) {
    throw new InputError(`${file} has several sheets (${names}). Choose one with --sheet.`);
  }
  if (filled.length > 1 || visible.length < sheets.length) {
    warn(`Read sheet ${quote(tables[0].name)} of ${file}. Choose another with --sheet.`);
  }
  return tables[0];
}

/** Goes by the cells that hold something, whatever range the sheet declares. */
function gridOf(file: string, sheet: WorkSheet, show: (cell: CellObject) => Shown | undefined) {
  const rows: (Shown | undefined)[][] = [];
  let width = 0;
  sheet['!data']?.forEach((cells, row) => {
    cells.forEach((cell, column) => {
      const shown = show(cell);
      if (!shown) return;
      width = Math.max(width, column + 1);
      checkLimit(file, 'cells', (row + 1) * width);
      (rows[row] ??= [])[column] = shown;
    });
  });
  // A cell merged downwards holds for each of its rows. Merged sideways, it is a title.
  for (const { s: first, e: last } of sheet['!merges'] ?? []) {
    const merged = rows.at(first.r)?.[first.c];
    rows.slice(first.r + 1, last.r + 1).forEach((below) => (below[first.c] = merged));
  }
  return gridOfRows(file, rows, width);
}

function gridOfRows(file: string, rows: readonly (Shown | undefined)[][], width: number): Grid {
  const withCodes = (cells: (Shown | undefined)[], columns: readonly number[]) =>
    cells.map((cell, k) => (cell?.asCode && columns.includes(k) ? asText(cell.asCode()) : cell));
  const textsOf = (row: number) =>
    Array.from({ length: row in rows ? width : 1 }, (_, k) => rows.at(row)?.[k]?.text ?? '');
  const lines = range(rows.length).map(textsOf);
  const grid = new Grid(file, Buffer.from(lines.join('\n')), {
    remarkOn: (row, column) => rows.at(row)?.[column],
    withCodesIn: (columns) =>
      gridOfRows(
        file,
        rows.map((cells) => withCodes(cells, columns)),
        width,
      ),
  });
  let end = 0;
  for (const texts of lines) {
    const ends: number[] = [];
    for (const text of texts) {
      end += Buffer.byteLength(text) + 1;
      ends.push(end);
    }
    grid.add(ends);
  }
  return grid;
}

/** Gives the function that turns a cell of this workbook into text, or into nothing if it is blank. */
function cellReader({ Workbook }: WorkBook, { roundsTimesDown }: Source) {
  const epoch = EPOCHS[Workbook?.WBProps?.date1904 ? 1904 : 1900];
  const toDate = (days: number) =>
    new Date((roundsTimesDown ? Math.floor : Math.round)((days - epoch) * DAY_MS));
  // A writer that leaves its formulas to Excel says so, and stores 0 for each.
  const { CalcPr } = Workbook as { CalcPr?: { fullCalcOnLoad?: string } };
  const awaitsCalculation = ['1', 'true'].includes(CalcPr?.fullCalcOnLoad ?? '');
  const readersByFormat = new Map<string, (value: number) => Shown>();
  return (cell: CellObject): Shown | undefined => {
    // SheetJS's types are z for a blank, b for a boolean, e for an error and n for a number.
    const { t: type, v: value = '', f: formula } = cell;
    const format = String(cell.z ?? '');
    if (formula !== undefined && (type === 'z' || (value === 0 && awaitsCalculation))) {
      return { text: '#FORMULA', isUncalculated: true };
    }
    if (type === 'z' || value === '') return undefined;
    if (type === 'b') return { text: value ? 'TRUE' : 'FALSE' };
    if (type === 'e') return asText(utils.format_cell(cell));
    if (type !== 'n') return readText(String(value), format);
    const readNumber = readersByFormat.get(format) ?? numberReader(format, toDate);
    readersByFormat.set(format, readNumber);
    return readNumber(Number(value));
  };
}

const asText = (text: string): Shown => ({ text: `"${text.replaceAll('"', '""')}"` });

/** A format can write round a text too: `"P"@` shows the text 102 as P102. */
function readText(stored: string, format: string): Shown | undefined {
  const parts = stored.replaceAll(CARRIAGE_RETURN, '\r').split(FONT_CHANGE);
  const text = parts.join('');
  if (text === '') return undefined;
  const addsLetters =
    format.includes('@') && !format.includes(';') && splitFormat(format).literal !== '';
  if (parts.length === 1 && !addsLetters) return asText(text);
  return {
    ...asText(text),
    ...(parts.length > 1 && { inFirstFont: parts[0] }),
    ...(addsLetters && { asCode: () => asShown(format, text) || text }),
  };
}

/** To the 15 digits that Excel shows: a formula's 0.30000000000000004 is 0.3. */
function digitsOf(value: number): string {
  const text = String(value);
  return text.length <= 15 || Number.isInteger(value) ? text : String(+value.toPrecision(15));
}

/** The format says whether a number is a date, a duration, money, a code or just a number. */
function numberReader(format: string, toDate: (days: number) => Date): (value: number) => Shown {
  const { pattern, literal } = splitFormat(format);
  const hasDateOrTime = /[ymdhs]/i.test(pattern);
  // Zeros after a point do not count, since in ss.00 they are fractions of a second.
  const hasDigits = /[#?]|^[^.]*0/.test(pattern);
  if (hasDateOrTime && !hasDigits) {
    const isDuration = pattern.includes('['); // As in [h]:mm, whose hours go past 24.
    const showsOnlyTime = /[hs]/i.test(pattern) && !/[yd]/i.test(pattern);
    // A format such as h:mm may be hiding a date, but no real date is in the calendar's first year.
    return (days) =>
      isDuration || (showsOnlyTime && days < 366)
        ? { text: digitsOf(Math.round(days * DAY_MS) / 60_000), unit: 'minutes' }
        : { text: (toDate(days).toJSON() || '#NUM!').replace('T00:00:00.000Z', '') };
  }
  // Whether the letters in "P"0 or 0"A" are part of a code depends on the column that they are in.
  const mayBeCode = literal !== '' && /^[0# -]*$/.test(pattern);
  const codeOf = (value: number) =>
    mayBeCode && Number.isInteger(value) ? () => asCode(format, value) : undefined;
  if (literal && parseNumber(`1 ${literal}`)?.currency) {
    return (value) => ({ text: `${digitsOf(value)} ${literal}`, asCode: codeOf(value) });
  }
  // A format that pads with zeros or puts a dash among the digits is for codes: "P"000, ###-####.
  const isCode = /^[^0#.%]*(0|#(?=.*-))[^.,%/?]*[0#]$/.test(pattern);
  return (value) => {
    const text = digitsOf(value);
    const shown = isCode ? asShown(format, value) : '';
    const showsAllDigits = shown.replace(/\D/g, '').endsWith(text);
    return showsAllDigits
      ? asText(shown)
      : { text, unit: literal || undefined, asCode: codeOf(value) };
  };
}

/** The word General outside quotes, as in `"P"General`. An even number of quotes then follow it. */
const UNQUOTED_GENERAL = /General(?=([^"]*"[^"]*")*[^"]*$)/gi;

function asCode(format: string, value: number): string {
  // The General format would round a long number, which could make two codes one.
  const exact = format.replace(UNQUOTED_GENERAL, '0');
  // SheetJS takes a last section with any @ in it, even that of an address, to be meant for text.
  const sections = exact.includes(';') ? exact : `${exact};@`;
  return asShown(sections, value) || digitsOf(value);
}

/** As Excel shows the value, or '' if SheetJS cannot apply the format. */
function asShown(format: string, value: number | string): string {
  try {
    return (SSF as { format(format: string, value: unknown): string }).format(format, value);
  } catch {
    return '';
  }
}

/** One piece of a format. */
const FORMAT_TOKEN = new RegExp(
  [
    /"(?<quoted>[^"]*)"/, // "kg"
    /\\(?<escaped>.)/, // \k
    /\[\$(?<currency>[^\]-]*)[^\]]*\]/, // [$€-407]
    /\[(?![hms]+\])[^\]]*\]/, // [Red] or [>100], but not the [h] of a duration
    /[_*]./, // Padding, such as _)
    /General|E[+-]/,
    /(?<bare>.)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gisu',
);

/** Spaces and punctuation at either end, and the ",-" that follows a whole amount of money. */
const DECORATION = /^[\s()+,.-]+|[\s()+,–-]+$|,-/gu;

/**
 * Splits a format, up to its first semicolon, into its placeholders and the words written round them.
 * `0.0"kg"` has the literal "kg", and the pattern "0.0" with a space for each of those letters.
 */
function splitFormat(format: string): { pattern: string; literal: string } {
  let pattern = '';
  let literal = '';
  for (const match of format.matchAll(FORMAT_TOKEN)) {
    const token: Partial<Record<string, string>> = match.groups ?? {};
    const { quoted, escaped, currency, bare = '' } = token;
    if (bare === ';') break;
    const words = quoted ?? escaped;
    if (words === undefined) {
      pattern += bare;
      literal += currency ?? bare.replace(/[\d#?.,@/]/, '');
    } else {
      // Dashes stay in the pattern, since they mark a code.
      pattern += words.replace(/[^-]/g, ' ');
      literal += words;
    }
  }
  return { pattern, literal: literal.replace(DECORATION, '') };
}
