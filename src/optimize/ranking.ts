// Ranks people by the greedy rule, with no regard to cost: each next person is the one who adds the
// most to those ranked before them. So every prefix of the ranking is a good design of its size.
// `verify` ranks the panel again to check a chosen list, so this order must never change.

import type { Progress } from '../errors.js';
import { comparable, Information } from '../math/information.js';
import { type Pool, range } from '../math/pool.js';
import type { Criterion } from './criterion.js';
import { criterionOf } from './target-variance.js';

/**
 * To weigh everyone at every step would take hours on a large pool. There, step k weighs only the
 * next share looks/k of those who are left, going round and round them. Whoever is missed at one
 * step is found a few steps later, which hardly matters to a list of hundreds. `looks` is as many
 * passes over the pool as this much work allows, at rows × features² for each.
 */
const WORK = 5e8;

/** How a ranking saves time. Either setting can change the order. */
export interface Pace {
  readonly leastLooks: number;
  /** Fewer rows than this are weighed one by one, which saves the cost of preparing for a batch. */
  readonly leastBatch: number;
}

const USUAL_PACE: Pace = { leastLooks: 3, leastBatch: 1 };

/** The ranking of a pool. It is worked out only as far as it is asked for. */
export class Ranking {
  private readonly criterion: Criterion;
  private readonly information: Information;
  private readonly looks: number;
  private readonly ranked: number[] = [];
  private readonly left: number[];
  /** The place in `left` at which the next step starts to weigh. */
  private next = 0;

  constructor(
    pool: Pool,
    private readonly progress?: Progress,
    private readonly pace = USUAL_PACE,
  ) {
    this.criterion = criterionOf(pool);
    this.information = new Information(pool);
    this.looks = Math.max(pace.leastLooks, WORK / (pool.count * (pool.dimension + 5) ** 2));
    this.left = range(pool.count);
  }

  /** The first `count` rows, or all of them if there are fewer. */
  top(count: number): number[] {
    const { ranked, left } = this;
    while (ranked.length < count && left.length > 0) {
      this.progress?.('Ranking the panel', ranked.length / count);
      this.rankOneMore();
    }
    return ranked.slice(0, count);
  }

  /** Of rows that add the same, the one met first is taken. */
  private rankOneMore(): void {
    const { information, looks, ranked, left, next } = this;
    const size = Math.min(left.length, Math.ceil((left.length * looks) / (ranked.length + 1)));
    const places = range(size).map((k) => (next + k) % left.length);
    const rows = places.map((place) => left[place]);
    const gains = this.gainsOf(rows);
    const best = gains.indexOf(gains.reduce((most, gain) => Math.max(most, gain)));

    this.next = (next + size) % left.length;
    if (places[best] < this.next) this.next--;
    left.splice(places[best], 1);
    information.add(rows[best]);
    ranked.push(rows[best]);
  }

  private gainsOf(rows: readonly number[]): Float64Array {
    const { criterion, information, pace } = this;
    const gauge = criterion.gauge(information);
    const leverages = information.leverages(rows);
    const relevances =
      rows.length < pace.leastBatch
        ? leverages.map((leverage, k) => gauge.relevance(rows[k], leverage))
        : gauge.relevances(rows, leverages);
    return relevances.map((relevance, k) => comparable(criterion.gain(leverages[k], relevance)));
  }
}
