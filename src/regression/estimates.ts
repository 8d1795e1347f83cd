// The ridge fit in the user's terms: coefficients, contrasts and predictions, with their intervals.

import { InputError } from '../errors.js';
import { sum, vectorAt } from '../math/pool.js';
import { criticalValue95 } from '../math/student-t.js';
import { type ColumnInTerms, INTERCEPT_NAME, type Legend } from '../model/legend.js';
import {
  baselineOf,
  coefficientsOf,
  type Combination,
  type ContrastLabel,
  contrastsOf,
  meanEffectsOf,
  type References,
} from './estimands.js';
import { evaluate, type Family, fitRidge, type Method, probabilityOf } from './ridge.js';
import { type Rows, type Sample, weightedMean, weightedVariance } from './sample.js';

/** A posterior mean with its central 95% interval. */
export interface Interval {
  readonly estimate: number;
  readonly standardError: number;
  readonly lower: number;
  readonly upper: number;
}

/** For a logistic fit, these are the probability of a yes, and there is no interval for one answer. */
export interface Prediction extends Interval {
  /** The interval for one new answer, noise included; `lower` and `upper` are for its mean. */
  readonly answerLower?: number;
  readonly answerUpper?: number;
}

export interface Estimates {
  /** A logistic fit's coefficients and contrasts are in log-odds. */
  readonly family: Family;
  readonly mu: number;
  /** `auction` is the auction's own prior, which shrinks the intercept like any other entry. */
  readonly muSource: 'auto' | 'given' | 'auction';
  readonly answers: number;
  /** Null for a logistic fit, as is its source. */
  readonly sigma: number | null;
  readonly sigmaSource: 'given' | 'estimated' | null;
  /** Of the t distribution behind the intervals. Null if they are normal. */
  readonly degreesOfFreedom: number | null;
  /** The share of the answers' variance that is explained when each is predicted from the others. */
  readonly looR2: number | null;
  readonly coefficients: readonly ({ readonly name: string } & Interval)[];
  readonly contrasts: readonly (ContrastLabel & Interval)[];
  /**
   * Only where a column enters a term: its mean slope over the panel, or a category's mean contrasts.
   * That column's own coefficient is no effect. Beside age^2, that of age is the slope at age 0.
   */
  readonly meanEffects?: readonly ({ readonly name: string; readonly note?: string } & Interval)[];
  /** The intercept with every category at its reference level. Null if the last coefficient is none. */
  readonly baseline: Interval | null;
  /** One for each answer: what it was, and what the other answers predict for it. */
  readonly heldOut: readonly { readonly observed: number; readonly predicted: number }[];
  readonly predictions?: readonly Prediction[];
}

interface Request {
  readonly legend: Legend;
  readonly method: Method;
  /** What each entry is divided by before the penalty applies. See `unitsOf`. */
  readonly units?: Float64Array;
  readonly references?: References;
  readonly inTerms?: readonly ColumnInTerms[];
  readonly targets?: Rows;
}

export function estimate(given: Sample, request: Request): Estimates {
  const { legend, method, units, references, inTerms, targets } = request;
  const { family, sigma, shrinksAll = false } = method;
  checkSample(given, method);
  const inUnits = (data: Float64Array) =>
    units ? data.map((entry, at) => entry / units[at % units.length]) : data;
  const sample = { ...given, vectors: { ...given.vectors, data: inUnits(given.vectors.data) } };
  const isLinear = family === 'linear';
  const { mu, line, cautious, deviation, degrees, heldOut } = fitRidge(sample, method);
  const reach = criticalValue95(degrees);
  /** `noise` is added to the variance, in units of σ². */
  const withInterval = <Label>({ slopes, constant, ...label }: Label & Combination, noise = 0) => {
    const combination = { slopes: inUnits(slopes), constant };
    const estimate = evaluate(line, combination);
    const bias = estimate - evaluate(cautious, combination);
    const spread = deviation * Math.sqrt(cautious.ridge.relativeVariance(combination) + noise);
    const standardError = bias === 0 ? spread : Math.sqrt(spread * spread + bias * bias);
    const lower = estimate - reach * standardError;
    const upper = estimate + reach * standardError;
    return { ...label, estimate, standardError, lower, upper };
  };

  const predicted = isLinear ? heldOut : heldOut.map(probabilityOf);
  const coefficients = coefficientsOf(legend, !shrinksAll);
  const intercept = coefficients.at(-1);
  const meanEffects = meanEffectsOf(legend, { references, inTerms });
  return {
    family,
    mu,
    muSource: shrinksAll ? 'auction' : method.mu === 'auto' ? 'auto' : 'given',
    answers: sample.outcomes.length,
    sigma: isLinear ? deviation : null,
    sigmaSource: isLinear ? (sigma === undefined ? 'estimated' : 'given') : null,
    degreesOfFreedom: degrees === Infinity ? null : degrees,
    looR2: shareExplained(predicted, sample),
    coefficients: coefficients.map((entry) => withInterval(entry)),
    contrasts: contrastsOf(legend, references).map((entry) => withInterval(entry)),
    ...(meanEffects.length > 0 && { meanEffects: meanEffects.map((one) => withInterval(one)) }),
    baseline:
      intercept?.name === INTERCEPT_NAME
        ? withInterval(baselineOf(legend, intercept, references))
        : null,
    heldOut: Array.from(sample.outcomes, (observed, k) => ({ observed, predicted: predicted[k] })),
    predictions: targets && predict(withInterval, family, sample, targets),
  };
}

function checkSample({ outcomes }: Sample, { family, sigma, shrinksAll }: Method): void {
  if (family === 'logistic') {
    const other = outcomes.find((outcome) => outcome !== 0 && outcome !== 1);
    if (other !== undefined) {
      throw new InputError(
        `a logistic fit needs answers that are yes and no, or 1 and 0, but one is ${other}. ` +
          'Correct that answer, or choose the family linear.',
      );
    }
    if (outcomes.every((outcome) => outcome === outcomes[0])) {
      throw new InputError(
        `every answer is ${outcomes[0] === 1 ? 'yes' : 'no'}, and a logistic fit needs at least one ` +
          'yes and one no. Check the outcome, or collect more answers.',
      );
    }
    if (sigma !== undefined) {
      throw new InputError(
        'a logistic fit, which is the default for answers of yes and no, has no sigma. ' +
          'Leave sigma out, or choose the family linear.',
      );
    }
  }
  if (outcomes.length === 1 && sigma === undefined && !shrinksAll) {
    throw new InputError(
      'one answer is too few to estimate the noise. ' +
        'Give more answers, or give sigma, the standard deviation of the noise.',
    );
  }
}

function shareExplained(predictions: Float64Array, { outcomes, weights }: Sample): number | null {
  const variance = weightedVariance(weights, (row) => outcomes[row]);
  const error = weightedMean(weights, (row) => (outcomes[row] - predictions[row]) ** 2);
  return variance > 0 ? 1 - error / variance : null;
}

type IntervalOf = (point: Combination, noise?: number) => Interval;

function predict(intervalOf: IntervalOf, family: Family, sample: Rows, targets: Rows) {
  const typicalWeight = sum(sample.weights) / sample.weights.length;
  return Array.from(targets.weights, (weight, row) => {
    const point = { slopes: vectorAt(targets.vectors, row), constant: 1 };
    const mean = intervalOf(point);
    if (family === 'logistic') return asProbability(mean);
    // The weights are no true variances. A far row is taken to be noisier, up to twice, but a central
    // one is not trusted to be quieter.
    const noise = Math.min(4, Math.max(1, typicalWeight / weight)) / typicalWeight;
    const answer = intervalOf(point, noise);
    return { ...mean, answerLower: answer.lower, answerUpper: answer.upper };
  });
}

function asProbability({ estimate, standardError, lower, upper }: Interval): Interval {
  return {
    estimate: probabilityOf(estimate),
    standardError: standardError * probabilityOf(estimate) * probabilityOf(-estimate),
    lower: probabilityOf(lower),
    upper: probabilityOf(upper),
  };
}
