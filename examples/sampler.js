import { cos, log } from '../dist/math/portable.js';
import { seededRandom } from '../dist/math/random.js';

/** Seeded draws for the synthetic examples. */
export function sampler(seed) {
  const uniform = seededRandom(seed);
  return {
    uniform,
    normal: () => Math.sqrt(-2 * log(uniform())) * cos(2 * Math.PI * uniform()),
    choose(shares) {
      let left = uniform();
      return Object.keys(shares).find((level) => (left -= shares[level]) <= 0);
    },
  };
}
