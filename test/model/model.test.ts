import { describe, expect, it } from 'vitest';
import { design, relax, runAuction, value } from '../../src/index.js';
import { stack, vectorAt } from '../../src/math/pool.js';
import { MECHANISM_NAMES } from '../../src/mechanisms/names.js';
import { buildModel, keepRows, project, rescale } from '../../src/model/model.js';
import { checkCertificate, checkMoney, checkThresholds, type Rule } from '../support/checkers.js';
import { type Matrix, robustWeights, setValue, total, vectorsOf } from '../support/definitions.js';
import { axis, HARD_MARKETS, repeat, sampler, smallMarket } from '../support/markets.js';

const random = sampler(12);
const person = () => [
  40 + 12 * random.normal(),
  Math.exp(10 + random.normal()),
  ...axis(4, random.choose([0, 0, 0, 1, 1, 2, 3])),
  1,
];
const PEOPLE = repeat(300, person);

function weightsOf(features: Matrix): number[] {
  return [...(buildModel(stack(features), { robust: true }).weighting?.weights ?? [])];
}

function expectClose(actual: ArrayLike<number>, expected: readonly number[], tolerance = 1e-9) {
  expect(actual).toHaveLength(expected.length);
  const gaps = expected.map((entry, k) => Math.abs(actual[k] - entry) / (Math.abs(entry) || 1));
  expect(Math.max(...gaps)).toBeLessThanOrEqual(tolerance);
}

describe('robust weights', () => {
  it.each(
    Object.entries({
      'numbers, levels and a constant': PEOPLE,
      'a column that is the sum of two others': PEOPLE.map((x) => [...x, x[0] + x[1]]),
      'a mean that dwarfs its spread': PEOPLE.map((x) => [1.7e9 + x[0], x[1]]),
      'a last level with one holder': repeat(5000, (k) => axis(3, k ? k % 2 : 2)),
      'more columns than rows': random.matrix(5, 9),
      'identical rows': repeat(7, () => [0.1, 3]),
      'one row': [[1, 2]],
    }),
  )('follow their definition: %s', (_, features) => {
    expectClose(weightsOf(features), robustWeights(features));
  });

  it('do not depend on units, origins or which level is left out', () => {
    const recoded = PEOPLE.map(([age, income, , ...rest]) => [
      1e-40 * age,
      1e40 * (income - 5e4),
      ...rest,
    ]);
    expectClose(weightsOf(recoded), weightsOf(PEOPLE));
  });

  it('go to further rows by the mean and covariance of the panel', () => {
    const model = buildModel(stack(PEOPLE), { robust: true });
    const others = repeat(5, person);
    const weights = robustWeights(PEOPLE, others);
    const [measured, targets] = [stack(others), stack(others)];
    expectClose(project(model, measured) ?? [], weights);
    rescale(model, targets);
    const scaled = others.map((row) => row.map((x) => x / model.scale));
    expectClose(targets.data, scaled.flat());
    expectClose(
      measured.data,
      scaled.flatMap((row, k) => row.map((x) => x * Math.sqrt(weights[k]))),
    );
  });

  it("leave a bidder's vector the same whoever else bids", () => {
    const panel = stack(PEOPLE);
    buildModel(panel, { robust: true });
    const expected = [3, 4, 200].flatMap((row) => [...vectorAt(panel, row)]);
    expect([...keepRows(panel, [3, 4, 200]).data]).toEqual(expected);
  });

  it('are what value, design and relax count', () => {
    const input = { features: PEOPLE, robust: true, mu: 50, costs: PEOPLE.map(() => 1), budget: 6 };
    const vectors = vectorsOf(input);
    expect(value(input, [1, 2])).toBeCloseTo(setValue(vectors, [1, 2], 50), 10);
    const chosen = design(input);
    const rows = chosen.selected.map(({ row }) => row - 1);
    expect(chosen.value).toBeCloseTo(setValue(vectors, rows, 50), 10);
    expect(relax(input).upperBound).toBeCloseTo(chosen.certificate.upperBound, 3);
  });

  it.each(['row', 'none'] as const)('are refused with normalize %s', (normalize) => {
    expect(() => value({ features: PEOPLE, robust: true, normalize }, [])).toThrow(/Leave one out/);
  });
});

describe.each(MECHANISM_NAMES)('%s with robust weights', (mechanism) => {
  const rule: Rule = (market) => runAuction({ ...market, mechanism });

  it('keeps its promises', () => {
    for (const plain of [...Object.values(HARD_MARKETS), ...repeat(30, smallMarket)]) {
      for (const check of [checkMoney, checkThresholds, checkCertificate]) {
        check(rule, { ...plain, robust: true });
      }
    }
  });
});

describe('r2', () => {
  it.each([false, true])(
    'is the share of variance that the prior explains (robust: %s)',
    (robust) => {
      const { mu, scale } = buildModel(stack(PEOPLE), { r2: 0.8, robust });
      const variances = PEOPLE[0].map((_, c) => {
        const mean = total(PEOPLE.map((row) => row[c])) / PEOPLE.length;
        return total(PEOPLE.map((row) => (row[c] - mean) ** 2)) / PEOPLE.length;
      });
      const signal = (mu * total(variances)) / scale ** 2;
      expect(signal / (signal + 1)).toBeCloseTo(0.8, 12);
    },
  );

  it('means the same in any unit', () => {
    const valueIn = (unit: number) =>
      value({ features: PEOPLE.map((row) => row.map((x) => x * unit)), r2: 0.5 }, [0, 1, 2]);
    expect(valueIn(1e-7)).toBeCloseTo(valueIn(1), 10);
  });

  it.each([
    [{ r2: 1 }, /above 0 and below 1/],
    [{ r2: 0.5, mu: 2 }, /r2 and mu both set the prior/],
    [{ r2: 0.5, kappa: 2, sigma: 1 }, /r2 and kappa/],
    [{ r2: 0.5, features: [[0.1], [0.1], [0.1]] }, /differ between rows/],
    [{ r2: 0.5, features: [[1e9], [1e9 + 1]] }, /Standardize the features/],
  ])('refuses %j', (options, message) => {
    expect(() => value({ features: PEOPLE, ...options }, [])).toThrow(message);
  });
});
