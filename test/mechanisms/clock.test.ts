import { describe, expect, it, vi } from 'vitest';
import { runAuction } from '../../src/index.js';
import { valueOf } from '../../src/math/information.js';
import { prune } from '../../src/mechanisms/clock/pruning.js';
import { checkMoney, checkWinnersCannotSteer, type Rule } from '../support/checkers.js';
import {
  axis,
  gaussianMarket,
  HARD_MARKETS,
  repeat,
  sampler,
  type TestMarket,
} from '../support/markets.js';

vi.mock('../../src/mechanisms/clock/pruning.js', { spy: true });

const clock = (market: TestMarket, guarantee?: number) =>
  runAuction({ ...market, mechanism: 'clock', guarantee });

/** Runs the clock, and says how its reserve was secured. */
function wayOut(market: TestMarket, guarantee?: number): string {
  const { mock } = vi.mocked(prune).mockClear();
  const { value, certificate } = clock(market, guarantee);
  expect(value * Number(certificate.ratio)).toBeGreaterThanOrEqual(certificate.upperBound);
  if (mock.calls.length === 0) return 'no pruning';
  const [room, enough] = mock.calls[0];
  const reserve = valueOf(room.market.pool, mock.results[0].value);
  expect(value).toBeGreaterThanOrEqual(Math.min(reserve, Number(enough)) * (1 - 1e-12));
  return reserve >= Number(enough) ? 'pruning found a reserve' : 'pruning ran to its end';
}

describe('the guard', () => {
  it('keeps a giant who asks the whole budget, where falling prices alone would buy crumbs', () => {
    const { selected } = clock(HARD_MARKETS['one dear giant among cheap crumbs']);
    expect(selected).toMatchObject([{ row: 1, payment: 10 }]);
  });

  it.each([
    ['no pruning', gaussianMarket(1, 500, 10, 100), 20],
    ['pruning found a reserve', gaussianMarket(1, 500, 10, 100), 4.75],
    ['pruning ran to its end', gaussianMarket(1, 2000, 30, 6), 4.75],
  ])('reaches the way out: %s', (expected, market, guarantee) => {
    expect(wayOut(market, guarantee)).toBe(expected);
    const rule: Rule = (changed) => clock(changed, guarantee);
    checkMoney(rule, market);
    if (market.budget < 10) checkWinnersCannotSteer(rule, market);
  });

  it('holds the guarantee on uneven markets, whichever way out is taken', () => {
    const ways = repeat(150, (seed) => {
      const random = sampler(seed);
      const [count, dimension] = [random.whole(20, 120), random.whole(2, 25)];
      const features = repeat(count, () =>
        axis(dimension, random.whole(0, dimension - 1), random.uniform() ** 3),
      );
      const bids = features.map(
        (row) => random.bid(1) * Math.max(...row) ** random.choose([0, 1, 2]),
      );
      const market = {
        features,
        bids,
        budget: random.choose([0.3, 2, 10]),
        mu: random.choose([0.1, 1, 100]),
      };
      return wayOut(market, random.choose([4.75, 6, 12]));
    });
    expect(new Set(ways).size).toBe(3);
  });
});

it('keeps one of the two holders of a rare direction, in a room too large to refresh at each exit', () => {
  const common = gaussianMarket(2, 600, 3, 800, 100);
  const features = [...common.features.map((row) => [...row, 0]), axis(4, 3, 3), axis(4, 3, 3)];
  const kept = repeat(12, (k) => {
    const bid = 100 + 8 * k;
    return clock({ ...common, features, bids: [...common.bids, bid, bid] }).selected.filter(
      ({ row }) => row > 600,
    ).length;
  });
  expect(kept).toContain(1);
  expect(kept).not.toContain(0);
});

it('beats pruning when the budget is tiny against the pool', () => {
  const market = gaussianMarket(3, 5000, 30, 27, 0.01);
  expect(clock(market).certificate.fraction).toBeGreaterThan(0.8);
  expect(clock(market).value).toBeGreaterThan(
    runAuction({ ...market, mechanism: 'pruning' }).value,
  );
});

it('buys from every category when all of its members ask the same', () => {
  const random = sampler(4);
  const features = repeat(2000, () => axis(20, random.whole(0, 19)));
  const { selected } = clock({ features, bids: repeat(2000, () => 5), budget: 250, mu: 1 });
  expect(new Set(selected.map(({ row }) => features[row - 1].indexOf(1))).size).toBe(20);
});
