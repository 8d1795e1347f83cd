import { describe, expect, it } from 'vitest';
import type { SavedResult } from '../../src/record/saved.js';
import { verify } from '../../src/record/verify/index.js';
import type { Settings } from '../../src/settings/declarations.js';
import { dot, eliminate, informationMatrix, times } from '../support/definitions.js';
import { repeat, sampler, smallMarket } from '../support/markets.js';
import { PEOPLE } from '../support/people.js';
import { csvOf, savedAuction, savedDesign, source, study } from '../support/studies.js';

const data = source(PEOPLE.csv);
const MODEL = { budget: 30, standardize: true, intercept: true };
const failures = async (result: SavedResult, sources: Parameters<typeof verify>[1]) =>
  (await verify(result, sources)).checks.filter(({ passed }) => !passed);

it('gives the standard errors of least squares, in natural units, when the prior is vague', async () => {
  const settings = { ...MODEL, kappa: 4e9, sigma: 2 };
  const target = source('age,income,site\n50,30000,south\n', 'target.csv');
  const errorsOf = ({ selected }: SavedResult, ...contrasts: number[][]) => {
    const vectors = selected
      .map(({ row }) => PEOPLE.rows[row - 1])
      .map(({ age, income, site }) => [
        age,
        income,
        ...['east', 'north', 'south'].map((s) => Number(s === site)),
      ]);
    const { inverse } = eliminate(
      informationMatrix(
        vectors,
        vectors.map(() => 1),
        1e9,
      ),
    );
    const variances = contrasts.map((vector) => 1e9 * dot(vector, times(inverse, vector)));
    return 2 * Math.sqrt(variances.reduce((a, b) => a + b) / contrasts.length);
  };

  const one = (await savedDesign({ data }, { ...settings, focus: ['Income'] })).result;
  expect(Number(one.variance?.standardError) / errorsOf(one, [0, 1, 0, 0, 0])).toBeCloseTo(1, 5);

  const two = (await savedDesign({ data }, { ...settings, focus: ['age', 'site'] })).result;
  const [age, site] = two.variance?.effects ?? [];
  expect(age.standardError / errorsOf(two, [1, 0, 0, 0, 0])).toBeCloseTo(1, 5);
  expect(
    site.standardError / errorsOf(two, [0, 0, 1, -1, 0], [0, 0, 1, 0, -1], [0, 0, 0, 1, -1]),
  ).toBeCloseTo(1, 5);

  const row = (await savedDesign({ data, target }, settings)).result;
  expect(Number(row.variance?.standardError) / errorsOf(row, [50, 30000, 0, 0, 1])).toBeCloseTo(
    1,
    5,
  );
});

it('finds a focus among terms, tick boxes and names with commas', async () => {
  const csv = 'id,"size, cm",pets,age,cost\na,1,Cat;Dog,3,1\nb,2,Dog,4,1\nc,4,Cat,9,1\n';
  const focus = ['size', 'cm', 'pets', 'age^2', '(intercept)'];
  const { targets } = await study(csv, {
    focus,
    split: ['pets'],
    terms: ['age ^ 2'],
    intercept: true,
  });
  expect(targets?.effects?.map(({ name }) => name)).toEqual([
    'size, cm',
    'pets=Cat',
    'pets=Dog',
    'age ^ 2',
    '(intercept)',
  ]);
  await expect(study(PEOPLE.csv, { focus: ['ward'] })).rejects.toThrow(/same for everyone/);
});

it('verifies honest results, for mu from 1e-12 to 1e12', async () => {
  for (const [seed, market] of repeat(42, smallMarket).entries()) {
    const random = sampler(seed);
    const rows = (count: number) =>
      source(
        csvOf({
          ...market,
          features: random.matrix(count, market.features[0].length),
          bids: repeat(count, () => 1),
        }).replaceAll('\np', '\nq'),
      );
    const sources = {
      data: source(csvOf(market)),
      target: rows(1 + (seed % 3) * 4),
      ...(seed % 4 === 0 && { have: rows(2) }),
    };
    const settings = {
      budget: market.budget,
      mu: [1e-12, 1e-3, 1, 100, 1e6, 1e9, 1e12][seed % 7],
      robust: seed % 5 === 0,
    };
    for (const { result } of [
      await savedAuction(sources, { ...settings, mechanism: 'clock' }),
      await savedDesign(sources, { ...settings, repeats: 1 + (seed % 2) }),
      await savedDesign(sources, { ...settings, exact: true }),
    ]) {
      expect(await failures(result, sources), `seed ${seed}`).toEqual([]);
    }
  }
});

describe('a forged variance', async () => {
  const settings: Settings = { ...MODEL, mu: 50, focus: ['age', 'site'] };
  const { result } = await savedDesign({ data }, settings);
  const variance = result.variance as NonNullable<SavedResult['variance']>;
  const raised = (variance.left + variance.lowerBound) / 2;
  const claim = { lowerBound: raised, leastStandardError: Math.sqrt(raised) };

  it.each<[string, Partial<SavedResult>]>([
    ['none', { variance: undefined }],
    ['left', { variance: { ...variance, left: raised } }],
    ['before', { variance: { ...variance, before: 2 * variance.before } }],
    ['standardError', { variance: { ...variance, standardError: Math.sqrt(raised) } }],
    [
      'an effect',
      {
        variance: {
          ...variance,
          effects: variance.effects?.map((effect) => ({ ...effect, standardError: 0.01 })),
        },
      },
    ],
    ['lowerBound', { variance: { ...variance, ...claim } }],
    ['weights', { variance: { ...variance, weights: variance.weights.slice(1) } }],
    ['a search', { variance: { ...variance, ...claim, method: 'search' } }],
    ['optimal', { optimal: true }],
    ['another focus', { settings: { ...result.settings, focus: ['age', 'income'] } }],
    ['no focus', { settings: { ...result.settings, focus: undefined } }],
  ])('is caught: %s', async (_, change) => {
    expect(await failures({ ...result, ...change }, { data })).toContainEqual(
      expect.objectContaining({ name: 'variance' }),
    );
  });
});
