/** Adds from left to right, as someone checking our output would. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < values.length; k++) total += values[k];
  return total;
}

export function sumAt(values: Float64Array, rows: readonly number[]): number {
  let total = 0;
  for (let k = 0; k < rows.length; k++) total += values[rows[k]];
  return total;
}

export function dot(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let index = 0; index < left.length; index++) total += left[index] * right[index];
  return total;
}
