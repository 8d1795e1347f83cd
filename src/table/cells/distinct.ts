import type { Grid } from '../grid.js';

/** A column as its few different cells, so that each is parsed once however often it stands. */
export interface Distinct {
  /** Cells that differ only in their quotes or spaces each have an entry, with the same text. */
  readonly texts: readonly string[];
  readonly firstRows: readonly number[];
  /** By row: an index into `texts`, or −1 if the row was passed over. */
  readonly entries: Int32Array;
}

/**
 * Finds a column's different cells by their bytes, so that a string is made only for each new one.
 * A row is passed over if its value in `numbers` is not NaN.
 */
export function distinctTexts(
  grid: Grid,
  records: readonly number[],
  column: number,
  numbers?: Float64Array,
): Distinct {
  const { bytes } = grid;
  const texts: string[] = [];
  const firstRows: number[] = [];
  const starts: number[] = [];
  const lengths: number[] = [];
  const entries = new Int32Array(records.length).fill(-1);
  // A hash table with over twice as many slots as rows. A slot holds its entry plus 1, or 0 if free.
  const bits = 33 - Math.clz32(records.length);
  const slots = new Int32Array(1 << bits);
  for (let row = 0; row < records.length; row++) {
    if (numbers && !Number.isNaN(numbers[row])) continue;
    const start = grid.start(records[row], column);
    const length = grid.length(records[row], column);
    // The multipliers are the usual ones for mixing bits. After a collision the next slot is tried.
    let hash = 0;
    for (let k = 0; k < length; k++) hash = Math.imul(hash ^ bytes[start + k], 0x9e3779b1) + 1;
    let slot = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> (32 - bits);
    for (; slots[slot] > 0; slot = (slot + 1) & (slots.length - 1)) {
      const entry = slots[slot] - 1;
      if (lengths[entry] === length && isSame(bytes, starts[entry], start, length)) break;
    }
    if (slots[slot] === 0) {
      texts.push(grid.text(records[row], column));
      slots[slot] = texts.length;
      firstRows.push(row);
      starts.push(start);
      lengths.push(length);
    }
    entries[row] = slots[slot] - 1;
  }
  return { texts, firstRows, entries };
}

function isSame(bytes: Buffer, first: number, second: number, length: number): boolean {
  for (let k = 0; k < length; k++) if (bytes[first + k] !== bytes[second + k]) return false;
  return true;
}

/** The entries that these rows use, in the order in which they first do. */
export function entriesAmong({ texts, entries }: Distinct, rows: readonly number[]): number[] {
  const isSeen = new Uint8Array(texts.length);
  const used: number[] = [];
  for (const row of rows) {
    const entry = entries[row];
    if (entry < 0 || isSeen[entry]) continue;
    isSeen[entry] = 1;
    used.push(entry);
  }
  return used;
}

/** Turns `numbers`, one for each entry, into one for each row. Rows that are not listed get NaN. */
export function spreadOver(
  { entries }: Distinct,
  rows: readonly number[],
  numbers: ArrayLike<number>,
): Float64Array {
  const values = new Float64Array(entries.length).fill(NaN);
  for (const row of rows) values[row] = numbers[entries[row]];
  return values;
}
