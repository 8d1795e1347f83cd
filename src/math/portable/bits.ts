const double = new DataView(new ArrayBuffer(8));

/** The sign, the exponent and the first 20 bits of the fraction. */
export function highWord(x: number): number {
  double.setFloat64(0, x, true);
  return double.getInt32(4, true);
}

/** The least positive number with this high word. Ranges begin and end at such numbers. */
export function fromHighWord(high: number): number {
  double.setInt32(0, 0, true);
  double.setInt32(4, high, true);
  return double.getFloat64(0, true);
}

/** The first 21 bits of x. The product of two such numbers is exact. */
export function head(x: number): number {
  double.setFloat64(0, x, true);
  double.setInt32(0, 0, true);
  return double.getFloat64(0, true);
}

export const SMALLEST_NORMAL = fromHighWord(0x00100000);

/** ⌊log₂ x⌋ of a positive, finite x. */
export function exponentOf(x: number): number {
  return x < SMALLEST_NORMAL ? (highWord(x * 2 ** 54) >> 20) - 1077 : (highWord(x) >> 20) - 1023;
}

/** The first 20 bits after the leading 1 of a positive, finite x. */
export function fractionOf(x: number): number {
  return highWord(x < SMALLEST_NORMAL ? x * 2 ** 54 : x) & 0xfffff;
}

/** From 2⁻¹⁰²² up. A table, since a processor is slow to read a number just written in halves. */
const POWERS_OF_TWO = new Float64Array(2046).map((_, k) => fromHighWord((k + 1) << 20));

/** x × 2^power, for x near 1 or a result near 1. It rounds at most once. */
export function timesPowerOfTwo(x: number, power: number): number {
  if (power > 1023) return timesPowerOfTwo(x, power - 1000) * POWERS_OF_TWO[2022];
  if (power < -1021) return timesPowerOfTwo(x, power + 1000) * POWERS_OF_TWO[22];
  return x * POWERS_OF_TWO[1022 + power];
}

/** ln 2 in two parts, of which the first is short enough to be multiplied exactly by an exponent. */
export const LN2_HEAD = 0.6931471803691238;
export const LN2_TAIL = 1.9082149292705877e-10;
