// A second opinion on --robust and --r2, from the encoded rows. It takes the model's word only for
// which columns to measure distances in, and checks that those explain all the others.

import { dot, placesIn, range, sum, vectorAt, type Vectors } from '../../math/pool.js';
import { encode } from '../../study/encoding.js';
import type { Panel } from '../../study/panel.js';
import type { Study } from '../../study/study.js';
import type { SavedResult } from '../saved.js';
import type { Finding } from './audit.js';

export function checkWeights(result: SavedResult, panel: Panel, study: Study): Finding {
  const { robust, r2, normalize } = result.settings;
  const encoded = encode(panel.name, study.encoding, panel.columns, panel.basis);
  if (normalize === 'row') toUnitLength(encoded);
  const moments = new Moments(encoded, robust === true);
  const fault =
    (robust ? findWeightFault(encoded, moments, panel, study) : undefined) ??
    (r2 === undefined ? undefined : findPriorFault(result, r2, moments));
  const claims = [
    robust && 'the weights follow from the features',
    r2 && `an r2 of ${r2} gives this mu`,
  ];
  return { fault, claim: `${claims.filter(Boolean).join(', and ')}, recomputed independently` };
}

/** --r2 sets mu so that the prior expects the features to explain that share of the variance. */
function findPriorFault({ mu, model }: SavedResult, r2: number, moments: Moments) {
  const variance = sum(moments.means.map((_, c) => moments.covariance(c, c)));
  const expected = ((r2 / (1 - r2)) * model.scale * model.scale) / variance;
  const slack = 1e-9 + sum(moments.means.map((_, c) => moments.errorOf(c))) / variance;
  if (Math.abs(mu - expected) <= slack * expected) return undefined;
  return `mu is ${mu}, but an r2 of ${r2} gives ${expected}`;
}

function findWeightFault(encoded: Vectors, moments: Moments, panel: Panel, study: Study) {
  const metric = new Metric(moments, study.model.weighting?.distance.columns ?? []);
  if (!metric.isComplete) return 'the weights leave out a column that the others do not explain';
  const distances = metric.squaredDistances(encoded);
  const typical = sum(distances) / encoded.count || 1;
  // The definition in docs/learning.md: the further a row is from the mean, the less it is trusted.
  const trustAt = (distance: number) => {
    const near = Math.min(1, (20 * typical) / distance);
    return Math.max(1e-250, (typical / (typical + distance)) * near * near);
  };
  const meanTrust = sum(distances.map(trustAt)) / encoded.count;
  const isOff = (actual: number, expected: number) =>
    !(Math.abs(actual - expected) <= 3 * metric.slack * Math.abs(expected));

  /** The first of the study's rows whose weight or vector is not what the definition gives. */
  const findWrong = (
    { vectors, weights }: Pick<Study, 'vectors' | 'weights'>,
    source: (index: number) => { row: Float64Array; distance: number },
  ) =>
    range(vectors.count).find((index) => {
      const { row, distance } = source(index);
      const weight = trustAt(distance) / meanTrust;
      const factor = Math.sqrt(weight) / study.encoding.scale;
      const isEntryOff = (entry: number, c: number) => isOff(entry, factor * row[c]);
      return isOff(weights?.[index] ?? 1, weight) || vectorAt(vectors, index).some(isEntryOff);
    });

  const places = placesIn(panel.basis, study.rows);
  const bidder = findWrong(study, (index) => {
    const place = places[index];
    return { row: vectorAt(encoded, place), distance: distances[place] };
  });
  if (bidder !== undefined) return `row ${study.rows[bidder] + 1} has the wrong weight`;

  const { earlier } = panel;
  if (!earlier || !study.measured) return undefined;
  const rows = encode(earlier.table.name, study.encoding, earlier.columns, earlier.rows);
  const far = metric.squaredDistances(rows);
  const wrong = findWrong(study.measured, (k) => ({ row: vectorAt(rows, k), distance: far[k] }));
  return wrong === undefined
    ? undefined
    : `row ${earlier.rows[wrong] + 1} of --have has the wrong weight`;
}

function toUnitLength(vectors: Vectors): void {
  for (let index = 0; index < vectors.count; index++) {
    const row = vectorAt(vectors, index);
    const length = Math.sqrt(dot(row, row)) || 1;
    row.forEach((entry, c) => (row[c] = entry / length));
  }
}

/** The share of a column's variance that may go unexplained if it is left out of the distances. */
const UNEXPLAINED = 1e-8;

/**
 * The means and covariances of the columns. The first row is subtracted from every row, which keeps
 * the sums small and leaves a row of categories mostly zeros, which are skipped.
 */
class Moments {
  readonly origin: Float64Array;
  readonly means: Float64Array;
  private readonly products: Float64Array[];
  private readonly count: number;

  constructor(encoded: Vectors, needsPairs: boolean) {
    const { data, count, dimension } = encoded;
    const origin = vectorAt(encoded, 0).slice();
    const totals = new Float64Array(dimension);
    const products = range(dimension).map((r) => new Float64Array(r + 1));
    const columns = new Int32Array(dimension);
    const gaps = new Float64Array(dimension);
    for (let at = 0; at < data.length;) {
      for (let r = 0, size = 0; r < dimension; r++, at++) {
        const gap = data[at] - origin[r];
        if (gap === 0) continue;
        totals[r] += gap;
        columns[size] = r;
        gaps[size++] = gap;
        const line = products[r];
        for (let k = needsPairs ? 0 : size - 1; k < size; k++) line[columns[k]] += gap * gaps[k];
      }
    }
    this.origin = origin;
    this.products = products;
    this.count = count;
    this.means = totals.map((total) => total / count);
  }

  covariance(a: number, b: number): number {
    const product = this.products[Math.max(a, b)][Math.min(a, b)];
    return product / this.count - this.means[a] * this.means[b];
  }

  /** The most that rounding can move a column's variance, here or in the model. */
  errorOf(c: number): number {
    return ((1e-13 + 2e-15 * this.count) * this.products[c][c]) / this.count;
  }
}

/** Makes the given columns uncorrelated and of variance 1, one after another, by Gram–Schmidt. */
class Metric {
  /** Whether the given columns explain all the others. */
  readonly isComplete: boolean;
  /** The relative error that rounding can leave in a distance. */
  readonly slack: number;
  /** Axis k is Σ axes[k][j]·columns[j], over j ≤ k. */
  private readonly axes: Float64Array[] = [];

  constructor(
    private readonly moments: Moments,
    private readonly columns: readonly number[],
  ) {
    let slack = 1e-9;
    for (const column of columns) {
      const { mix, variance, error } = this.residualOf(column);
      this.axes.push(mix.map((share) => share / Math.sqrt(variance)));
      slack += error / variance;
    }
    this.slack = slack;
    this.isComplete = range(moments.means.length).every((column) => {
      if (columns.includes(column)) return true;
      const { variance, error } = this.residualOf(column);
      // model/weights.ts takes a column with a variance up to 1e-280 for constant, and leaves it out.
      // The last term allows for that, with room for rounding.
      return variance <= UNEXPLAINED * moments.covariance(column, column) + error + 1e-279;
    });
  }

  squaredDistances({ data, count, dimension }: Vectors): Float64Array {
    const { axes, columns, moments } = this;
    const byColumn = columns.map((_, j) => Float64Array.from(axes, (axis) => axis.at(j) ?? 0));
    const means = Float64Array.from(columns, (column) => moments.means[column]);
    const start = Float64Array.from(axes, (axis) => -dot(axis, means));
    const point = start.slice();
    return new Float64Array(count).map((_, row) => {
      point.set(start);
      for (let j = 0; j < columns.length; j++) {
        const gap = data[row * dimension + columns[j]] - moments.origin[columns[j]];
        const shares = byColumn[j];
        if (gap !== 0) for (let k = j; k < point.length; k++) point[k] += gap * shares[k];
      }
      return dot(point, point);
    });
  }

  /** The part of a column that the axes so far do not explain, as a mix of their columns and itself. */
  private residualOf(column: number) {
    const { axes, moments } = this;
    const used = [...this.columns.slice(0, axes.length), column];
    const covariances = Float64Array.from(used, (other) => moments.covariance(column, other));
    const mix = new Float64Array(used.length).fill(1, -1);
    let variance = moments.covariance(column, column);
    for (const axis of axes) {
      const share = dot(axis, covariances);
      variance -= share * share;
      for (let j = 0; j < axis.length; j++) mix[j] -= share * axis[j];
    }
    const error = sum(mix.map((share, j) => share * share * moments.errorOf(used[j])));
    return { mix, variance, error };
  }
}
