import { exp, log, log1p } from '../math/portable.js';
import { dot, sum } from '../math/sum.js';
import { fittedValues, type Line, type Posterior, Ridge } from './ridge.js';
import { type Sample, weightedMean } from './sample.js';

const MAX_STEPS = 200;
const MAX_CUTS = 80;
const TOLERANCE = 1e-10;

/** A row's curvature is never taken as less than this. That can slow a step, but moves no optimum. */
const MIN_CURVATURE = 1e-18;

export function probabilityOf(logOdds: number): number {
  return 1 / (1 + exp(-logOdds));
}

/**
 * Minimises −Σ wᵢ·log P(yᵢ) + ‖β‖²/2μ by Newton's method, each step of which is a ridge regression.
 * The penalty keeps β finite under separation; the intercept needs an outcome of each kind.
 */
export function fitLogistic(sample: Sample, mu: number, start?: Line): Posterior {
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
      const { intercept, slopes } = next;
      const evidence = -ridge.complexity - loss;
      return { intercept, slopes, ridge, outcomes, noiseVariance: 1, evidence };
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
