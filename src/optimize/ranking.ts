// Ranks people by the greedy rule, with no regard to cost: each next person is the one who adds the
// most to those ranked before them. So every prefix of the ranking is a good design of its size.

import { comparable, Information } from '../math/information.js';
import { type Pool, range } from '../math/pool.js';
import { criterionOf } from './target-variance.js';

/**
 * To weigh everyone at every step would take hours on a large pool. There, step k weighs only the
 * next share looks/k of those who are left, going round and round them. Whoever is missed at one
 * step is found a few steps later, which hardly matters to a list of hundreds. `looks` is as many
 * passes over the pool as this much `work` allows, at rows × features² for each.
 */
const LOOKS = { work: 5e8, least: 3 };

/** The first `count` rows of the ranking. Of rows that add the same, the one met first is taken. */
export function rankGreedily(
  pool: Pool,
  count: number,
  progress?: (done: number) => void,
): number[] {
  const criterion = criterionOf(pool);
  const information = new Information(pool);
  const looks = Math.max(LOOKS.least, LOOKS.work / (pool.count * (pool.dimension + 5) ** 2));
  const ranked: number[] = [];
  const left = range(pool.count);
  let next = 0;
  while (ranked.length < count) {
    progress?.(ranked.length / count);
    const size = Math.min(left.length, Math.ceil((left.length * looks) / (ranked.length + 1)));
    const places = range(size).map((k) => (next + k) % left.length);
    const rows = places.map((place) => left[place]);
    const leverages = information.leverages(rows);
    const gains = criterion
      .gauge(information)
      .relevances(rows, leverages)
      .map((relevance, k) => comparable(criterion.gain(leverages[k], relevance)));
    const best = gains.indexOf(gains.reduce((most, gain) => Math.max(most, gain)));

    next = (next + size) % left.length;
    if (places[best] < next) next--;
    left.splice(places[best], 1);
    information.add(rows[best]);
    ranked.push(rows[best]);
  }
  return ranked;
}
