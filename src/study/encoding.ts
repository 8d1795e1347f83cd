// Turns columns into vectors. A number takes one entry of a vector, and a category one for each level.

import { InputError } from '../errors.js';
import { shareableArray, sum, type Vectors } from '../math/pool.js';
import {
  type Category,
  entriesOf,
  INTERCEPT_NAME,
  type Legend,
  type Scalar,
} from '../model/legend.js';
import type { Normalization } from '../settings/declarations.js';
import { pasteable } from '../shell.js';
import { checkLimit, LIMITS } from '../table/limits.js';
import { counted, quote } from '../text.js';

/** What takes one entry of a vector. An option is one box of a column of tick boxes. */
type Quantity =
  | { readonly kind: 'number' | 'date' | 'term' }
  | { readonly kind: 'option'; readonly column: string; readonly option: string };

/** One input to the model, read from a table but not yet scaled. Missing values are NaN. */
export type Column = ColumnKind & { readonly name: string; readonly values: Float64Array };
type ColumnKind = Quantity | Pick<Category, 'kind' | 'levels'>;

/**
 * How a column is encoded. With --missing mean, a missing number becomes the `mean`, and a missing level
 * becomes each level's share. Levels and tick boxes are never standardized.
 */
export type Feature = Category | (Scalar & Quantity & { readonly mean: number });

/** All that is needed to turn a row into its vector. */
export interface Encoding extends Legend {
  readonly features: readonly Feature[];
  readonly normalize: Normalization;
}

/** Rows are encoded this many at a time, so that the part of the matrix being filled stays cached. */
const BLOCK_ROWS = 256;
const ANYWHERE = [-Infinity, Infinity];

/** How a column is encoded, judged from `rows`. Nothing, if it is a constant to be standardized. */
export function describeFeature(
  { values, ...column }: Column,
  rows: readonly number[],
  standardize: boolean,
): Feature | undefined {
  if (column.kind === 'levels') {
    const counts = column.levels.map(() => 0);
    for (let k = 0; k < rows.length; k++) {
      const level = values[rows[k]];
      if (!Number.isNaN(level)) counts[level]++;
    }
    const present = sum(counts);
    return { ...column, shares: counts.map((count) => count / present) };
  }
  const { mean, least, most } = summarize(values, rows);
  if (!standardize || column.kind === 'option') return { ...column, mean, center: 0, spread: 1 };
  // A term such as a/3*3 − a + 1 is constant but for rounding, which must not be blown up.
  if (most - least <= 1e-14 * Math.abs(mean)) return undefined;
  let squares = 0;
  for (let k = 0; k < rows.length; k++) {
    const gap = (values[rows[k]] - mean) / (most - least);
    if (!Number.isNaN(gap)) squares += gap * gap;
  }
  return {
    ...column,
    mean,
    center: mean,
    spread: (most - least) * Math.sqrt(squares / rows.length),
  };
}

export interface ValueSummary {
  readonly count: number;
  readonly mean: number;
  readonly least: number;
  readonly most: number;
}

/** Summarizes the values of these rows, without missing ones. A `span` keeps only from < value ≤ to. */
export function summarize(
  values: Float64Array,
  rows: readonly number[],
  span = ANYWHERE,
): ValueSummary {
  const [from, to] = span;
  let total = 0;
  let count = 0;
  let least = Infinity;
  let most = -Infinity;
  for (let k = 0; k < rows.length; k++) {
    const value = values[rows[k]];
    if (!(value > from && value <= to)) continue;
    total += value;
    count++;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return { count, mean: total / count, least, most };
}

export function widthOf(feature: Feature): number {
  return feature.kind === 'levels' ? feature.levels.length : 1;
}

/** The name of each entry of a vector. */
export function entryNames(encoding: Encoding): string[] {
  const names = entriesOf(encoding).map(({ name }) => name);
  return encoding.intercept ? [...names, INTERCEPT_NAME] : names;
}

/** The vectors of `rows`, before normalization. `columns[k]` holds the values of `features[k]`. */
export function encode(
  source: string,
  { features, intercept }: Pick<Encoding, 'features' | 'intercept'>,
  columns: readonly Column[],
  rows: readonly number[],
): Vectors {
  const dimension = sum(features.map(widthOf)) + Number(intercept);
  checkSize(source, features, dimension, rows.length);
  const data = shareableArray(rows.length * dimension);
  for (let first = 0; first < rows.length; first += BLOCK_ROWS) {
    const block = rows.slice(first, first + BLOCK_ROWS);
    let start = first * dimension;
    features.forEach((feature, k) => {
      writeFeature(feature, columns[k].values, block, data.subarray(start), dimension);
      start += widthOf(feature);
    });
    if (intercept) for (let k = 0; k < block.length; k++) data[start + k * dimension] = 1;
  }
  return { data, count: rows.length, dimension };
}

function writeFeature(
  feature: Feature,
  values: Float64Array,
  rows: readonly number[],
  out: Float64Array,
  stride: number,
): void {
  if (feature.kind === 'levels') {
    for (let k = 0, at = 0; k < rows.length; k++, at += stride) {
      const value = values[rows[k]];
      if (Number.isNaN(value)) out.set(feature.shares, at);
      else out[at + value] = 1;
    }
    return;
  }
  const { mean, center, spread } = feature;
  for (let k = 0, at = 0; k < rows.length; k++, at += stride) {
    const value = values[rows[k]];
    out[at] = ((Number.isNaN(value) ? mean : value) - center) / spread;
  }
}

function checkSize(source: string, features: readonly Feature[], dimension: number, count: number) {
  if (dimension <= LIMITS.features && dimension * count <= LIMITS.cells) return;
  const widest = features.reduce((a, b) => (widthOf(b) > widthOf(a) ? b : a));
  if (4 * widthOf(widest) > dimension) {
    throw new InputError(
      `${source}: column ${quote(widest.name)} has ${counted(widthOf(widest), 'level')}, and each ` +
        `would be a feature. The limit is ${counted(LIMITS.features, 'feature')} and ` +
        `${counted(LIMITS.cells, 'cell')}. Group its levels, or give ${pasteable('--exclude', widest.name)}.`,
    );
  }
  checkLimit(source, 'features', dimension);
  checkLimit(source, 'cells', dimension * count);
}
