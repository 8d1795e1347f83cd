import type { Vectors } from '../math/pool.js';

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
