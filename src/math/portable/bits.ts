const double = new DataView(new ArrayBuffer(8));

/** The sign, the exponent and the first 20 bits of the fraction. */
export function highWord(x: number): number {
  double.setFloat64(0, x, true);
  return double.getInt32(4, true);
}

/** The least positive number with this high word. Ranges begin and end at such numbers. */
export function fromHighWord(high: number): number {
  return withHighWord(0, high);
}

export function withHighWord(x: number, high: number): number {
  double.setFloat64(0, x, true);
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
  return x < SMALLEST_NORMAL ? exponentOf(x * 2 ** 54) - 54 : (highWord(x) >> 20) - 1023;
}

/** x × 2^power, for x near 1 or a result near 1. It rounds at most once. */
export function timesPowerOfTwo(x: number, power: number): number {
  if (power > 1023) return timesPowerOfTwo(x, power - 1000) * fromHighWord(2023 << 20);
  if (power < -1021) return timesPowerOfTwo(x, power + 1000) * fromHighWord(23 << 20);
  return x * fromHighWord((1023 + power) << 20);
}

/** ln 2 in two parts, of which the first is short enough to be multiplied exactly by an exponent. */
export const LN2_HEAD = 0.6931471803691238;
export const LN2_TAIL = 1.9082149292705877e-10;
