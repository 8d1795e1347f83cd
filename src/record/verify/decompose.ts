// Householder's reflections, where the core uses rotations and elimination. They are written out
// because mathjs takes a second to load and minutes on a wide table; the tests compare with it.

import { log } from '../../math/portable.js';

/** Rows are folded in this many at a time, which keeps them in the cache. */
const BLOCK_ROWS = 128;

/** A = I + Σ row·rowᵀ, held as the upper triangular R with RᵀR = A. A itself is never formed. */
export class Decomposition {
  private constructor(private readonly root: readonly Float64Array[]) {}

  static identity(dimension: number): Decomposition {
    return new Decomposition(identityMatrix(dimension));
  }

  get logDeterminant(): number {
    return this.root.reduce((total, line, r) => total + 2 * log(Math.abs(line[r])), 0);
  }

  /** Of A + Σ weight·vector·vectorᵀ. */
  plus(terms: readonly { vector: Float64Array; weight: number }[]): Decomposition {
    const root = this.root.map((line) => line.slice());
    for (let first = 0; first < terms.length; first += BLOCK_ROWS) {
      const block = terms.slice(first, first + BLOCK_ROWS);
      const columns = root.map(() => new Float64Array(block.length));
      block.forEach(({ vector, weight }, k) => {
        const scale = Math.sqrt(weight);
        for (let c = 0; c < vector.length; c++) columns[c][k] = scale * vector[c];
      });
      root.forEach((line, c) => {
        reflect(line, columns, c);
      });
    }
    return new Decomposition(root);
  }

  /** Returns x ↦ xᵀA⁻¹x. */
  inverseForm(): (vector: Float64Array) => number {
    const whiten = this.whitener();
    return (vector) => {
      const image = whiten(vector);
      return inner(image, image);
    };
  }

  /** Returns x ↦ xᵀR⁻¹, whose inner products are those under A⁻¹. Each call reuses one array. */
  whitener(): (vector: Float64Array) => Float64Array {
    const inverse = invert(this.root);
    const image = new Float64Array(inverse.length);
    return (vector) => {
      image.fill(0);
      for (let r = 0; r < vector.length; r++) addMultiple(image, vector[r], inverse[r], r);
      return image;
    };
  }
}

/** Clears column c of the block into `line`, which is row c of R. */
function reflect(line: Float64Array, columns: readonly Float64Array[], c: number): void {
  const below = inner(columns[c], columns[c]);
  if (below === 0) return;
  const length = Math.sign(line[c]) * Math.sqrt(line[c] * line[c] + below);
  // The mirror's normal is (top, columns[c]).
  const top = line[c] + length;
  line[c] = -length;
  for (let later = c + 1; later < line.length; later++) {
    const along = (top * line[later] + inner(columns[c], columns[later])) / (top * length);
    line[later] -= along * top;
    addMultiple(columns[later], -along, columns[c], 0);
  }
}

function invert(triangle: readonly Float64Array[]): Float64Array[] {
  const inverse = identityMatrix(triangle.length);
  for (let r = triangle.length - 1; r >= 0; r--) {
    for (let c = r + 1; c < triangle.length; c++) {
      addMultiple(inverse[r], -triangle[r][c], inverse[c], c);
    }
    inverse[r] = inverse[r].map((entry) => entry / triangle[r][r]);
  }
  return inverse;
}

function identityMatrix(dimension: number): Float64Array[] {
  return Array.from({ length: dimension }, (_, r) => new Float64Array(dimension).fill(1, r, r + 1));
}

function addMultiple(total: Float64Array, factor: number, part: Float64Array, from: number): void {
  if (factor === 0) return;
  for (let k = from; k < total.length; k++) total[k] += factor * part[k];
}

function inner(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let k = 0; k < left.length; k++) total += left[k] * right[k];
  return total;
}
