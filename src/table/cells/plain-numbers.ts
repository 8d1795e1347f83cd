import type { Grid } from '../grid.js';

const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const MINUS = 0x2d;
const FULL_STOP = 0x2e;
const ZERO = 0x30;

/** A longer number could be over the largest that bfm takes, so it is left to the full parser. */
const MOST_DIGITS = 100;

/** Dividing an integer of up to 15 digits by one of these rounds once, just as Number() does. */
const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** The cells of one column that are written like -12.5, which need no parser. */
export interface PlainNumbers {
  /** NaN for every other cell. */
  readonly values: Float64Array;
  /** How many cells are plain numbers. */
  count: number;
  /** By row, one of `POINT`: whether the number has a point, and if so what it can mean. */
  readonly points: Uint8Array;
}

/** A point must be a decimal point in 1.5 or 0.123, but might group thousands in 1.234. */
export const POINT = { none: 0, decimal: 1, ambiguous: 2 } as const;

/** One pass over the bytes in file order. Most of the time of reading a large table is spent here. */
export function readPlainNumbers(
  grid: Grid,
  records: readonly number[],
  width: number,
): PlainNumbers[] {
  const { bytes, bounds, firstBounds } = grid;
  const columns: PlainNumbers[] = Array.from({ length: width }, () => ({
    values: new Float64Array(records.length),
    count: 0,
    points: new Uint8Array(records.length),
  }));
  for (let row = 0; row < records.length; row++) {
    const first = firstBounds[records[row]];
    const origin = grid.start(records[row]);
    const present = Math.min(width, grid.width(records[row]));
    for (let column = 0; column < present; column++) {
      const at = first + column;
      readCell(bytes, origin + bounds[at], origin + bounds[at + 1] - 1, columns[column], row);
    }
    for (let column = present; column < width; column++) columns[column].values[row] = NaN;
  }
  return columns;
}

function readCell(bytes: Buffer, start: number, end: number, column: PlainNumbers, row: number) {
  if (bytes[end - 1] === CR) end--;
  if (bytes[start] === QUOTE && bytes[end - 1] === QUOTE) {
    start++;
    end--;
  }
  while (start < end && bytes[start] === SPACE) start++;
  const isNegative = start < end && bytes[start] === MINUS;
  if (isNegative) start++;

  let mantissa = 0;
  let point = -1;
  let at = start;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) mantissa = 10 * mantissa + digit;
    else if (digit === FULL_STOP - ZERO && point < 0) point = at;
    else break;
  }
  const digits = end - start - (point < 0 ? 0 : 1);
  if (at < end || digits <= 0 || digits > MOST_DIGITS) {
    column.values[row] = NaN;
    return;
  }

  const places = point < 0 ? 0 : end - point - 1;
  const size =
    digits <= 15 ? mantissa / POWERS_OF_TEN[places] : Number(bytes.toString('latin1', start, end));
  column.values[row] = isNegative ? 0 - size : size; // Unlike -size, this reads "-0" as 0.
  column.count++;
  if (point < 0) return;
  // From 1.000 to 999.999, the point could be a separator of thousands.
  const mayGroupThousands = places === 3 && digits > 3 && digits <= 6 && bytes[start] !== ZERO;
  column.points[row] = mayGroupThousands ? POINT.ambiguous : POINT.decimal;
}
