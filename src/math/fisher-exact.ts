import { range, sum } from './pool.js';
import { exp, log } from './portable.js';

/** So many trials, of which so many went one way. */
interface Trials {
  readonly size: number;
  readonly successes: number;
}

/** Two chances that differ by less than this factor are taken to be equal, as in R's fisher.test. */
const TIE = 1 + 1e-7;

/**
 * Fisher's exact test of whether one `group` has the same share of successes as the rest of `all`.
 * Were the successes dealt out at random, the group's number would be hypergeometric. The two-sided
 * p-value is the chance of any number that is no likelier than the one that was seen.
 */
export function fisherExactP(group: Trials, all: Trials): number {
  const failures = all.size - all.successes;
  const least = Math.max(0, group.size - failures);
  const most = Math.min(group.size, all.successes);
  // Each chance follows from the one before. Logarithms keep them from overflowing.
  const logChances = [0];
  for (const step of range(most - least)) {
    const count = least + step;
    const above = (all.successes - count) * (group.size - count);
    const below = (count + 1) * (failures - group.size + count + 1);
    logChances.push(logChances[step] + log(above / below));
  }
  const peak = logChances.reduce((a, b) => Math.max(a, b));
  const chances = logChances.map((logChance) => exp(logChance - peak));
  const seen = chances[group.successes - least];
  return sum(chances.filter((chance) => chance <= TIE * seen)) / sum(chances);
}
