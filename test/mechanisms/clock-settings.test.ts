import { expect, it } from 'vitest';
import { type AuctionInput, runAuction } from '../../src/index.js';
import { checkMoney, checkThresholds, checkWinnersCannotSteer } from '../support/checkers.js';
import { gaussianMarket, repeat, sampler } from '../support/markets.js';

const clock = (input: AuctionInput) => runAuction({ ...input, mechanism: 'clock' });

// Saved results are replayed by these rules. If an outcome changes, the code is wrong.
it('keeps its rule under limits, and for a focus or a target', () => {
  const market = gaussianMarket(1, 300, 6, 10, 20);
  const features = market.features.map((row) => row.map((x) => Math.round(100 * x)));
  const outcome = (settings: Partial<AuctionInput>) =>
    clock({ ...market, features, decimals: 4, ...settings })
      .selected.map(({ row, payment }) => `${row}:${payment}`)
      .join(' ');
  expect(outcome({ minPayment: 1.2, maxPayment: 1.6 })).toMatchInlineSnapshot(
    `"64:1.2 100:1.2 124:1.2275 144:1.2 145:1.2 184:1.2 202:1.3961 223:1.2"`,
  );
  expect(outcome({ focus: [0, [2, 3]] })).toMatchInlineSnapshot(
    `"100:1.5439 124:0.9222 144:1.7005 145:0.7567 223:1.1625 274:2.0392 290:1.0448"`,
  );
  expect(outcome({ target: features.slice(0, 9) })).toMatchInlineSnapshot(
    `"64:1.0644 100:1.6996 114:0.6361 117:0.5519 124:0.9667 144:1.3872 180:1.1273 182:0.7755 293:0.9013"`,
  );
});

it('keeps its promises with a target and limits together', () => {
  for (const [seed, market] of repeat(12, (k) => gaussianMarket(k, 12, 3, 12, 10)).entries()) {
    const target = sampler(seed).matrix(1 + (seed % 2), 3);
    const rule = (input: AuctionInput) =>
      clock({ ...input, target, minPayment: 2, maxPayment: 3.5 });
    for (const check of [checkMoney, checkThresholds, checkWinnersCannotSteer]) check(rule, market);
  }
});
