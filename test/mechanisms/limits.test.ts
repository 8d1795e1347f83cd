import { describe, expect, it } from 'vitest';
import { type AuctionInput, design, type Purchase, runAuction } from '../../src/index.js';
import { MECHANISM_NAMES } from '../../src/mechanisms/names.js';
import { paymentTo, withBid } from '../support/checkers.js';
import { bruteForce, normalized, printedUnits } from '../support/definitions.js';
import { repeat, sampler, smallMarket, type TestMarket } from '../support/markets.js';

type Terms = Pick<
  AuctionInput,
  'minPayment' | 'maxPayment' | 'feePercent' | 'feeEach' | 'decimals'
>;

function randomTerms(seed: number, decimals?: number): Terms {
  const { choose } = sampler(1000 + seed);
  return {
    decimals,
    minPayment: choose([undefined, 0.5, 1.5]),
    maxPayment: choose([undefined, 1.5, 2.75, 8]),
    feePercent: choose([undefined, 10, 33.3, 42.8]),
    feeEach: choose([undefined, 0.25, 0.8]),
  };
}

/** The fee by its definition, in whole numbers where there are cents. */
function feeOn(payment: number, { feePercent = 0, feeEach = 0, decimals }: Terms): number {
  if (decimals === undefined) return (payment * feePercent) / 100 + feeEach;
  const thousandths = Math.round(100 * payment) * Math.round(10 * feePercent);
  return (Math.floor((thousandths + 999) / 1000) + Math.round(100 * feeEach)) / 100;
}

/** The most that any choice is worth under the same limits. */
function best(market: TestMarket, terms: Terms): number {
  const { minPayment = 0, maxPayment = Infinity } = terms;
  const costs = market.bids
    .map((bid) => Math.max(bid, minPayment))
    .map((bid) => (bid > maxPayment ? Infinity : Math.round(1e9 * (bid + feeOn(bid, terms)))));
  return bruteForce(normalized(market.features), costs, Math.round(1e9 * market.budget), market.mu);
}

function checkMoney(
  { selected, totalPayment, totalFees = 0, budget }: Purchase,
  terms: Terms,
): void {
  const fees = selected.map(({ payment }) => feeOn(payment, terms));
  expect(totalFees).toBeCloseTo(
    fees.reduce((a, b) => a + b, 0),
    11,
  );
  const slack = terms.decimals === undefined ? printedUnits(1e-11) : 0n;
  expect(printedUnits(totalPayment) + printedUnits(totalFees)).toBeLessThanOrEqual(
    printedUnits(budget) + slack,
  );
  for (const { cost, payment } of selected) {
    expect(payment).toBeGreaterThanOrEqual(Math.max(cost, terms.minPayment ?? 0));
    expect(payment).toBeLessThanOrEqual(terms.maxPayment ?? Infinity);
  }
}

describe.each([undefined, 2])('under random limits and fees, with decimals %s,', (decimals) => {
  const cases = repeat(80, (seed) => [smallMarket(seed), randomTerms(seed, decimals)] as const);

  it.each(MECHANISM_NAMES)('%s keeps its promises', (mechanism) => {
    for (const [seed, [market, terms]] of cases.entries()) {
      const threshold = mechanism === 'proportional-share' && seed % 2 ? 1.5 : undefined;
      const rule = (input: TestMarket) => runAuction({ ...input, ...terms, mechanism, threshold });
      const purchase = rule(market);
      checkMoney(purchase, terms);

      market.bids.forEach((bid, index) => {
        const paidFor = (other: number) =>
          paymentTo(rule(withBid(market, index + 1, other)), index + 1);
        const payment = paymentTo(purchase, index + 1);
        const step = decimals ? 0.01 : 1e-5;
        const at = (amount: number) => Math.max(0, Number(amount.toFixed(decimals ?? 12)));
        if (payment === undefined) {
          expect(paidFor(at(1.5 * bid))).toBeUndefined();
          expect(paidFor(0) ?? 0).toBeLessThanOrEqual(Math.max(bid, terms.minPayment ?? 0) + 1e-9);
          return;
        }
        expect(paidFor(0)).toBeCloseTo(payment, 7);
        expect(paidFor(at(payment - step))).toBeCloseTo(payment, 7);
        expect(paidFor(at(payment + step))).toBeUndefined();
      });

      const { ratio, upperBound } = purchase.certificate;
      const proven = Math.min(upperBound, ratio === null ? Infinity : ratio * purchase.value);
      expect(best(market, terms)).toBeLessThanOrEqual(proven + 1e-9);
    }
  });

  it('an exact design is the best choice', () => {
    for (const [{ bids, ...market }, terms] of cases) {
      const purchase = design({ ...market, ...terms, costs: bids, exact: true });
      checkMoney(purchase, terms);
      expect(purchase.value).toBeCloseTo(best({ ...market, bids }, terms), 8);
    }
  });
});

const one = { features: [[1]], bids: [1.1] };

it('does not round up a fee that is a whole number of cents', () => {
  const { selected, totalFees } = runAuction({ ...one, budget: 1.21, feePercent: 10, decimals: 2 });
  expect([selected[0].payment, totalFees]).toEqual([1.1, 0.11]);
});

it.each([
  [{ minPayment: 3, maxPayment: 2 }, /at least 3 and at most 2. Lower the minimum/],
  [{ minPayment: 1.501, maxPayment: 1.509, decimals: 2 }, /no payment can be/],
  [
    { minPayment: 4, feePercent: 33.3, decimals: 2 },
    /cannot pay even one person.*5.34 with the fee/,
  ],
  [{ feeEach: -1 }, /feeEach must be/],
])('refuses %o', (terms, message) => {
  expect(() => runAuction({ ...one, budget: 5, ...terms })).toThrow(message);
});
