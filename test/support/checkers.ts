// The promises of a truthful, budget-feasible auction. Any rule can be run through these.

import { expect } from 'vitest';
import type { Purchase } from '../../src/index.js';
import { bruteForce, printedUnits, setValue, total, vectorsOf } from './definitions.js';
import type { TestMarket } from './markets.js';

export type Rule = (market: TestMarket) => Purchase;

export function withBid(market: TestMarket, row: number, bid: number): TestMarket {
  return { ...market, bids: market.bids.with(row - 1, bid) };
}

export function paymentTo(purchase: Purchase, row: number): number | undefined {
  return purchase.selected.find((winner) => winner.row === row)?.payment;
}

/** Exactly, both as the printed decimals and added up in floating point. */
export function checkMoney(rule: Rule, market: TestMarket): void {
  const { selected, totalPayment } = rule(market);
  const payments = selected.map(({ payment }) => payment);
  expect(payments.map(printedUnits).reduce((a, b) => a + b, 0n)).toBeLessThanOrEqual(
    printedUnits(market.budget),
  );
  expect(total(payments)).toBeLessThanOrEqual(market.budget);
  expect(totalPayment).toBeLessThanOrEqual(market.budget);
  for (const { row, payment } of selected)
    expect(payment).toBeGreaterThanOrEqual(market.bids[row - 1]);
}

/** Myerson's conditions: lower bids win the same payment, higher bids lose, and so do losers'. */
export function checkThresholds(rule: Rule, market: TestMarket): void {
  const purchase = rule(market);
  market.bids.forEach((bid, index) => {
    const row = index + 1;
    const paidFor = (other: number) => paymentTo(rule(withBid(market, row, other)), row);
    const payment = paymentTo(purchase, row);
    if (payment === undefined) {
      expect(paidFor(1.5 * bid), `loser ${row} bidding more`).toBeUndefined();
      expect(paidFor(0) ?? 0, `loser ${row} bidding less`).toBeLessThanOrEqual(bid * (1 + 1e-9));
      return;
    }
    for (const lower of [0, bid / 2, payment * (1 - 1e-6)]) {
      expect(
        Math.abs((paidFor(lower) ?? NaN) - payment),
        `winner ${row} bidding ${lower}`,
      ).toBeLessThanOrEqual(1e-8 * payment);
    }
    expect(paidFor(payment * (1 + 1e-6) + 1e-12), `winner ${row} bidding more`).toBeUndefined();
  });
}

export function checkCertificate(rule: Rule, market: TestMarket): void {
  const { selected, value, certificate } = rule(market);
  const vectors = vectorsOf(market);
  const best = bruteForce(vectors, market.bids, market.budget, market.mu);
  const noise = 1e-14 + 1e-11 * best;
  const actual = setValue(
    vectors,
    selected.map(({ row }) => row - 1),
    market.mu,
  );
  expect(Math.abs(value - actual)).toBeLessThanOrEqual(noise);
  expect(best).toBeLessThanOrEqual(certificate.upperBound + noise);
  if (certificate.ratio !== null)
    expect(best).toBeLessThanOrEqual(certificate.ratio * value + noise);
  expect(certificate.fraction).toBe(
    certificate.upperBound === 0 ? 1 : value / certificate.upperBound,
  );
}

/** For clock auctions: no bid up to a winner's payment changes anything for anyone. */
export function checkWinnersCannotSteer(rule: Rule, market: TestMarket): void {
  const outcomeOf = (changed: TestMarket) =>
    rule(changed).selected.map(({ row, payment }) => ({ row, payment }));
  const outcome = outcomeOf(market);
  for (const { row, payment } of outcome) {
    for (const bid of [0, payment / 2, payment])
      expect(outcomeOf(withBid(market, row, bid))).toEqual(outcome);
  }
}
