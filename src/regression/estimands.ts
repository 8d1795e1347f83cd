// What a fit reports: each coefficient in its column's own units, and each category's contrasts.

import {
  type Category,
  type ColumnInTerms,
  entriesOf,
  INTERCEPT_NAME,
  type Legend,
  type Scalar,
} from '../model/legend.js';

/** The quantity constant·a + slopes·β. Coefficients, contrasts and predictions are all of this form. */
export interface Combination {
  readonly slopes: Float64Array;
  readonly constant: number;
}

export interface Coefficient extends Combination {
  readonly name: string;
}

/** How much higher the outcome is at `level` than at `reference`, other things being equal. */
export interface ContrastLabel {
  readonly name: string;
  readonly column: string;
  readonly level: string;
  readonly reference: string;
}

function zeros(legend: Legend): Float64Array {
  return new Float64Array(entriesOf(legend).length + Number(legend.intercept));
}

/** The intercept comes last. Centring makes one, even where the model has no other. */
export function coefficientsOf(legend: Legend, hasFreeIntercept: boolean): Coefficient[] {
  const { intercept, normalize, scale } = legend;
  const entries = entriesOf(legend);
  const none = zeros(legend);
  const origin = none.slice().fill(1 / scale);
  const coefficients: Coefficient[] = entries.map(({ name, center, spread }, k) => {
    const slopes = none.slice();
    slopes[k] = 1 / (spread * scale);
    origin[k] = -center * slopes[k];
    return { name, slopes, constant: 0 };
  });
  const hasOffset = intercept || entries.some(({ center }) => center !== 0);
  // A row's length divides its offset, but not the free intercept, so the two cannot be added.
  const isApart = hasFreeIntercept && normalize === 'row';
  const isJoined = hasFreeIntercept && !isApart;
  if (hasOffset || isJoined) {
    coefficients.push({ name: INTERCEPT_NAME, slopes: origin, constant: Number(isJoined) });
  }
  if (isApart) coefficients.push({ name: '(free intercept)', slopes: none, constant: 1 });
  return coefficients;
}

/** The reference level of a column, by its name. */
export type References = ReadonlyMap<string, string>;

/** A rare reference would widen every contrast. With two levels it cannot, and "no" precedes "yes". */
function referenceOf({ name, levels, shares }: Category, references?: References): string {
  const usual = levels[levels.length > 2 ? shares.indexOf(Math.max(...shares)) : 0];
  return references?.get(name) ?? usual;
}

/** The intercept with every category at its reference level, which is what the answers can fix. */
export function baselineOf(
  legend: Legend,
  intercept: Combination,
  references?: References,
): Combination {
  const isReference = legend.features.flatMap((feature) =>
    feature.kind === 'levels'
      ? feature.levels.map((level) => level === referenceOf(feature, references))
      : false,
  );
  const slopes = intercept.slopes.map((slope, c) => (isReference[c] ? 1 / legend.scale : slope));
  return { slopes, constant: intercept.constant };
}

/** Each level against its column's reference, which `references` may name. */
export function contrastsOf(
  legend: Legend,
  references?: References,
): (ContrastLabel & Combination)[] {
  const none = zeros(legend);
  let next = 0;
  return legend.features.flatMap((feature) => {
    const start = next;
    next += feature.kind === 'levels' ? feature.levels.length : 1;
    if (feature.kind !== 'levels') return [];
    const { name: column, levels } = feature;
    const reference = referenceOf(feature, references);
    return levels.flatMap((level, k) => {
      if (level === reference) return [];
      const slopes = none.slice();
      slopes[start + k] = 1 / legend.scale;
      slopes[start + levels.indexOf(reference)] = -1 / legend.scale;
      const name = `${column}=${level} vs ${reference}`;
      return [{ name, column, level, reference, slopes, constant: 0 }];
    });
  });
}

/** An effect of a column. It has a `note` if the column enters a term. */
export interface Effect extends Coefficient {
  readonly note?: string;
}

export interface EffectOptions {
  readonly references?: References;
  readonly inTerms?: readonly ColumnInTerms[];
}

/**
 * What is reported for these columns: a number's coefficient, or a category's contrasts. For a column
 * that enters terms, it is the mean over the panel, with what acts through those terms.
 */
export function effectsOfColumns(
  legend: Legend,
  columns: readonly string[],
  { references, inTerms = [] }: EffectOptions = {},
): Effect[] {
  if (columns.length === 0) return [];
  const contrasts = contrastsOf(legend, references);
  const numbers = coefficientsOf(legend, false).slice(0, entriesOf(legend).length);
  return columns.flatMap((column) => {
    const own = contrasts.filter((contrast) => contrast.column === column);
    const through = inTerms.find(({ name }) => name === column);
    if (!through) return [...numbers.filter(({ name }) => name === column), ...own];
    const feature = legend.features.find(({ name }) => name === column);
    if (feature?.kind !== 'levels') return meanSlope(legend, through);
    return own.map((contrast) => meanContrast(legend, through, feature, contrast));
  });
}

/** The effects of the columns that enter terms, but for any that acts through no slope at all. */
export function meanEffectsOf(legend: Legend, options: EffectOptions): Effect[] {
  const names = (options.inTerms ?? []).map(({ name }) => name);
  const effects = effectsOfColumns(legend, names, options);
  return effects.filter(({ slopes }) => slopes.some((slope) => slope !== 0));
}

function meanSlope(legend: Legend, { name, means, note }: ColumnInTerms): Effect {
  const slopes = slopesOfChange(legend, (entry) =>
    entry.kind === 'term' ? means.get(entry.name)?.[0] : Number(entry.name === name),
  );
  return { name, slopes, constant: 0, note };
}

function meanContrast(
  legend: Legend,
  { means, note }: ColumnInTerms,
  { levels }: Category,
  { name, level, reference, slopes: direct }: ContrastLabel & Combination,
): Effect {
  const throughTerms = slopesOfChange(legend, (entry) => {
    const atLevel = entry.kind === 'term' ? means.get(entry.name) : undefined;
    return atLevel && atLevel[levels.indexOf(level)] - atLevel[levels.indexOf(reference)];
  });
  return { name, slopes: direct.map((slope, k) => slope + throughTerms[k]), constant: 0, note };
}

/** How a vector moves when each number and term changes by so much, in its own units. */
function slopesOfChange(
  legend: Legend,
  changeOf: (entry: Scalar) => number | undefined,
): Float64Array {
  const slopes = zeros(legend);
  let next = 0;
  for (const feature of legend.features) {
    if (feature.kind === 'levels') next += feature.levels.length;
    else slopes[next++] = (changeOf(feature) ?? 0) / (feature.spread * legend.scale);
  }
  return slopes;
}
