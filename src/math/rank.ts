// What some rows span: how many directions, and a few rows that stand for them all.

import { dot, range, vectorAt, type Vectors } from './pool.js';
import { seededRandom } from './random.js';

/** A row adds a direction if this share of it lies outside the span of the others. */
const TOLERANCE = 1e-7;

/** The number of directions that the rows span, in about the time that it takes to read them. */
export function rankOf(...parts: readonly [Vectors, ...Vectors[]]): number {
  const { dimension } = parts[0];
  const units = columnUnits(parts);
  const { probe, basis, remove } = complementIn(dimension);
  // Rows that are clearly new go first, since one that is barely new would spread its rounding error.
  for (let least = 0.01; ;) {
    let largestLeft = 0;
    for (const vectors of parts) {
      for (let row = 0; row < vectors.count && basis.length > 0; row++) {
        const share = shareAlong(probe, vectors, row, units);
        if (share > least) remove(vectorAt(vectors, row).map((x, c) => x * units[c]));
        else if (share > largestLeft) largestLeft = share;
      }
    }
    if (largestLeft <= TOLERANCE || basis.length === 0) return dimension - basis.length;
    least = Math.max(TOLERANCE, largestLeft / 10);
  }
}

function shareAlong(probe: Float64Array, { data }: Vectors, row: number, units: Float64Array) {
  let along = 0;
  let length = 0;
  for (let c = 0, at = row * units.length; c < units.length; c++, at++) {
    const entry = data[at] * units[c];
    along += entry * probe[c];
    length += Math.abs(entry);
  }
  return Math.abs(along) / length;
}

function columnUnits(parts: readonly Vectors[]): Float64Array {
  const largest = new Float64Array(parts[0].dimension);
  for (const { data } of parts) {
    for (let at = 0; at < data.length;) {
      for (let c = 0; c < largest.length; c++, at++) {
        if (Math.abs(data[at]) > largest[c]) largest[c] = Math.abs(data[at]);
      }
    }
  }
  return largest.map((size) => (size > 1e-200 ? 1 / size : 0));
}

/** The vectors at right angles to every row taken so far, kept by Gaussian elimination. */
function complementIn(dimension: number) {
  const random = seededRandom(1);
  // A random one of them. A row that it is at right angles to is, all but surely, nothing new.
  const probe = new Float64Array(dimension).map(() => 1 + random());
  const pivots: number[] = [];
  // A basis: 1 in a column that is no pivot, and `tail` in the pivots' columns.
  const basis = range(dimension).map((column) => ({ column, tail: [] as number[] }));

  const remove = (row: Float64Array) => {
    const along = dot(row, probe);
    const held = range(pivots.length).filter((k) => row[pivots[k]] !== 0);
    const products = basis.map(({ column, tail }) =>
      held.reduce((total, k) => total + tail[k] * row[pivots[k]], row[column]),
    );
    const sizes = products.map(Math.abs);
    const best = sizes.indexOf(Math.max(...sizes));
    const [gone] = basis.splice(best, 1);
    const [product] = products.splice(best, 1);
    basis.forEach(({ tail }, j) => {
      const factor = products[j] / product;
      if (factor !== 0) for (let k = 0; k < tail.length; k++) tail[k] -= factor * gone.tail[k];
      tail.push(-factor);
    });
    pivots.forEach((column, k) => (probe[column] -= (along / product) * gone.tail[k]));
    probe[gone.column] -= along / product;
    pivots.push(gone.column);
  };
  return { probe, basis, remove };
}

/**
 * At most `dimension` rows whose x·xᵀ have the same sum as those given, which it overwrites. Row r
 * starts with r zeros. Givens rotations fold them together without squaring their condition.
 */
export function triangulate(rows: Vectors): Vectors {
  const { dimension } = rows;
  const count = Math.min(rows.count, dimension);
  const lines = range(count).map((line) => vectorAt(rows, line));
  for (let row = 1; row < rows.count; row++) {
    const other = vectorAt(rows, row);
    for (let c = 0; c < Math.min(row, count); c++) rotate(lines[c], other, c);
  }
  return { data: rows.data.slice(0, count * dimension), count, dimension };
}

/** Turns a pair of rows so that `other[from]` becomes 0. Both are 0 before that entry. */
function rotate(line: Float64Array, other: Float64Array, from: number): void {
  if (other[from] === 0) return;
  // Dividing by the larger first keeps the squares from underflowing.
  const larger = Math.max(Math.abs(line[from]), Math.abs(other[from]));
  const adjacent = line[from] / larger;
  const opposite = other[from] / larger;
  const length = Math.sqrt(adjacent * adjacent + opposite * opposite);
  const cosine = adjacent / length;
  const sine = opposite / length;
  for (let k = from; k < line.length; k++) {
    const entry = line[k];
    line[k] = cosine * entry + sine * other[k];
    other[k] = cosine * other[k] - sine * entry;
  }
  other[from] = 0;
}
