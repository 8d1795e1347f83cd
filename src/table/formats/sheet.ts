// Turns a sheet into the cells of a CSV, so that they go through the same parsers as any others.

import { type CellObject, SSF, utils, type WorkBook, type WorkSheet } from '@e965/xlsx';
import { InputError } from '../../errors.js';
import { range } from '../../math/pool.js';
import { listSome, quote } from '../../text.js';
import { parseNumber } from '../cells/numbers.js';
import { Grid, type Remark } from '../grid.js';
import { checkLimit } from '../limits.js';
import { nameKey } from '../names.js';
import type { Hints, Source } from '../source.js';
import { FONT_CHANGE, openWorkbook, RETURN } from './workbook.js';

/** A cell as a CSV would hold it. Text is quoted, and nothing else is. */
type Shown = Remark & { readonly text: string };

const DAY_MS = 86_400_000;
/** The serial number of 1970-01-01, in each of Excel's two calendars. */
const EPOCHS = { 1900: 25_569, 1904: 24_107 };

/** The sheet that is named, or the only one in view that can be the table. */
export function readSheet(source: Source, wanted: string | undefined, { isKeyName, warn }: Hints) {
  const [file, book] = [source.name, openWorkbook(source)];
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
  const namesKey = ({ grid }: { grid: Grid }) =>
    range(Math.min(50, grid.count)).some((record) => grid.texts(record).some(isKeyName));
  const tables = filled.length === 1 ? filled : filled.filter(namesKey);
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
  for (const texts of lines) grid.add(texts.map((text) => (end += Buffer.byteLength(text) + 1)));
  return grid;
}

function cellReader({ Workbook }: WorkBook, { roundsTimesDown }: Source) {
  const epoch = EPOCHS[Workbook?.WBProps?.date1904 ? 1904 : 1900];
  const toDate = (days: number) =>
    new Date((roundsTimesDown ? Math.floor : Math.round)((days - epoch) * DAY_MS));
  // A writer that leaves its formulas to Excel says so, and stores 0 for each.
  const { CalcPr } = Workbook as { CalcPr?: { fullCalcOnLoad?: string } };
  const awaitsCalculation = ['1', 'true'].includes(CalcPr?.fullCalcOnLoad ?? '');
  const formats = new Map<string, (value: number) => Shown>();
  return (cell: CellObject): Shown | undefined => {
    const { t: type, v: value = '', f: formula, z: code = '' } = cell;
    if (formula !== undefined && (type === 'z' || (value === 0 && awaitsCalculation))) {
      return { text: '#FORMULA', isUncalculated: true };
    }
    if (type === 'z' || value === '') return undefined;
    if (type === 'b') return { text: value ? 'TRUE' : 'FALSE' };
    if (type === 'e') return asText(utils.format_cell(cell));
    if (type !== 'n') return readText(String(value), String(code));
    const format = formats.get(String(code)) ?? formatOf(String(code), toDate);
    formats.set(String(code), format);
    return format(Number(value));
  };
}

const asText = (text: string): Shown => ({ text: `"${text.replaceAll('"', '""')}"` });

/** A format can write round a text too: `"P"@` shows the text 102 as P102. */
function readText(stored: string, code: string): Shown | undefined {
  const parts = stored.replaceAll(RETURN, '\r').split(FONT_CHANGE);
  const text = parts.join('');
  if (text === '') return undefined;
  const hasLetters = code.includes('@') && !code.includes(';') && takeApart(code).literal !== '';
  if (parts.length === 1 && !hasLetters) return asText(text);
  return {
    ...asText(text),
    ...(parts.length > 1 && { inFirstFont: parts[0] }),
    ...(hasLetters && { asCode: () => asShown(code, text) || text }),
  };
}

/** To the 15 digits that Excel shows: a formula's 0.30000000000000004 is 0.3. */
function digitsOf(value: number): string {
  const text = String(value);
  return text.length <= 15 || Number.isInteger(value) ? text : String(+value.toPrecision(15));
}

/** A workbook stores bare numbers. A format says whether one is a date, a time, money or a code. */
function formatOf(code: string, toDate: (days: number) => Date): (value: number) => Shown {
  const { pattern, literal } = takeApart(code);
  if (/[ymdhs]/i.test(pattern) && !/[#?]|^[^.]*0/.test(pattern)) {
    const isClock = /[hs]/i.test(pattern) && !/[yd]/i.test(pattern);
    // A clock's format may only hide the date, and no real date is in the calendar's first year.
    return (days) =>
      pattern.includes('[') || (isClock && days < 366)
        ? { text: digitsOf(Math.round(days * DAY_MS) / 60_000), unit: 'minutes' }
        : { text: (toDate(days).toJSON() || '#NUM!').replace('T00:00:00.000Z', '') };
  }
  // Whether the letters in "P"0 or 0"A" are part of a code depends on the column that they are in.
  const mayBeCode = literal !== '' && /^[0# -]*$/.test(pattern);
  const codeOf = (value: number) =>
    mayBeCode && Number.isInteger(value) ? () => asCode(code, value) : undefined;
  if (literal && parseNumber(`1 ${literal}`)?.currency) {
    return (value) => ({ text: `${digitsOf(value)} ${literal}`, asCode: codeOf(value) });
  }
  // A code is padded with zeros, or has a dash among its digits: P007, 555-0100.
  const isCode = /^[^0#.%]*(0|#(?=.*-))[^.,%/?]*[0#]$/.test(pattern);
  return (value) => {
    const [text, shown] = [digitsOf(value), isCode ? asShown(code, value) : ''];
    const showsAllDigits = shown.replace(/\D/g, '').endsWith(text);
    return showsAllDigits
      ? asText(shown)
      : { text, unit: literal || undefined, asCode: codeOf(value) };
  };
}

function asCode(code: string, value: number): string {
  // The General format would round a long number, which could make two codes one.
  const exact = code.replace(/General(?=([^"]*"[^"]*")*[^"]*$)/gi, '0');
  // SheetJS takes a last section with any @ in it, even that of an address, to be meant for text.
  const sections = exact.includes(';') ? exact : `${exact};@`;
  return asShown(sections, value) || digitsOf(value);
}

function asShown(code: string, value: number | string): string {
  try {
    return (SSF as { format(code: string, value: unknown): string }).format(code, value);
  } catch {
    return '';
  }
}

/** The first section of a format code, as its placeholders and as the words written round them. */
function takeApart(code: string) {
  let [pattern, literal] = ['', ''];
  const tokens =
    /"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[(?![hms]+\])[^\]]*\]|[_*].|General|E[+-]|(.)/gisu;
  for (const match of code.matchAll(tokens)) {
    const [quoted, escaped, currency, bare = ''] = [1, 2, 3, 4].map((group) => match.at(group));
    if (bare === ';') break;
    pattern += (quoted ?? escaped)?.replace(/[^-]/g, ' ') ?? bare;
    literal += quoted ?? escaped ?? currency ?? bare.replace(/[\d#?.,@/]/, '');
  }
  return { pattern, literal: literal.replace(/^[\s()+,.-]+|[\s()+,–-]+$|,-/gu, '') };
}
