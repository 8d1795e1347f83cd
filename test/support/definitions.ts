// The model, straight from its definitions. Nothing here is shared with the code under test.

export type Matrix = number[][];

export function normalized(features: Matrix): Matrix {
  const scale = Math.max(1, ...features.map((row) => Math.hypot(...row)));
  return features.map((row) => row.map((entry) => entry / scale));
}

/** I + μ·Σ weights[i]·xᵢxᵢᵀ. */
export function informationMatrix(vectors: Matrix, weights: readonly number[], mu: number): Matrix {
  const matrix = vectors[0].map((_, r) => vectors[0].map((_, c) => Number(r === c)));
  vectors.forEach((x, i) => {
    if (weights[i])
      x.forEach((a, r) => x.forEach((b, c) => (matrix[r][c] += mu * weights[i] * a * b)));
  });
  return matrix;
}

/** Gauss–Jordan elimination of a positive definite matrix: its log determinant and inverse. */
export function eliminate(matrix: Matrix) {
  const size = matrix.length;
  const rows = matrix.map((row, r) => [...row, ...row.map((_, c) => Number(r === c))]);
  let logDeterminant = 0;
  for (let c = 0; c < size; c++) {
    const pivot = rows[c][c];
    logDeterminant += Math.log(pivot);
    rows[c] = rows[c].map((entry) => entry / pivot);
    rows.forEach((row, r) => {
      if (r !== c) rows[r] = row.map((entry, k) => entry - row[c] * rows[c][k]);
    });
  }
  return { logDeterminant, inverse: rows.map((row) => row.slice(size)) };
}

/** Squared Mahalanobis distances of `rows` from the panel, by Gram–Schmidt on its centred columns. */
export function squaredDistances(panel: Matrix, rows: Matrix = panel): number[] {
  const count = panel.length;
  const inPanel = (a: number[], b: number[]) => dot(a.slice(0, count), b) / count;
  const basis: Matrix = [];
  panel[0].forEach((_, c) => {
    const mean = total(panel.map((row) => row[c] - panel[0][c])) / count;
    let column = [...panel, ...rows].map((row) => row[c] - panel[0][c] - mean);
    const variance = inPanel(column, column);
    for (const axis of [...basis, ...basis]) {
      const share = inPanel(axis, column);
      column = column.map((entry, i) => entry - share * axis[i]);
    }
    const left = inPanel(column, column);
    if (left > 1e-8 * variance) basis.push(column.map((entry) => entry / Math.sqrt(left)));
  });
  return rows.map((_, i) => total(basis.map((axis) => axis[count + i] ** 2)));
}

export function robustWeights(panel: Matrix, rows: Matrix = panel): number[] {
  const typical = total(squaredDistances(panel)) / panel.length || 1;
  const trustAt = (m: number) => (m <= 20 ? 1 : (20 / m) ** 2) / (1 + m);
  const trustIn = (some: Matrix) => squaredDistances(panel, some).map((m) => trustAt(m / typical));
  const mean = total(trustIn(panel)) / panel.length;
  return trustIn(rows).map((trust) => trust / mean);
}

/** The vectors that an auction sees. */
export function vectorsOf({ features, robust }: { features: Matrix; robust?: boolean }): Matrix {
  if (!robust) return normalized(features);
  return normalized(
    robustWeights(features).map((w, i) => features[i].map((x) => x * Math.sqrt(w))),
  );
}

export const dot = (a: readonly number[], b: readonly number[]) =>
  a.reduce((total, x, k) => total + x * b[k], 0);
export const times = (matrix: Matrix, vector: readonly number[]) =>
  matrix.map((row) => dot(row, vector));
export const total = (values: readonly number[]) => values.reduce((a, b) => a + b, 0);

export function relaxedValueOf(vectors: Matrix, weights: readonly number[], mu: number): number {
  return eliminate(informationMatrix(vectors, weights, mu)).logDeterminant / 2;
}

export function setValue(vectors: Matrix, set: readonly number[], mu: number): number {
  return relaxedValueOf(
    vectors,
    vectors.map((_, i) => Number(set.includes(i))),
    mu,
  );
}

export function subsets(count: number): number[][] {
  const everyone = [...Array(count).keys()];
  return Array.from({ length: 2 ** count }, (_, mask) => everyone.filter((i) => mask & (1 << i)));
}

export function multilinearValueOf(
  vectors: Matrix,
  weights: readonly number[],
  mu: number,
): number {
  const chance = (set: number[]) =>
    weights.reduce((p, w, i) => p * (set.includes(i) ? w : 1 - w), 1);
  return total(
    subsets(vectors.length).map((set) => chance(set) && chance(set) * setValue(vectors, set, mu)),
  );
}

/** The value of the best set within the budget. The slack lets 0.1 + 0.2 fit in 0.3. */
export function bruteForce(
  vectors: Matrix,
  costs: readonly number[],
  budget: number,
  mu: number,
): number {
  const fits = (set: number[]) => total(set.map((i) => costs[i])) <= budget * (1 + 1e-13);
  const isFull = (set: number[]) => costs.every((_, i) => set.includes(i) || !fits([...set, i]));
  const candidates = subsets(vectors.length).filter((set) => fits(set) && isFull(set));
  return Math.max(...candidates.map((set) => setValue(vectors, set, mu)));
}

/** The number as it prints, in units of 10⁻⁴⁰, so that sums are exact. */
export function printedUnits(amount: number): bigint {
  const [mantissa, power = '0'] = String(amount).split('e');
  const [whole, fraction = ''] = mantissa.split('.');
  return BigInt(whole + fraction) * 10n ** BigInt(40 + Number(power) - fraction.length);
}
