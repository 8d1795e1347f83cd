import { InputError, type Warn } from '../errors.js';
import { counted, quote } from '../text.js';
import { parseNumber } from './cells/numbers.js';
import type { Grid } from './grid.js';
import { filled, findHeader, isImportIdRow } from './header.js';
import { checkLimit } from './limits.js';
import { nameKey } from './names.js';

/** How far down the header is looked for. */
const SEARCH_DEPTH = 200;

/** Where the table lies in its file. */
export interface Layout {
  readonly header: number;
  /** One for each column; '' if it has none. */
  readonly names: string[];
  /** The records that are data rows. */
  readonly records: number[];
}

/** Finds the header below any titles and comments, and the data rows below that. */
export function findLayout(
  grid: Grid,
  firstRecord: number,
  isKeyName: (name: string) => boolean,
  warn: Warn,
): Layout {
  const records: number[] = [];
  for (let record = firstRecord; record < grid.count; record++) {
    if (!isBlank(grid, record)) records.push(record);
  }
  if (records.length === 0) {
    throw new InputError(`${grid.name} is empty. It needs a header row, then one row per person.`);
  }

  const headerAt = findHeader(grid, records.slice(0, SEARCH_DEPTH), isKeyName);
  const header = records[headerAt];
  const names = grid.texts(header).map((name) => name.replace(/\s+/g, ' '));
  // NumPy writes its header as a comment.
  names[0] = names[0].replace(/^# (?=\S)(?!of )/, '');
  checkNames(grid, header, names);

  const below = records
    .slice(headerAt + 1)
    .filter((record) => !isComment(grid, record, names.length));
  const importIds = below.slice(0, 2).findIndex((record) => isImportIdRow(grid, record));
  const rows = withoutFootnotes(grid, below.slice(importIds + 1), names.length, warn);
  checkLimit(grid.name, 'rows', rows.length);
  checkWidths(grid, rows, names);
  return { header, names, records: rows };
}

function isBlank(grid: Grid, record: number): boolean {
  const start = grid.firstCell(record);
  const firstByte = grid.bytes[grid.bounds[start]];
  const startsWithText = firstByte > 0x20 && firstByte < 0x7f;
  if (startsWithText && grid.bounds[start + 1] - grid.bounds[start] > 1) return false;
  for (let column = 0; column < grid.width(record); column++) {
    if (grid.text(record, column) !== '') return false;
  }
  return true;
}

/** A row that starts with # and does not fill the table. An id such as #12 is not a comment. */
function isComment(grid: Grid, record: number, width: number): boolean {
  if (grid.bytes[grid.bounds[grid.firstCell(record)]] !== 0x23) return false;
  const cells = grid.texts(record);
  if (!/^#(\s|#|$)/.test(cells[0]) && filled(cells).length > 1) return false;
  return cells.length !== width || (width > 1 && filled(cells).length === 1);
}

function checkNames(grid: Grid, header: number, names: readonly string[]): void {
  const seen = new Map<string, number>();
  names.forEach((name, column) => {
    const earlier = seen.get(nameKey(name));
    if (name !== '' && earlier !== undefined) {
      throw new InputError(
        `${grid.name}, line ${grid.line(header)}: columns ${earlier + 1} and ${column + 1} ` +
          `are both named ${quote(name)}. Rename or remove one.`,
      );
    }
    seen.set(nameKey(name), column);
  });
}

/** Drops lone cells of prose at the very end, such as "Source: panel survey". */
function withoutFootnotes(grid: Grid, records: number[], width: number, warn: Warn): number[] {
  let end = records.length;
  for (; end > 1 && width > 1; end--) {
    const cells = filled(grid.texts(records[end - 1]));
    const isSetApart = records[end - 1] - records[end - 2] > 1;
    const isProse = /\p{L}.*(:|\s.*\s)|^\(\d+ rows?\)$/u.test(cells[0].slice(0, 200));
    const isShort = grid.width(records[end - 1]) < width - 1;
    const isNote = cells.length === 1 ? isProse || isSetApart : isProse && isSetApart && isShort;
    if (!isNote || parseNumber(cells[0])) break;
    warn(
      `Line ${grid.line(records[end - 1])} (${quote(cells[0])}) was read as a footnote and left out.`,
    );
  }
  return records.slice(0, end);
}

function checkWidths(grid: Grid, records: readonly number[], names: readonly string[]): void {
  const named = names.findLastIndex((name) => name !== '') + 1;
  for (const record of records) {
    const width = grid.width(record);
    if (width >= named && width <= names.length) continue;
    if (width > named && filled(grid.texts(record).slice(names.length)).length === 0) continue;
    const fix =
      width < named
        ? 'Add the missing cells, even if empty, or give --delimiter if the wrong one was found.'
        : "Put quotes round any cell that holds the delimiter, or name every column (R's write.table needs col.names = NA).";
    throw new InputError(
      `${grid.name}, line ${grid.line(record)}: this row has ${counted(width, 'cell')} ` +
        `but the header has ${names.length}. ${fix}`,
    );
  }
}
