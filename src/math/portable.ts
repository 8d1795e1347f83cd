/*! After fdlibm. Copyright (C) 1993, 2004 by Sun Microsystems, Inc. All rights reserved.
 * Developed at SunSoft, a Sun Microsystems, Inc. business. Permission to use, copy, modify, and
 * distribute this software is freely granted, provided that this notice is preserved. */

// JavaScript fixes the result of + − × ÷ and sqrt, but lets each engine approximate the rest of
// Math as it likes, and a last bit can move a payment. These functions use the fixed operations
// alone. They follow fdlibm's approximations in the order in which Node 20 evaluates them, because
// the released rules were defined by those bits: changing any operation here changes the rules.

// The parts of a number.

const double = new DataView(new ArrayBuffer(8));

/** The sign, the exponent and the first 20 bits of the fraction. */
function highWord(x: number): number {
  double.setFloat64(0, x, true);
  return double.getInt32(4, true);
}

/** The least positive number with this high word. Ranges begin and end at such numbers. */
function fromHighWord(high: number): number {
  double.setInt32(0, 0, true);
  double.setInt32(4, high, true);
  return double.getFloat64(0, true);
}

/** The first 21 bits of x. The product of two such numbers is exact. */
function head(x: number): number {
  double.setFloat64(0, x, true);
  double.setInt32(0, 0, true);
  return double.getFloat64(0, true);
}

const SMALLEST_NORMAL = fromHighWord(0x00100000);

/** ⌊log₂ x⌋ of a positive, finite x. */
function exponentOf(x: number): number {
  return x < SMALLEST_NORMAL ? (highWord(x * 2 ** 54) >> 20) - 1077 : (highWord(x) >> 20) - 1023;
}

/** The first 20 bits after the leading 1 of a positive, finite x. */
function fractionOf(x: number): number {
  return highWord(x < SMALLEST_NORMAL ? x * 2 ** 54 : x) & 0xfffff;
}

/** From 2⁻¹⁰²² up. A table, since a processor is slow to read a number just written in halves. */
const POWERS_OF_TWO = new Float64Array(2046).map((_, k) => fromHighWord((k + 1) << 20));

/** x × 2^power, for x near 1 or a result near 1. It rounds at most once. */
function timesPowerOfTwo(x: number, power: number): number {
  if (power > 1023) return timesPowerOfTwo(x, power - 1000) * POWERS_OF_TWO[2022];
  if (power < -1021) return timesPowerOfTwo(x, power + 1000) * POWERS_OF_TWO[22];
  return x * POWERS_OF_TWO[1022 + power];
}

/** ln 2 in two parts, of which the first is short enough to be multiplied exactly by an exponent. */
const LN2_HEAD = 0.6931471803691238;
const LN2_TAIL = 1.9082149292705877e-10;

// Exponentials. Each writes x as k·ln 2 + r, with |r| at most about ½·ln 2,
// and takes e^r from a rational function.

const OVERFLOWS_ABOVE = 709.782712893384;
const UNDERFLOWS_BELOW = -745.1332191019411;
const HALF_LN2 = fromHighWord(0x3fd62e43);
const THREE_HALVES_LN2 = fromHighWord(0x3ff0a2b2);

export function exp(x: number): number {
  if (x > OVERFLOWS_ABOVE) return Infinity;
  if (x < UNDERFLOWS_BELOW) return 0;
  if (x === 1) return Math.E;
  if (!(Math.abs(x) >= 2 ** -28)) return 1 + x;
  const k = doublings(x);
  const high = x - k * LN2_HEAD;
  const low = k * LN2_TAIL;
  const r = high - low;
  const c = expKernel(r);
  return timesPowerOfTwo(1 - (low - (r * c) / (2 - c) - high), k);
}

/** The c for which e^r = 1 + r + r·c/(2 − c). */
function expKernel(r: number): number {
  const z = r * r;
  const late = 6.613756321437934e-5 + z * (-1.6533902205465252e-6 + z * 4.1381367970572385e-8);
  return r - z * (0.16666666666666602 + z * (-0.0027777777777015593 + z * late));
}

export function expm1(x: number): number {
  if (x > OVERFLOWS_ABOVE) return Infinity;
  if (x < -40) return -1;
  if (!(Math.abs(x) >= 2 ** -54)) return x;
  const k = doublings(x);
  const high = x - k * LN2_HEAD;
  const r = high - k * LN2_TAIL;
  const lost = high - r - k * LN2_TAIL;

  const z = r * (0.5 * r);
  const late = -7.93650757867488e-5 + z * (4.008217827329362e-6 + z * -2.0109921818362437e-7);
  const series = 1 + z * (-0.03333333333333313 + z * (0.0015873015872548146 + z * late));
  const t = 3 - series * (0.5 * r);
  const correction = z * ((series - t) / (6 - r * t));
  if (k === 0) return r - (r * correction - z);

  // Now e^r − 1 = r − e. The 1 is taken off wherever that cancels the fewest digits.
  const e = r * (correction - lost) - lost - z;
  if (k === -1) return 0.5 * (r - e) - 0.5;
  if (k === 1) return r < -0.25 ? -2 * (e - (r + 0.5)) : 1 + 2 * (r - e);
  if (k < 0 || k > 56) return timesPowerOfTwo(1 - (e - r), k) - 1;
  const one = timesPowerOfTwo(1, -k);
  return timesPowerOfTwo(k < 20 ? 1 - one - (e - r) : r - (e + one) + 1, k);
}

export function tanh(x: number): number {
  const size = Math.abs(x);
  if (!(size >= 2 ** -28)) return x;
  if (size >= 1) return Math.sign(x) * (1 - 2 / (expm1(2 * size) + 2));
  const decay = expm1(-2 * size);
  return Math.sign(x) * (-decay / (decay + 2));
}

function doublings(x: number): number {
  const size = Math.abs(x);
  if (size < HALF_LN2) return 0;
  return Math.sign(x) * (size < THREE_HALVES_LN2 ? 1 : Math.trunc(Math.LOG2E * size + 0.5));
}

// Logarithms. Each writes x as 2^k·(1 + f), with 1 + f near 1. Then with s = f/(2 + f),
// ln(1 + f) = 2·atanh(s) = f − f²/2 + s·(f²/2 + R(s²)), and R is a minimax polynomial.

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

// Powers and roots.

const SHORT_LN2 = { head: 0.6931471824645996, tail: -1.904654299957768e-9 };
const SHORT_LOG2_E = { head: 1.4426950216293335, tail: 1.9259629911266175e-8 };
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
  const high = SHORT_LOG2_E.head * t;
  const low = t * SHORT_LOG2_E.tail - t * t * (0.5 - t * (1 / 3 - t * 0.25)) * Math.LOG2E;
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
  const leading = fractionHead * SHORT_LN2.head;
  const trailing = (low - (fractionHead - high)) * Math.LN2 + fractionHead * SHORT_LN2.tail;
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
  return BigInt(exponent) * LONG_LN2 + logNearOne(toFixedPoint(timesPowerOfTwo(x, -exponent)));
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

const LONG_LN2 = logNearOne(2n * ONE);

// Angles.

/** π/2, 33 bits at a time, each with all that follows it. */
const RIGHT_ANGLE = [
  { head: 1.5707963267341256, tail: 6.077100506506192e-11 },
  { head: 6.077100506303966e-11, tail: 2.0222662487959506e-21 },
  { head: 2.0222662487111665e-21, tail: 8.4784276603689e-32 },
];
const NEEDS_REDUCING = fromHighWord(0x3fe921fc);
const NEEDS_LONG_DIVISION = fromHighWord(0x413921fc);

export function sin(x: number): number {
  const size = Math.abs(x);
  if (size < 2 ** -27) return x;
  if (size < NEEDS_REDUCING) return x + x * x * x * (SINE_CUBIC + x * x * sineSeries(x * x));
  return Number.isFinite(x) ? Math.sign(x) * sineOf(size, 0) : NaN;
}

export function cos(x: number): number {
  const size = Math.abs(x);
  if (size < NEEDS_REDUCING) return smallCosine(size, 0);
  return Number.isFinite(x) ? sineOf(size, 1) : NaN;
}

function sineOf(x: number, extraQuarters: number): number {
  const { quarters, high, low } = x < NEEDS_LONG_DIVISION ? reduce(x) : reduceExactly(x);
  const turned = quarters + extraQuarters;
  const size = turned & 1 ? smallCosine(high, low) : smallSine(high, low);
  return turned & 2 ? -size : size;
}

const SINE_CUBIC = -0.16666666666666632;

function sineSeries(z: number): number {
  const late = 2.7557313707070068e-6 + z * (-2.5050760253406863e-8 + z * 1.58969099521155e-10);
  return 0.00833333333332249 + z * (-0.0001984126982985795 + z * late);
}

function smallSine(x: number, low: number): number {
  if (Math.abs(x) < 2 ** -27) return x;
  const z = x * x;
  const cube = z * x;
  return x - (z * (0.5 * low - cube * sineSeries(z)) - low - cube * SINE_CUBIC);
}

function smallCosine(x: number, low: number): number {
  const z = x * x;
  const late = -2.7557314351390663e-7 + z * (2.087572321298175e-9 + z * -1.1359647557788195e-11);
  const series =
    z * (0.0416666666666666 + z * (-0.001388888888887411 + z * (2.480158728947673e-5 + z * late)));
  // Taking the same short number from 1 and from x²/2 makes both differences exact.
  const high = highWord(Math.abs(x));
  const shift = high < 0x3fd33333 ? 0 : high > 0x3fe90000 ? 0.28125 : fromHighWord(high) / 4;
  return 1 - shift - (0.5 * z - shift - (z * series - x * low));
}

/**
 * Splits x into `quarters` right angles and `high + low` radians, which are at most about π/4. It
 * takes off further parts of π/2 for as long as the digits cancel.
 */
function reduce(x: number) {
  const quarters = Math.trunc(x * (2 / Math.PI) + 0.5);
  let rest = x - quarters * RIGHT_ANGLE[0].head;
  let tail = quarters * RIGHT_ANGLE[0].tail;
  for (let part = 1; part < RIGHT_ANGLE.length; part++) {
    const cancelled = exponentOf(x) - exponentOf(Math.abs(rest - tail));
    if (cancelled <= 33 * part - 17) break;
    const before = rest;
    const taken = quarters * RIGHT_ANGLE[part].head;
    rest = before - taken;
    tail = quarters * RIGHT_ANGLE[part].tail - (before - rest - taken);
  }
  const high = rest - tail;
  return { quarters, high, low: rest - high - tail };
}

/** Enough binary places of π to leave 128 correct ones in the remainder of the largest number. */
const PI_PLACES = 1216n;
let exactRightAngle: bigint | undefined;

function reduceExactly(x: number) {
  // Machin's formula.
  exactRightAngle ??= 8n * arccotangent(5n) - 2n * arccotangent(239n);
  const angle =
    (BigInt(Math.floor(x)) << PI_PLACES) + (BigInt((x % 1) * 2 ** 52) << (PI_PLACES - 52n));
  const quarters = (angle + exactRightAngle / 2n) / exactRightAngle;
  const rest = (angle - quarters * exactRightAngle) >> (PI_PLACES - 192n);
  const high = Number(rest);
  const low = Number(rest - BigInt(high));
  const unit = timesPowerOfTwo(1, -192);
  return { quarters: Number(quarters % 4n), high: high * unit, low: low * unit };
}

function arccotangent(x: bigint): bigint {
  let total = 0n;
  for (let term = (1n << PI_PLACES) / x, k = 1n; term !== 0n; term /= -x * x, k += 2n) {
    total += term / k;
  }
  return total;
}

/** In each range atan x = angle + atan t, for a small t and an angle held in two parts. */
export function atan(x: number): number {
  const size = Math.abs(x);
  if (!(size >= 2 ** -27)) return x;
  if (size < 7 / 16) return x - arctangentShortfall(x);
  const near = (angle: number, tail: number, t: number) =>
    Math.sign(x) * (angle - (arctangentShortfall(t) - tail - t));
  if (size < 11 / 16)
    return near(0.4636476090008061, 2.2698777452961687e-17, (2 * size - 1) / (2 + size));
  if (size < 19 / 16) return near(Math.PI / 4, 3.061616997868383e-17, (size - 1) / (size + 1));
  if (size < 39 / 16)
    return near(0.982793723247329, 1.3903311031230998e-17, (size - 1.5) / (1 + 1.5 * size));
  return near(Math.PI / 2, 6.123233995736766e-17, -1 / size);
}

/** t − atan t, for |t| < 7/16. */
function arctangentShortfall(t: number): number {
  const z = t * t;
  const w = z * z;
  const lateOdd = 0.06661073137387531 + w * (0.049768779946159324 + w * 0.016285820115365782);
  const odd =
    0.3333333333333293 + w * (0.14285714272503466 + w * (0.09090887133436507 + w * lateOdd));
  const lateEven = -0.0769187620504483 + w * (-0.058335701337905735 + w * -0.036531572744216916);
  const even = -0.19999999999876483 + w * (-0.11111110405462356 + w * lateEven);
  return t * (z * odd + w * even);
}
