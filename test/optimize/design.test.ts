import { expect, it } from 'vitest';
import { design } from '../../src/index.js';
import { bruteForce, normalized, setValue } from '../support/definitions.js';
import { gaussianMarket, HARD_MARKETS, repeat, smallMarket } from '../support/markets.js';
import { REFERENCE_AUCTIONS } from '../support/reference.js';

it.each(REFERENCE_AUCTIONS.filter(({ answer }) => answer.optimum !== null))(
  'finds the optimum of the reference auction $name',
  ({ answer, market }) => {
    const result = design({ ...market, costs: market.bids, exact: true });
    expect(result.optimal).toBe(true);
    expect(result.value).toBeCloseTo(Number(answer.optimum), 8);
  },
);

it('equals brute force when exact, also where the heuristic falls short', () => {
  const markets = [
    ...Object.values(HARD_MARKETS),
    ...repeat(100, smallMarket),
    ...repeat(60, (seed) => gaussianMarket(seed, 13, 2 + (seed % 6), 12, seed % 2 ? 1 : 1000)),
  ];
  let improved = 0;
  for (const market of markets) {
    const input = { ...market, costs: market.bids };
    const exact = design({ ...input, exact: true });
    expect(exact.value).toBeCloseTo(
      bruteForce(normalized(market.features), market.bids, market.budget, market.mu),
      8,
    );
    expect(exact.totalPayment).toBeLessThanOrEqual(market.budget);
    expect(exact.certificate.fraction).toBeCloseTo(1, 8);
    if (exact.value > design(input).value + 1e-9) improved++;
  }
  expect(improved).toBeGreaterThan(3);
});

it('proves optimality on 50 rows and 5 features', () => {
  for (const market of [gaussianMarket(1, 50, 5, 25), gaussianMarket(2, 50, 5, 40, 100)]) {
    expect(design({ ...market, costs: market.bids, exact: true }).optimal).toBe(true);
  }
});

it('returns its best set and a valid gap when time runs out', () => {
  const market = gaussianMarket(3, 14, 6, 12, 1000);
  const result = design({ ...market, costs: market.bids, exact: true, timeLimit: 1e-9 });
  const best = bruteForce(normalized(market.features), market.bids, market.budget, market.mu);
  expect(result.optimal).toBe(false);
  expect(result.value).toBeGreaterThan(0.9 * best);
  expect(result.certificate.upperBound).toBeGreaterThanOrEqual(best);
});

it('picks exactly `count` rows, and leaves no improving exchange', () => {
  const { features } = gaussianMarket(4, 120, 4, 0);
  const vectors = normalized(features);
  const result = design({ features, count: 9, mu: 1e6 });
  const chosen = result.selected.map(({ row }) => row - 1);
  expect(chosen).toHaveLength(9);
  const swaps = chosen.flatMap((_, place) =>
    vectors.map((_, row) => setValue(vectors, chosen.with(place, row), 1e6)),
  );
  expect(Math.max(...swaps)).toBeLessThanOrEqual(result.value + 1e-8);
});

it('fills the count even when the only rows left are all zero', () => {
  expect(design({ features: [[0], [1], [0]], count: 2 }).selected.map(({ row }) => row)).toEqual([
    1, 2,
  ]);
});

it('lets costs of 0.1 and 0.2 fit a budget of 0.3', () => {
  const result = design({
    features: [
      [1, 0],
      [0, 1],
    ],
    costs: [0.1, 0.2],
    budget: 0.3,
  });
  expect(result).toMatchObject({ totalPayment: 0.3, selected: [{ row: 1 }, { row: 2 }] });
});
