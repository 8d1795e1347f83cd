import { atan, cos, exp, log, log1p, sin } from './portable.js';

const NORMAL_95 = 1.959963984540054;

/**
 * The half-width of a central 95% interval, in standard errors, for whole degrees of freedom.
 * Infinity gives the normal's. A ridge fit's intervals are fixed by its last bits.
 */
export function criticalValue95(degreesOfFreedom: number): number {
  if (degreesOfFreedom === Infinity) return NORMAL_95;
  return bisect(NORMAL_95, (t) => centralProbability(t, degreesOfFreedom) < 0.95);
}

/** The t whose two tails hold this much, which is at least 0.05. For any degrees from 1 up. */
export function criticalValue(tails: number, degrees: number): number {
  return bisect(0, (t) => twoSidedP(t, degrees) > tails);
}

function bisect(least: number, isTooLow: (t: number) => boolean): number {
  let low = least;
  let high = 13;
  while (high - low > 1e-13) {
    const middle = (low + high) / 2;
    if (isTooLow(middle)) low = middle;
    else high = middle;
  }
  return high;
}

/** P(|T| < t), by the finite series in cos θ that holds for whole degrees of freedom. */
function centralProbability(t: number, degrees: number): number {
  const angle = atan(t / Math.sqrt(degrees));
  const cosine = cos(angle);
  const isOdd = degrees % 2 === 1;
  let series = 0;
  for (let power = isOdd ? 1 : 0, term = isOdd ? cosine : 1; power < degrees - 1; power += 2) {
    series += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  const area = sin(angle) * series;
  return isOdd ? (2 / Math.PI) * (angle + area) : area;
}

/**
 * P(|T| > |t|), which is the incomplete beta function I(x; ν/2, ½) at x = ν/(ν + t²). A small tail is
 * summed outright, from positive terms, so it keeps its digits however small it is.
 */
export function twoSidedP(t: number, degrees: number): number {
  const half = degrees / 2;
  const odds = (t * t) / degrees;
  const x = 1 / (1 + odds);
  const rest = odds / (1 + odds);
  const front = exp(logGammaStep(half) - half * log1p(odds)) * Math.sqrt(rest / Math.PI);
  return t * t > 9 ? front * betaSeries(x, half, 0.5) : 1 - front * betaSeries(rest, 0.5, half);
}

/** I(x; a, b) over its leading factor xᵃ(1 − x)ᵇ/B(a, b). */
function betaSeries(x: number, a: number, b: number): number {
  let total = 0;
  for (let k = 0, term = 1 / a; total + term > total; k++) {
    total += term;
    term *= (x * (a + b + k)) / (a + 1 + k);
  }
  return total;
}

/** log Γ(a + ½) − log Γ(a), by Stirling's series once a is large enough for it. */
function logGammaStep(a: number): number {
  if (a < 50) return logGammaStep(a + 1) - log1p(0.5 / a);
  const square = a * a;
  return log(a) / 2 - (1 / 8 - (1 / 192 - 1 / (640 * square)) / square) / a;
}
