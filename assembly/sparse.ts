// The loops of src/math/sparse.ts. A row is a run of entries from `first` to `end`, in column order.
// A symmetric matrix is its `diagonal`, and in `lower` what is below it, one column after another.

/** A value, and then its column as the byte offset of that entry in a vector. */
const ENTRY: usize = 12;

/** Packs `count` dense rows from `next` onward, notes in `ends` where each ends, and returns the last. */
export function pack(dimension: usize, dense: usize, count: i32, ends: usize, next: usize): usize {
  for (let row = 0; row < count; row++, dense += 8 * dimension, ends += 4) {
    for (let column: usize = 0; column < 8 * dimension; column += 8) {
      const value = load<f64>(dense + column);
      store<f64>(next, value);
      store<u32>(next, column, 8);
      next += value != 0 ? ENTRY : 0;
    }
    store<u32>(ends, next);
  }
  return next;
}

/** Adds weight·x·xᵀ. */
export function addSquare(
  dimension: usize,
  lower: usize,
  diagonal: usize,
  first: usize,
  end: usize,
  weight: f64,
): void {
  for (let at = first; at < end; at += ENTRY) {
    const scaled = weight * valueAt(at);
    add(diagonal + columnAt(at), scaled * valueAt(at));
    const column = columnOf(dimension, lower, columnAt(at));
    for (let below = at + ENTRY; below < end; below += ENTRY) {
      add(column + columnAt(below), scaled * valueAt(below));
    }
  }
}

/** xᵀMx. */
export function form(
  dimension: usize,
  lower: usize,
  diagonal: usize,
  first: usize,
  end: usize,
): f64 {
  let total: f64 = 0;
  // Two columns to a pass share their reading of the entries below.
  for (; first + ENTRY < end; first += 2 * ENTRY) {
    const second = first + ENTRY;
    const left = columnOf(dimension, lower, columnAt(first)),
      right = columnOf(dimension, lower, columnAt(second));
    let sums = f64x2(load<f64>(left + columnAt(second)) * valueAt(second), 0);
    for (let below = second + ENTRY; below < end; below += ENTRY) {
      const entries = pairAt(left + columnAt(below), right + columnAt(below));
      sums = f64x2.add(sums, f64x2.mul(entries, v128.load64_splat(below)));
    }
    const values = pairAt(first, second);
    const own = f64x2.mul(pairAt(diagonal + columnAt(first), diagonal + columnAt(second)), values);
    const parts = f64x2.mul(values, f64x2.add(own, f64x2.add(sums, sums)));
    total += f64x2.extract_lane(parts, 0) + f64x2.extract_lane(parts, 1);
  }
  if (first === end) return total;
  return total + valueAt(first) * valueAt(first) * load<f64>(diagonal + columnAt(first));
}

function pairAt(left: usize, right: usize): v128 {
  return v128.load64_lane(right, v128.load64_zero(left), 1);
}

/** Turns A⁻¹ into (A + weight·x·xᵀ)⁻¹, by Sherman–Morrison. `image` is room for A⁻¹x. */
export function updateInverse(
  dimension: usize,
  lower: usize,
  diagonal: usize,
  first: usize,
  end: usize,
  weight: f64,
  image: usize,
): void {
  const size: usize = 8 * dimension;
  memory.fill(image, 0, size);
  for (let at = first; at < end; at += ENTRY) {
    const own = columnAt(at);
    for (let c: usize = 0, entry = lower + own - 8; c < own; entry += size - c - 16, c += 8) {
      add(image + c, valueAt(at) * load<f64>(entry));
    }
    add(image + own, valueAt(at) * load<f64>(diagonal + own));
    const below = columnOf(dimension, lower, own) + own + 8;
    addMultiple(image + own + 8, below, size - own - 8, valueAt(at));
  }

  const scale = -weight / (1 + weight * form(dimension, lower, diagonal, first, end));
  for (let c: usize = 0; c < size; c += 8, lower += size - c) {
    const entry = load<f64>(image + c);
    add(diagonal + c, scale * entry * entry);
    addMultiple(lower, image + c + 8, size - c - 8, scale * entry);
  }
}

function addMultiple(total: usize, part: usize, bytes: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  let k: usize = 0;
  for (; k + 8 < bytes; k += 16) {
    v128.store(total + k, f64x2.add(v128.load(total + k), f64x2.mul(factors, v128.load(part + k))));
  }
  if (k < bytes) add(total + k, factor * load<f64>(part + k));
}

/** Where a column of `lower` would begin, did it start at the top. */
function columnOf(dimension: usize, lower: usize, column: usize): usize {
  return lower + (column >> 1) * (2 * dimension - (column >> 3) - 3) - 8;
}

function valueAt(entry: usize): f64 {
  return load<f64>(entry);
}

function columnAt(entry: usize): usize {
  return load<u32>(entry, 8);
}

function add(address: usize, amount: f64): void {
  store<f64>(address, load<f64>(address) + amount);
}
