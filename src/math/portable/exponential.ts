// Each writes x as k·ln 2 + r, with |r| at most about ½·ln 2, and takes e^r from a rational function.

import { fromHighWord, LN2_HEAD, LN2_TAIL, timesPowerOfTwo } from './bits.js';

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
export function expKernel(r: number): number {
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
