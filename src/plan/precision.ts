// How wide the intervals of a fit will be, given the people who are expected to answer.

import { mean } from '../math/pool.js';
import type { ColumnInTerms } from '../model/legend.js';
import { forecastEffects } from '../regression/effects.js';
import {
  coefficientsOf,
  type Combination,
  type ContrastLabel,
  contrastsOf,
  type Effect,
  effectsOfColumns,
  meanEffectsOf,
} from '../regression/estimands.js';
import { forecastHalfWidths } from '../regression/ridge.js';
import type { Rows } from '../regression/sample.js';
import { columnsInTerms } from '../study/mean-slopes.js';
import type { Study } from '../study/study.js';

/**
 * A fit takes so many `passes` of rows × features², and one more for each effect that it tests. The
 * draws of one way at one budget may take this much `work` in all.
 */
const FITS = { passes: 8, work: 1e8, most: 8 };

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

/** Forecasts one study's intervals. Each of the `samples` holds the rows that answer in one draw. */
export class Intervals {
  private readonly inTerms: readonly ColumnInTerms[];
  private readonly inFocus: readonly Effect[];

  /** `sigma` is the noise's standard deviation. */
  constructor(
    private readonly study: Study,
    private readonly sigma: number,
  ) {
    const { encoding, model, targets } = study;
    this.inTerms = columnsInTerms(study);
    // Vectors of one length have lost the features' own units, which an effect is measured in.
    const focus = model.normalize === 'row' ? [] : (targets?.effects ?? []).map(({ name }) => name);
    this.inFocus = effectsOfColumns(encoding, focus, { inTerms: this.inTerms });
  }

  /** How many samples of so many people are worth fitting. Large ones are slow, and vary little. */
  drawsFor(people: number): number {
    const work = people * this.study.vectors.dimension ** 2 * (FITS.passes + this.inFocus.length);
    return Math.min(FITS.most, Math.ceil(FITS.work / work));
  }

  precisionOf(samples: readonly Rows[]): Precision {
    const { study, sigma, inTerms } = this;
    const { encoding, model, settings } = study;
    const fits = samples
      .filter(({ vectors }) => vectors.count > 1)
      .map((rows) => forecastHalfWidths(rows, model.mu, sigma, settings.sigma !== undefined));
    const withWidths = <Label>(entries: readonly (Label & Combination)[]) =>
      (fits.length > 0 ? entries : []).map(({ slopes, constant, ...label }) => ({
        ...label,
        halfWidth: meanOf(fits, (widthOf) => widthOf({ slopes, constant })),
      }));
    const meanEffects = meanEffectsOf(encoding, { inTerms });
    return {
      coefficients: withWidths(coefficientsOf(encoding, true)),
      contrasts: withWidths(contrastsOf(encoding)),
      ...(meanEffects.length > 0 && { meanEffects: withWidths(meanEffects) }),
      effects: this.effectsOf(samples),
    };
  }

  effectsOf(samples: readonly Rows[]): Precision['effects'] {
    if (this.inFocus.length === 0) return [];
    const tests = samples.map((rows) => forecastEffects(rows, this.sigma));
    return this.inFocus.map((effect) => {
      const found = tests.flatMap((test) => test(effect) ?? []);
      const overDraws = (key: 'halfWidth' | 'smallestEffect') =>
        found.length < tests.length ? null : meanOf(found, (one) => one[key]);
      return {
        name: effect.name,
        halfWidth: overDraws('halfWidth'),
        smallestEffect: overDraws('smallestEffect'),
        ...(effect.note !== undefined && { note: effect.note }),
      };
    });
  }
}

/** A mean over the draws, to the few digits that a forecast deserves. */
export function meanOf<Item>(
  items: readonly Item[],
  valueOf: (item: Item) => number,
  digits = 3,
): number {
  return Number(mean(items.map(valueOf)).toPrecision(digits));
}
