import { describe, expect, it } from 'vitest';
import { type Purchase, runAuction } from '../../src/index.js';
import {
  axis,
  categoricalMarket,
  gaussianMarket,
  repeat,
  sampler,
  type TestMarket,
} from '../support/markets.js';
import { plainGreedy, plainPruning } from '../support/plain-rules.js';

function mostlyIdentical(): TestMarket {
  const market = gaussianMarket(5, 1500, 6, 200);
  return {
    ...market,
    features: market.features.map((row, k) => (k % 10 ? market.features[k % 7] : row)),
  };
}

/** Removing a winner here lets a near copy in, and so delays later winners for many steps. */
function clustered(): TestMarket {
  const random = sampler(6);
  const features = repeat(1000, (k) => axis(12, k % 12).map((x) => x + 0.05 * random.normal()));
  return { features, bids: repeat(1000, () => random.bid(0.2)), budget: 900, mu: 20 };
}

function withVolunteers(): TestMarket {
  const market = gaussianMarket(9, 600, 6, 400);
  return { ...market, bids: market.bids.map((bid, k) => (k % 25 ? bid : 0)) };
}

/** Large and empty enough to be packed. */
function mostlyZeros(mu: number): TestMarket {
  const random = sampler(10);
  const features = repeat(700, () => [
    ...random.matrix(1, 2)[0],
    ...[4, 25].flatMap((levels) => axis(levels, random.whole(0, levels - 1))),
  ]);
  return { features, bids: repeat(700, () => random.bid(0.6)), budget: 400, mu };
}

function expectSame({ selected }: Purchase, expected: [number, number][]): void {
  expect(selected.map(({ row }) => row)).toEqual(expected.map(([row]) => row));
  selected.forEach(({ payment }, k) => expect(payment).toBeCloseTo(expected[k][1], 8));
}

const CONTINUOUS = {
  '3,000 × 10': gaussianMarket(1, 3000, 10, 300),
  'a vague prior': gaussianMarket(2, 1500, 12, 900, 1000),
  'more features than winners': gaussianMarket(3, 400, 60, 100),
  'a tiny prior': gaussianMarket(4, 1500, 5, 150, 1e-4),
  'mostly identical rows': mostlyIdentical(),
  'many zero bids': withVolunteers(),
  'clusters of near copies': clustered(),
  'mostly zeros': mostlyZeros(10),
  'mostly zeros and a vague prior': mostlyZeros(1e4),
};

describe('lazy gains, twins and checkpoints give what the plain rule gives', () => {
  it.each(Object.entries({ ...CONTINUOUS, 'ties everywhere': categoricalMarket(7, 1000, 200) }))(
    'for proportional-share on: %s',
    (_, market) => {
      const expected = plainGreedy(market);
      // A new checkpoint is made after 8, 16, 24 and 32 winners.
      expect(expected.length).toBeGreaterThan(32);
      expectSame(runAuction({ ...market, threshold: 0 }), expected);
    },
  );

  it.each(Object.entries(CONTINUOUS))('for pruning on: %s', (_, market) => {
    expectSame(runAuction({ ...market, mechanism: 'pruning' }), plainPruning(market));
  });
});

it('gives a tie to the earlier row even when rounding error favours the later', () => {
  const features = sampler(8).matrix(50, 7);
  const { selected } = runAuction({
    features,
    bids: repeat(50, () => 1),
    budget: 2,
    normalize: 'row',
  });
  expect(selected.map(({ row }) => row)).toEqual([1]);
});

it('pays the k lowest bidders min(B/k, the next bid) under uniform-price', () => {
  const paid = (bids: number[], budget: number) =>
    runAuction({
      features: bids.map(() => [1]),
      bids,
      budget,
      mechanism: 'uniform-price',
    }).selected.map(({ row, payment }) => [row, payment]);
  expect(paid([4, 1, 9, 2], 10)).toEqual([
    [2, 4],
    [4, 4],
  ]);
  expect(paid([6, 1, 9, 2], 10)).toEqual([
    [2, 5],
    [4, 5],
  ]);
  expect(paid([5, 5, 5], 10)).toEqual([
    [1, 5],
    [2, 5],
  ]);
});
