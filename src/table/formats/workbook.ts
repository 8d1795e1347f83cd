import { unzipSync, zipSync } from 'fflate';
import readExcelFile from 'read-excel-file/node';
import { InputError, type Warn } from '../../errors.js';
import { listSome, quote } from '../../text.js';
import { fromExcel } from '../cells/numbers.js';
import { Grid } from '../grid.js';
import { checkLimit } from '../limits.js';
import { nameKey } from '../names.js';
import type { Source } from '../source.js';
import { applyFormats, readFormats } from './cell-formats.js';

interface Sheet {
  readonly name: string;
  readonly rows: string[][];
}

/** The cells of one sheet of an .xlsx file: the one named, or the only one that can be the table. */
export async function readWorkbook(
  source: Source,
  wanted: string | undefined,
  isKeyName: (name: string) => boolean,
  warn: Warn,
): Promise<Grid> {
  const sheets = await readSheets(source);
  const filled = sheets.filter(({ rows }) => rows.some((row) => row.some((cell) => cell !== '')));
  const names = listSome(
    sheets.map(({ name }) => quote(name)),
    20,
  );
  if (wanted !== undefined) {
    const byName = sheets.find(({ name }) => nameKey(name) === nameKey(wanted));
    const sheet = byName ?? sheets.find((_, at) => String(at + 1) === wanted);
    if (sheet) return toGrid(source.name, sheet.rows);
    throw new InputError(`${source.name} has no sheet ${quote(wanted)}. Its sheets are ${names}.`);
  }
  if (filled.length <= 1) return toGrid(source.name, filled.at(0)?.rows ?? []);

  const tables = filled.filter(({ rows }) => rows.slice(0, 50).some((row) => row.some(isKeyName)));
  if (tables.length !== 1) {
    throw new InputError(`${source.name} has several sheets (${names}). Choose one with --sheet.`);
  }
  warn(`Read sheet ${quote(tables[0].name)} of ${source.name}. Choose another with --sheet.`);
  return toGrid(source.name, tables[0].rows);
}

async function readSheets({ name, bytes }: Source): Promise<Sheet[]> {
  try {
    const sheets = await readExcelFile(prepare(name, bytes));
    return sheets.map(({ sheet, data }) => ({
      name: sheet,
      rows: data.map((row) => row.map(cellText)),
    }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${name} is not a readable .xlsx workbook. Save it again as .xlsx or CSV.`,
    );
  }
}

/** Checks the workbook's size, and applies the formats that carry meaning. */
function prepare(name: string, bytes: Buffer): Buffer {
  let unzipped = 0;
  const parts = unzipSync(bytes, {
    filter: (part) => {
      checkLimit(name, 'workbookBytes', (unzipped += part.originalSize));
      return /\.(xml|rels)$/.test(part.name);
    },
  });
  const textOf = (path: string) => (path in parts ? Buffer.from(parts[path]).toString() : '');
  const formats = readFormats(textOf('xl/styles.xml'));
  for (const path of Object.keys(parts).filter((path) => path.includes('worksheets/'))) {
    const xml = textOf(path);
    checkExtent(name, xml);
    parts[path] = Buffer.from(applyFormats(xml, formats));
  }
  return Buffer.from(zipSync(parts, { level: 0 }));
}

/** One far-off cell in a small file would make a vast empty sheet. */
function checkExtent(name: string, xml: string): void {
  let [rows, columns] = [0, 0];
  for (const [, letters, digits] of xml.matchAll(/\sr="([A-Z]*)(\d+)"/g)) {
    rows = Math.max(rows, Number(digits));
    columns = Math.max(
      columns,
      Buffer.from(letters).reduce((n, code) => 26 * n + code - 64, 0),
    );
  }
  checkLimit(name, 'rows', rows);
  checkLimit(name, 'cells', rows * columns);
}

function cellText(cell: unknown): string {
  if (typeof cell === 'string') return cell;
  if (typeof cell === 'boolean') return cell ? 'TRUE' : 'FALSE';
  if (cell instanceof Date) return cell.toISOString().replace('T00:00:00.000Z', '');
  return typeof cell === 'number' ? fromExcel(cell) : '';
}

function toGrid(name: string, rows: string[][]): Grid {
  const size = rows.reduce((total, row) => total + Buffer.byteLength(row.join(',')) + 1, 0);
  const grid = new Grid(name, Buffer.alloc(size));
  rows.forEach((row, at) => {
    grid.append(row, at + 1);
  });
  return grid;
}
