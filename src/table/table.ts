import { InputError, type Warn } from '../errors.js';
import { counted, listSome, quote } from '../text.js';
import { type Distinct, distinctTexts } from './cells/distinct.js';
import { MissingCodes } from './cells/missing.js';
import { type PlainNumbers, readPlainNumbers } from './cells/plain-numbers.js';
import type { Grid, Remark } from './grid.js';
import { applyLayout, type Layout } from './layout.js';
import { nameKey, suggestion, symbolKey } from './names.js';

/** Named columns of text cells. Rows and columns count from 0. */
export class Table {
  readonly name: string;
  /** A column with no header is called "column 3". */
  readonly names: readonly string[];
  /** The columns that are not wholly empty, header and all. */
  readonly columns: readonly number[];
  readonly rowCount: number;
  readonly plain: readonly PlainNumbers[];
  readonly missing: MissingCodes;
  /** As it is typed for this table. */
  delimiterFlag = '--delimiter';
  /** As its source says. */
  matchesMarkersExactly = false;
  /** The titles, headers and footnotes. */
  readonly outside: readonly { line: number; cells: string[] }[];
  private readonly grid: Grid;
  private readonly headers: readonly string[];
  private readonly keys: readonly string[];
  private readonly records: readonly number[];
  private readonly known = new Map<string, Distinct>();
  private readonly extracts: Grid[] = [];

  constructor(
    cells: Grid,
    readonly layout: Layout,
    missingCodes: readonly string[] | undefined,
    readonly warn: Warn,
  ) {
    const codeColumns = layout.codeColumns?.map((number) => number - 1);
    const grid = (codeColumns && cells.typed?.withCodesIn(codeColumns)) ?? cells;
    this.grid = grid;
    const { names, records, outside } = applyLayout(grid, layout);
    [this.headers, this.records, this.outside] = [names, records, outside];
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
    return this.grid.text(this.records[row], column);
  }

  line(row: number): number {
    return this.grid.line(this.records[row]);
  }

  /** Whether the file itself stores this cell as a number, so that its mark is a point. */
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
    return (this.extracts[column] ??= this.grid.extract(this.records, column));
  }

  /** The texts of a column: of all its cells, or of those not plain numbers. */
  distinct(column: number, which: 'all' | 'unparsed' = 'all'): Distinct {
    const { count, values } = this.plain[column];
    const skipped = which === 'unparsed' && count > 0 ? values : undefined;
    const key = `${column} ${skipped ? which : 'all'}`;
    const found = this.known.get(key) ?? distinctTexts(this.grid, this.records, column, skipped);
    this.known.set(key, found);
    return found;
  }

  checkCalculated(column: number, rows: readonly number[]): void {
    const row = this.grid.typed && rows.find((row) => this.remarkOn(row, column)?.isUncalculated);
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

  /** Ignores letter case and spacing, and also punctuation if that leaves just one match. */
  findAll(name: string): number[] {
    const [key, symbol] = [nameKey(name), symbolKey(name)];
    const exact = this.columns.filter((column) => this.keys[column] === key);
    if (exact.length > 0 || symbol === '') return exact;
    const loose = this.columns.filter((column) => symbolKey(this.names[column]) === symbol);
    return loose.length === 1 ? loose : [];
  }

  /** Names may repeat, but only among the columns that nothing asks for. */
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
  // Most rows are ruled out by a number, with no text made.
  named.sort((a, b) => table.plain[b].count - table.plain[a].count);
  const repeatsName = (row: number, column: number) =>
    Number.isNaN(table.plain[column].values[row]) &&
    table.text(row, column) === table.names[column];
  for (let row = 0; row < table.rowCount && named.length > 1; row++) {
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
  for (let row = 0; delimiter !== undefined && row < rowCount; row++) {
    if (row + 1 < rowCount && table.line(row + 1) === table.line(row) + 1) continue;
    for (const column of table.columns) {
      const text = table.text(row, column);
      const breaks = text.split(/\r\n|\r|\n/).length - 1;
      if (breaks === 0 || text.split(delimiter).length - 1 !== breaks * (names.length - 1))
        continue;
      throw new InputError(
        `${table.place(row, column)}: a quote (") opens a cell that seems to hold the next ` +
          `${counted(breaks, 'row')}. Remove the stray quotes, or the line breaks if it is one cell.`,
      );
    }
  }
}
