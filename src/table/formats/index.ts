import type { Hints, Source } from '../source.js';
import type { Grid } from '../grid.js';
import { findDelimiter, splitCsv } from './csv.js';
import { toUtf8 } from './decode.js';
import { refuseForeign } from './foreign.js';

/** How the bytes of a file become cells. A text file has an encoding and a delimiter, a workbook a sheet. */
export interface Dialect {
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly sheet?: string;
}

/** By the first bytes of .xlsx and of .xls. */
export function isWorkbook({ bytes }: Source): boolean {
  return ['504b0304', 'd0cf11e0'].includes(bytes.toString('hex', 0, 4));
}

/** Reads a file's cells, guessing whatever is not `given`. Reading it again with `dialect` needs no guess. */
export async function readGrid(
  source: Source,
  given: Dialect,
  hints: Hints,
): Promise<{ grid: Grid; dialect: Dialect }> {
  refuseForeign(source);
  if (isWorkbook(source)) {
    const { readSheet } = await import('./sheet.js');
    const { name, grid } = readSheet(source, given.sheet, hints);
    return { grid, dialect: { sheet: name } };
  }
  const { bytes, encoding } = await toUtf8(source, given.encoding, hints.warn);
  const delimiter = findDelimiter(bytes, given.delimiter);
  return { grid: await splitCsv(source.name, bytes, delimiter), dialect: { encoding, delimiter } };
}
