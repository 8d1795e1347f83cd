import { expect, it } from 'vitest';
import { efficiency, PEER_CASES, twoLevel } from '../../bench/design-cases.js';
import { design } from '../../src/index.js';
import { createPool, range, stack } from '../../src/math/pool.js';
import { searchForBest } from '../../src/optimize/branch-and-bound.js';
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

it('equals brute force when exact, even if the search starts from nothing', () => {
  const markets = [
    ...Object.values(HARD_MARKETS),
    ...repeat(100, smallMarket),
    ...repeat(60, (seed) => gaussianMarket(seed, 13, 2 + (seed % 6), 12, seed % 2 ? 1 : 1000)),
  ];
  for (const market of markets) {
    const input = { ...market, costs: market.bids };
    const exact = design({ ...input, exact: true });
    const vectors = normalized(market.features);
    const best = bruteForce(vectors, market.bids, market.budget, market.mu);
    expect(exact.value).toBeCloseTo(best, 8);
    expect(exact.totalPayment).toBeLessThanOrEqual(market.budget);
    expect(exact.certificate.fraction).toBeCloseTo(1, 8);

    const pool = createPool(stack(vectors), market.mu);
    const rows = range(pool.count).filter((row) => pool.priorLeverages[row] > 0);
    const problem = {
      pool,
      rows,
      costs: Float64Array.from(market.bids),
      budget: market.budget * (1 + 1e-13),
    };
    expect(setValue(vectors, searchForBest(problem, [], () => false).best, market.mu)).toBeCloseTo(
      best,
      8,
    );
  }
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

it.each([twoLevel(8, 12), ...PEER_CASES.filter(({ name }) => !name.includes('11³'))])(
  'is level with the best known design: $name',
  (problem) => {
    const result = design({ ...problem.input, mu: 1e9 });
    expect(efficiency(problem, result)).toBeGreaterThan(0.999);
  },
);

it('gives the same design every time', () => {
  const input = { ...twoLevel(7, 12).input, mu: 1e9 };
  expect(design(input)).toEqual(design(input));
});

it('treats repeats as copies of each row, in the choice and in the bound', () => {
  for (const seed of range(40)) {
    const { features, bids, ...market } = smallMarket(seed);
    const [repeats, target] = [
      2 + (seed % 2),
      seed % 3 ? undefined : [features[0].map((_, k) => k + 1)],
    ];
    const input = { ...market, features: features.slice(0, 4), costs: bids.slice(0, 4), target };
    const copied = <Item>(items: Item[]) => items.flatMap((item) => repeat(repeats, () => item));
    const best = design({
      ...input,
      features: copied(input.features),
      costs: copied(input.costs),
      exact: true,
    });
    for (const exact of [false, true]) {
      const { selected, value, certificate, variance } = design({ ...input, repeats, exact });
      for (const { row } of selected)
        expect(selected.filter((other) => other.row === row).length).toBeLessThanOrEqual(repeats);
      expect(certificate.upperBound).toBeGreaterThanOrEqual(best.value * (1 - 1e-12));
      if (!variance) expect(value).toBeCloseTo(best.value, exact ? 8 : 1);
      else {
        expect(variance.lowerBound).toBeLessThanOrEqual(Number(best.variance?.left) * (1 + 1e-12));
        expect(variance.left / Number(best.variance?.left)).toBeCloseTo(1, exact ? 8 : 1);
      }
    }
  }
});

it('picks more rows than there are, when they may repeat', () => {
  const features = [-1, -0.5, 0, 0.5, 1].map((x) => [1, x, x * x]);
  const { selected } = design({ features, count: 9, repeats: 9, mu: 1e9 });
  expect(selected.map(({ row }) => row)).toEqual([1, 1, 1, 3, 3, 3, 5, 5, 5]);
  expect(() => design({ features, count: 11, repeats: 2 })).toThrow(/allow more repeats/);
});
