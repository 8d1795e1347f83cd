import { InputError } from '../errors.js';
import { quote } from '../text.js';
import { mostCommon } from './formats/dialect.js';
import type { Grid } from './grid.js';
import { parseNumber } from './cells/numbers.js';

/** What a row near the top of a file looks like. */
interface Shape {
  readonly at: number;
  readonly filled: number;
  readonly numbers: number;
  readonly isComment: boolean;
  readonly namesKey: boolean;
}

export function filled(cells: readonly string[]): string[] {
  return cells.filter((cell) => cell !== '');
}

export function isImportIdRow(grid: Grid, record: number): boolean {
  return grid.text(record, 0).startsWith('{"ImportId"');
}

/**
 * The position in `records` of the header: the fullest row above the data that names the key
 * column (the cost, say), or else the first row as wide as the table.
 */
export function findHeader(
  grid: Grid,
  records: readonly number[],
  isKeyName: (name: string) => boolean,
): number {
  // Qualtrics follows its header with the questions' wording and then their import ids.
  const importIds = records.findIndex((record) => isImportIdRow(grid, record));
  if (importIds > 0) return Math.max(0, importIds - 2);

  const shapes = records.map((record, at): Shape => {
    const cells = filled(grid.texts(record));
    const numbers = cells.filter((cell) => parseNumber(cell)).length;
    const isComment = cells[0].startsWith('#') && cells[0] !== '#';
    return { at, filled: cells.length, numbers, isComment, namesKey: cells.some(isKeyName) };
  });
  const body = shapes.slice(shapes.length >> 1);
  const usualFill = mostCommon(body.map((shape) => shape.filled));
  const usualNumbers = mostCommon(body.map((shape) => shape.numbers));
  const isData = (shape: Shape) =>
    shape.filled >= usualFill && shape.numbers >= Math.max(1, usualNumbers) && !shape.isComment;

  // Stop at the first row of data, so that no cell further down can pass for the header.
  const firstData = shapes.findIndex(isData);
  const above = firstData < 0 ? shapes : shapes.slice(0, firstData + 1);
  const fill = (shape: Shape) => Math.min(shape.filled, usualFill) - Number(isData(shape));
  const named = above
    .filter((shape) => shape.namesKey && 2 * shape.filled >= usualFill)
    .sort((a, b) => fill(b) - fill(a) || Number(a.isComment) - Number(b.isComment));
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
