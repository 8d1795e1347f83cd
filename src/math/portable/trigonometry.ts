import { exponentOf, fromHighWord, highWord, timesPowerOfTwo } from './bits.js';

/** An angle of `quarters` right angles and `high + low` radians, which are at most about π/4. */
interface Reduced {
  readonly quarters: number;
  readonly high: number;
  readonly low: number;
}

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
  return Number.isFinite(x) ? Math.sign(x) * sineOf(reduce(size), 0) : NaN;
}

export function cos(x: number): number {
  const size = Math.abs(x);
  if (size < NEEDS_REDUCING) return smallCosine(size, 0);
  return Number.isFinite(x) ? sineOf(reduce(size), 1) : NaN;
}

function sineOf({ quarters, high, low }: Reduced, extraQuarters: number): number {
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

/** Takes off further parts of π/2 for as long as the digits cancel. */
function reduce(x: number): Reduced {
  if (x >= NEEDS_LONG_DIVISION) return reduceExactly(x);
  const quarters = Math.trunc(x * (2 / Math.PI) + 0.5);
  let rest = x - quarters * RIGHT_ANGLE[0].head;
  let tail = quarters * RIGHT_ANGLE[0].tail;
  for (let part = 1; part < RIGHT_ANGLE.length; part++) {
    const cancelled = exponentOf(x) - exponentOf(Math.abs(rest - tail));
    if (cancelled <= 33 * part - 17) break;
    const [before, taken] = [rest, quarters * RIGHT_ANGLE[part].head];
    rest = before - taken;
    tail = quarters * RIGHT_ANGLE[part].tail - (before - rest - taken);
  }
  const high = rest - tail;
  return { quarters, high, low: rest - high - tail };
}

/** Enough binary places of π to leave 128 correct ones in the remainder of the largest number. */
const PLACES = 1216n;
let exactRightAngle: bigint | undefined;

function reduceExactly(x: number): Reduced {
  // Machin's formula.
  exactRightAngle ??= 8n * arccotangent(5n) - 2n * arccotangent(239n);
  const angle = (BigInt(Math.floor(x)) << PLACES) + (BigInt((x % 1) * 2 ** 52) << (PLACES - 52n));
  const quarters = (angle + exactRightAngle / 2n) / exactRightAngle;
  const rest = (angle - quarters * exactRightAngle) >> (PLACES - 192n);
  const high = Number(rest);
  return {
    quarters: Number(quarters % 4n),
    high: timesPowerOfTwo(high, -192),
    low: timesPowerOfTwo(Number(rest - BigInt(high)), -192),
  };
}

function arccotangent(x: bigint): bigint {
  let total = 0n;
  for (let term = (1n << PLACES) / x, k = 1n; term !== 0n; term /= -x * x, k += 2n) {
    total += term / k;
  }
  return total;
}

/** From each `from` upward, atan x = angle + atan(toward(x)), and the angle has two parts. */
const ARCTANGENT_RANGES = [
  { from: 39 / 16, head: Math.PI / 2, tail: 6.123233995736766e-17, toward: (x: number) => -1 / x },
  {
    from: 19 / 16,
    head: 0.982793723247329,
    tail: 1.3903311031230998e-17,
    toward: (x: number) => (x - 1.5) / (1 + 1.5 * x),
  },
  {
    from: 11 / 16,
    head: Math.PI / 4,
    tail: 3.061616997868383e-17,
    toward: (x: number) => (x - 1) / (x + 1),
  },
  {
    from: 7 / 16,
    head: 0.4636476090008061,
    tail: 2.2698777452961687e-17,
    toward: (x: number) => (2 * x - 1) / (2 + x),
  },
];

export function atan(x: number): number {
  const size = Math.abs(x);
  if (!(size >= 2 ** -27)) return x;
  const range = ARCTANGENT_RANGES.find(({ from }) => size >= from);
  if (!range) return x - arctangentShortfall(x);
  const t = range.toward(size);
  return Math.sign(x) * (range.head - (arctangentShortfall(t) - range.tail - t));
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
