// Under a new plan, a focus on a column that enters terms buys for the effect that `fit` tests.

import { inv, multiply } from 'mathjs';
import { expect, it } from 'vitest';
import { dot, mean, vectorAt } from '../../src/math/pool.js';
import { verify } from '../../src/record/verify/index.js';
import { repeat, sampler } from '../support/markets.js';
import { planFor, runUnder } from '../support/plans.js';
import { tableOf } from '../support/studies.js';

const random = sampler(34);
const PEOPLE = repeat(200, (k) => ({
  id: `p${k}`,
  age: random.whole(18, 80),
  dose: random.choose([1, 2, 4]),
}));
const data = tableOf(PEOPLE);
const bids = tableOf(PEOPLE.map(({ id }) => ({ id, bid: random.bid() })));
const MEAN_AGE = mean(PEOPLE.map(({ age }) => age));

it('reports the error of the mean slope, as least squares defines it', async () => {
  const given = { budget: 120, features: ['age'], terms: ['age^2'], focus: ['age'] };
  // So vague a prior leaves the variance of least squares.
  const plan = await planFor({ data }, { ...given, mu: 1e8, robust: false });
  const errorUnder = async (schema: 4 | 5, slopeAt: number) => {
    const { result } = await runUnder({ ...plan, schema }, { data, bids });
    expect((await verify(result, { data, bids }, { probes: 1 })).passed).toBe(true);
    const ages = result.selected.map(({ row }) => PEOPLE[row - 1].age);
    const sums = [0, 1, 2].map((r) =>
      [0, 1, 2].map((c) => ages.reduce((total, age) => total + age ** (r + c), 0)),
    );
    const slope = [0, 1, 2 * slopeAt];
    const variance = Number(multiply(slope, multiply(inv(sums), slope)));
    return (result.variance?.standardError ?? NaN) / Math.sqrt(variance);
  };
  expect(await errorUnder(5, MEAN_AGE)).toBeCloseTo(1, 4);
  expect(await errorUnder(4, 0)).toBeCloseTo(1, 4);
});

it('compares the levels of a category at the mean of what they are multiplied by', async () => {
  const given = { budget: 120, categorical: ['dose'], terms: ['age*dose'], focus: ['dose'] };
  const { study } = await runUnder(await planFor({ data }, given), { data, bids });
  const { targets, encoding } = study;
  const term = encoding.features.find(({ kind }) => kind === 'term');
  if (!targets || term?.kind !== 'term') throw new Error('the study lacks its focus or its term');
  // If the outcome is age × dose, the doses 1, 2 and 4 differ by 1, 2 and 3 times the mean age.
  const truth = Float64Array.of(0, 0, 0, 0, term.spread * encoding.scale, 0);
  const squares = [0, 1, 2].map((row) => dot(vectorAt(targets, row), truth) ** 2);
  expect(3 * mean(squares)).toBeCloseTo(mean([1, 4, 9]) * MEAN_AGE ** 2, 6);
});
