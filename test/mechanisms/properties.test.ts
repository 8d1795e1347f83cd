import { describe, expect, it } from 'vitest';
import { type AuctionInput, relax, runAuction } from '../../src/index.js';
import {
  checkCertificate,
  checkMoney,
  checkThresholds,
  checkWinnersCannotSteer,
  paymentTo,
  type Rule,
  withBid,
} from '../support/checkers.js';
import { normalized, setValue } from '../support/definitions.js';
import {
  categoricalMarket,
  gaussianMarket,
  HARD_MARKETS,
  repeat,
  smallMarket,
  type TestMarket,
} from '../support/markets.js';
import { plainGreedy } from '../support/plain-rules.js';

const SETTINGS: Record<string, Partial<AuctionInput>> = {
  'proportional-share': {},
  'proportional-share, threshold 0': { threshold: 0 },
  'proportional-share, threshold 2': { threshold: 2 },
  clock: { mechanism: 'clock' },
  'clock, guarantee 4.75': { mechanism: 'clock', guarantee: 4.75 },
  pruning: { mechanism: 'pruning' },
  'uniform-price': { mechanism: 'uniform-price' },
};
const MARKETS = [
  ...Object.entries(HARD_MARKETS),
  ...repeat(80, (seed) => [`seed ${seed}`, smallMarket(seed)] as const),
];

function checkAll(rule: Rule, market: TestMarket): void {
  checkMoney(rule, market);
  checkThresholds(rule, market);
  checkCertificate(rule, market);
}

describe.each(Object.entries(SETTINGS))('%s', (_, settings) => {
  const rule: Rule = (market) => runAuction({ ...market, ...settings });

  it.each(MARKETS)('keeps its promises on: %s', (_, market) => {
    checkAll(rule, market);
    if (settings.mechanism === 'clock' || settings.mechanism === 'pruning')
      checkWinnersCannotSteer(rule, market);
  });

  it.each([0, 2])('pays whole units at the threshold with %d decimals', (decimals) => {
    const inUnits: Rule = (market) => runAuction({ ...market, ...settings, decimals });
    const unit = 10 ** -decimals;
    for (const market of [
      ...MARKETS.slice(0, 50).map(([, market]) => market),
      categoricalMarket(1, 40, 30),
    ]) {
      const purchase = inUnits(market);
      expect(purchase.totalPayment).toBeLessThanOrEqual(market.budget);
      for (const { row, cost, payment } of purchase.selected) {
        expect(Number(payment.toFixed(decimals))).toBe(payment);
        expect(payment).toBeGreaterThanOrEqual(cost);
        expect(paymentTo(inUnits(withBid(market, row, 0)), row)).toBe(payment);
        // One price for all means that a bid of exactly that price may lose a tie.
        if (settings.mechanism !== 'uniform-price')
          expect(paymentTo(inUnits(withBid(market, row, payment)), row)).toBe(payment);
        expect(paymentTo(inUnits(withBid(market, row, payment + unit / 10)), row)).toBeUndefined();
      }
    }
  });

  it('keeps the budget on larger markets, for mu from 1e-9 to 1e9', () => {
    [1e-9, 1, 1e9].forEach((mu, seed) => {
      checkMoney(rule, gaussianMarket(seed, 400, 8, 100 / 3, mu));
      checkMoney(rule, categoricalMarket(seed, 400, 70, mu));
    });
  });
});

describe('the branches of proportional-share', () => {
  it('are all reached by the markets above', () => {
    const branches = MARKETS.map(([, market]) => runAuction({ ...market, threshold: 2 }).branch);
    for (const branch of ['single', 'greedy'])
      expect(branches.filter((b) => b === branch).length).toBeGreaterThan(20);
    expect(branches).toContain('empty');
  });

  it('keep the promises just above the branch test, where its threshold binds', () => {
    let capped = 0;
    for (const market of repeat(25, (seed) => gaussianMarket(seed, 9, 4, 12))) {
      const threshold = 0.995 * thresholdAtTheBranch(market);
      const rule: Rule = (changed) => runAuction({ ...changed, threshold });
      expect(rule(market).branch).toBe('greedy');
      checkAll(rule, market);
      capped += plainGreedy(market).filter(
        ([row, greedy]) => Number(paymentTo(rule(market), row)) < greedy - 1e-6,
      ).length;
    }
    expect(capped).toBeGreaterThan(10);
  });

  it('flip just above each capped payment in a large market', () => {
    const market = gaussianMarket(1, 1500, 8, 120);
    const threshold = (1 - 1e-5) * thresholdAtTheBranch(market);
    const uncapped = runAuction({ ...market, threshold: 0 }).selected;
    const capped = runAuction({ ...market, threshold }).selected.filter(
      ({ payment }, k) => payment < uncapped[k].payment,
    );
    expect(capped.length).toBeGreaterThan(20);
    for (const { row, payment } of capped.filter((_, k) => k % 10 === 0)) {
      const isPassedAt = (bid: number) =>
        thresholdAtTheBranch(withBid(market, row, bid)) >= threshold;
      expect([1 - 1e-6, 1 + 1e-6].map((factor) => isPassedAt(factor * payment))).toEqual([
        true,
        false,
      ]);
    }
  });

  it('switch within a billionth of L* / V({i*})', () => {
    for (const market of [gaussianMarket(1, 200, 10, 40), categoricalMarket(2, 200, 40)]) {
      const threshold = thresholdAtTheBranch(market);
      expect(runAuction({ ...market, threshold: threshold * (1 - 1e-9) }).branch).toBe('greedy');
      expect(runAuction({ ...market, threshold: threshold * (1 + 1e-9) }).branch).toBe('single');
    }
  });

  it('keep the guarantee of the default threshold in the greedy branch', () => {
    const market = gaussianMarket(3, 150, 30, 130);
    const { branch, value, certificate } = runAuction(market);
    expect(branch).toBe('greedy');
    expect(certificate.upperBound).toBeLessThanOrEqual(Number(certificate.ratio) * value);
  });
});

function thresholdAtTheBranch(market: TestMarket): number {
  const { row } = runAuction({ ...market, threshold: 1e9 }).selected[0];
  const others = relax({ ...market, costs: withBid(market, row, 2 * market.budget).bids });
  return others.value / setValue(normalized(market.features), [row - 1], market.mu);
}

it('has checkers that catch a rule which pays the bids, overspends or buys nothing', () => {
  const market = gaussianMarket(1, 8, 3, 12);
  const altered =
    (alter: (purchase: ReturnType<Rule>) => object): Rule =>
    (changed) => {
      const purchase = runAuction({ ...changed, mechanism: 'clock' });
      return { ...purchase, ...alter(purchase) };
    };
  const paying = (amount: (cost: number, payment: number) => number) =>
    altered(({ selected }) => ({
      selected: selected.map((w) => ({ ...w, payment: amount(w.cost, w.payment) })),
    }));
  expect(() =>
    checkThresholds(
      paying((cost) => cost),
      market,
    ),
  ).toThrow();
  expect(() =>
    checkMoney(
      paying((_, payment) => 2 * payment),
      market,
    ),
  ).toThrow();
  expect(() =>
    checkCertificate(
      altered(() => ({ selected: [], value: 0 })),
      market,
    ),
  ).toThrow();
});
