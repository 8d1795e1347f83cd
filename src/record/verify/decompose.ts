// mathjs does the decompositions. The sums over rows are plain loops, as it is too slow for those.

import { inv, lup, qr } from 'mathjs';
import { log } from '../../math/portable.js';

type Matrix = number[][];

/** Forming A loses about this times 2⁻⁵² of each eigenvalue. Beyond it, we pay for QR. */
const MAX_TRACE = 1e5;

/** Rows are folded into R this many at a time, since mathjs also forms the square Q. */
const BLOCK_ROWS = 40;

export interface Decomposition {
  readonly logDeterminant: number;
  /** Returns x ↦ xᵀA⁻¹x. */
  inverseForm(): (vector: Float64Array) => number;
}

/** Of A = I + Σ row·rowᵀ. */
export function decompose(rows: Matrix, dimension: number): Decomposition {
  const axes = [...Array(dimension).keys()];
  const identity = axes.map((r) => axes.map((c) => Number(r === c)));
  const trace = rows.reduce((total, row) => total + inner(row, row), 0);
  return trace <= MAX_TRACE ? byElimination(identity, rows) : byHouseholder(identity, rows);
}

function byElimination(matrix: Matrix, rows: Matrix): Decomposition {
  for (const row of rows) {
    matrix.forEach((line, r) => {
      for (let c = 0; c < line.length; c++) line[c] += row[r] * row[c];
    });
  }
  return {
    logDeterminant: logDiagonal(lup(matrix).U.valueOf() as Matrix),
    inverseForm() {
      const inverse = inv(matrix);
      return (vector) =>
        inverse.reduce((total, line, r) => total + vector[r] * inner(line, vector), 0);
    },
  };
}

/** Keeps the triangular R with RᵀR = A, and never forms A. */
function byHouseholder(root: Matrix, rows: Matrix): Decomposition {
  const block = Math.max(BLOCK_ROWS, root.length);
  for (let first = 0; first < rows.length; first += block) {
    const stacked = [...root, ...rows.slice(first, first + block)];
    root = (qr(stacked).R.valueOf() as Matrix).slice(0, root.length);
  }
  return {
    logDeterminant: 2 * logDiagonal(root),
    inverseForm() {
      const inverse = inv(root);
      const columns = inverse.map((_, c) => inverse.slice(0, c + 1).map((line) => line[c]));
      return (vector) => columns.reduce((total, column) => total + inner(column, vector) ** 2, 0);
    },
  };
}

function logDiagonal(triangle: Matrix): number {
  return triangle.reduce((total, line, r) => total + log(Math.abs(line[r])), 0);
}

function inner(left: readonly number[], right: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < left.length; k++) total += left[k] * right[k];
  return total;
}
