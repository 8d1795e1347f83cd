import type { Warn } from '../errors.js';
import type { Vectors } from '../math/pool.js';
import { dot, sum } from '../math/sum.js';
import { counted, listSome, quote } from '../text.js';
import type { Column } from './columns.js';
import type { EncodedRows } from './vectorize.js';

const SAMPLE_ROWS = 500;
/** A rank correlation this high, on this many rows, is no accident. */
const RESTATES = { correlation: 0.99, rows: 8 };
const DOMINANT_SHARE = 0.9;
const MANY_LEVELS = 200;

/** A feature that follows the bid lets a bidder change their own value, which breaks truthfulness. */
export function warnIfRestatingBids(
  columns: readonly Column[],
  rows: readonly number[],
  bids: Float64Array,
  warn: Warn,
): void {
  const stride = Math.ceil(rows.length / SAMPLE_ROWS);
  const sample = rows.filter((_, k) => k % stride === 0);
  for (const { kind, name, values } of columns) {
    const present = sample.filter((row) => !Number.isNaN(values[row]));
    if (kind === 'levels' || present.length < RESTATES.rows) continue;
    const [feature, bid] = [values, bids].map((numbers) =>
      centeredRanks(present.map((row) => numbers[row])),
    );
    const correlation = dot(feature, bid) / Math.sqrt(dot(feature, feature) * dot(bid, bid));
    if (!(Math.abs(correlation) >= RESTATES.correlation)) continue;
    warn(
      `Column ${quote(name)} restates the bid (rank correlation ${correlation.toFixed(3)}), so ` +
        `bidders could move their own value. Give --exclude ${quote(name)}.`,
    );
  }
}

/** Ranks with mean 0; equal values share the mean of theirs. */
function centeredRanks(values: readonly number[]): Float64Array {
  const first = new Map<number, number>();
  const last = new Map<number, number>();
  Float64Array.from(values)
    .sort()
    .forEach((value, rank) => {
      if (!first.has(value)) first.set(value, rank);
      last.set(value, rank);
    });
  return Float64Array.from(
    values,
    (value) => (first.get(value) ?? 0) + (last.get(value) ?? 0) - (values.length - 1),
  );
}

export function warnIfOneEntryDominates(
  { data, dimension }: Vectors,
  names: readonly string[],
  warn: Warn,
): void {
  const squares = new Float64Array(dimension);
  for (let at = 0; at < data.length;) {
    for (let entry = 0; entry < dimension; entry++, at++) squares[entry] += data[at] * data[at];
  }
  const largest = Math.max(...squares);
  const share = largest / sum(squares);
  if (dimension === 1 || !(share > DOMINANT_SHARE)) return;
  warn(
    `Column ${quote(names[squares.indexOf(largest)])} carries ${Math.floor(100 * share)}% of the ` +
      "vectors' squared length, so the others hardly count. If that is only its units, give --standardize.",
  );
}

export function warnIfManyLevels(columns: readonly Column[], warn: Warn): void {
  for (const column of columns) {
    if (column.kind !== 'levels' || column.levels.length <= MANY_LEVELS) continue;
    warn(
      `Column ${quote(column.name)} has ${counted(column.levels.length, 'level')}, and each is a ` +
        `feature, which is slow. Group its levels, or give --exclude ${quote(column.name)}.`,
    );
  }
}

/** Measuring someone twice is allowed, but more often the first wave was left in the panel. */
export function warnIfAlreadyMeasured(
  bidders: EncodedRows,
  idColumn: number,
  { table, rows }: EncodedRows,
  warn: Warn,
): void {
  const column = table.find(bidders.table.names[idColumn]);
  if (column === undefined) return;
  const measured = new Set(rows.map((row) => table.text(row, column)));
  const again = bidders.rows
    .map((row) => bidders.table.text(row, idColumn))
    .filter((id) => measured.has(id));
  if (again.length === 0) return;
  warn(
    `${table.name} already holds ${counted(again.length, 'bidder')} (${listSome(again.map(quote), 3)}), ` +
      `who may be bought again. To prevent that, remove them from ${bidders.table.name}.`,
  );
}
