// Seeded synthetic data for the benchmarks and the examples.

import { seededRandom } from '../dist/math/random.js';

export function createSampler(seed) {
  const uniform = seededRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return {
    uniform,
    normal,
    normals: (count) => Array.from({ length: count }, normal),
    logNormal: (mean, spread) => Math.exp(mean + spread * normal()),
    /** An index, drawn in proportion to its weight. */
    pick(weights) {
      let left = uniform() * weights.reduce((total, weight) => total + weight);
      return weights.findIndex((weight) => (left -= weight) <= 0);
    },
  };
}
