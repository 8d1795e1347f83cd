// Effects to report and test: nothing is shrunk, and every other feature is a control.

import { InputError } from '../errors.js';
import { range, stack, sum, vectorAt, type Vectors } from '../math/pool.js';
import { criticalValue, twoSidedP } from '../math/student-t.js';
import type { Category, Legend } from '../model/legend.js';
import { counted } from '../text.js';
import { armsOf, type Treatment } from './arms.js';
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

interface EffectsWanted extends EffectOptions {
  readonly legend: Legend;
  /** Names of the legend's features, or of columns that enter its terms. */
  readonly columns: readonly string[];
  readonly treatments?: readonly Treatment[];
}

/** The arms' effects, and then the columns'. Each treatment is a control for everything else. */
export function testEffects(sample: Sample, wanted: EffectsWanted): TestedEffect[] {
  const { legend, columns, treatments = [], references = [] } = wanted;
  const ofColumns = effectsOfColumns(legend, columns, wanted);
  if (treatments.length === 0) return test(sample, ofColumns);

  // A flag for each arm goes before the features.
  const categories = treatments.map(armsOf);
  const rows = range(sample.outcomes.length).filter((row) =>
    treatments.every(({ arms }) => arms[row] !== null),
  );
  if (rows.length === 0) {
    throw new InputError(
      'no answer has an arm in every treatment, so the treatments cannot be tested together. ' +
        'Fill in the blank arms, or test one treatment at a time.',
    );
  }
  const flags = rows.map((row) =>
    categories.flatMap(({ levels }, k) =>
      levels.map((level) => Number(level === treatments[k].arms[row])),
    ),
  );
  const pick = (values: Float64Array) => Float64Array.from(rows, (row) => values[row]);
  const withArms = {
    vectors: stack(rows.map((row, k) => [...flags[k], ...vectorAt(sample.vectors, row)])),
    weights: pick(sample.weights),
    outcomes: pick(sample.outcomes),
  };
  const joint = { ...legend, features: [...categories, ...legend.features], scale: 1 };
  const controls = categories.map((category) => [category.name, controlOf(category)] as const);
  const ofArms = contrastsOf(joint, new Map([...controls, ...references])).slice(
    0,
    flags[0].length - categories.length,
  );
  const afterArms = ofColumns.map((effect) => ({
    ...effect,
    slopes: Float64Array.of(...flags[0].map(() => 0), ...effect.slopes),
  }));
  return [...testArms(withArms, stack(flags), ofArms), ...test(withArms, afterArms)];
}

function controlOf({ levels }: Category): string {
  return levels.find((level) => level.toLowerCase() === 'control') ?? levels[0];
}

/** Unweighted. With too few answers for the features to be controls, only the arms' `flags` are fitted. */
function testArms(withArms: Sample, flags: Vectors, ofArms: readonly Effect[]): TestedEffect[] {
  const even = { ...withArms, weights: withArms.weights.map(() => 1) };
  const fitted = new LeastSquares(even);
  if (flags.count >= ANSWERS_PER_COEFFICIENT * fitted.rank) return test(even, ofArms, fitted);

  const bare = { ...even, vectors: flags };
  const fittedBare = new LeastSquares(bare);
  if (fittedBare.rank === fitted.rank) return test(even, ofArms, fitted);
  const note =
    `without controls from the panel, since ${counted(flags.count, 'answer')} are fewer than ` +
    `${ANSWERS_PER_COEFFICIENT} for each of ${fitted.rank} coefficients`;
  const noted = ofArms.map((effect) => ({ ...effect, note }));
  return test(bare, noted, fittedBare);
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
    const lower = estimate - halfWidth;
    const upper = estimate + halfWidth;
    const pValue = twoSidedP(estimate / standardError, degreesOfFreedom);
    const numbers = { estimate, standardError, degreesOfFreedom, lower, upper, pValue };
    return { name, ...numbers, ...(note !== undefined && { note }) };
  });
}

interface EffectForecast {
  /** Of the 95% interval that `testEffects` will report. */
  readonly halfWidth: number;
  /** The least true effect that its test at 5% finds 80% of the time. */
  readonly smallestEffect: number;
}

/**
 * Returns a function that says how well these rows will measure an effect, if every answer's noise
 * is `sigma`. That function gives nothing for an effect which they cannot test.
 */
export function forecastEffects(
  rows: Rows,
  sigma: number,
): (effect: Coefficient) => EffectForecast | undefined {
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
