import { expect, it } from 'vitest';
import { type AuctionInput, runAuction } from '../../src/index.js';
import { checkThresholds, checkWinnersCannotSteer } from '../support/checkers.js';
import { bruteForce, normalized } from '../support/definitions.js';
import { gaussianMarket, repeat, sampler, smallMarket } from '../support/markets.js';

const clock = (input: AuctionInput) => runAuction({ ...input, mechanism: 'clock' });

it.each([4.75, 20])('lets no winner steer it under limits, with guarantee %d', (guarantee) => {
  for (const [seed, market] of repeat(60, smallMarket).entries()) {
    const random = sampler(seed);
    const limits = {
      minPayment: random.choose([0, 1, 2.5]),
      maxPayment: random.choose([2.5, 4, 100]),
    };
    const rule = (input: AuctionInput) => clock({ ...input, ...limits, guarantee });
    checkThresholds(rule, market);
    checkWinnersCannotSteer(rule, market);

    const costs = market.bids.map((bid) =>
      bid > limits.maxPayment ? Infinity : Math.max(bid, limits.minPayment),
    );
    const best = bruteForce(normalized(market.features), costs, market.budget, market.mu);
    expect(best).toBeLessThanOrEqual(guarantee * rule(market).value + 1e-9);
  }
});

it('pays about the minimum where most would take it, and chooses the informative', () => {
  const input = { ...gaussianMarket(1, 1000, 8, 300), minPayment: 6, decimals: 2 };
  const { selected, certificate } = clock(input);
  expect(selected.length).toBeGreaterThanOrEqual(47);
  expect(certificate.fraction).toBeGreaterThan(0.95);
});

it('spends on other people what a maximum saves', () => {
  const market = gaussianMarket(2, 300, 8, 150);
  const [free, capped] = [clock(market), clock({ ...market, maxPayment: 2 })];
  expect(capped.selected.length).toBeGreaterThan(free.selected.length);
  expect(capped.totalPayment).toBeGreaterThan(0.98 * market.budget);
});
