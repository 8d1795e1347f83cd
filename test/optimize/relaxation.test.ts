import { describe, expect, it } from 'vitest';
import {
  gains,
  multilinearValue,
  pipageRound,
  relax,
  relaxedValue,
  value,
} from '../../src/index.js';
import {
  dot,
  multilinearValueOf,
  normalized,
  relaxedValueOf,
  setValue,
} from '../support/definitions.js';
import {
  categoricalMarket,
  gaussianMarket,
  repeat,
  sampler,
  smallMarket,
} from '../support/markets.js';
import { REFERENCE_AUCTIONS } from '../support/reference.js';

it.each(REFERENCE_AUCTIONS)('finds L* of the reference auction $name', ({ answer, market }) => {
  const result = relax({ ...market, costs: market.bids });
  expect(result.value).toBeCloseTo(answer.relaxationOptimum, 6);
  expect(result.upperBound).toBeCloseTo(answer.relaxationOptimum, 6);
});

it.each([1e-9, 1e-3, 1, 1e3, 1e9])(
  'closes the duality gap at a feasible point for mu = %d',
  (mu) => {
    for (const market of [
      gaussianMarket(1, 300, 12, 15, mu),
      gaussianMarket(2, 40, 30, 20, mu),
      categoricalMarket(3, 300, 12, mu),
    ]) {
      const { weights, value, gap } = relax({ ...market, costs: market.bids });
      expect(gap).toBeLessThanOrEqual(1e-9 * value);
      expect(
        dot(
          weights.map(({ weight }) => weight),
          weights.map(({ cost }) => cost),
        ),
      ).toBeCloseTo(market.budget, 9);
      expect(weights.every(({ weight }) => weight > 0 && weight <= 1)).toBe(true);
    }
  },
);

describe.each(repeat(40, (seed) => seed))('the lemmas, on market %d', (seed) => {
  const market = smallMarket(seed);
  const { bids, mu } = market;
  const vectors = normalized(market.features);
  const random = sampler(seed + 1000);
  const weights = bids.map(() => random.choose([0, 1, random.uniform(), random.uniform()]));

  it('V, its gains, L and F match their definitions', () => {
    const base = setValue(vectors, [0], mu);
    expect(value(market, [0, 1])).toBeCloseTo(setValue(vectors, [0, 1], mu), 10);
    gains(market, [0]).forEach((gain, i) =>
      expect(gain).toBeCloseTo(setValue(vectors, [0, i], mu) - base, 10),
    );
    expect(relaxedValue(market, weights)).toBeCloseTo(relaxedValueOf(vectors, weights, mu), 10);
    expect(multilinearValue(market, weights).value).toBeCloseTo(
      multilinearValueOf(vectors, weights, mu),
      10,
    );
  });

  it('C_mu·L ≤ F ≤ L', () => {
    const [relaxed, multilinear] = [
      relaxedValue(market, weights),
      multilinearValue(market, weights).value,
    ];
    expect((Math.log1p(mu) / (2 * mu)) * relaxed).toBeLessThanOrEqual(multilinear);
    expect(multilinear).toBeLessThanOrEqual(relaxed + 1e-12);
  });

  it('rounding keeps the cost, never lowers F, and leaves at most one fractional weight', () => {
    const rounded = pipageRound(market, weights, bids);
    expect(dot(rounded, bids)).toBeCloseTo(dot(weights, bids), 10);
    expect(multilinearValueOf(vectors, rounded, mu)).toBeGreaterThanOrEqual(
      multilinearValueOf(vectors, weights, mu) - 1e-12,
    );
    expect(rounded.filter((weight) => weight !== 0 && weight !== 1).length).toBeLessThanOrEqual(1);
  });
});

describe('with too many fractional weights to enumerate', () => {
  // With 40 copies of one vector, F is a binomial sum.
  const copies = { features: repeat(40, () => [1]), mu: 2 };
  const halves = repeat(40, () => 0.5);

  it('F is a seeded estimate, within its stated error', () => {
    let chance = 2 ** -40;
    const exact = repeat(41, (k) => k).reduce((sum, k) => {
      const term = (chance * Math.log1p(2 * k)) / 2;
      chance *= (40 - k) / (k + 1);
      return sum + term;
    }, 0);
    const estimate = multilinearValue(copies, halves, { seed: 7 });
    expect(estimate.exact).toBe(false);
    expect(Math.abs(estimate.value - exact)).toBeLessThan(3 * estimate.standardError);
    expect(multilinearValue(copies, halves, { seed: 7 })).toEqual(estimate);
    expect(multilinearValue(copies, halves, { seed: 8 })).not.toEqual(estimate);
  });

  it('rounding still keeps the cost and raises F', () => {
    const market = gaussianMarket(1, 40, 5, 0, 10);
    const rounded = pipageRound(market, halves, market.bids);
    expect(dot(rounded, market.bids)).toBeCloseTo(dot(halves, market.bids), 10);
    expect(rounded.filter((weight) => weight % 1 !== 0).length).toBeLessThanOrEqual(1);
    expect(multilinearValue(market, rounded).value).toBeGreaterThan(
      multilinearValue(market, halves).value,
    );
  });
});
