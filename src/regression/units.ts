// One penalty for all entries is fair only if their units are alike: beside an income in dollars, it
// would shrink every category to nothing. So the adaptive fit standardizes numbers for itself.

import type { Vectors } from '../math/pool.js';
import { entriesOf, type Legend } from '../model/legend.js';
import { weightedVariance } from './sample.js';

/** Each number's standard deviation over the panel, and 1 for flags and constants. */
export function unitsOf(legend: Legend, panel: Vectors, weights?: Float64Array): Float64Array {
  const { data, count, dimension } = panel;
  const units = new Float64Array(dimension).fill(1);
  if (legend.normalize === 'row') return units;
  const evenly = new Float64Array(count).fill(1);
  entriesOf(legend).forEach(({ isFlag }, c) => {
    if (isFlag) return;
    const valueAt = (row: number) =>
      (data[row * dimension + c] * legend.scale) / Math.sqrt(weights?.[row] ?? 1);
    const deviation = Math.sqrt(weightedVariance(evenly, valueAt));
    if (deviation > 1e-14 * Math.abs(valueAt(0))) units[c] = deviation;
  });
  return units;
}

export function inUnits(data: Float64Array, units: Float64Array | undefined): Float64Array {
  return units ? data.map((entry, at) => entry / units[at % units.length]) : data;
}
