import { describe, expect, it } from 'vitest';
import { design, InputError, relax, runAuction, type Purchase } from '../../src/index.js';
import {
  checkCertificate,
  checkMoney,
  checkThresholds,
  checkWinnersCannotSteer,
  type Rule,
} from '../support/checkers.js';
import {
  dot,
  eliminate,
  informationMatrix,
  type Matrix,
  subsets,
  times,
  total,
} from '../support/definitions.js';
import {
  axis,
  gaussianMarket,
  HARD_MARKETS,
  repeat,
  sampler,
  smallMarket,
  type TestMarket,
} from '../support/markets.js';

type Aimed = TestMarket & { target: Matrix; have?: Matrix };

/** The mean posterior variance of the targets' predictions, over σ², from its definition. */
function varianceAt({ features, target, have = [], mu }: Aimed, weights: number[]): number {
  const prior = mu / Math.max(1, ...features.map((row) => dot(row, row)));
  const { inverse } = eliminate(
    informationMatrix([...features, ...have], [...weights, ...have.map(() => 1)], prior),
  );
  return (prior * total(target.map((row) => dot(row, times(inverse, row))))) / target.length;
}

const varianceOf = (market: Aimed, set: number[]) =>
  varianceAt(
    market,
    market.bids.map((_, row) => Number(set.includes(row))),
  );
const fits = ({ bids, budget }: TestMarket, set: number[]) =>
  total(set.map((row) => bids[row])) <= budget * (1 + 1e-13);
const setOf = ({ selected }: Pick<Purchase, 'selected'>) => selected.map(({ row }) => row - 1);

function leastVariance(market: Aimed): number {
  const affordable = subsets(market.bids.length).filter((set) => fits(market, set));
  return Math.min(...affordable.map((set) => varianceOf(market, set)));
}

function plainGreedy(market: Aimed, set: number[] = []): number[] {
  const open = [...market.bids.keys()].filter(
    (row) => !set.includes(row) && fits(market, [...set, row]),
  );
  if (open.length === 0) return set;
  const before = varianceOf(market, set);
  const ratio = (row: number) =>
    market.bids[row] === 0
      ? Infinity
      : (before - varianceOf(market, [...set, row])) / market.bids[row];
  const best = open.reduce((best, row) => (ratio(row) > ratio(best) * (1 + 1e-9) ? row : best));
  return plainGreedy(market, [...set, best]);
}

/** One target, a few, or more than there are features; some beside rows already measured. */
function aim(market: TestMarket, seed: number): Aimed {
  const random = sampler(1000 + seed);
  const dimension = market.features[0].length;
  const have = seed % 4 === 3 ? random.matrix(2, dimension) : undefined;
  return { ...market, target: random.matrix([1, 2, 9][seed % 3], dimension), have };
}

const MARKETS = [...Object.values(HARD_MARKETS), ...repeat(60, smallMarket)].map(aim);
const withCosts = <Market extends TestMarket>(market: Market) => ({
  ...market,
  costs: market.bids,
});

it('reports the variance left, with a bound that never passes brute force', () => {
  for (const market of MARKETS) {
    const least = leastVariance(market);
    const exact = design({ ...withCosts(market), exact: true });
    expect(Number(exact.variance?.left) / least).toBeCloseTo(1, 7);
    expect(Number(exact.variance?.lowerBound) / least).toBeCloseTo(1, 7);
    for (const purchase of [
      exact,
      design(withCosts(market)),
      runAuction({ ...market, mechanism: 'clock' }),
      runAuction({ ...market, mechanism: 'uniform-price' }),
    ]) {
      const { variance } = purchase;
      expect(Number(variance?.left) / varianceOf(market, setOf(purchase))).toBeCloseTo(1, 8);
      expect(Number(variance?.before) / varianceOf(market, [])).toBeCloseTo(1, 8);
      expect(variance?.lowerBound).toBeLessThanOrEqual(least * (1 + 1e-10));
    }
  }
});

it('designs no worse than the greedy choice, and leaves no improving swap', () => {
  const larger = repeat(6, (seed) => aim(gaussianMarket(seed, 40, 4, 20, 100), seed));
  for (const market of [...MARKETS, ...larger]) {
    const set = setOf(design(withCosts(market)));
    const swaps = set
      .flatMap((_, place) => market.bids.map((_, row) => set.with(place, row)))
      .filter((other) => new Set(other).size === set.length && fits(market, other));
    const rivals = [plainGreedy(market), ...swaps].map((other) => varianceOf(market, other));
    expect(varianceOf(market, set)).toBeLessThanOrEqual(Math.min(...rivals) * (1 + 1e-8));
  }
});

it('keeps the promises of clock, whatever its guarantee', () => {
  for (const [k, market] of MARKETS.filter(({ have }) => !have).entries()) {
    const guarantee = k % 2 ? 4.75 : 20;
    const rule: Rule = (changed) => runAuction({ ...changed, mechanism: 'clock', guarantee });
    for (const check of [checkMoney, checkThresholds, checkCertificate, checkWinnersCannotSteer])
      check(rule, market);
  }
});

it('leaves a clock far less variance on the target than it would without it', () => {
  const market = aim(gaussianMarket(1, 1000, 12, 100, 100), 0);
  const blind = runAuction({ ...market, target: undefined, mechanism: 'clock' });
  const { variance } = runAuction({ ...market, mechanism: 'clock' });
  expect(variance?.left).toBeLessThan(0.6 * varianceOf(market, setOf(blind)));
  expect(variance?.left).toBeLessThan(1.5 * Number(variance?.lowerBound));
});

it('ends when nobody bears on the target, or mu is extreme', () => {
  const market = gaussianMarket(2, 60, 3, 20);
  const features = market.features.map((row) => [...row, 0]);
  for (const mu of [1e-12, 1, 1e12]) {
    for (const target of [[axis(4, 3)], [axis(4, 0)], [[1, 1, 1, 1]]]) {
      const input = withCosts({ ...market, features, mu, target });
      for (const { variance } of [runAuction({ ...input, mechanism: 'clock' }), design(input)]) {
        expect(variance?.lowerBound).toBeGreaterThan(0.4 * Number(variance?.left));
      }
    }
  }
});

it('relaxes to within rounding error of the least variance, and rounds within the budget', () => {
  for (const market of repeat(9, (seed) =>
    aim(gaussianMarket(seed, 200, 6, 25, 10 ** (seed >> 1)), seed),
  )) {
    const { weights, variance, rounded } = relax(withCosts(market));
    const point = market.bids.map((_, k) => weights.find(({ row }) => row === k + 1)?.weight ?? 0);
    expect(dot(point, market.bids)).toBeCloseTo(market.budget, 8);
    expect(Number(variance?.left) / varianceAt(market, point)).toBeCloseTo(1, 8);
    expect(Number(variance?.lowerBound) / Number(variance?.left)).toBeCloseTo(1, 7);
    const set = rounded.selected.map(({ row }) => row - 1);
    expect(fits(market, set)).toBe(true);
    expect(Number(rounded.variance?.left) / varianceOf(market, set)).toBeCloseTo(1, 8);
    expect(rounded.variance?.left).toBeLessThan(1.3 * Number(variance?.left));
  }
});

describe('a focus', () => {
  const numbers = gaussianMarket(3, 50, 2, 30, 50);
  const features = numbers.features.map((row, k) => [...row, ...axis(3, k % 3)]);
  const market = withCosts({ ...numbers, features });
  const differences = [
    [0, 0, 1, -1, 0],
    [0, 0, 1, 0, -1],
    [0, 0, 0, 1, -1],
  ];

  it('gives the standard error of each coefficient, and of the differences between levels', () => {
    const purchase = design({
      ...market,
      mu: undefined,
      kappa: 200,
      sigma: 2,
      focus: [1, [2, 3, 4]],
    });
    const [slope, levels] = [[axis(5, 1)], differences].map((target) =>
      varianceOf({ ...market, target }, setOf(purchase)),
    );
    expect(purchase.variance).toMatchObject({
      standardError: expect.closeTo(2 * Math.sqrt((slope + levels) / 2), 10),
      effects: [
        { name: '1', standardError: expect.closeTo(2 * Math.sqrt(slope), 10) },
        { name: '2,3,4', standardError: expect.closeTo(2 * Math.sqrt(levels), 10) },
      ],
    });
  });

  it('on every column finds the A-optimal design', () => {
    const corners = repeat(27, (k) => [
      1,
      (k % 3) - 1,
      (Math.floor(k / 3) % 3) - 1,
      Math.floor(k / 9) - 1,
    ]);
    const { variance } = design({ features: corners, count: 4, mu: 1e9, focus: [1, 2, 3] });
    expect(variance?.left).toBeCloseTo(1 / 4, 7);
  });

  it.each([
    [{ focus: [5] }, /focus\[0\] must be a whole number from 0 to 4/],
    [{ focus: [] }, /focus must list columns/],
    [{ focus: [1, 1] }, /column 1 twice/],
    [{ focus: [0], features: features.map((row) => row.with(0, 7)) }, /same in every row/],
    [{ focus: [0], target: differences }, /either a focus/],
    [{ target: [] }, /target must be an array of rows/],
    [{ target: [[1, 2]] }, /target\[0\] must be an array of 5 items/],
    [{ target: [axis(5, -1)] }, /all zeros/],
    [{ focus: [0], mechanism: 'pruning' as const }, /Choose the mechanism clock/],
    [{ focus: [0], mechanism: undefined }, /proportional-share cannot buy for a focus/],
  ])('refuses %#', (settings, message) => {
    const run = () => runAuction({ ...market, mechanism: 'clock', ...settings });
    expect(run).toThrow(InputError);
    expect(run).toThrow(message);
  });
});
