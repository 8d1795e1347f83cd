import { InputError, type Warn } from '../errors.js';
import type { Settings } from '../settings/declarations.js';
import { counted, listSome, quote } from '../text.js';
import { type PlainNumbers, readPlainNumbers } from './cells/plain-numbers.js';
import { parseCsv } from './formats/csv.js';
import { toUtf8 } from './formats/decode.js';
import { detectDialect } from './formats/dialect.js';
import type { Grid } from './grid.js';
import { findLayout, type Layout } from './layout.js';
import { nameKey, suggestion, symbolKey } from './names.js';
import type { Source } from './source.js';

/** Named columns of text cells. Rows and columns count from 0. */
export class Table {
  readonly name: string;
  /** A column with no header is called "column 3". */
  readonly names: readonly string[];
  /** The columns that are not wholly empty, header and all. */
  readonly columns: readonly number[];
  readonly rowCount: number;
  readonly plain: readonly PlainNumbers[];

  constructor(
    private readonly grid: Grid,
    private readonly layout: Layout,
    /** Undefined for a workbook. */
    readonly delimiter: string | undefined,
    readonly options: Settings,
    readonly warn: Warn,
  ) {
    const { names, records } = layout;
    this.name = grid.name;
    this.names = names.map((name, column) => name || `column ${column + 1}`);
    this.rowCount = records.length;
    this.plain = readPlainNumbers(grid, records, names.length);
    this.columns = [...names.keys()].filter(
      (column) => names[column] !== '' || records.some((record) => grid.text(record, column)),
    );
  }

  isUnnamed(column: number): boolean {
    return this.layout.names[column] === '';
  }

  text(row: number, column: number): string {
    return this.grid.text(this.layout.records[row], column);
  }

  line(row: number): number {
    return this.grid.line(this.layout.records[row]);
  }

  /** How a message names a cell. */
  place(row: number, column: number): string {
    return `${this.name}, line ${this.line(row)}, column ${quote(this.names[column])}`;
  }

  /** How a message shows a cell, once its column has been named. */
  sample(row: number, column: number): string {
    return `${quote(this.text(row, column))} on line ${this.line(row)}`;
  }

  /** Ignores letter case and spacing, and also punctuation if that leaves just one match. */
  find(name: string): number | undefined {
    const matches = (keyOf: (name: string) => string) =>
      this.columns.filter((column) => keyOf(this.names[column]) === keyOf(name));
    const loose = symbolKey(name) === '' ? [] : matches(symbolKey);
    return matches(nameKey).at(0) ?? (loose.length === 1 ? loose[0] : undefined);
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
    const hint = names.length === 1 ? ' If that should be several, give --delimiter.' : '';
    return `Its columns are ${listSome(names, 30)}.${hint}`;
  }
}

/** `isKeyName` knows a column that the table should have, which helps to find its header. */
export async function readTable(
  source: Source,
  options: Settings,
  isKeyName: (name: string) => boolean,
  warn: Warn,
): Promise<Table> {
  const { grid, delimiter, firstRecord } = await readGrid(source, options, isKeyName, warn);
  const layout = findLayout(grid, firstRecord, isKeyName, warn);
  if (layout.records.length === 0) {
    throw new InputError(`${source.name} has a header but no rows. Add one row per person.`);
  }
  const table = new Table(grid, layout, delimiter, options, warn);
  checkHeaderIsNotRepeated(table);
  checkNoRowsAreSwallowed(table);
  return table;
}

async function readGrid(
  source: Source,
  options: Settings,
  isKeyName: (name: string) => boolean,
  warn: Warn,
) {
  const magic = source.bytes.toString('hex', 0, 4);
  if (magic === 'd0cf11e0') {
    throw new InputError(
      `${source.name} is an old or password-protected Excel file. Save it as plain .xlsx or CSV.`,
    );
  }
  if (magic === '504b0304') {
    const { readWorkbook } = await import('./formats/workbook.js');
    const grid = await readWorkbook(source, options.sheet, isKeyName, warn);
    return { grid, delimiter: undefined, firstRecord: 0 };
  }
  const bytes = await toUtf8(source, options.encoding, warn);
  const { delimiter, hasSepLine } = detectDialect(bytes, options.delimiter);
  return {
    grid: parseCsv(source.name, bytes, delimiter),
    delimiter,
    firstRecord: Number(hasSepLine),
  };
}

function checkHeaderIsNotRepeated(table: Table): void {
  const named = table.columns.filter((column) => !table.isUnnamed(column)).reverse();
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
  const { delimiter, rowCount, names } = table;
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
