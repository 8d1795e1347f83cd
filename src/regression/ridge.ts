// Ridge regression, linear and logistic, at a given penalty or at the one that the answers ask for.

import { Information } from '../math/information.js';
import { createPool, dot, type Pool, range, sum, vectorAt, type Vectors } from '../math/pool.js';
import { exp, log, log1p, pow } from '../math/portable.js';
import { criticalValue95 } from '../math/student-t.js';
import type { Combination } from './estimands.js';
import { byColumn, type Rows, type Sample, weightedMean, weightedVariance } from './sample.js';

export const FAMILIES = ['linear', 'logistic'] as const;
export type Family = (typeof FAMILIES)[number];

export interface Method {
  readonly family: Family;
  readonly mu: number | 'auto';
  /** The standard deviation of the noise, if it is known. For a linear fit alone. */
  readonly sigma?: number;
  /** With no free intercept, the prior shrinks every entry. For a linear fit at a given μ alone. */
  readonly shrinksAll?: boolean;
}

/** The variance of the logistic distribution, which is the noise of a yes/no outcome. */
const LOGISTIC_NOISE = (Math.PI * Math.PI) / 3;

/** Answers can show a line to be all but exact; yes/no answers can only fail to contradict it. */
const HIGHEST_DECADE = { linear: 8, logistic: 2 };

/** Ratios of signal to noise are tried from 10⁻³ up, four to each factor of ten. */
const DECADE_STEP = 1 / 4;
const LOWEST_DECADE = -3;

/**
 * One large effect among small ones is shrunk more than the fitted prior admits. So the intervals
 * are for the error to be expected under a prior with this many times the variance.
 */
const CAUTION = 4;

const MAX_STEPS = 200;
const MAX_CUTS = 80;
const TOLERANCE = 1e-10;

/** A row's curvature is never taken as less than this. That can slow a step, but moves no optimum. */
const MIN_CURVATURE = 1e-18;

interface RidgeFit {
  /** As given, or as the answers ask for. */
  readonly mu: number;
  /** The coefficients to report. */
  readonly line: Line;
  /** The fit that gives the intervals their width. If μ is `auto`, it is at `CAUTION` times μ. */
  readonly cautious: Posterior;
  /** The standard deviation of the noise, as given or estimated. It is 1 for a logistic fit. */
  readonly deviation: number;
  /** Of the t distribution behind the intervals. Infinity if the noise is known. */
  readonly degrees: number;
  /** Each answer as the other answers predict it. For a logistic fit, in log-odds. */
  readonly heldOut: Float64Array;
}

export function fitRidge(sample: Sample, method: Method): RidgeFit {
  const { family, sigma, shrinksAll = false } = method;
  const isNoiseKnown = family === 'logistic' || sigma !== undefined;
  const degrees = isNoiseKnown ? Infinity : sample.outcomes.length - Number(!shrinksAll);
  let last: Ridge | undefined;
  const fitAt: FitAt = (mu, start) => {
    if (family === 'logistic') return fitLogistic(sample, mu, start);
    last = new Ridge(sample, mu, !shrinksAll, last);
    return fitLinear(last, sample, degrees, sigma);
  };
  const adaptive = method.mu === 'auto' ? averageOverPenalties(sample, family, fitAt) : undefined;
  const mu = adaptive?.mu ?? Number(method.mu);
  const posterior = fitAt(mu, adaptive);
  const cautious = adaptive ? fitAt(CAUTION * mu, adaptive) : posterior;
  const deviation = sigma ?? Math.sqrt(posterior.noiseVariance);
  const heldOut = predictHeldOut(posterior, sample);
  return { mu, line: adaptive ?? posterior, cautious, deviation, degrees, heldOut };
}

/**
 * Gives the 95% half-widths that the adaptive fit will report on average, for two rows or more.
 * `isSigmaKnown` is whether it will be given the noise's `sigma`, and so need not estimate it.
 */
export function forecastHalfWidths(
  rows: Rows,
  mu: number,
  sigma: number,
  isSigmaKnown: boolean,
): (combination: Combination) => number {
  const { count } = rows.vectors;
  const ridge = new Ridge(rows, CAUTION * mu);
  // If noise grows as the weights say, σ² is estimated without bias. If it is the same for all, the
  // estimate is off by the mean weight. Nobody knows which beforehand, so take the middle.
  const drift = isSigmaKnown ? 1 : Math.sqrt(Math.sqrt(sum(rows.weights) / count));
  const reach = criticalValue95(isSigmaKnown ? Infinity : count - 1) * sigma * drift;
  return (combination: Combination) => reach * Math.sqrt(ridge.relativeVariance(combination));
}

/**
 * The marginal likelihood's plain maximum can collapse to "no effects at all" on a small sample, so
 * the fits at many penalties are averaged instead. Beforehand, every R² is taken to be as likely as
 * any other. `mu` is the geometric mean after.
 */
function averageOverPenalties(sample: Sample, family: Family, fitAt: FitAt) {
  // At this μ, the features explain as much as the noise does.
  const evenMu =
    (family === 'linear' ? 1 : LOGISTIC_NOISE) / (sum(byColumn(sample, weightedVariance)) || 1);
  const tried: (Line & { mu: number; score: number })[] = [];
  for (let decade = LOWEST_DECADE; decade <= HIGHEST_DECADE[family]; decade += DECADE_STEP) {
    const ratio = pow(10, decade);
    const mu = ratio * evenMu;
    const { intercept, slopes, evidence } = fitAt(mu, tried.at(-1));
    const r2 = ratio / (1 + ratio);
    tried.push({ mu, intercept, slopes, score: evidence + log(r2 * (1 - r2)) });
  }
  const best = Math.max(...tried.map(({ score }) => score));
  const odds = Float64Array.from(tried, ({ score }) => exp(score - best));
  return {
    mu: exp(weightedMean(odds, (k) => log(tried[k].mu))),
    intercept: weightedMean(odds, (k) => tried[k].intercept),
    slopes: tried[0].slopes.map((_, c) => weightedMean(odds, (k) => tried[k].slopes[c])),
  };
}

/** Exact for a linear fit. For a logistic one it is one Newton step, in log-odds. */
function predictHeldOut(posterior: Posterior, sample: Sample): Float64Array {
  const leverages = posterior.ridge.leverages();
  return fittedValues(posterior, sample).map((fitted, row) => {
    const pull = leverages[row] / Math.max(Number.EPSILON, 1 - leverages[row]);
    return fitted - pull * (posterior.outcomes[row] - fitted);
  });
}

/** What a weighted ridge regression knows before it sees any outcome. */
class Ridge {
  /** Of √w·(x − center). */
  private readonly pool: Pool;
  private readonly information: Information;
  /** A free intercept is independent of β once the rows are centred. Without one, both are 0. */
  private readonly center: Float64Array;
  private readonly levelVariance: number;

  constructor(
    private readonly rows: Rows,
    readonly mu: number,
    private readonly hasFreeIntercept = true,
    /** The same rows at another penalty, which spares centring them again. */
    like?: Ridge,
  ) {
    const { vectors, weights } = rows;
    this.center =
      like?.center ??
      (hasFreeIntercept ? byColumn(rows, weightedMean) : new Float64Array(vectors.dimension));
    this.levelVariance = hasFreeIntercept ? 1 / sum(weights) : 0;
    this.pool = createPool(like?.pool ?? centred(rows, this.center), mu);
    this.information = Information.of(this.pool, range(vectors.count));
  }

  /** The posterior variance, in units of σ². */
  relativeVariance({ slopes, constant }: Combination): number {
    const whitened = this.information.whiten(slopes.map((x, c) => x - constant * this.center[c]));
    return this.mu * dot(whitened, whitened) + constant * constant * this.levelVariance;
  }

  /** The diagonal of the hat matrix: how much of each fitted value is the row's own outcome. */
  leverages(): Float64Array {
    return this.information
      .leverages(range(this.pool.count))
      .map((leverage, row) => leverage + this.rows.weights[row] * this.levelVariance);
  }

  /** The log of how far the rows narrow the prior, which the marginal likelihood charges for. */
  get complexity(): number {
    return this.information.value - (this.hasFreeIntercept ? log(this.levelVariance) / 2 : 0);
  }

  /** Minimises Σ wᵢ(yᵢ − a − βᵀxᵢ)² + ‖β‖²/μ. The minimum is the `misfit`. */
  solve(outcomes: Sample['outcomes']): Line & { misfit: number } {
    const { pool, mu, rows } = this;
    const level = this.hasFreeIntercept ? weightedMean(rows.weights, (row) => outcomes[row]) : 0;
    const gaps = outcomes.map((outcome, row) => Math.sqrt(rows.weights[row]) * (outcome - level));
    const residualsOf = (slopes: Float64Array) =>
      gaps.map((outcome, row) => outcome - dot(slopes, vectorAt(pool, row)));

    // The second pass refines the first, which at large μ loses digits in the normal equations.
    const slopes = new Float64Array(pool.dimension);
    for (let pass = 0; pass < 2; pass++) {
      const gradient = slopes.map((entry) => -entry);
      residualsOf(slopes).forEach((residual, row) => {
        const vector = vectorAt(pool, row);
        for (let c = 0; c < vector.length; c++) gradient[c] += mu * residual * vector[c];
      });
      this.information.solve(gradient).forEach((change, c) => (slopes[c] += change));
    }

    const residuals = residualsOf(slopes);
    return {
      slopes,
      intercept: level - dot(slopes, this.center),
      misfit: dot(residuals, residuals) + dot(slopes, slopes) / mu,
    };
  }
}

function centred({ vectors, weights }: Rows, center: Float64Array): Vectors {
  const data = new Float64Array(vectors.data.length);
  for (let row = 0, at = 0; row < vectors.count; row++) {
    const root = Math.sqrt(weights[row]);
    for (let c = 0; c < center.length; c++, at++) data[at] = root * (vectors.data[at] - center[c]);
  }
  return { ...vectors, data };
}

/** The coefficients a and β. */
interface Line {
  readonly intercept: number;
  readonly slopes: Float64Array;
}

export function evaluate(line: Line, { slopes, constant }: Combination): number {
  return constant * line.intercept + dot(line.slopes, slopes);
}

function fittedValues(line: Line, { vectors, weights }: Rows): Float64Array {
  return weights.map((_, row) => evaluate(line, { slopes: vectorAt(vectors, row), constant: 1 }));
}

/** A fit at one penalty, of either family. */
interface Posterior extends Line {
  /** Gives the variances. For a logistic fit it is the last of Newton's steps. */
  readonly ridge: Ridge;
  /** The outcomes that `ridge` was solved for. */
  readonly outcomes: Float64Array;
  readonly noiseVariance: number;
  /** The log of the marginal likelihood, less a term that is the same for every penalty. */
  readonly evidence: number;
}

type FitAt = (mu: number, start?: Line) => Posterior;

/**
 * With β drawn from the prior, the misfit is σ² times a χ² on n degrees of freedom, less one for a
 * free intercept. So misfit/degrees is unbiased for σ², and gives exact t intervals.
 */
function fitLinear(ridge: Ridge, { outcomes }: Sample, degrees: number, sigma?: number): Posterior {
  const { misfit, ...line } = ridge.solve(outcomes);
  const surprise =
    sigma === undefined ? degrees * log(misfit || Number.MIN_VALUE) : misfit / (sigma * sigma);
  const noiseVariance = sigma === undefined ? misfit / degrees : sigma * sigma;
  return { ...line, ridge, outcomes, noiseVariance, evidence: -ridge.complexity - surprise / 2 };
}

export function probabilityOf(logOdds: number): number {
  return 1 / (1 + exp(-logOdds));
}

/**
 * Minimises −Σ wᵢ·log P(yᵢ) + ‖β‖²/2μ by Newton's method, each step of which is a ridge regression.
 * The penalty keeps β finite under separation; the intercept needs an outcome of each kind.
 */
function fitLogistic(sample: Sample, mu: number, start?: Line): Posterior {
  const share = weightedMean(sample.weights, (row) => sample.outcomes[row]);
  let line = start ?? {
    intercept: log(share / (1 - share)),
    slopes: new Float64Array(sample.vectors.dimension),
  };
  for (let step = 1; ; step++) {
    const logOdds = fittedValues(line, sample);
    const { ridge, outcomes } = linearize(sample, mu, logOdds);
    let next: Line = ridge.solve(outcomes);
    const moves = fittedValues(next, sample).map((x, row) => Math.abs(x - logOdds[row]));
    const loss = lossOf(line, sample, mu);
    const isSettled = moves.every((move, row) => move <= TOLERANCE * (1 + Math.abs(logOdds[row])));
    if (isSettled || step === MAX_STEPS) {
      return { ...next, ridge, outcomes, noiseVariance: 1, evidence: -ridge.complexity - loss };
    }
    // Far from the optimum a whole step can overshoot.
    for (let cut = 0; cut < MAX_CUTS && !(lossOf(next, sample, mu) <= loss * (1 + 1e-12)); cut++) {
      next = halfway(line, next);
    }
    line = next;
  }
}

/** The weighted regression whose solution is Newton's next point. */
function linearize({ vectors, weights, outcomes }: Sample, mu: number, logOdds: Float64Array) {
  const curvatures = logOdds.map((x) =>
    Math.max(MIN_CURVATURE, probabilityOf(x) * probabilityOf(-x)),
  );
  return {
    ridge: new Ridge({ vectors, weights: weights.map((w, row) => w * curvatures[row]) }, mu),
    outcomes: logOdds.map((x, row) => {
      const residual = outcomes[row] === 1 ? probabilityOf(-x) : -probabilityOf(x);
      return x + residual / curvatures[row];
    }),
  };
}

function lossOf(line: Line, sample: Sample, mu: number): number {
  const surprises = fittedValues(line, sample).map((logOdds, row) => {
    const against = sample.outcomes[row] === 1 ? -logOdds : logOdds;
    return sample.weights[row] * (Math.max(0, against) + log1p(exp(-Math.abs(against))));
  });
  return sum(surprises) + dot(line.slopes, line.slopes) / (2 * mu);
}

function halfway(from: Line, to: Line): Line {
  return {
    intercept: (from.intercept + to.intercept) / 2,
    slopes: from.slopes.map((slope, c) => (slope + to.slopes[c]) / 2),
  };
}
