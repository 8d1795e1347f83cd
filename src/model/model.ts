// From rows of numbers to the vectors that are bought: √weight·x / scale, under a prior μ.

import { InputError } from '../errors.js';
import { Information } from '../math/information.js';
import {
  createPool,
  type Pool,
  range,
  shareableArray,
  squaredNorms,
  sum,
  summarizeColumns,
  type Targets,
  vectorAt,
  type Vectors,
} from '../math/pool.js';
import type { Normalization } from '../settings/declarations.js';
import { checkModelOptions, type ModelOptions, MU_RANGE, resolveMu } from '../settings/rules.js';
import { applyWeights, type RobustWeighting, robustWeighting } from './weights.js';

export interface Model {
  readonly normalize: Normalization;
  /** What every vector is divided by. */
  readonly scale: number;
  /** As given, or as `r2` gives it. */
  readonly mu: number;
  /** With `robust` alone. */
  readonly weighting?: RobustWeighting;
}

/** Fixes the weights, the scale and μ from a whole panel, and turns its rows into vectors in place. */
export function buildModel(panel: Vectors, options: ModelOptions): Model {
  checkModelOptions(options);
  const { normalize = 'max', robust, r2 } = options;
  if (normalize === 'row') rescale({ normalize, scale: 1 }, panel);
  const columns = robust || r2 !== undefined ? summarizeColumns(panel) : undefined;
  const weighting = columns && robust ? robustWeighting(panel, columns) : undefined;
  if (weighting) applyWeights(panel, weighting.weights);
  const norms = normalize === 'max' ? squaredNorms(panel) : new Float64Array();
  const scale = Math.sqrt(norms.reduce((largest, norm) => Math.max(largest, norm), 1));
  if (scale !== 1) rescale({ normalize, scale }, panel);
  const mu =
    columns && r2 !== undefined
      ? muFromR2(r2, sum(columns.variances) / (scale * scale))
      : resolveMu(options);
  return { normalize, scale, mu, weighting };
}

/** Turns further rows into vectors in place, as if they were measured. Returns any weights. */
export function project(model: Model, rows: Vectors): Float64Array | undefined {
  const weights = model.weighting?.weigh(rows);
  if (weights) applyWeights(rows, weights);
  rescale(model, rows);
  return weights;
}

/** As `project`, but unweighted: β·x is then the mean outcome of a row, as a prediction needs. */
export function rescale({ normalize, scale }: Omit<Model, 'mu'>, rows: Vectors): void {
  const { data, count, dimension } = rows;
  const norms = normalize === 'row' ? squaredNorms(rows) : undefined;
  for (let row = 0, at = 0; row < count; row++) {
    const divisor = norms ? Math.sqrt(norms[row]) || 1 : scale;
    for (const end = at + dimension; at < end; at++) data[at] /= divisor;
  }
}

/** Moves the rows that bid, given in rising order, to the front. The panel is spent afterwards. */
export function keepRows({ data, dimension }: Vectors, rows: readonly number[]): Vectors {
  rows.forEach((row, k) => {
    if (row !== k) data.copyWithin(k * dimension, row * dimension, (row + 1) * dimension);
  });
  return { data: data.subarray(0, rows.length * dimension), count: rows.length, dimension };
}

/** The μ with μ·trace(Cov x) = R²/(1 − R²): signal over noise, on average under the prior. */
function muFromR2(r2: number, totalVariance: number): number {
  if (totalVariance === 0) {
    throw new InputError(
      'r2 needs features that differ between rows, but every row is the same. Give mu in place of r2.',
    );
  }
  const mu = r2 / (1 - r2) / totalVariance;
  const [least, most] = MU_RANGE;
  if (mu >= least && mu <= most) return mu;
  throw new InputError(
    `an r2 of ${r2} means a mu of ${mu.toExponential(1)} for these features, but mu must be ` +
      `between ${least.toExponential()} and ${most.toExponential()}. ` +
      'Standardize the features, or bring r2 nearer 0.5.',
  );
}

/** The first vector longer than 1 by more than rounding error, or −1. */
export function findTooLong(vectors: Vectors): number {
  return squaredNorms(vectors).findIndex((norm) => norm > 1 + 1e-12);
}

/**
 * The pool in which a set's value is what it adds to the rows already `measured`: each x becomes
 * A₀^(−1/2)·x. Since A₀ ≽ I no vector grows, so every guarantee carries over.
 */
export function poolGiven(
  vectors: Vectors,
  measured: Vectors | undefined,
  mu: number,
  targets?: Targets,
): Pool {
  const known = measured && Information.of(createPool(measured, mu), range(measured.count));
  const given = <Rows extends Vectors>(rows: Rows): Rows => {
    if (!known) return rows;
    const whitened = { ...rows, data: shareableArray(rows.data.length) };
    for (let row = 0; row < rows.count; row++) {
      known.whiten(vectorAt(rows, row), vectorAt(whitened, row));
    }
    return whitened;
  };
  return { ...createPool(given(vectors), mu), ...(targets && { targets: given(targets) }) };
}
