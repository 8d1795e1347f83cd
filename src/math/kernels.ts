import type { Vectors } from './pool.js';

/** A = L·D·Lᵀ, with L unit lower triangular and D diagonal. */
export interface Factor {
  /** The strict lower triangle of L, packed by rows: row r starts at r(r−1)/2. */
  readonly lower: Float64Array;
  /** D − 1. Keeping the excess over the prior preserves its digits when μ is tiny. */
  readonly excess: Float64Array;
}

export function triangleSize(dimension: number): number {
  return (dimension * (dimension - 1)) / 2;
}

/** Writes L⁻¹x to `solved` and returns xᵀA⁻¹x, for the x that starts at `data[start]`. */
export function solveForward(
  { lower, excess }: Factor,
  data: Float64Array,
  start: number,
  solved: Float64Array,
): number {
  let form = 0;
  for (let r = 0, at = 0; r < excess.length; r++) {
    let rest = data[start + r];
    for (let c = 0; c < r; c++) rest -= lower[at++] * solved[c];
    solved[r] = rest;
    form += (rest * rest) / (1 + excess[r]);
  }
  return form;
}

/** Writes xᵀA⁻¹x to `forms[k]` for each x = `vectors[rows[k]]`. */
export function quadraticForms(
  factor: Factor,
  { data, dimension }: Vectors,
  rows: readonly number[],
  forms: Float64Array,
): void {
  const solved = new Float64Array(dimension);
  rows.forEach((row, k) => (forms[k] = solveForward(factor, data, row * dimension, solved)));
}

/**
 * Adds weight·x·xᵀ to A by Gentleman's square-root-free Givens rotations, which stay accurate
 * however large the weight. `rest` holds x and is overwritten. A negative weight must leave A ≽ I.
 */
export function rotateIn({ lower, excess }: Factor, rest: Float64Array, weight: number): void {
  const dimension = excess.length;
  for (let c = 0; c < dimension; c++) {
    const pivot = rest[c];
    if (pivot === 0) continue;
    const before = 1 + excess[c];
    excess[c] = Math.max(0, excess[c] + weight * pivot * pivot);
    const keep = before / (1 + excess[c]);
    const mix = (weight * pivot) / (1 + excess[c]);
    weight *= keep;
    for (let r = c + 1, at = triangleSize(r) + c; r < dimension; at += r++) {
      const entry = lower[at];
      lower[at] = keep * entry + mix * rest[r];
      rest[r] -= pivot * entry;
    }
  }
}

/** Writes Σ weights[k]·x·xᵀ to `gram`: its diagonal to `excess`, and the rest to `lower`. */
export function accumulateGram(
  gram: Factor,
  { data, dimension }: Vectors,
  rows: readonly number[],
  weights: Float64Array,
): void {
  rows.forEach((row, k) => {
    const start = row * dimension;
    for (let r = 0, at = 0; r < dimension; r++) {
      const scaled = weights[k] * data[start + r];
      for (let c = 0; c < r; c++) gram.lower[at++] += scaled * data[start + c];
      gram.excess[r] += scaled * data[start + r];
    }
  });
}

/** Turns a positive semi-definite M, laid out as by `accumulateGram`, into the factor of I + M. */
export function factorize({ lower, excess }: Factor): void {
  const scaled = new Float64Array(excess.length);
  for (let r = 0; r < excess.length; r++) {
    const start = triangleSize(r);
    let diagonal = excess[r];
    for (let c = 0, at = 0; c < r; c++) {
      let entry = lower[start + c];
      for (let k = 0; k < c; k++) entry -= lower[at++] * scaled[k];
      scaled[c] = entry;
      lower[start + c] = entry / (1 + excess[c]);
      diagonal -= entry * lower[start + c];
    }
    excess[r] = Math.max(0, diagonal);
  }
}

/** Overwrites `vector` with A⁻¹·vector. */
export function solveInPlace(factor: Factor, vector: Float64Array): void {
  const { lower, excess } = factor;
  solveForward(factor, vector, 0, vector);
  for (let r = 0; r < excess.length; r++) vector[r] /= 1 + excess[r];
  for (let r = excess.length - 1; r > 0; r--) {
    for (let c = 0, at = triangleSize(r); c < r; c++) vector[c] -= lower[at++] * vector[r];
  }
}

export function identityFactor(dimension: number): Factor {
  return { lower: new Float64Array(triangleSize(dimension)), excess: new Float64Array(dimension) };
}
