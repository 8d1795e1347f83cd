// Where the table lies in its file: below any titles, and above any footnotes. A "record" is one row of
// the file's cells, be it a title, the header, data or a note.

import { isUtf8 } from 'node:buffer';
import { InputError, type Warn } from '../errors.js';
import { dialectOf, type Settings, type TableFlag } from '../settings/declarations.js';
import { hiddenPerson } from '../study/bids.js';
import { findMarkers, findPeople } from '../study/people.js';
import { type Marker, type ReadTable, rolesOf } from '../study/reading.js';
import { parseNumber } from '../table/cells/numbers.js';
import { declaredDelimiter, mostCommon } from '../table/formats/csv.js';
import { type Dialect, readGrid } from '../table/formats/index.js';
import type { Grid } from '../table/grid.js';
import { filled, filledRecords, type Layout, spanOf, withoutComments } from '../table/layout.js';
import { symbolKey } from '../table/names.js';
import { isHeaderOfExport } from '../table/own-export.js';
import { IMPORT_ID, platformsOf } from '../table/platforms.js';
import type { Hints, Source } from '../table/source.js';
import { Table } from '../table/table.js';
import { findRespelledWithheld } from '../table/withheld.js';
import { listSome, quote } from '../text.js';
import { findCodeColumns } from './codes.js';
import { warnOfDatesWithPoints } from './date-order.js';

/** How far down the header is looked for. */
const SEARCH_DEPTH = 200;

/** Opens a file, and finds its header and the data rows below that. */
export async function guessTable(
  source: Source,
  given: Dialect,
  settings: Settings,
  hints: Hints & { readonly mayBeExport?: boolean },
): Promise<Table> {
  const { grid, dialect } = await readGrid(source, given, hints);
  const { warn } = hints;
  const hasSepLine = !grid.typed && declaredDelimiter(grid.bytes) !== undefined;
  const records = filledRecords(grid).slice(Number(hasSepLine));
  if (records.length === 0) {
    throw new InputError(`${grid.name} is empty. It needs a header row, then one row per person.`);
  }

  // 1. Find the header, below any titles.
  const headerAt = findHeader(grid, records.slice(0, SEARCH_DEPTH), hints);
  const header = records[headerAt];
  const names = grid.texts(header);

  // 2. The data are what follows, less comments, further header rows and footnotes.
  const below = withoutComments(grid, records.slice(headerAt + 1), names.length);
  const headers = findExtraHeaders(grid, names, below);
  const rows = withoutFootnotes(grid, below.slice(headers.extraHeaders), names.length, warn);
  const layout = {
    ...dialect,
    headerLine: grid.line(header),
    ...headers,
    ...(hasRowNames(grid, header, rows, dialect) && { rowNames: true }),
    ...findShortRows(grid, header, rows, warn),
    lastLine: grid.line(rows.at(-1) ?? header),
    ...findWithheld(source, grid, warn),
    ...(hints.mayBeExport && isHeaderOfExport(names) && { isExport: true as const }),
  };

  // 3. In a workbook, read codes such as "P102" as they are shown. Finding them takes a first table.
  const tableOf = (full: Layout) => new Table(grid, full, settings.missingCodes, warn);
  const plain = tableOf(layout);
  const codeColumns = source.readsCodesAsNumbers ? [] : findCodeColumns(plain, settings);
  const table = codeColumns.length > 0 ? tableOf({ ...layout, codeColumns }) : plain;
  table.matchesMarkersExactly = source.matchesMarkersExactly ?? false;
  warnOfDatesWithPoints(table, settings.dateOrder);
  return table;
}

/**
 * Finds unusual spellings, such as "Data expired", of what Prolific writes for an answer that it
 * withholds.
 */
function findWithheld(source: Source, grid: Grid, warn: Warn): Pick<Layout, 'withheld'> {
  const withheld = findRespelledWithheld(grid);
  if (withheld.length === 0) return {};
  if (!source.matchesMarkersExactly) return { withheld };
  warn(
    `${grid.name} has ${listSome(withheld.map(quote))} in place of answers. The earlier bfm that made ` +
      'the plan took that for an answer, so it still counts as one. If no bids are in yet, make a new plan.',
  );
  return {};
}

/** Some platforms put more header rows under the names: the questions' wording, or the options. */
function findExtraHeaders(grid: Grid, names: readonly string[], below: readonly number[]) {
  const importIds = below.slice(0, 2).findIndex((record) => isImportIdRow(grid, record));
  if (importIds >= 0 || below.length < 2) return { extraHeaders: importIds + 1 };
  const cells = grid.texts(below[0]);
  // SurveyMonkey's second header has a blank id, but so might a person. Only the header has words such
  // as "Response", or an option under a column with no name.
  const isWording = (cell: string, column: number) =>
    cell !== '' && !parseNumber(cell) && (names[column] === '' || /response$/i.test(cell));
  const platform = platformsOf(names).find(({ signature, secondHeader }) => {
    const own = cells[names.findIndex((name) => signature.test(symbolKey(name)))];
    return secondHeader?.test(own) && (own !== '' || cells.some(isWording));
  });
  return { extraHeaders: platform ? 1 : 0, ...(platform?.namesOptions && { namesOptions: true }) };
}

/** Drops lone cells of prose at the very end, such as "Source: panel survey". */
function withoutFootnotes(grid: Grid, records: number[], width: number, warn: Warn): number[] {
  let end = records.length;
  for (; end > 1 && width > 1; end--) {
    const record = records[end - 1];
    const cells = filled(grid.texts(record));
    const isSetApart = record - records[end - 2] > 1;
    const isProse = /\p{L}.*(:|\s.*\s)|^\(\d+ rows?\)$/u.test(cells[0].slice(0, 200));
    const isShort = grid.width(record) < width - 1;
    const isNote = cells.length === 1 ? isProse || isSetApart : isProse && isSetApart && isShort;
    if (!isNote || parseNumber(cells[0])) break;
    warn(`Line ${grid.line(record)} (${quote(cells[0])}) was read as a footnote and left out.`);
  }
  return records.slice(0, end);
}

/**
 * R writes each row's name in a first cell that has no header, so every row is one cell longer
 * than the header. With commas, R's quotes must be there too, or the extra cell is more likely
 * from a decimal comma.
 */
function hasRowNames(grid: Grid, header: number, rows: readonly number[], { delimiter }: Dialect) {
  const width = grid.width(header);
  const fits = (record: number) =>
    grid.width(record) === width + 1 &&
    (delimiter !== ',' || (grid.isQuoted(header, 0) && grid.isQuoted(record, 0)));
  return (
    rows.every(fits) &&
    2 * rows.filter((record) => grid.text(record, width) !== '').length > rows.length &&
    new Set(rows.map((record) => grid.text(record, 0))).size === rows.length
  );
}

/**
 * How few cells a row may have. Some exports leave the last cells off every row, but one short row
 * is damage.
 */
function findShortRows(grid: Grid, header: number, rows: readonly number[], warn: Warn) {
  const names = grid.texts(header);
  const optional = platformsOf(names).map(({ firstOptional }) => firstOptional);
  const known = names.findIndex((name) => optional.includes(symbolKey(name)));
  if (known > 0) return { leastCells: known };

  const width = grid.width(rows.at(0) ?? header);
  // "Income, 2023" with no quotes would shift every name after it.
  const isSplitName = names.some((_, column) => grid.raw(header, column).startsWith(' '));
  if (width >= spanOf(names) || width < 2 || rows.length < 2 || isSplitName) return undefined;
  if (rows.some((record) => grid.width(record) !== width)) return undefined;
  warn(
    `No row of ${grid.name} has a cell for ${listSome(filled(names.slice(width)).map(quote))}. ` +
      'If it is other columns that they lack, correct the header.',
  );
  return { leastCells: width };
}

/**
 * Throws if a line that was taken for a title, header or footnote has all the cells of a bidder. A
 * wrong guess at the layout would otherwise drop that person without a word.
 */
export function checkNobodyIsOutside({ table, reading }: ReadTable, settings: Settings): void {
  const { id, bid, used } = rolesOf(table, reading);
  const numbers = reading.features.filter(({ kind }) => kind === 'number');
  const numeric = numbers.map(({ name }) => table.find(name));
  const needed = [...(id === undefined ? [] : [id]), ...used];
  const isBidder = ({ cells }: { cells: (string | undefined)[] }) => {
    const fits = (column: number) =>
      numeric.includes(column) ? parseNumber(cells[column] ?? '') : cells[column];
    const present = needed.filter(fits).length;
    const isComplete =
      settings.missing === 'mean' ? 2 * present > needed.length : present === needed.length;
    return bid !== undefined && isComplete && parseNumber(cells[bid] ?? '');
  };
  const hidden = table.outside.find(isBidder);
  if (hidden) throw hiddenPerson(table, hidden.line);
}

/** A quick test for the commonest numbers, which saves parsing them. */
const PLAIN = /^-?\d{1,30}(\.\d{1,30})?$/;

/** What a record near the top of a file looks like. */
interface Shape {
  /** Its position among the records. */
  readonly at: number;
  /** Its cells that are not blank, and how many they are. */
  readonly cells: readonly string[];
  readonly filled: number;
  /** How many columns it reaches across. */
  readonly span: number;
  /** How many of its cells are numbers. */
  readonly numbers: number;
  readonly isComment: boolean;
}

function shapeOf(texts: readonly string[], at: number): Shape {
  const cells = filled(texts);
  const isNumber = (cell: string) =>
    PLAIN.test(cell) || (/\p{Nd}/u.test(cell) && parseNumber(cell));
  const numbers = cells.filter(isNumber).length;
  const isComment = cells[0].startsWith('#') && cells[0] !== '#';
  return { at, cells, filled: cells.length, span: spanOf(texts), numbers, isComment };
}

/**
 * Whether this is Qualtrics's third header row. Most cells must match, so that no typed answer can
 * fake it.
 */
function isImportIdRow(grid: Grid, record: number): boolean {
  const cells = filled(grid.texts(record));
  return 2 * cells.filter((cell) => IMPORT_ID.test(cell)).length > Math.max(2, cells.length);
}

/**
 * The position in `records` of the header: the widest row above the data that names the key
 * column (the bid, say), or else the first row as wide as the table.
 */
function findHeader(grid: Grid, records: readonly number[], { isKeyName }: Hints): number {
  // Qualtrics follows its header with the questions' wording and then their import ids.
  const importIds = records.findIndex((record) => isImportIdRow(grid, record));
  if (importIds > 0) return Math.max(0, importIds - 2);

  const shapes = records.map((record, at) => shapeOf(grid.texts(record), at));
  // The lower half of these records shows what a row of data looks like.
  const body = shapes.slice(shapes.length >> 1);
  const usualFill = mostCommon(body.map((shape) => shape.filled));
  const usualNumbers = mostCommon(body.map((shape) => shape.numbers));
  const isData = (shape: Shape) =>
    shape.filled >= usualFill && shape.numbers >= Math.max(1, usualNumbers) && !shape.isComment;

  // Stop at the first row of data, so that no cell further down can pass for the header.
  const firstData = shapes.findIndex(isData);
  const above = firstData < 0 ? shapes : shapes.slice(0, firstData + 1);
  const usualSpan = mostCommon(body.map((shape) => shape.span));
  // A header may be one name short of the data. It must still count as full width, or it would lose
  // to a first row of data in which someone typed the word "bid". The cap is at least 3, so that in a
  // narrow table the header "id,age,bid" still beats a title of two cells above it, such as "Bid,2024".
  const cappedSpan = ({ span }: Shape) => Math.min(span, Math.max(3, usualSpan - 1));
  const named = above
    .filter((shape) => shape.cells.some(isKeyName) && 2 * shape.span >= usualSpan)
    // A later candidate with numbers in it is data, unless it is much wider than the first.
    .filter((shape, k, all) => k === 0 || shape.numbers === 0 || shape.span > all[0].span + 1)
    .sort((a, b) => cappedSpan(b) - cappedSpan(a) || Number(a.isComment) - Number(b.isComment));
  if (named.length > 0) return named[0].at;

  // R leaves the column of row names without a name.
  const leastFill = usualFill > 2 ? usualFill - 1 : usualFill;
  const header = above.find((shape) => shape.filled >= leastFill && !shape.isComment) ?? shapes[0];
  if (header.numbers >= Math.max(1, usualNumbers - 1)) {
    const record = records[header.at];
    throw new InputError(
      `${grid.name} has no header: line ${grid.line(record)} holds values ` +
        `(${quote(grid.texts(record).join(', '))}). Add a row above it that names the columns.`,
    );
  }
  return header.at;
}

/**
 * A file to open beside the panel, such as the bids or the answers, and the flags that apply to
 * it.
 */
export interface Beside {
  readonly source: Source;
  /** The flag that gave the file. Undefined for a command's main table, such as the answers. */
  readonly flag?: TableFlag;
  readonly settings: Settings;
  /** The panel's own --encoding and --sheet, to fall back on if this file has none. */
  readonly lent?: Dialect;
  readonly warn: Warn;
}

export interface OpenedTable {
  readonly table: Table;
  /** The cells by which a platform marks rows to skip, such as previews. */
  readonly markers: Marker[];
  /** The rows that no such cell marks. */
  readonly rows: readonly number[];
}

/** `isKeyName` recognizes a column that the table should have, by which its sheet and header are found. */
export async function openBeside(
  beside: Beside,
  isKeyName: Hints['isKeyName'],
): Promise<OpenedTable> {
  const { source, flag, settings, lent = {}, warn } = beside;
  const own = dialectOf(settings, flag);
  // Unicode can be recognized from the bytes. A code page cannot, so the panel's is the best guess.
  const needsCodePage = !isUtf8(source.bytes) && !/^(utf|ucs)/i.test(lent.encoding ?? '');
  const dialect = {
    delimiter: own.delimiter,
    encoding: own.encoding ?? (needsCodePage ? lent.encoding : undefined),
    sheet: own.sheet ?? lent.sheet,
  };
  // Advice must name this file's flag: "--sheet bids:…" and not "--sheet".
  const forThisFile = (advice: string) =>
    flag ? advice.replace(/--(delimiter|encoding|sheet)\b/g, `$& ${flag}:…`) : advice;
  const warnForThisFile: Warn = (message) => {
    warn(forThisFile(message));
  };
  try {
    const mayBeExport = flag === 'have' && !source.knowsNoExports;
    const hints = { isKeyName, warn: warnForThisFile, mayBeExport };
    const table = await guessTable(source, dialect, settings, hints);
    table.delimiterFlag = forThisFile(table.delimiterFlag);
    // The answers have no flag. `fit` and `payouts` say for themselves who timed out or was rejected.
    const markers = findMarkers(table, flag ? table.warn : () => undefined);
    return { table, markers, rows: findPeople(table, { totals: 0, markers }).rows };
  } catch (error) {
    throw error instanceof InputError ? new InputError(forThisFile(error.message)) : error;
  }
}
