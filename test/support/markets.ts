// One catalogue of synthetic markets, which every mechanism is run through.

import { seededRandom } from '../../src/math/random.js';
import type { Matrix } from './definitions.js';

export interface TestMarket {
  readonly features: Matrix;
  readonly bids: number[];
  readonly budget: number;
  readonly mu: number;
  readonly robust?: boolean;
}

export function sampler(seed: number) {
  const uniform = seededRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return {
    uniform,
    normal,
    whole: (least: number, most: number) => least + Math.floor(uniform() * (most - least + 1)),
    choose: <Item>(items: readonly Item[]) => items[Math.floor(uniform() * items.length)],
    matrix: (rows: number, columns: number) => repeat(rows, () => repeat(columns, normal)),
    bid: (spread = 0.6) => Math.ceil(100 * Math.exp(1 + spread * normal())) / 100,
  };
}

export function repeat<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

export const axis = (dimension: number, at: number, length = 1) =>
  repeat(dimension, (k) => (k === at ? length : 0));

/** Small enough for brute force. Some have twins, zero vectors, zero bids or tied bids. */
export function smallMarket(seed: number): TestMarket {
  const random = sampler(seed);
  const [count, dimension] = [random.whole(2, 10), random.whole(1, 6)];
  const isCategorical = random.uniform() < 0.2;
  const features = isCategorical
    ? repeat(count, () => axis(dimension, random.whole(0, dimension - 1)))
    : random.matrix(count, dimension);
  const spread = random.choose([0.02, 0.6, 0.6, 2]);
  const bids = repeat(count, () => (isCategorical ? random.whole(1, 3) : random.bid(spread)));
  if (random.uniform() < 0.25) features[count - 1] = features[0];
  if (random.uniform() < 0.1) features[1] = axis(dimension, -1);
  if (random.uniform() < 0.2) bids[random.whole(0, count - 1)] = 0;
  const budget = random.choose([3, 6, 10, 14.1, 25, 60]);
  return { features, bids, budget, mu: random.choose([0.01, 0.5, 1, 1, 10, 1000]) };
}

export function gaussianMarket(
  seed: number,
  count: number,
  dimension: number,
  budget: number,
  mu = 1,
): TestMarket {
  const random = sampler(seed);
  return {
    features: random.matrix(count, dimension),
    bids: repeat(count, () => random.bid()),
    budget,
    mu,
  };
}

/** Few distinct vectors and round bids, so that ties are everywhere. */
export function categoricalMarket(seed: number, count: number, budget: number, mu = 1): TestMarket {
  const random = sampler(seed);
  const features = repeat(count, () =>
    [2, 3, 5].flatMap((levels) => axis(levels, random.whole(0, levels - 1))),
  );
  return { features, bids: repeat(count, () => random.choose([1, 1.5, 2, 2, 3, 5])), budget, mu };
}

const market = (features: Matrix, bids: number[], budget: number, mu = 1): TestMarket => ({
  features,
  bids,
  budget,
  mu,
});

export const HARD_MARKETS: Record<string, TestMarket> = {
  'one dear giant among cheap crumbs': market(
    [axis(4, 0), ...repeat(9, (k) => axis(4, 1 + (k % 3), 0.02))],
    [10, ...repeat(9, () => 0.01)],
    10,
  ),
  'a giant over the budget': market([axis(3, 0), axis(3, 1, 0.3), axis(3, 2, 0.3)], [11, 2, 2], 10),
  twins: market(
    repeat(8, (k) => axis(4, k >> 1)),
    [2, 2, 3, 3, 1, 1, 4, 4],
    9,
    10,
  ),
  'a rare direction with two holders': market(
    [...repeat(8, (k) => [1, 0.01 * k, 0]), axis(3, 2), axis(3, 2)],
    [...repeat(8, (k) => (10 + k) / 10), 3, 3],
    8,
    100,
  ),
  'identical bidders': market(
    repeat(9, () => [0.6, 0.8]),
    repeat(9, () => 2),
    7,
  ),
  'orthogonal bidders who each ask a third': market(
    repeat(7, (k) => axis(7, k)),
    repeat(7, () => 0.1),
    0.3,
  ),
  'one bidder': market([[0.5]], [3], 10),
  'one bidder who asks the whole budget': market([[0.5]], [10], 10),
  'everyone free': market(
    repeat(6, (k) => axis(3, k % 3, 1 / (k + 1))),
    repeat(6, () => 0),
    1,
  ),
  'everyone affordable': market(
    repeat(6, (k) => [1, k, k * k]),
    [1, 2, 3, 1, 2, 3],
    1000,
  ),
  'nobody affordable': market([[1], [2]], [5, 6], 4),
  'only zero vectors': market([[0], [0]], [1, 0], 4),
  'bids over eight orders of magnitude': market(
    repeat(9, (k) => [1, Math.sin(k), Math.cos(k)]),
    repeat(9, (k) => 10 ** (k - 6)),
    20,
  ),
  'a tiny prior': market(
    repeat(8, (k) => [1, Math.sin(k)]),
    repeat(8, (k) => 1 + k / 4),
    9,
    1e-6,
  ),
  'a vague prior': market(
    repeat(8, (k) => repeat(6, (j) => Math.sin((k + 1) * (j + 1)))),
    repeat(8, (k) => 1 + k / 4),
    6,
    1e5,
  ),
};

/** People at three sites, of whom one in `every` works shifts. */
export function shiftWorkers(random: ReturnType<typeof sampler>, count: number, every: number) {
  return repeat(count, (k) => ({
    id: `p${k}`,
    site: random.choose(['a', 'b', 'c']),
    shifts: k % every === 0 ? 'yes' : 'no',
  }));
}
