import { describe, expect, it } from 'vitest';
import { fit, type FitOptions } from '../../src/followup/fit-answers.js';
import { reopen, type Reopened } from '../../src/record/reopen.js';
import {
  dot,
  eliminate,
  informationMatrix,
  type Matrix,
  times,
  total,
} from '../support/definitions.js';
import { gaussianMarket, repeat, sampler } from '../support/markets.js';
import { csvOf, savedAuction, source } from '../support/studies.js';

const MU = 7;
const base = gaussianMarket(1, 60, 3, 40);
const market = { ...base, features: base.features.map(([a, b, c]) => [40 + 10 * a, b, 0.01 * c]) };
const data = source(csvOf(market));

type Saved = Awaited<ReturnType<typeof savedAuction>>;

const reopened = new WeakMap<Saved, Reopened>();

async function fitTo(
  saved: Saved,
  answers: (string | number)[][],
  options: FitOptions = {},
  predict?: string,
) {
  const outcomes = source(['id,y', ...answers].join('\n'), 'outcomes.csv');
  reopened.set(saved, reopened.get(saved) ?? (await reopen(saved.result, saved.sources)));
  return fit(
    reopened.get(saved) as Reopened,
    { outcomes, predict: predict === undefined ? undefined : source(predict, 'new.csv') },
    options,
  );
}

function normalEquations(vectors: Matrix, answers: number[]) {
  const { inverse } = eliminate(
    informationMatrix(
      vectors,
      vectors.map(() => 1),
      MU,
    ),
  );
  const moments = vectors[0].map(
    (_, k) =>
      MU *
      dot(
        vectors.map((x) => x[k]),
        answers,
      ),
  );
  return { beta: times(inverse, moments), inverse };
}

it.each(['proportional-share', 'clock', 'pruning', 'uniform-price'] as const)(
  "matches the normal equations, in the columns' own units, after %s",
  async (mechanism) => {
    const saved = await savedAuction(
      { data },
      {
        budget: 40,
        mu: MU,
        mechanism,
        decimals: 2,
        standardize: true,
        intercept: true,
        terms: ['x2^2'],
      },
    );
    const raw = market.features.map((row) => [...row, row[1] ** 2]);
    const means = raw[0].map((_, k) => total(raw.map((row) => row[k])) / 60);
    const spreads = means.map((mean, k) =>
      Math.sqrt(total(raw.map((row) => (row[k] - mean) ** 2)) / 60),
    );
    const unscaled = raw.map((row) => [...row.map((x, k) => (x - means[k]) / spreads[k]), 1]);
    const scale = Math.max(...unscaled.map((row) => Math.hypot(...row)));
    const vectors = unscaled.map((row) => row.map((x) => x / scale));
    const rows = saved.result.selected.map(({ row }) => row - 1);
    const answers = rows.map((row) => 3 + Math.sin(row));
    const { beta, inverse } = normalEquations(
      rows.map((row) => vectors[row]),
      answers,
    );

    const fitted = await fitTo(
      saved,
      rows.map((row, k) => [`p${row + 1}`, answers[k]]),
      { sigma: 0.5 },
      csvOf(market),
    );
    const estimates = fitted.coefficients.map(({ estimate }) => estimate);
    expect(fitted.coefficients.map(({ name }) => name)).toEqual([
      'x1',
      'x2',
      'x3',
      'x2^2',
      '(intercept)',
    ]);
    spreads.forEach((spread, k) => {
      expect(estimates[k]).toBeCloseTo(beta[k] / spread / scale, 9);
      expect(fitted.coefficients[k].standardError).toBeCloseTo(
        (0.5 * Math.sqrt(MU * inverse[k][k])) / spread / scale,
        9,
      );
    });
    raw.forEach((row, k) => {
      expect(dot(estimates, [...row, 1])).toBeCloseTo(dot(beta, vectors[k]), 9);
      expect(fitted.predictions?.[k].estimate).toBeCloseTo(dot(beta, vectors[k]), 9);
    });
  },
);

it.each([
  ['given', 2],
  ['estimated', undefined],
])('covers about 95% with sigma %s', async (sigmaSource, sigma) => {
  const saved = await savedAuction(
    { data: source(csvOf(base)) },
    { budget: 15, mu: MU, mechanism: 'clock' },
  );
  const random = sampler(5);
  const hits: boolean[] = [];
  for (let trial = 0; trial < 1500; trial++) {
    const truth = repeat(3, () => (2 * Math.sqrt(MU) * random.normal()) / saved.result.model.scale);
    const answers = saved.result.selected.map(({ id, row }) => [
      id,
      dot(truth, base.features[row - 1]) + 2 * random.normal(),
    ]);
    const fitted = await fitTo(saved, answers, { sigma });
    expect(fitted.sigmaSource).toBe(sigmaSource);
    hits.push(
      ...fitted.coefficients.map(({ lower, upper }, k) => lower < truth[k] && truth[k] < upper),
    );
  }
  expect(Math.abs(hits.filter(Boolean).length / hits.length - 0.95)).toBeLessThan(0.012);
});

it('also fits the rows of --have, whose answers may stand in either file', async () => {
  const have = source('id,x,y\nold1,0.5,1\nold2,-0.2,\nold3,0.9,\n', 'have.csv');
  const saved = await savedAuction(
    { data: source('id,x,cost\nnew,1,1\n'), have },
    { budget: 5, mu: MU },
  );
  const fitted = await fitTo(saved, [
    ['new', 2],
    ['old2', -1],
  ]);
  expect(fitted.coefficients[0].estimate).toBeCloseTo(
    normalEquations([[1], [0.5], [-0.2]], [2, 1, -1]).beta[0],
    9,
  );
  expect(fitted.warnings).toEqual([expect.stringMatching(/1 row of --have with no answer/)]);
});

describe('joining answers', async () => {
  const table = 'id,g,cost\na,u,1\nb,v,1\nc,u,1\nd,v,99\n';
  const saved = await savedAuction(
    { data: source(table) },
    { budget: 9, mechanism: 'uniform-price' },
  );

  it('names winners who never answered and ids that are unknown', async () => {
    const fitted = await fitTo(saved, [
      ['a', 1],
      ['b', 'NA'],
      ['d', 2],
      ['zz', 3],
    ]);
    expect(fitted).toMatchObject({ answers: 1, unanswered: ['b', 'c'], unknown: ['d', 'zz'] });
    expect(fitted.warnings.join()).toMatch(/"b", "c".*did not win: "d".*unknown id.*"zz"/);
  });

  it('refuses repeated ids, unreadable answers, no answers and unseen levels', async () => {
    await expect(
      fitTo(saved, [
        ['a', 1],
        ['a', 2],
      ]),
    ).rejects.toThrow(/"a" answered 2 times, on lines 2, 3/);
    await expect(fitTo(saved, [['a', 'high']])).rejects.toThrow(/line 2.*"high" is not a number/);
    await expect(fitTo(saved, [['zz', 1]])).rejects.toThrow(/no column of the study's ids/);
    await expect(fitTo(saved, [['d', 1]])).rejects.toThrow(/no answer from anyone who won/);
    await expect(fitTo(saved, [['a', 1]], {}, 'g\nU\nw\n')).rejects.toThrow(
      /line 3: "w" is not a level/,
    );
  });
});

it('does not take ids for row numbers when the auction could not use them', async () => {
  const { result, sources } = await savedAuction(
    { data: source('id,x,z,bid\n2,1,0,1\n1,0,1,1\n9,1,1,50\n9,1,2,50\n') },
    { budget: 10, mu: 1e9, mechanism: 'clock' },
  );
  const fitFile = async (text: string) =>
    fit(await reopen(result, sources), { outcomes: source(text) }, {});
  await expect(fitFile('id,y\n2,10\n1,20\n')).rejects.toThrow(/by row number.*"row"/);
  const { coefficients } = await fitFile('id,row,y\n2,1,10\n1,2,20\n');
  expect(coefficients.map(({ estimate }) => Math.round(estimate))).toEqual([10, 20]);
});

it('never takes a winner for a totals row', async () => {
  const saved = await savedAuction(
    { data: source('id,x,bid\nmax,1,1\na,2,1\nb,3,1\n') },
    { budget: 9, mechanism: 'uniform-price' },
  );
  expect(
    (
      await fitTo(saved, [
        ['a', 1],
        ['b', 3],
        ['max', 3],
      ])
    ).answers,
  ).toBe(3);
});
