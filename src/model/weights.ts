import { type ColumnSummary, range, sum, type Vectors } from '../math/pool.js';

/** Beyond this many times the mean squared distance, a row is more likely a slip than a find. */
const FAR = 20;

/** Keeps a weight from underflowing to 0, so that its row can be had back from its vector. */
const LEAST_TRUST = 1e-250;

/**
 * `m` is a row's squared Mahalanobis distance over the mean of them all. Under 1/(1 + m) alone, an
 * age of 9999 would still be the most valuable row, since its length grows as fast as that falls.
 */
function trustAt(m: number): number {
  const excess = Math.max(1, m / FAR);
  return Math.max(LEAST_TRUST, 1 / ((1 + m) * excess * excess));
}

/** How far rows are trusted. That depends on features alone, never on bids. */
export interface RobustWeighting {
  /** One for each row of the panel, with a mean of 1. */
  readonly weights: Float64Array;
  readonly distance: Distance;
  /** The weights that other rows get by the panel's mean and covariance. */
  readonly weigh: (rows: Vectors) => Float64Array;
}

export function robustWeighting(panel: Vectors, columns: ColumnSummary): RobustWeighting {
  const distance = distanceIn(panel, columns);
  const typical = Math.max(1, distance.columns.length);
  const trustIn = (rows: Vectors) =>
    distance.squared(rows).map((squared) => trustAt(squared / typical));
  const trust = trustIn(panel);
  const mean = sum(trust) / panel.count;
  const toWeight = (value: number) => value / mean;
  const weigh = (rows: Vectors) => trustIn(rows).map(toWeight);
  return { weights: trust.map(toWeight), distance, weigh };
}

/** Turns each x into √w·x, in place. */
export function applyWeights({ data, count, dimension }: Vectors, weights: Float64Array): void {
  for (let row = 0, at = 0; row < count; row++) {
    const root = Math.sqrt(weights[row]);
    for (const end = at + dimension; at < end; at++) data[at] *= root;
  }
}

// Squared Mahalanobis distances from the mean row. Panels are mostly categories, and so mostly
// zeros: the work for a row grows with the square of its non-zero entries alone.

/** A column counts as a mix of the others once they explain all but this share of its variance. */
const MIN_UNEXPLAINED = 1e-8;

interface Distance {
  /** Columns that explain all the others. Their number is the mean of the panel's distances. */
  readonly columns: readonly number[];
  /** Each row's squared distance from the panel's mean row. */
  readonly squared: (rows: Vectors) => Float64Array;
}

function distanceIn(panel: Vectors, summary: ColumnSummary): Distance {
  const row = sparseRow(summary);
  const { mean, covariance } = moments(panel, row);
  const columns = invertInPlace(covariance, panel.dimension);
  /** The upper triangle of Q, doubled off the diagonal, with yᵀQy the distance of a sparse row y. */
  const form = formAbout(mean, covariance);

  const squared = (rows: Vectors) => {
    const { positions, values } = row;
    const distances = new Float64Array(rows.count);
    for (let index = 0; index < rows.count; index++) {
      const size = row.load(rows, index);
      let total = 0;
      for (let a = 0; a < size; a++) {
        const start = positions[a] * positions.length;
        let line = 0;
        for (let b = a; b < size; b++) line += form[start + positions[b]] * values[b];
        total += line * values[a];
      }
      distances[index] = Math.max(0, total);
    }
    return distances;
  };
  return { columns, squared };
}

/** The non-zero entries of a row less its columns' origins, and a last entry of 1. */
interface SparseRow {
  readonly positions: Int32Array;
  readonly values: Float64Array;
  /** Overwrites `positions` and `values` with one of these rows. Returns the number of entries. */
  readonly load: (rows: Vectors, index: number) => number;
}

function sparseRow({ means, variances }: ColumnSummary): SparseRow {
  // Moments about 0 keep a column's zeros, and lose few digits unless its mean dwarfs its spread.
  const origins = means.map((mean, c) => (mean * mean > 4 * variances[c] ? mean : 0));
  const positions = new Int32Array(means.length + 1);
  const values = new Float64Array(means.length + 1);

  const load = ({ data, dimension }: Vectors, index: number) => {
    let size = 0;
    for (let c = 0, at = index * dimension; c < dimension; c++, at++) {
      if (data[at] === origins[c]) continue;
      positions[size] = c;
      values[size++] = data[at] - origins[c];
    }
    positions[size] = dimension;
    values[size] = 1;
    return size + 1;
  };
  return { positions, values, load };
}

/** Of the sparse rows. Their last entry of 1 makes one sum of products give both. */
function moments(panel: Vectors, row: SparseRow) {
  const { count, dimension } = panel;
  const { positions, values } = row;
  const width = dimension + 1;
  const products = new Float64Array(width * width);
  for (let index = 0; index < count; index++) {
    const size = row.load(panel, index);
    for (let a = 0; a < size; a++) {
      const start = positions[a] * width;
      const value = values[a];
      for (let b = a; b < size; b++) products[start + positions[b]] += value * values[b];
    }
  }
  const mean = new Float64Array(dimension).map((_, c) => products[c * width + dimension] / count);
  const covariance = new Float64Array(dimension * dimension);
  for (let r = 0; r < dimension; r++) {
    for (let c = r; c < dimension; c++) {
      const entry = products[r * width + c] / count - mean[r] * mean[c];
      covariance[r * dimension + c] = covariance[c * dimension + r] = entry;
    }
  }
  return { mean, covariance };
}

/**
 * Turns a covariance into a generalized inverse, and returns the columns that it uses. It works on
 * correlations, so that units do not matter, and takes next the column that is explained least.
 */
function invertInPlace(matrix: Float64Array, size: number): number[] {
  const units = new Float64Array(size).map((_, c) => {
    const variance = matrix[c * size + c];
    return variance > 1e-280 ? 1 / Math.sqrt(variance) : 0;
  });
  const rescale = () => {
    for (let r = 0, at = 0; r < size; r++) {
      for (let c = 0; c < size; c++, at++) matrix[at] = matrix[at] * units[r] * units[c];
    }
  };

  rescale();
  const left = new Set(units.keys());
  for (;;) {
    let pivot = -1;
    let most = MIN_UNEXPLAINED;
    for (const c of left)
      if (matrix[c * size + c] > most) {
        pivot = c;
        most = matrix[c * size + c];
      }
    if (pivot < 0) break;
    eliminate(matrix, size, pivot);
    left.delete(pivot);
  }
  for (const c of left) units[c] = 0;
  rescale();
  return range(size).filter((c) => !left.has(c));
}

/** One step of Gauss–Jordan inversion in place. */
function eliminate(matrix: Float64Array, size: number, pivot: number): void {
  const line = matrix.subarray(pivot * size, (pivot + 1) * size);
  const divisor = line[pivot];
  line[pivot] = 1;
  for (let c = 0; c < size; c++) line[c] /= divisor;
  for (let r = 0, start = 0; r < size; r++, start += size) {
    if (r === pivot) continue;
    const factor = matrix[start + pivot];
    matrix[start + pivot] = 0;
    for (let c = 0; c < size; c++) matrix[start + c] -= factor * line[c];
  }
}

/** Expands (y − mean)ᵀ·precision·(y − mean) over y with its last entry of 1. */
function formAbout(mean: Float64Array, precision: Float64Array): Float64Array {
  const size = mean.length;
  const width = size + 1;
  const form = new Float64Array(width * width);
  for (let r = 0; r < size; r++) {
    let pull = 0;
    for (let c = 0; c < size; c++) {
      const entry = precision[r * size + c];
      form[Math.min(r, c) * width + Math.max(r, c)] += entry;
      pull += entry * mean[c];
    }
    form[r * width + size] = -2 * pull;
    form[size * width + size] += pull * mean[r];
  }
  return form;
}
