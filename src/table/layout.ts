import { InputError } from '../errors.js';
import { range } from '../math/pool.js';
import { counted } from '../text.js';
import type { Dialect } from './formats/index.js';
import type { Grid } from './grid.js';
import { checkLimit } from './limits.js';
import { namesBeforeExport } from './own-export.js';

const QUOTE = 0x22;
const HASH = 0x23;
const TILDE = 0x7e;

/** Where the table lies in its file, and what must be known before a cell is read. Lines count from 1. */
export interface Layout extends Dialect {
  readonly headerLine: number;
  /** How many rows below the header belong to it, such as the wording of the questions. */
  readonly extraHeaders: number;
  /** Whether the first of those names each question's options, as SurveyMonkey's does. */
  readonly namesOptions?: boolean;
  /** Whether each row starts with a name for which the header has no cell, as R writes. */
  readonly rowNames?: boolean;
  /** How many cells a row needs, where that is fewer than the header has. */
  readonly leastCells?: number;
  /** Where the last row starts. Any lines below it are notes. */
  readonly lastLine: number;
  /** The file's own spellings, such as "DATA EXPIRED", of Prolific's words for a withheld answer. */
  readonly withheld?: readonly string[];
  /** The columns of a workbook, from 1, that are read as they are shown: "P102" and not 102. */
  readonly codeColumns?: readonly number[];
  /** Whether `fit --export` wrote the table, so that its names and cells are read as they were before. */
  readonly isExport?: true;
}

/** A title, a row of the header or a footnote. */
export interface OutsideLine {
  readonly line: number;
  readonly cells: string[];
}

interface TableParts {
  /** The columns' names, with '' for a column that has none. */
  readonly names: string[];
  /** The grid's record for each row of data. */
  readonly records: number[];
  readonly outside: OutsideLine[];
}

/** Sorts a grid's records into the header, the rows of data, and the lines around them. */
export function applyLayout(grid: Grid, layout: Layout): TableParts {
  const all = filledRecords(grid);
  const headerAt = all.findIndex((record) => grid.line(record) === layout.headerLine);
  if (headerAt < 0)
    throw new InputError(`${grid.name} has no header on line ${layout.headerLine}.`);
  const header = grid.texts(all[headerAt]);
  const below = withoutComments(grid, all.slice(headerAt + 1), header.length);
  const end = below.findLastIndex((record) => grid.line(record) <= layout.lastLine) + 1;
  const records = below.slice(layout.extraHeaders, end);
  if (records.length === 0) {
    throw new InputError(`${grid.name} has a header but no rows. Add one row per person.`);
  }
  checkLimit(grid.name, 'rows', records.length);

  const titles = layout.namesOptions ? withOptions(header, grid.texts(below[0])) : header;
  const names = titles.map((name) => name.replace(/\s+/g, ' '));
  if (layout.rowNames) names.unshift('');
  // NumPy writes its header as a comment, "# age,bid". But "# of children" is a name.
  names[0] = names[0].replace(/^# (?=\S)(?!of )/, '');
  checkNoRowIsOneCell(grid, records, layout, names.length);
  checkWidths(grid, records, names.length, layout.leastCells ?? spanOf(names));
  const around = [
    all.slice(0, headerAt + 1),
    below.slice(0, layout.extraHeaders),
    below.slice(end),
  ];
  const outside = around.flat().map((at) => ({ line: grid.line(at), cells: grid.texts(at) }));
  return { names: layout.isExport ? namesBeforeExport(names) : names, records, outside };
}

export function filled(cells: readonly string[]): string[] {
  return cells.filter((cell) => cell !== '');
}

/** The number of cells up to the last that is not blank. */
export function spanOf(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

const knownRecords = new WeakMap<Grid, readonly number[]>();

/** The records that are not blank. */
export function filledRecords(grid: Grid): readonly number[] {
  const records =
    knownRecords.get(grid) ?? range(grid.count).filter((record) => !isBlank(grid, record));
  knownRecords.set(grid, records);
  return records;
}

function isBlank(grid: Grid, record: number): boolean {
  // Most records start with a visible ASCII character, which settles it without making a string.
  const openingQuotes = grid.isQuoted(record, 0) ? 1 : 0;
  const first = grid.bytes[grid.start(record) + openingQuotes];
  const isVisible = first > QUOTE && first <= TILDE;
  if (isVisible && grid.length(record, 0) > openingQuotes) return false;
  for (let column = 0; column < grid.width(record); column++) {
    if (grid.text(record, column) !== '') return false;
  }
  return true;
}

/** Drops lines such as "# wave 2". A row of data may start with # too, as with the id #12. */
export function withoutComments(grid: Grid, records: number[], width: number): number[] {
  const isComment = (record: number) => {
    const openingQuotes = grid.isQuoted(record, 0) ? 1 : 0;
    if (grid.bytes[grid.start(record) + openingQuotes] !== HASH) return false;
    const cells = grid.texts(record);
    const filledCount = filled(cells).length;
    const startsLikeComment = /^#(\s|#|$)/.test(cells[0]); // "# note", "## note" or "#"
    if (!startsLikeComment && filledCount > 1) return false;
    // A spreadsheet pads a comment with empty cells, to the width of the table.
    const isPadded = width > 1 && filledCount === 1;
    return cells.length !== width || isPadded;
  };
  return grid.bytes.includes('#') ? records.filter((record) => !isComment(record)) : records;
}

/** A question that spans several columns gives each the name "question: option". */
function withOptions(questions: readonly string[], options: readonly string[]): string[] {
  const isOption = (column: number) => questions[column] === '' && Boolean(options.at(column));
  let question = '';
  return questions.map((own, column) => {
    if (own !== '') question = own;
    const isOfMany = isOption(column) || (own !== '' && isOption(column + 1));
    return isOfMany ? `${question}: ${options[column]}` : own;
  });
}

/** A spreadsheet that has opened a CSV file as one column saves some of its rows in quotes. */
function checkNoRowIsOneCell(
  grid: Grid,
  records: readonly number[],
  { delimiter }: Layout,
  width: number,
): void {
  if (delimiter === undefined || width < 2) return;
  const record = records.find(
    (own) =>
      grid.width(own) === 1 &&
      grid.isQuoted(own, 0) &&
      grid.text(own, 0).split(delimiter).length >= width,
  );
  if (record === undefined) return;
  throw new InputError(
    `${grid.name}, line ${grid.line(record)}: the whole row is in quotes, so it is read as one cell. A spreadsheet ` +
      'does that if it opens the file with the wrong delimiter. Use the original export, or remove the outer quotes ' +
      'and write each "" as ".',
  );
}

function checkWidths(grid: Grid, records: readonly number[], most: number, least: number): void {
  for (const record of records) {
    const width = grid.width(record);
    if (width >= least && (width <= most || spanOf(grid.texts(record)) <= most)) continue;
    const fix =
      width < least
        ? 'Add the missing cells, even if empty, or give --delimiter if the wrong one was found.'
        : 'Put quotes round any cell that holds the delimiter, or name every column.';
    throw new InputError(
      `${grid.name}, line ${grid.line(record)}: this row has ${counted(width, 'cell')} ` +
        `but the header has ${most}. ${fix}`,
    );
  }
}
