import { describe, expect, it } from 'vitest';
import { type AuctionInput, runAuction } from '../../src/index.js';
import { explain } from '../../src/followup/explain.js';
import { paymentTo, withBid } from '../support/checkers.js';
import {
  categoricalMarket,
  HARD_MARKETS,
  repeat,
  smallMarket,
  type TestMarket,
} from '../support/markets.js';
import { csvOf, savedAuction, source } from '../support/studies.js';

const MARKETS = [
  ...Object.values(HARD_MARKETS).slice(0, 6),
  categoricalMarket(1, 9, 7),
  ...repeat(12, smallMarket),
];

/** The highest winning bid by bisection over whole steps, or null if even 0 loses. */
function search(
  market: TestMarket,
  settings: Partial<AuctionInput>,
  row: number,
  stepsPerUnit: number,
) {
  const wins = (steps: number) =>
    paymentTo(runAuction({ ...withBid(market, row, steps / stepsPerUnit), ...settings }), row) !==
    undefined;
  if (!wins(0)) return null;
  let [low, high] = [0, Math.ceil(market.budget * stepsPerUnit) + 1];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (wins(middle)) low = middle;
    else high = middle;
  }
  return low / stepsPerUnit;
}

describe.each([
  {},
  { threshold: 2 },
  { mechanism: 'clock' },
  { mechanism: 'pruning' },
  { mechanism: 'uniform-price' },
] as const)('with %o', (rule) => {
  it.each([undefined, 2])(
    "every bidder's critical bid is what a search finds (decimals: %s)",
    async (decimals) => {
      for (const market of MARKETS) {
        const settings = { ...rule, decimals };
        const { result, study } = await savedAuction(
          { data: source(csvOf(market)) },
          { ...settings, budget: market.budget, mu: market.mu },
        );
        for (let row = 1; row <= market.bids.length; row++) {
          const { selected, criticalBid } = explain(result, study, `p${row}`);
          const found = search(market, settings, row, decimals ? 100 : 1e7);
          expect(selected).toBe(paymentTo(result, row) !== undefined);
          expect(criticalBid).toEqual(
            found === null || decimals ? found : expect.closeTo(found, 6),
          );
        }
      }
    },
  );
});

it('gives each kind of loser their own reason', async () => {
  const table = 'id,x,cost\nwins,1,3\ntwin,1,3\ndear,1,50\nzero,0,1\nsilent,1,\ngap,,1\n';
  const { result, study } = await savedAuction(
    { data: source(table) },
    { budget: 5, mechanism: 'uniform-price' },
  );
  const reasons = ['twin', 'dear', 'zero', 'silent', 'gap'].map(
    (id) => explain(result, study, id).reason,
  );
  expect(reasons).toEqual(
    [/tie/, /whole budget/, /all zero/, /no bid/, /missing x/].map((reason) =>
      expect.stringMatching(reason),
    ),
  );
  expect(() => explain(result, study, 'twim')).toThrow(
    /nobody with the id "twim". Did you mean "twin"/,
  );
  expect(() => explain({ ...result, selected: [] }, study, 'wins')).toThrow(/bfm verify/);
});

it('says when only rounding put a bid over the budget', async () => {
  const { result, study } = await savedAuction(
    { data: source('id,x,bid\na,1,10.2\n') },
    { budget: 10.5, decimals: 0 },
  );
  expect(explain(result, study, 'a').reason).toMatch(/rounded up to 11.*rounded down to 10\./);
});

it('gives the limits as the reason where they are one', async () => {
  const data = source('id,x,bid\na,1,1\nb,1,1\nc,1,1\nd,1,9\n');
  const reasons = async (terms: { budget: number; minPayment?: number; maxPayment?: number }) => {
    const { result, study } = await savedAuction(
      { data },
      { ...terms, mechanism: 'uniform-price', decimals: 2 },
    );
    return ['a', 'c', 'd'].map((id) => explain(result, study, id));
  };
  const [capped, , tooDear] = await reasons({ budget: 30, maxPayment: 5 });
  expect(capped).toMatchObject({ payment: 5, reason: expect.stringMatching(/is the maximum/) });
  expect(tooDear).toMatchObject({
    criticalBid: 5,
    reason: expect.stringMatching(/more than the maximum payment of 5/),
  });
  const [raised, crowdedOut] = await reasons({ budget: 6, minPayment: 3 });
  expect(raised).toMatchObject({ payment: 3, reason: expect.stringMatching(/is the minimum/) });
  expect(crowdedOut).toMatchObject({
    criticalBid: null,
    reason: expect.stringMatching(/minimum payment of 3/),
  });
});

it.each([{ feeEach: 0.5 }, { feeEach: 0.5, decimals: 2 }, { feeEach: 0.5, feePercent: 0 }])(
  'explains a winner under a flat fee and no maximum: %o',
  async (fee) => {
    const { result, study } = await savedAuction(
      { data: source('id,x,bid\na,1,1\n') },
      { budget: 10, ...fee },
    );
    const { payment, reason } = explain(result, study, 'a');
    expect(payment).toBe(9.5);
    expect(reason).not.toMatch(/maximum/);
  },
);
