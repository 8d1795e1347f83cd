// The penalty that the answers ask for. The marginal likelihood's plain maximum can collapse to "no
// effects at all" on a small sample, so the fits at many penalties are averaged instead.

import { exp, log, pow } from '../math/portable.js';
import type { Line, Posterior } from './ridge.js';
import { weightedMean } from './sample.js';

/** Ratios of signal to noise are tried from 10⁻³ up, this many to each factor of ten. */
const STEPS_PER_DECADE = 4;
const LOWEST_DECADE = -3;

/**
 * One large effect among small ones is shrunk more than the fitted prior admits. So the intervals
 * are for the error to be expected under a prior with this many times the variance.
 */
export const CAUTION = 4;

export interface Search {
  /** The μ at which the features explain as much as the noise does. */
  readonly evenMu: number;
  /** The last ratio of signal to noise is ten to this power. */
  readonly highestDecade: number;
  /** `previous` is the fit at the penalty before, as a place to start from. */
  fitAt(mu: number, previous?: Line): Posterior;
}

/** Beforehand, every R² is taken to be as likely as any other. `mu` is the geometric mean after. */
export function averageOverPenalties(search: Search): Line & { mu: number } {
  const tried: (Line & { mu: number; score: number })[] = [];
  for (let decade = LOWEST_DECADE; decade <= search.highestDecade; decade += 1 / STEPS_PER_DECADE) {
    const ratio = pow(10, decade);
    const mu = ratio * search.evenMu;
    const { intercept, slopes, evidence } = search.fitAt(mu, tried.at(-1));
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
