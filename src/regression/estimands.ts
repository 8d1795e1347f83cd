// What a fit reports: each coefficient in its column's own units, and each category's contrasts.

import type { Combination } from './sample.js';

export const INTERCEPT_NAME = '(intercept)';

/** One entry of a vector, (value − center) / spread. */
interface Quantity {
  readonly kind: 'number' | 'date' | 'term' | 'option';
  readonly name: string;
  readonly center: number;
  readonly spread: number;
}

/** One 0/1 entry for each level. */
interface Category {
  readonly kind: 'levels';
  readonly name: string;
  readonly levels: readonly string[];
  /** How common each level is. */
  readonly shares: readonly number[];
}

/** What the entries of a vector stand for. A study's encoding is one. */
export interface Layout {
  readonly features: readonly (Quantity | Category)[];
  /** Whether a last entry of 1 follows the features. */
  readonly intercept: boolean;
  /** With `row`, that entry is no longer the same in every vector. */
  readonly normalize?: string;
  /** What every vector is divided by. */
  readonly scale: number;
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

/** One for each entry of a vector but the constant. */
export function entriesOf({ features }: Pick<Layout, 'features'>) {
  return features.flatMap((feature) =>
    feature.kind === 'levels'
      ? feature.levels.map((level) => ({
          name: `${feature.name}=${level}`,
          center: 0,
          spread: 1,
          isLevel: true,
        }))
      : [{ ...feature, isLevel: false }],
  );
}

function zeros(layout: Layout): Float64Array {
  return new Float64Array(entriesOf(layout).length + Number(layout.intercept));
}

/** The intercept comes last. Centring makes one, even where the model has no other. */
export function coefficientsOf(layout: Layout, hasFreeIntercept: boolean): Coefficient[] {
  const { intercept, normalize, scale } = layout;
  const entries = entriesOf(layout);
  const none = zeros(layout);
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
  if (isApart) coefficients.push({ name: '(baseline)', slopes: none, constant: 1 });
  return coefficients;
}

/** A rare reference would widen every contrast. With two levels it cannot, and "no" precedes "yes". */
function defaultReference({ levels, shares }: Category): string {
  return levels[levels.length > 2 ? shares.indexOf(Math.max(...shares)) : 0];
}

/** Each level against its column's reference, which `references` may name. */
export function contrastsOf(
  layout: Layout,
  references?: ReadonlyMap<string, string>,
): (ContrastLabel & Combination)[] {
  const none = zeros(layout);
  let next = 0;
  return layout.features.flatMap((feature) => {
    const start = next;
    next += feature.kind === 'levels' ? feature.levels.length : 1;
    if (feature.kind !== 'levels') return [];
    const { name: column, levels } = feature;
    const reference = references?.get(column) ?? defaultReference(feature);
    return levels.flatMap((level, k) => {
      if (level === reference) return [];
      const slopes = none.slice();
      slopes[start + k] = 1 / layout.scale;
      slopes[start + levels.indexOf(reference)] = -1 / layout.scale;
      const name = `${column}=${level} vs ${reference}`;
      return [{ name, column, level, reference, slopes, constant: 0 }];
    });
  });
}
