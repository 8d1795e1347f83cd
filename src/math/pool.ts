/** Feature vectors, one after another in a flat array. */
export interface Vectors {
  readonly data: Float64Array;
  readonly count: number;
  readonly dimension: number;
}

/** Vectors t for which βᵀt is wanted. Their variances add up to the one that is to be small. */
export interface Targets extends Vectors {
  /** For a focus: the rows of each column, and the factor that puts their error in its own unit. */
  readonly effects?: readonly { name: string; rows: readonly number[]; unit: number }[];
}

/** The people to choose from, and the prior that gives them their value. */
export interface Pool extends Vectors {
  /** Prior variance over noise variance. */
  readonly mu: number;
  /** μ‖x‖² for each row: its leverage before anything is known, and a bound on it ever after. */
  readonly priorLeverages: Float64Array;
  /** What they are wanted for, if not for every direction alike. */
  readonly targets?: Targets;
}

/** Zeros, in memory that threads can share where the engine allows it. */
export function shareableArray(length: number): Float64Array {
  if (typeof SharedArrayBuffer === 'undefined') return new Float64Array(length);
  return new Float64Array(new SharedArrayBuffer(8 * length));
}

export function squaredNorms({ data, count, dimension }: Vectors): Float64Array {
  const norms = new Float64Array(count);
  for (let row = 0, at = 0; row < count; row++) {
    let sum = 0;
    for (const end = at + dimension; at < end; at++) sum += data[at] * data[at];
    norms[row] = sum;
  }
  return norms;
}

export function createPool(vectors: Vectors, mu: number): Pool {
  const { data, count, dimension } = vectors;
  const priorLeverages = squaredNorms(vectors).map((norm) => mu * norm);
  return { data, count, dimension, mu, priorLeverages };
}

/** Remembers what `derive` makes of each pool. */
export function oncePerPool<Derived>(derive: (pool: Pool) => Derived): (pool: Pool) => Derived {
  // Unlike `data`, which its owner may still rescale, the key belongs to one finished pool.
  const known = new WeakMap<Pool['priorLeverages'], Derived>();
  return (pool) => {
    if (!known.has(pool.priorLeverages)) known.set(pool.priorLeverages, derive(pool));
    return known.get(pool.priorLeverages) as Derived;
  };
}

export function vectorAt({ data, dimension }: Vectors, row: number): Float64Array {
  return data.subarray(row * dimension, (row + 1) * dimension);
}

/** Whether a row teaches anything. Shorter vectors count as zero, since their gains underflow. */
export function isInformative(pool: Pool, row: number): boolean {
  return pool.priorLeverages[row] > 1e-150;
}

/** The rows that could be part of a purchase: informative, and within the budget on their own. */
export function eligibleRows(pool: Pool, costs: Float64Array, budget: number): number[] {
  return range(pool.count).filter((row) => costs[row] <= budget && isInformative(pool, row));
}

export function range(count: number): number[] {
  const numbers = new Array<number>(count);
  for (let index = 0; index < count; index++) numbers[index] = index;
  return numbers;
}

/** Copies equally long rows into one flat array. */
export function stack(rows: readonly ArrayLike<number>[]): Vectors {
  const dimension = rows.at(0)?.length ?? 0;
  const data = new Float64Array(rows.length * dimension);
  rows.forEach((row, k) => {
    data.set(row, k * dimension);
  });
  return { data, count: rows.length, dimension };
}

/** A copy of these rows, in the order given. */
export function gather(vectors: Vectors, rows: readonly number[]): Vectors {
  const { dimension } = vectors;
  const data = shareableArray(rows.length * dimension);
  rows.forEach((row, k) => {
    data.set(vectorAt(vectors, row), k * dimension);
  });
  return { data, count: rows.length, dimension };
}

/** Where each of the `wanted` rows stands in `rows`, which must hold them all. */
export function placesIn(rows: readonly number[], wanted: readonly number[]): number[] {
  const places = new Int32Array(1 + rows.reduce((last, row) => Math.max(last, row), 0));
  rows.forEach((row, place) => (places[row] = place));
  return wanted.map((row) => places[row]);
}

/** The mean and the variance of each column. */
export interface ColumnSummary {
  readonly means: Float64Array;
  /** Divided by the number of rows. */
  readonly variances: Float64Array;
}

/** One pass, measured from the first row: a constant column gets exactly its value, and exactly 0. */
export function summarizeColumns({ data, count, dimension }: Vectors): ColumnSummary {
  const first = data.slice(0, dimension);
  const sums = new Float64Array(dimension);
  const squares = new Float64Array(dimension);
  for (let row = 0, at = 0; row < count; row++) {
    for (let c = 0; c < dimension; c++, at++) {
      const gap = data[at] - first[c];
      sums[c] += gap;
      squares[c] += gap * gap;
    }
  }
  const shifts = sums.map((total) => total / count);
  return {
    means: shifts.map((shift, c) => first[c] + shift),
    variances: shifts.map((shift, c) => Math.max(0, squares[c] / count - shift * shift)),
  };
}

/** Adds from left to right, as someone checking our output would. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < values.length; k++) total += values[k];
  return total;
}

/** NaN if there are no values. */
export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function sumAt(values: Float64Array, rows: readonly number[]): number {
  let total = 0;
  for (let k = 0; k < rows.length; k++) total += values[rows[k]];
  return total;
}

export function dot(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let index = 0; index < left.length; index++) total += left[index] * right[index];
  return total;
}
