import { atan, cos, sin } from './portable.js';

const NORMAL_95 = 1.959963984540054;

/** The half-width of a central 95% interval, in standard errors. Infinity gives the normal's. */
export function criticalValue95(degreesOfFreedom: number): number {
  if (degreesOfFreedom === Infinity) return NORMAL_95;
  let [low, high] = [NORMAL_95, 13];
  while (high - low > 1e-13) {
    const middle = (low + high) / 2;
    if (centralProbability(middle, degreesOfFreedom) < 0.95) low = middle;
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
