// Effects to report and test: nothing is shrunk, and every other feature is a control.

import { InputError } from '../errors.js';
import { range, stack, sum, vectorAt } from '../math/pool.js';
import { criticalValue, twoSidedP } from '../math/student-t.js';
import type { Category, Legend } from '../model/legend.js';
import { counted, quote } from '../text.js';
import {
  type Coefficient,
  contrastsOf,
  type Effect,
  type EffectOptions,
  effectsOfColumns,
} from './estimands.js';
import { LeastSquares } from './least-squares.js';
import type { Rows, Sample } from './sample.js';

/** With fewer answers than this for each coefficient, controls cost an arm more than they give. */
const ANSWERS_PER_COEFFICIENT = 3;

/** A column with more values than this holds measures or ids, and not arms. */
const MOST_ARMS = 100;

const NO_NUMBERS = {
  estimate: null,
  standardError: null,
  degreesOfFreedom: null,
  lower: null,
  upper: null,
  pValue: null,
};
type Numbers = Readonly<Record<keyof typeof NO_NUMBERS, number>>;

/** A least-squares effect with its 95% interval and two-sided p-value, or the reason for none. */
export type TestedEffect = { readonly name: string } & (
  | (Numbers & { readonly reason?: undefined; readonly note?: string })
  | (Readonly<typeof NO_NUMBERS> & { readonly reason: string; readonly note?: undefined })
);

/** A randomised column, with each answer's arm. An answer with none counts for no effect. */
interface Treatment {
  readonly name: string;
  readonly arms: readonly (string | null)[];
}

interface EffectsWanted extends EffectOptions {
  readonly legend: Legend;
  /** Names of the legend's features, or of columns that enter its terms. */
  readonly columns: readonly string[];
  readonly treatment?: Treatment;
}

/** The arms' effects, and then the columns'. */
export function testEffects(sample: Sample, wanted: EffectsWanted): TestedEffect[] {
  const { legend, columns, treatment, references } = wanted;
  const ofColumns = effectsOfColumns(legend, columns, wanted);
  if (!treatment) return test(sample, ofColumns);

  const category = armsOf(treatment);
  const { name, levels } = category;
  const control = levels.find((level) => level.toLowerCase() === 'control') ?? levels[0];
  const withControl = new Map([[name, control], ...(references ?? [])]);
  const rows = range(sample.outcomes.length).filter((row) => treatment.arms[row] !== null);
  const flags = rows.map((row) => levels.map((level) => Number(level === treatment.arms[row])));
  const pick = (values: Float64Array) => Float64Array.from(rows, (row) => values[row]);
  const weighted = {
    vectors: stack(rows.map((row, k) => [...flags[k], ...vectorAt(sample.vectors, row)])),
    weights: pick(sample.weights),
    outcomes: pick(sample.outcomes),
  };
  const even = { ...weighted, weights: weighted.weights.map(() => 1) };
  const joint = { ...legend, features: [category, ...legend.features] };
  const ofArms = contrastsOf({ ...joint, scale: 1 }, withControl).slice(0, levels.length - 1);
  const afterArms = ofColumns.map((effect) => ({
    ...effect,
    slopes: Float64Array.of(...levels.map(() => 0), ...effect.slopes),
  }));

  const fitted = new LeastSquares(even);
  const note =
    `without controls, since ${counted(rows.length, 'answer')} are fewer than ` +
    `${ANSWERS_PER_COEFFICIENT} for each of ${fitted.rank} coefficients`;
  const arms =
    rows.length >= ANSWERS_PER_COEFFICIENT * fitted.rank || fitted.rank === levels.length
      ? test(even, ofArms, fitted)
      : test({ ...even, vectors: stack(flags) }, ofArms).map((effect) =>
          effect.reason === undefined ? { ...effect, note } : effect,
        );
  return [...arms, ...test(weighted, afterArms)];
}

/** In order, with "2" before "10". */
export function armsOf({ name, arms }: Treatment): Category {
  const levels = [...new Set(arms)].filter((arm) => arm !== null);
  levels.sort(new Intl.Collator('en', { numeric: true }).compare);
  if (levels.length > MOST_ARMS) {
    throw new InputError(
      `${quote(name)} has ${counted(levels.length, 'value')}, too many for arms.`,
    );
  }
  if (levels.length > 1) return { kind: 'levels', name, levels, shares: levels.map(() => 1) };
  const found = levels.length > 0 ? `only the arm ${quote(levels[0])}` : 'no arm';
  throw new InputError(
    `${quote(name)} holds ${found} among those who answered, and an effect takes two. ` +
      'Give every answer its arm, the control group too.',
  );
}

function test(sample: Sample, effects: readonly Effect[], given?: LeastSquares) {
  if (effects.length === 0) return [];
  const fitted = given ?? new LeastSquares(sample);
  const estimateOf = fitted.estimator(sample.outcomes);
  return effects.map(({ name, slopes, note }): TestedEffect => {
    const refuse = (reason: string) => ({ name, ...NO_NUMBERS, reason });
    if (slopes.every((slope) => slope === 0)) {
      return refuse('it is no feature by itself, and none of its terms has a slope to measure');
    }
    const influence = fitted.influenceOf(slopes);
    if (fitted.rank === sample.outcomes.length) {
      return refuse('there are too few answers, no more than there are coefficients');
    }
    if (!influence) {
      return refuse('among those who answered, it does not vary, or only as other features do');
    }
    if (fitted.restsOnOneRow(influence)) {
      return refuse('it rests on a single answer, whose noise cannot be measured');
    }
    const { estimate, standardError } = estimateOf(influence);
    if (standardError === 0) {
      return refuse(
        'the answers are all alike or fitted exactly, which leaves no noise to measure',
      );
    }
    const degreesOfFreedom = fitted.degreesOfFreedom(influence);
    const halfWidth = criticalValue(0.05, degreesOfFreedom) * standardError;
    const [lower, upper] = [estimate - halfWidth, estimate + halfWidth];
    const pValue = twoSidedP(estimate / standardError, degreesOfFreedom);
    const numbers = { estimate, standardError, degreesOfFreedom, lower, upper, pValue };
    return { name, ...numbers, ...(note !== undefined && { note }) };
  });
}

/**
 * Gives the half-width that `testEffects` will report if every answer's noise is `sigma`, and the
 * least true effect that its test at 5% finds 80% of the time.
 */
export function forecastEffects(rows: Rows, sigma: number) {
  const fitted = new LeastSquares(rows);
  return ({ slopes }: Coefficient) => {
    const influence = rows.vectors.count > 0 && fitted.influenceOf(slopes);
    if (!influence || fitted.restsOnOneRow(influence)) return undefined;
    const error = sigma * Math.sqrt(sum(rows.weights.map((w, row) => w * influence[row] ** 2)));
    const degrees = fitted.degreesOfFreedom(influence);
    const halfWidth = error * criticalValue(0.05, degrees);
    // An estimate falls this far short of the truth 20% of the time: one of two tails that hold 40%.
    return { halfWidth, smallestEffect: halfWidth + error * criticalValue(0.4, degrees) };
  };
}
