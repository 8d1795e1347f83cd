import {
  exponentOf,
  fractionOf,
  fromHighWord,
  head,
  highWord,
  SMALLEST_NORMAL,
  timesPowerOfTwo,
} from './bits.js';
import { expKernel } from './exponential.js';

const LN2 = { head: 0.6931471824645996, tail: -1.904654299957768e-9 };
const LOG2_E = { head: 1.4426950216293335, tail: 1.9259629911266175e-8 };
const LOG2_THREE_HALVES = { head: 0.5849624872207642, tail: 1.350039202129749e-8 };
/** 2/(3·ln 2). */
const SERIES_SCALE = {
  whole: 0.9617966939259756,
  head: 0.9617967009544373,
  tail: -7.028461650952758e-9,
};

const HUGE_EXPONENT = fromHighWord(0x41e00001);

/** The number nearest to 10^exponent, for a whole exponent. */
export function powerOfTen(exponent: number): number {
  return EXACT_POWERS_OF_TEN[exponent] ?? Number(`1e${exponent}`);
}

const EXACT_POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** x^y, with the special cases of Math.pow. */
export function pow(x: number, y: number): number {
  if (y === 0) return 1;
  if (y === 1) return x;
  if (y === 2) return x * x;
  if (y === -1) return 1 / x;
  if (Number.isNaN(x) || Number.isNaN(y)) return NaN;
  const size = Math.abs(x);
  if (!Number.isFinite(y)) return size === 1 ? NaN : size > 1 === y > 0 ? Infinity : 0;
  const sign = (x < 0 || Object.is(x, -0)) && Math.abs(y % 2) === 1 ? -1 : 1;
  if (size === 0 || size === Infinity) return sign * (y > 0 ? size : 1 / size);
  if (x < 0 && !Number.isInteger(y)) return NaN;
  if (y === 0.5) return Math.sqrt(x);
  if (size === 1) return sign;
  return sign * (Math.abs(y) >= HUGE_EXPONENT ? hugePower(size, y) : modestPower(size, y));
}

/**
 * With x = 2^k·m and a centre c of 1 or 1.5, ln(m/c) = 2·atanh(s) for s = (m − c)/(m + c). Each
 * quantity is held as a short head and a tail, since y magnifies the logarithm's error.
 */
function modestPower(x: number, y: number): number {
  let k = exponentOf(x);
  const fraction = fractionOf(x);
  if (fraction >= 0xbb67a) k++;
  const m = timesPowerOfTwo(x, -k);
  const isOffCentre = fraction > 0x3988e && fraction < 0xbb67a;
  const centre = isOffCentre ? 1.5 : 1;

  const inverse = 1 / (m + centre);
  const s = (m - centre) * inverse;
  const sHead = head(s);
  const sumHead = fromHighWord(
    ((highWord(m) >> 1) | 0x20000000) + (isOffCentre ? 0xc0000 : 0x80000),
  );
  const sTail = inverse * (m - centre - sHead * sumHead - sHead * (m - (sumHead - centre)));

  // 3·atanh(s) = s·(3 + s² + rest)
  const z = s * s;
  const late = 0.272728123808534 + z * (0.23066074577556175 + z * 0.20697501780033842);
  const series =
    0.5999999999999946 + z * (0.4285714285785502 + z * (0.33333332981837743 + z * late));
  const rest = z * z * series + sTail * (sHead + s);
  const factorHead = head(3 + sHead * sHead + rest);
  const factorTail = rest - (factorHead - 3 - sHead * sHead);
  const leading = sHead * factorHead;
  const trailing = sTail * factorHead + factorTail * s;
  const productHead = head(leading + trailing);
  const productTail = trailing - (productHead - leading);

  const offset = isOffCentre ? LOG2_THREE_HALVES.head : 0;
  const high = SERIES_SCALE.head * productHead;
  const low =
    SERIES_SCALE.tail * productHead +
    productTail * SERIES_SCALE.whole +
    (isOffCentre ? LOG2_THREE_HALVES.tail : 0);
  const logHead = head(high + low + offset + k);
  return twoToTheProduct(y, logHead, low - (logHead - k - offset - high));
}

/** Beyond 2³¹ only an x next to 1 has a finite power, and four terms give its logarithm. */
function hugePower(x: number, y: number): number {
  const t = x - 1;
  if (Math.abs(t) >= 2 ** -20) return t > 0 === y > 0 ? Infinity : 0;
  const high = LOG2_E.head * t;
  const low = t * LOG2_E.tail - t * t * (0.5 - t * (1 / 3 - t * 0.25)) * Math.LOG2E;
  const logHead = head(high + low);
  return twoToTheProduct(y, logHead, low - (logHead - high));
}

/** 2^(y·(logHead + logTail)). */
function twoToTheProduct(y: number, logHead: number, logTail: number): number {
  const yHead = head(y);
  const low = (y - yHead) * logHead + y * logTail;
  const total = low + yHead * logHead;
  if (total > 1025) return Infinity;
  if (total < -1076) return 0;
  const size = head(Math.abs(total));
  const whole = size > 0.5 ? Math.sign(total) * Math.floor(size + 0.5) : 0;
  const high = yHead * logHead - whole;

  const fractionHead = head(low + high);
  const leading = fractionHead * LN2.head;
  const trailing = (low - (fractionHead - high)) * Math.LN2 + fractionHead * LN2.tail;
  const r = leading + trailing;
  const lost = trailing - (r - leading);
  const c = expKernel(r);
  // fdlibm subtracts the lost part from the quotient. Node 20 subtracts it from the divisor.
  return timesPowerOfTwo(1 - ((r * c) / (c - 2 - (lost + r * lost)) - r), whole);
}

/** A guess from the exponent, a polynomial that brings it to 23 bits, and one step of Halley's. */
export function cbrt(x: number): number {
  const size = Math.abs(x);
  if (!(size > 0 && size < Infinity)) return x;
  const guess =
    size < SMALLEST_NORMAL
      ? fromHighWord(Math.floor(highWord(size * 2 ** 54) / 3) + 696219795)
      : fromHighWord(Math.floor(highWord(size) / 3) + 715094163);
  const r = guess * guess * (guess / size);
  const early = 1.87595182427177 + r * (-1.8849797954337717 + r * 1.6214297201053545);
  const better = guess * (early + r * r * r * (-0.758397934778766 + r * 0.14599619288661245));

  // Short, so that its square is exact, and too large rather than too small.
  const root = nextWith23Bits(nextWith23Bits(better));
  const quotient = size / (root * root);
  return Math.sign(x) * (root + root * ((quotient - root) / (root + root + quotient)));
}

function nextWith23Bits(x: number): number {
  const unit = timesPowerOfTwo(1, exponentOf(x) - 22);
  return (Math.floor(x / unit) + 1) * unit;
}
