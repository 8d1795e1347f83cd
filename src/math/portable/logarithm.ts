// Each writes x as 2^k·(1 + f), with 1 + f near 1. Then with s = f/(2 + f),
// ln(1 + f) = 2·atanh(s) = f − f²/2 + s·(f²/2 + R(s²)), and R is a minimax polynomial.

import {
  exponentOf,
  fractionOf,
  head,
  highWord,
  LN2_HEAD,
  LN2_TAIL,
  timesPowerOfTwo,
} from './bits.js';

const R1 = 0.6666666666666735;
const R2 = 0.3999999999940942;
const R3 = 0.2857142874366239;
const R4 = 0.22222198432149784;
const R5 = 0.1818357216161805;
const R6 = 0.15313837699209373;
const R7 = 0.14798198605116586;

const LOG2_E = { head: 1.4426950407214463, tail: 1.6751713164886512e-10 };
const LOG10_2 = { head: 0.30102999566361177, tail: 3.694239077158931e-13 };

const FRACTION_BITS = 0xfffff;

export function log(x: number): number {
  if (!(x > 0 && x < Infinity)) return limitAt(x);
  const k = nearestExponent(x);
  const scaled = timesPowerOfTwo(x, -k);
  const fraction = fractionOf(x);
  const f = scaled - 1;
  let shortfall: number;
  if (((fraction + 2) & FRACTION_BITS) < 3) {
    shortfall = f * f * (0.5 - f * (1 / 3)) - k * LN2_TAIL;
  } else {
    const s = f / (2 + f);
    const half = 0.5 * f * f;
    const isFarFromOne = fraction >= 0x6147a && fraction <= 0x6b851;
    shortfall = isFarFromOne
      ? half - (s * (half + remainder(s)) + k * LN2_TAIL)
      : s * (f - remainder(s)) - k * LN2_TAIL;
  }
  return k * LN2_HEAD - (shortfall - f);
}

export function log1p(x: number): number {
  if (!(x > -1 && x < Infinity)) return limitAt(x + 1);
  if (Math.abs(x) < 2 ** -29) return x - x * x * 0.5;
  const high = highWord(x);
  if (x > 0 ? high < 0x3fda827a : high <= (0xbfd2bec4 | 0)) {
    const half = 0.5 * x * x;
    return x - (half - log1pCorrection(x, half));
  }

  const sum = x < 2 ** 53 ? 1 + x : x;
  const lost = x < 2 ** 53 ? (sum >= 2 ? 1 - (sum - x) : x - (sum - 1)) / sum : 0;
  const fraction = fractionOf(sum);
  const k = exponentOf(sum) + (fraction < 0x6a09e ? 0 : 1);
  const f = timesPowerOfTwo(sum, -k) - 1;
  const half = 0.5 * f * f;
  const tail = k * LN2_TAIL + lost;
  const shortfall =
    fraction === 0 || fraction > FRACTION_BITS - 3
      ? half * (1 - (2 / 3) * f) - tail
      : half - (log1pCorrection(f, half) + (k === 0 ? 0 : tail));
  return k * LN2_HEAD - (shortfall - f);
}

export function log2(x: number): number {
  if (!(x > 0 && x < Infinity)) return limitAt(x);
  const k = nearestExponent(x);
  const f = timesPowerOfTwo(x, -k) - 1;
  const s = f / (2 + f);
  const half = 0.5 * f * f;
  const high = head(f - half);
  const low = f - high - half + s * (half + remainder(s));
  const leading = high * LOG2_E.head;
  const total = k + leading;
  return (low + high) * LOG2_E.tail + low * LOG2_E.head + (k - total + leading) + total;
}

export function log10(x: number): number {
  if (!(x > 0 && x < Infinity)) return limitAt(x);
  const k = exponentOf(x) + (x < 1 ? 1 : 0);
  return k * LOG10_2.tail + Math.LOG10E * log(timesPowerOfTwo(x, -k)) + k * LOG10_2.head;
}

function limitAt(x: number): number {
  if (x === 0) return -Infinity;
  return x === Infinity ? x : NaN;
}

/** The k for which x/2^k lies between about √½ and √2. */
function nearestExponent(x: number): number {
  const k = exponentOf(x);
  return fractionOf(x) < 0x6a09c ? k : k + 1;
}

function remainder(s: number): number {
  const z = s * s;
  const w = z * z;
  return z * (R1 + w * (R3 + w * (R5 + w * R7))) + w * (R2 + w * (R4 + w * R6));
}

/** s·(f²/2 + R). The polynomial is that of `remainder`, but is summed in another order. */
function log1pCorrection(f: number, half: number): number {
  const s = f / (2 + f);
  const z = s * s;
  return s * (half + z * (R1 + z * (R2 + z * (R3 + z * (R4 + z * (R5 + z * (R6 + z * R7)))))));
}
