import { vectorAt, type Vectors } from './pool.js';

/**
 * At most `dimension` rows whose x·xᵀ have the same sum as those given, which it overwrites. Row r
 * starts with r zeros. Givens rotations fold them together without squaring their condition.
 */
export function triangulate(rows: Vectors): Vectors {
  const { dimension } = rows;
  const count = Math.min(rows.count, dimension);
  for (let row = 1; row < rows.count; row++) {
    const other = vectorAt(rows, row);
    for (let c = 0; c < Math.min(row, count); c++) rotate(vectorAt(rows, c), other, c);
  }
  return { data: rows.data.slice(0, count * dimension), count, dimension };
}

/** Turns a pair of rows so that `other[from]` becomes 0. Both are 0 before that entry. */
function rotate(line: Float64Array, other: Float64Array, from: number): void {
  if (other[from] === 0) return;
  // Dividing by the larger first keeps the squares from underflowing.
  const larger = Math.max(Math.abs(line[from]), Math.abs(other[from]));
  const [adjacent, opposite] = [line[from] / larger, other[from] / larger];
  const length = Math.sqrt(adjacent * adjacent + opposite * opposite);
  const [cosine, sine] = [adjacent / length, opposite / length];
  for (let k = from; k < line.length; k++) {
    const entry = line[k];
    line[k] = cosine * entry + sine * other[k];
    other[k] = cosine * other[k] - sine * entry;
  }
  other[from] = 0;
}
