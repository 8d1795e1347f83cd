import { InputError, type Warn } from '../errors.js';
import { counted, listSome, quote } from '../text.js';
import { type Distinct, distinctTexts } from './cells/distinct.js';
import { MissingCodes } from './cells/missing.js';
import { type PlainNumbers, readPlainNumbers } from './cells/plain-numbers.js';
import type { Grid, Remark } from './grid.js';
import { applyLayout, type Layout, type OutsideLine } from './layout.js';
import { nameKey, suggestion, symbolKey } from './names.js';
import { textBeforeExport } from './own-export.js';

/** Named columns of text cells. Rows and columns count from 0. */
export class Table {
  readonly name: string;
  /** A column with no header is called "column 3". */
  readonly names: readonly string[];
  /** The columns that are not wholly empty, header and all. */
  readonly columns: readonly number[];
  readonly rowCount: number;
  /** For each column, the cells that are simple numbers such as -12.5. They are all read at the start. */
  readonly plain: readonly PlainNumbers[];
  readonly missing: MissingCodes;
  /** How advice should spell --delimiter. For a second table, the flag must name that table. */
  delimiterFlag = '--delimiter';
  /** Set for a result from before 0.4.0, which knew a word such as RETURNED only in that spelling. */
  matchesMarkersExactly = false;
  /** The titles, headers and footnotes. */
  readonly outside: readonly OutsideLine[];
  private readonly grid: Grid;
  private readonly headers: readonly string[];
  private readonly keys: readonly string[];
  private readonly records: readonly number[];
  private readonly distinctCache = new Map<string, Distinct>();
  private readonly extractCache: Grid[] = [];

  constructor(
    cells: Grid,
    readonly layout: Layout,
    missingCodes: readonly string[] | undefined,
    readonly warn: Warn,
  ) {
    const codeColumns = layout.codeColumns?.map((number) => number - 1);
    const grid = codeColumns && cells.typed ? cells.typed.withCodesIn(codeColumns) : cells;
    this.grid = grid;
    const { names, records, outside } = applyLayout(grid, layout);
    this.headers = names;
    this.records = records;
    this.outside = outside;
    this.name = grid.name;
    this.names = names.map((name, column) => name || `column ${column + 1}`);
    this.keys = this.names.map(nameKey);
    this.rowCount = records.length;
    this.plain = readPlainNumbers(grid, records, names.length);
    this.missing = new MissingCodes(missingCodes, layout.withheld);
    this.columns = [...names.keys()].filter(
      (column) => names[column] !== '' || records.some((record) => grid.text(record, column)),
    );
    checkHeaderIsNotRepeated(this);
    checkNoRowsAreSwallowed(this);
  }

  isUnnamed(column: number): boolean {
    return this.headers[column] === '';
  }

  text(row: number, column: number): string {
    const cell = this.grid.text(this.records[row], column);
    return this.layout.isExport ? textBeforeExport(cell) : cell;
  }

  line(row: number): number {
    return this.grid.line(this.records[row]);
  }

  /** Whether a workbook stores this cell as a number. If so, 1.234 cannot mean 1234. */
  isStoredNumber(row: number, column: number): boolean {
    return this.grid.typed !== undefined && !this.grid.isQuoted(this.records[row], column);
  }

  remarkOn(row: number, column: number): Remark | undefined {
    return this.grid.typed?.remarkOn(this.records[row], column);
  }

  isSameFileAs(other: Table | undefined): boolean {
    return other !== undefined && this.grid.bytes.equals(other.grid.bytes);
  }

  /** A quick test, which is true if any cell could be this text. */
  mayHold(text: string): boolean {
    return this.grid.bytes.includes(text);
  }

  /** One column on its own, with a record for each row. It does not hold on to the table. */
  extract(column: number): Grid {
    return (this.extractCache[column] ??= this.grid.extract(this.records, column));
  }

  /** The different texts in a column. With 'unparsed', the cells that are `plain` numbers are left out. */
  distinct(column: number, which: 'all' | 'unparsed' = 'all'): Distinct {
    const { count, values } = this.plain[column];
    const skipped = which === 'unparsed' && count > 0 ? values : undefined;
    const key = `${column} ${skipped ? which : 'all'}`;
    const cached = this.distinctCache.get(key);
    if (cached) return cached;
    const cells = distinctTexts(this.grid, this.records, column, skipped);
    const found = this.layout.isExport
      ? { ...cells, texts: cells.texts.map(textBeforeExport) }
      : cells;
    this.distinctCache.set(key, found);
    return found;
  }

  /** Throws if one of these cells is a workbook's formula with no value. */
  checkCalculated(column: number, rows: readonly number[]): void {
    if (!this.grid.typed) return;
    const row = rows.find((row) => this.remarkOn(row, column)?.isUncalculated);
    if (row === undefined) return;
    throw new InputError(
      `${this.place(row, column)}: this formula was never calculated. ` +
        'Open the workbook in Excel or LibreOffice, and save it.',
    );
  }

  /** How a message names a cell. */
  place(row: number, column: number): string {
    return `${this.name}, line ${this.line(row)}, column ${quote(this.names[column])}`;
  }

  /** An error that names a cell and shows its text, then says what it `is`. */
  fault(row: number, column: number, is: string): InputError {
    return new InputError(`${this.place(row, column)}: ${quote(this.text(row, column))} ${is}`);
  }

  /** How a message shows a cell, once its column has been named. */
  sample(row: number, column: number): string {
    return `${quote(this.text(row, column))} on line ${this.line(row)}`;
  }

  samples(rows: readonly number[], column: number, most = 5): string {
    const shown = rows.map((row, k) => (k < most ? this.sample(row, column) : ''));
    return listSome(shown, most);
  }

  /** The columns of this name, whatever its case and spacing. Punctuation may differ if only one matches. */
  findAll(name: string): number[] {
    const key = nameKey(name);
    const symbol = symbolKey(name);
    const exact = this.columns.filter((column) => this.keys[column] === key);
    if (exact.length > 0 || symbol === '') return exact;
    const loose = this.columns.filter((column) => symbolKey(this.names[column]) === symbol);
    return loose.length === 1 ? loose : [];
  }

  /** The column of this name, if any. Two are an error, whose advice is "Rename one" and then `otherFix`. */
  find(name: string, otherFix = ''): number | undefined {
    const columns = this.findAll(name);
    if (columns.length <= 1) return columns.at(0);
    throw new InputError(
      `${this.name}, line ${this.layout.headerLine}: columns ${columns[0] + 1} and ${columns[1] + 1} ` +
        `are both named ${quote(this.names[columns[1]])}. Rename one${otherFix}.`,
    );
  }

  /** The column of this name, which `wantedBy` (a flag, say) asked for. */
  require(name: string, wantedBy: string): number {
    const column = this.find(name);
    if (column !== undefined) return column;
    throw new InputError(
      `${this.name} has no column ${quote(name)} (for ${wantedBy}).` +
        `${suggestion(name, this.names)} ${this.describeColumns()}`,
    );
  }

  describeColumns(): string {
    const names = this.columns.map((column) => quote(this.names[column]));
    const hint =
      names.length === 1 ? ` If that should be several, give ${this.delimiterFlag}.` : '';
    return `Its columns are ${listSome(names, 30)}.${hint}`;
  }
}

function checkHeaderIsNotRepeated(table: Table): void {
  const named = table.columns.filter((column) => !table.isUnnamed(column));
  if (named.length < 2) return;
  // Columns of numbers go first, since a number rules a row out without making a string.
  named.sort((a, b) => table.plain[b].count - table.plain[a].count);
  const repeatsName = (row: number, column: number) =>
    Number.isNaN(table.plain[column].values[row]) &&
    table.text(row, column) === table.names[column];
  for (let row = 0; row < table.rowCount; row++) {
    if (!named.every((column) => repeatsName(row, column))) continue;
    throw new InputError(
      `${table.name}, line ${table.line(row)}: the header is repeated here, ` +
        'as happens when files are joined. Remove this line.',
    );
  }
}

/** Two stray quotes in one column make valid CSV, in which the rows between them are one cell. */
function checkNoRowsAreSwallowed(table: Table): void {
  const { layout, rowCount, names } = table;
  const { delimiter } = layout;
  if (delimiter === undefined) return;
  const delimitersPerRow = names.length - 1;
  for (let row = 0; row < rowCount; row++) {
    const takesOneLine = row + 1 < rowCount && table.line(row + 1) === table.line(row) + 1;
    if (takesOneLine) continue;
    for (const column of table.columns) {
      const text = table.text(row, column);
      const breaks = text.split(/\r\n|\r|\n/).length - 1;
      if (breaks === 0) continue;
      // A cell that has swallowed rows holds a whole row's delimiters for each of its line breaks.
      const delimiters = text.split(delimiter).length - 1;
      if (delimiters !== breaks * delimitersPerRow) continue;
      throw new InputError(
        `${table.place(row, column)}: a quote (") opens a cell that seems to hold the next ` +
          `${counted(breaks, 'row')}. Remove the stray quotes, or the line breaks if it is one cell.`,
      );
    }
  }
}
