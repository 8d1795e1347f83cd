// A second opinion on the winners' value V and on its upper bound. It shares no linear algebra, solver
// or knapsack with the auction, so that one bug cannot both make a result and approve it.

import { range, vectorAt, type Vectors } from '../../math/pool.js';
import { log, log1p } from '../../math/portable.js';

/** Works out V, which is half the log determinant that the rows add to the information, and its bounds. */
export class Auditor {
  /** The information in the prior and the rows of --have. */
  private readonly prior: Decomposition;

  constructor(
    private readonly vectors: Vectors,
    measured: Vectors | undefined,
    private readonly mu: number,
    /** How often one row may be bought. */
    private readonly repeats = 1,
  ) {
    const known = measured ? range(measured.count).map((row) => vectorAt(measured, row)) : [];
    const terms = known.map((vector) => ({ vector, weight: mu }));
    this.prior = new Decomposition(vectors.dimension).plus(terms);
  }

  /** V of the rows. */
  value(rows: readonly number[]): number {
    return this.valueOf(this.informationAt(rows.map((row) => [row, 1])));
  }

  /**
   * The value of buying these shares of the rows, plus the most that its tangent plane can add within
   * the budget. The value is concave in the shares, so no choice is worth more, whatever they are.
   */
  relaxationBound(
    weights: ReadonlyMap<number, number>,
    costs: Float64Array,
    budget: number,
  ): number {
    const information = this.informationAt(weights);
    const slopes = this.leverages(information).map((leverage) => leverage / 2);
    const atShares = [...weights].reduce((total, [row, weight]) => total + weight * slopes[row], 0);
    return this.valueOf(information) + this.fractionalKnapsack(slopes, costs, budget) - atShares;
  }

  /** The most that single values can sum to, limited by the money or by the number of people. */
  singlesBound(costs: Float64Array, budget: number): number {
    const values = this.leverages(this.prior).map((leverage) => log1p(leverage) / 2);
    const people = Math.floor(this.fractionalKnapsack(values.map(Math.sign), costs, budget) + 1e-6);
    const largest = values.filter((_, row) => costs[row] <= budget).sort((a, b) => b - a);
    const timesAt = (place: number) =>
      Math.max(0, Math.min(this.repeats, people - place * this.repeats));
    const byCount = largest.reduce((total, value, place) => total + value * timesAt(place), 0);
    return Math.min(this.fractionalKnapsack(values, costs, budget), byCount);
  }

  /** The most that the profits can sum to, when rows may be bought in part. */
  fractionalKnapsack(profits: number[], costs: Float64Array, budget: number): number {
    const byRatio = [...profits.keys()]
      .filter((row) => costs[row] <= budget && profits[row] > 0)
      .sort((a, b) => costs[a] / profits[a] - costs[b] / profits[b]);
    let total = 0;
    let left = budget;
    for (const row of byRatio) {
      if (this.repeats * costs[row] > left) return total + (profits[row] * left) / costs[row];
      total += this.repeats * profits[row];
      left -= this.repeats * costs[row];
    }
    return total;
  }

  /** The information once each of these rows is bought with its share. */
  informationAt(weights: Iterable<readonly [number, number]>): Decomposition {
    const { prior, vectors, mu } = this;
    return prior.plus(
      [...weights].map(([row, share]) => ({ vector: vectorAt(vectors, row), weight: mu * share })),
    );
  }

  private valueOf(information: Decomposition): number {
    return (information.logDeterminant - this.prior.logDeterminant) / 2;
  }

  private leverages(information: Decomposition): number[] {
    const { vectors, mu } = this;
    const form = information.inverseForm();
    return Array.from({ length: vectors.count }, (_, row) => mu * form(vectorAt(vectors, row)));
  }
}

// Householder's reflections, where the core uses rotations and elimination. They are written out
// because mathjs takes a second to load and minutes on a wide table; the tests compare with it.

/** Rows are folded in this many at a time, which keeps them in the cache. */
const BLOCK_ROWS = 128;

/** A = I + Σ row·rowᵀ, held as the upper triangular R with RᵀR = A. A itself is never formed. */
export class Decomposition {
  constructor(
    dimension: number,
    private readonly root = identityMatrix(dimension),
  ) {}

  get logDeterminant(): number {
    return this.root.reduce((total, line, r) => total + 2 * log(Math.abs(line[r])), 0);
  }

  /** The decomposition of A + Σ weight·vector·vectorᵀ. */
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
    return new Decomposition(root.length, root);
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
