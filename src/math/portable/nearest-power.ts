import { exponentOf, timesPowerOfTwo } from './bits.js';
import { pow } from './power.js';

/** Logarithms are held as whole multiples of 2⁻⁹⁶. */
const PLACES = 96n;
const ONE = 1n << PLACES;

/** The number nearest to x^y, for x > 0 and 0 < y ≤ 1: `pow`, corrected by its logarithm's error. */
export function nearestPow(x: number, y: number): number {
  const estimate = pow(x, y);
  if (!(x > 0 && x < Infinity)) return estimate;
  const error = ((toFixedPoint(y) * longLog(x)) >> PLACES) - longLog(estimate);
  return estimate + estimate * (Number(error) / Number(ONE));
}

function toFixedPoint(x: number): bigint {
  return BigInt(Math.round(x * Number(ONE)));
}

function longLog(x: number): bigint {
  const exponent = exponentOf(x);
  return BigInt(exponent) * LN2 + logNearOne(toFixedPoint(timesPowerOfTwo(x, -exponent)));
}

/** ln x = 2·atanh((x − 1)/(x + 1)), for x from 1 to 2. */
function logNearOne(x: bigint): bigint {
  const ratio = ((x - ONE) << PLACES) / (x + ONE);
  const square = (ratio * ratio) >> PLACES;
  let total = 0n;
  for (let term = ratio, k = 1n; term > 0n; term = (term * square) >> PLACES, k += 2n) {
    total += term / k;
  }
  return 2n * total;
}

const LN2 = logNearOne(2n * ONE);
