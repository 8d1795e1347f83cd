import { InputError } from '../errors.js';
import { range, stack, vectorAt } from '../math/pool.js';
import type { Legend } from '../model/legend.js';
import { buildModel, project } from '../model/model.js';
import { type ArmCount, countArms, describeEmptyArm, dropoutWarnings } from '../regression/arms.js';
import { type TestedEffect, testEffects } from '../regression/effects.js';
import { estimate, type Estimates } from '../regression/estimates.js';
import { FAMILIES, type Family } from '../regression/ridge.js';
import { areYesAndNo, unitsOf, withoutWeights } from '../regression/sample.js';
import { checkChoice } from '../settings/checks.js';
import { checkEach } from '../settings/declarations.js';
import { resolveMu } from '../settings/rules.js';
import { toList, toVectors } from './arrays.js';

/** What the arms' effects are called by, as in "treatment=drug vs control". */
const TREATMENT = 'treatment';

export interface FitInput {
  /** One row per person. Give the auction's whole panel, so that the weights are the auction's. */
  readonly features: readonly ArrayLike<number>[];
  /** One for each row of `features`, with null for those who gave no answer. */
  readonly outcomes: ArrayLike<number | boolean | null>;
  /** In order: a name for a number, or a category with one 0/1 entry for each level. */
  readonly columns?: readonly (string | { name: string; levels: readonly string[] })[];
  /** Weigh the answers as an auction with `robust` does. */
  readonly robust?: boolean;
  /** The penalty, on an auction's scale. Default: `auto`, which takes it from the answers. */
  readonly mu?: number | 'auto';
  /** Standard deviation of the noise. Default: estimated. */
  readonly sigma?: number;
  /** Default: `logistic` for outcomes that are 0 and 1, or true and false; else `linear`. */
  readonly family?: Family;
  /** Rows to predict for. */
  readonly predict?: readonly ArrayLike<number>[];
  /** Names of `columns` whose effects are to be tested, without shrinking. */
  readonly effects?: readonly string[];
  /** One for each row of `features`: the arm to which it was randomised, or null. */
  readonly treatment?: ArrayLike<string | number | null>;
}

/** What the library's fit gives beside the ridge's estimates. */
interface Tests {
  readonly effects: readonly TestedEffect[];
  /** With a `treatment`: how many rows have each arm, and how many of those have an outcome. */
  readonly arms?: readonly ArmCount[];
  /** With a `treatment`: of any arm with no answers, and of dropping out that differs between arms. */
  readonly warnings?: readonly string[];
}

/** A ridge regression for prediction, and least squares for any effects that are asked for. */
export function fit(input: FitInput): Estimates & Tests {
  const { robust, mu = 'auto', sigma, effects = [] } = input;
  if (mu !== 'auto') resolveMu({ mu });
  checkEach({ sigma });
  const panel = toVectors('features', input.features);
  const features = toFeatures(input);
  const answers = toAnswers(input.outcomes, panel.count);
  const rows = range(panel.count).filter((row) => !Number.isNaN(answers[row]));
  if (rows.length === 0)
    throw new InputError(
      'outcomes holds only nulls, so there is no answer to fit. Give at least one.',
    );

  const model = buildModel(panel, { robust });
  const weights = model.weighting?.weights;
  const pick = (values: Float64Array) => Float64Array.from(rows, (row) => values[row]);
  const outcomes = pick(answers);
  const vectors = stack(rows.map((row) => vectorAt(panel, row)));
  const legend = { features, intercept: false, scale: model.scale };
  const usual = areYesAndNo(outcomes) ? 'logistic' : 'linear';
  const family = checkChoice('family', input.family ?? usual, FAMILIES);
  const targets = input.predict && toVectors('predict', input.predict, panel.dimension);
  const sample = { ...withoutWeights(vectors, weights && pick(weights)), outcomes };
  const names = features.map(({ name }) => name);
  const columns = [...new Set([effects].flat())].map((name) =>
    checkChoice('each of effects', name, names),
  );
  const arms = input.treatment && toArms(input.treatment, panel.count);
  const treatments = arms ? [{ name: TREATMENT, arms: rows.map((row) => arms[row]) }] : [];
  return {
    ...estimate(sample, {
      legend,
      method: { family, mu, sigma },
      units: mu === 'auto' ? unitsOf(legend, panel, weights) : undefined,
      targets: targets && withoutWeights(targets, project(model, targets)),
    }),
    effects: testEffects(sample, { legend, columns, treatments }),
    ...(arms && describeArms(arms, answers)),
  };
}

function describeArms(
  arms: readonly (string | null)[],
  answers: Float64Array,
): Omit<Tests, 'effects'> {
  const counts = countArms({ name: TREATMENT, arms }, [...answers]);
  const empty = counts.filter(({ answered }) => answered === 0);
  return { arms: counts, warnings: [...empty.map(describeEmptyArm), ...dropoutWarnings(counts)] };
}

function toArms(treatment: ArrayLike<unknown>, count: number): (string | null)[] {
  return toList('treatment', treatment, count).map((arm, row) => {
    if (arm === null || arm === '') return null;
    if (typeof arm === 'string') return arm;
    if (typeof arm === 'number' && Number.isFinite(arm)) return String(arm);
    throw new InputError(`treatment[${row}] must be a name, a number, or null for no arm.`);
  });
}

function toAnswers(outcomes: FitInput['outcomes'], count: number): Float64Array {
  return Float64Array.from(toList('outcomes', outcomes, count), (outcome, row) => {
    if (outcome === null) return NaN;
    if (typeof outcome === 'boolean') return Number(outcome);
    if (Number.isFinite(outcome) && Math.abs(outcome) <= 1e100) return outcome;
    throw new InputError(
      `outcomes[${row}] must be a finite number within ±1e100, a boolean, or null for no answer, ` +
        `but it is ${String(outcome)}.`,
    );
  });
}

function toFeatures({ features, columns }: FitInput): Legend['features'] {
  const dimension = features[0].length;
  let next = 0;
  const shareAt = (c: number) => features.filter((row) => row[c] !== 0).length / features.length;
  const described = (columns ?? range(dimension).map((c) => `x${c + 1}`)).map((column) => {
    if (typeof column === 'string') {
      next++;
      return { kind: 'number' as const, name: column, center: 0, spread: 1 };
    }
    checkCategory(column);
    return { ...column, kind: 'levels' as const, shares: column.levels.map(() => shareAt(next++)) };
  });
  if (next === dimension) return described;
  throw new InputError(
    `columns names ${next} entries, counting each level as one, but a row of features has ${dimension}. ` +
      'Name each entry of a row once, in order.',
  );
}

function checkCategory(column: { name?: unknown; levels?: unknown } | null): void {
  const { name, levels } = column ?? {};
  if (typeof name === 'string' && Array.isArray(levels) && new Set(levels).size === levels.length)
    return;
  throw new InputError(
    "each of columns must be a name, or a category with different levels, such as { name: 'sex', levels: ['f', 'm'] }.",
  );
}
