// Where the table lies in its file: below any titles, and above any footnotes.

import { isUtf8 } from 'node:buffer';
import { InputError, type Warn } from '../errors.js';
import { dialectOf, type Settings, type TableFlag } from '../settings/declarations.js';
import { hiddenPerson } from '../study/bids.js';
import { findMarkers, findPeople } from '../study/people.js';
import { type ReadTable, rolesOf } from '../study/reading.js';
import { parseNumber } from '../table/cells/numbers.js';
import { declaredDelimiter, mostCommon } from '../table/formats/csv.js';
import { type Dialect, readGrid } from '../table/formats/index.js';
import type { Grid } from '../table/grid.js';
import { filled, filledRecords, type Layout, spanOf, withoutComments } from '../table/layout.js';
import { symbolKey } from '../table/names.js';
import { IMPORT_ID, platformsOf } from '../table/platforms.js';
import type { Hints, Source } from '../table/source.js';
import { Table } from '../table/table.js';
import { findRespelledWithheld } from '../table/withheld.js';
import { listSome, quote } from '../text.js';
import { findCodeColumns } from './codes.js';

/** How far down the header is looked for. */
const SEARCH_DEPTH = 200;

/** Opens a file that no result has a layout for: finds its header, and the data rows below that. */
export async function guessTable(source: Source, given: Dialect, settings: Settings, hints: Hints) {
  const { grid, dialect } = await readGrid(source, given, hints);
  const { warn } = hints;
  const hasSepLine = !grid.typed && declaredDelimiter(grid.bytes) !== undefined;
  const records = filledRecords(grid).slice(Number(hasSepLine));
  if (records.length === 0) {
    throw new InputError(`${grid.name} is empty. It needs a header row, then one row per person.`);
  }
  const headerAt = findHeader(grid, records.slice(0, SEARCH_DEPTH), hints);
  const header = records[headerAt];
  const names = grid.texts(header);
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
  };
  const tableOf = (full: Layout) => new Table(grid, full, settings.missingCodes, warn);
  const plain = tableOf(layout);
  const codeColumns = source.readsCodesAsNumbers ? [] : findCodeColumns(plain, settings);
  const table = codeColumns.length > 0 ? tableOf({ ...layout, codeColumns }) : plain;
  table.matchesMarkersExactly = source.matchesMarkersExactly ?? false;
  return table;
}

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

function findExtraHeaders(grid: Grid, names: readonly string[], below: readonly number[]) {
  const importIds = below.slice(0, 2).findIndex((record) => isImportIdRow(grid, record));
  if (importIds >= 0 || below.length < 2) return { extraHeaders: importIds + 1 };
  const cells = grid.texts(below[0]);
  // A person with no id still has a level or a number in common with the rows below.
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

/** Unquoted, one more comma in every row is more likely a decimal comma. */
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

/** Rows may all lack the same last cells. One short row alone is damage. */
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

/** No title, header or footnote may be a line that would have been a complete bidder. */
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

/** Most cells are settled by this, or by having no digit, far faster than by parsing. */
const PLAIN = /^-?\d{1,30}(\.\d{1,30})?$/;

/** What a row near the top of a file looks like. */
function shapeOf(texts: readonly string[], at: number) {
  const cells = filled(texts);
  const isNumber = (cell: string) =>
    PLAIN.test(cell) || (/\p{Nd}/u.test(cell) && parseNumber(cell));
  const numbers = cells.filter(isNumber).length;
  const isComment = cells[0].startsWith('#') && cells[0] !== '#';
  return { at, cells, filled: cells.length, span: spanOf(texts), numbers, isComment };
}

type Shape = ReturnType<typeof shapeOf>;

/** Most of its cells must say so, or one person's answer could. */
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
  const body = shapes.slice(shapes.length >> 1);
  const usualFill = mostCommon(body.map((shape) => shape.filled));
  const usualNumbers = mostCommon(body.map((shape) => shape.numbers));
  const isData = (shape: Shape) =>
    shape.filled >= usualFill && shape.numbers >= Math.max(1, usualNumbers) && !shape.isComment;

  // Stop at the first row of data, so that no cell further down can pass for the header.
  const firstData = shapes.findIndex(isData);
  const above = firstData < 0 ? shapes : shapes.slice(0, firstData + 1);
  const usualSpan = mostCommon(body.map((shape) => shape.span));
  // A header may be one name short, and someone's bid of "bid" just below must not pass for it.
  const reach = ({ span }: Shape) => Math.min(span, Math.max(3, usualSpan - 1));
  const named = above
    .filter((shape) => shape.cells.some(isKeyName) && 2 * shape.span >= usualSpan)
    .filter((shape, k, all) => k === 0 || shape.numbers === 0 || shape.span > all[0].span + 1)
    .sort((a, b) => reach(b) - reach(a) || Number(a.isComment) - Number(b.isComment));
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

/** A table that goes with a panel. All of them are opened in one way. */
export interface Beside {
  readonly source: Source;
  /** None for a command's main table, such as the answers. */
  readonly flag?: TableFlag;
  readonly settings: Settings;
  /** What the flags say of the panel's bytes, which may help here but must never spoil. */
  readonly lent?: Dialect;
  readonly warn: Warn;
}

/** `isKeyName` knows a column that the table should have, which shows its sheet and its header. */
export async function openBeside(beside: Beside, isKeyName: Hints['isKeyName']) {
  const { source, flag, settings, lent = {}, warn } = beside;
  const own = dialectOf(settings, flag);
  // Unicode shows for itself, but code pages cannot be told apart.
  const needsCodePage = !isUtf8(source.bytes) && !/^(utf|ucs)/i.test(lent.encoding ?? '');
  const dialect = {
    delimiter: own.delimiter,
    encoding: own.encoding ?? (needsCodePage ? lent.encoding : undefined),
    sheet: own.sheet ?? lent.sheet,
  };
  const aimed = (advice: string) =>
    flag ? advice.replace(/--(delimiter|encoding|sheet)\b/g, `$& ${flag}:…`) : advice;
  const tell: Warn = (message) => {
    warn(aimed(message));
  };
  try {
    const table = await guessTable(source, dialect, settings, { isKeyName, warn: tell });
    table.delimiterFlag = aimed(table.delimiterFlag);
    const markers = findMarkers(table);
    return { table, markers, rows: findPeople(table, { totals: 0, markers }).rows };
  } catch (error) {
    throw error instanceof InputError ? new InputError(aimed(error.message)) : error;
  }
}
