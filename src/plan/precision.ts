// How wide the intervals of a fit will be, given the people who are expected to answer.

import { mean } from '../math/pool.js';
import { forecastEffects } from '../regression/effects.js';
import {
  coefficientsOf,
  type Combination,
  type ContrastLabel,
  contrastsOf,
  effectsOfColumns,
  meanEffectsOf,
} from '../regression/estimands.js';
import { forecastHalfWidths } from '../regression/ridge.js';
import type { Rows } from '../regression/sample.js';
import { columnsInTerms } from '../study/mean-slopes.js';
import type { Study } from '../study/study.js';

/** The half-widths of 95% intervals, as means over the forecast's draws. */
export interface Precision {
  /** Of the ridge fit, which is shrunk. */
  readonly coefficients: readonly { readonly name: string; readonly halfWidth: number }[];
  readonly contrasts: readonly (ContrastLabel & { readonly halfWidth: number })[];
  /** Also of the ridge fit, and only where a column enters a term: that column's mean slope. */
  readonly meanEffects?: readonly {
    readonly name: string;
    readonly halfWidth: number;
    readonly note?: string;
  }[];
  /** Of each effect in focus, by least squares. Null where some draw would give no estimate. */
  readonly effects: readonly {
    readonly name: string;
    readonly halfWidth: number | null;
    readonly smallestEffect: number | null;
    /** For a column that enters a term: what its effect includes and leaves out. */
    readonly note?: string;
  }[];
}

/** `samples` holds the rows that answer in each draw. `sigma` is the noise's standard deviation. */
export function precisionOf(study: Study, samples: readonly Rows[], sigma: number): Precision {
  const { encoding, model, targets, settings } = study;
  const fits = samples
    .filter(({ vectors }) => vectors.count > 1)
    .map((rows) => forecastHalfWidths(rows, model.mu, sigma, settings.sigma !== undefined));
  const withWidths = <Label>(entries: readonly (Label & Combination)[]) =>
    (fits.length > 0 ? entries : []).map(({ slopes, constant, ...label }) => ({
      ...label,
      halfWidth: meanOf(fits, (widthOf) => widthOf({ slopes, constant })),
    }));
  // Vectors of one length have lost the features' own units, which an effect is measured in.
  const focus = model.normalize === 'row' ? [] : (targets?.effects ?? []).map(({ name }) => name);
  const tests = focus.length > 0 ? samples.map((rows) => forecastEffects(rows, sigma)) : [];
  const inTerms = columnsInTerms(study);
  const meanEffects = meanEffectsOf(encoding, { inTerms });
  return {
    coefficients: withWidths(coefficientsOf(encoding, true)),
    contrasts: withWidths(contrastsOf(encoding)),
    ...(meanEffects.length > 0 && { meanEffects: withWidths(meanEffects) }),
    effects: effectsOfColumns(encoding, focus, { inTerms }).map((effect) => {
      const found = tests.flatMap((test) => test(effect) ?? []);
      const overDraws = (key: 'halfWidth' | 'smallestEffect') =>
        found.length < tests.length ? null : meanOf(found, (one) => one[key]);
      return {
        name: effect.name,
        halfWidth: overDraws('halfWidth'),
        smallestEffect: overDraws('smallestEffect'),
        ...(effect.note !== undefined && { note: effect.note }),
      };
    }),
  };
}

/** A mean over the draws, to the few digits that a forecast deserves. */
export function meanOf<Item>(
  items: readonly Item[],
  valueOf: (item: Item) => number,
  digits = 3,
): number {
  return Number(mean(items.map(valueOf)).toPrecision(digits));
}
