// The forecast for a focus, against whole simulated studies: bids, auction, answers and fit.

import { expect, it } from 'vitest';
import { stack, vectorAt } from '../../src/math/pool.js';
import { testEffects } from '../../src/regression/effects.js';
import { withoutWeights } from '../../src/regression/sample.js';
import type { Settings } from '../../src/settings/declarations.js';
import { total } from '../support/definitions.js';
import { repeat, sampler } from '../support/markets.js';
import { planFor, reportOn, runUnder } from '../support/plans.js';
import { tableOf } from '../support/studies.js';

const mean = (values: number[]) => total(values) / values.length;

const random = sampler(2);
const PEOPLE = repeat(400, (k) => ({
  id: `p${k}`,
  age: random.whole(18, 80),
  dose: Number((10 * random.normal()).toFixed(1)),
  site: random.choose(['a', 'a', 'b', 'c']),
  shifts: random.choose(['no', 'no', 'no', 'yes']),
}));
const data = tableOf(PEOPLE);
const RATES = { bidRate: 0.5, answerRate: 0.8 };

it.each(['dose', 'shifts'] as const)(
  'forecasts the interval and the power for %s, when half bid and a fifth do not answer',
  async (focus) => {
    const plan = await planFor({ data }, { budget: 200, focus: [focus], sigma: 2 }, Math.E, RATES);
    const [forecast] = plan.forecast?.budgets[1].effects ?? [];
    const meanAt = (row: number) =>
      (forecast.smallestEffect ?? NaN) *
      (focus === 'dose' ? PEOPLE[row].dose : Number(PEOPLE[row].shifts === 'yes'));
    const [effects, counts] = [[], []] as [ReturnType<typeof testEffects>, number[]];
    for (let seed = 0; seed < 30; seed++) {
      const { uniform, normal, bid } = sampler(100 + seed);
      const bids = PEOPLE.filter(() => uniform() < 0.5).map(({ id }) => ({ id, bid: bid() }));
      const { study, result } = await runUnder(plan, { data, bids: tableOf(bids) });
      for (let trial = 0; trial < 30; trial++) {
        const rows = result.selected.filter(() => uniform() < 0.8).map(({ row }) => row - 1);
        const places = rows.map((row) => study.rows.indexOf(row));
        const sample = {
          ...withoutWeights(
            stack(places.map((place) => vectorAt(study.vectors, place))),
            Float64Array.from(places, (place) => study.weights?.[place] ?? NaN),
          ),
          outcomes: Float64Array.from(rows, (row) => meanAt(row) + 2 * normal()),
        };
        effects.push(...testEffects(sample, { legend: study.encoding, columns: [focus] }));
        counts.push(rows.length);
      }
    }
    const tested = effects.filter((effect) => effect.reason === undefined);
    expect(tested).toHaveLength(900);
    const halfWidth = mean(tested.map(({ lower, upper }) => (upper - lower) / 2));
    const power = mean(tested.map(({ pValue }) => Number(pValue < 0.05)));
    expect(Math.abs((forecast.halfWidth ?? NaN) / halfWidth - 1)).toBeLessThan(0.15);
    expect(Math.abs(power - 0.8)).toBeLessThanOrEqual(0.05);
    expect(Math.abs((plan.forecast?.budgets[1].answers ?? NaN) / mean(counts) - 1)).toBeLessThan(
      0.1,
    );
  },
);

it('gives a focus no number if too few would answer', async () => {
  const plan = await planFor({ data }, { budget: 200, focus: ['dose'] }, 3, { bidRate: 0.005 });
  expect(plan.forecast?.budgets[1].effects).toEqual([
    { name: 'dose', halfWidth: null, smallestEffect: null },
  ]);
});

it('assumes that the features explain nothing, unless the user gives a prior', async () => {
  const forecastWith = async (given: Settings) => {
    const plan = await planFor({ data }, { budget: 200, focus: ['dose'], ...given }, 3);
    const { people, effects } = plan.forecast?.budgets[1] ?? {};
    const text = reportOn(plan);
    return { mu: plan.mu, r2: plan.forecast?.r2, people, width: effects?.[0].halfWidth, text };
  };
  const plain = await forecastWith({});
  const hopeful = await forecastWith({ r2: 0.5 });
  expect(plain).toMatchObject({ r2: 0, mu: hopeful.mu, people: hopeful.people });
  expect((plain.width ?? NaN) / (hopeful.width ?? NaN)).toBeCloseTo(Math.SQRT2, 1);
  expect(plain.text).toContain('the features explain nothing');
  expect(hopeful.text).toContain('the features explain 50%');

  expect((await forecastWith({ mu: plain.mu ?? NaN })).r2).toBeCloseTo(0.5, 9);
  const known = await forecastWith({ sigma: 1 });
  expect(known).toMatchObject({ r2: null, width: plain.width });
  expect(known.text).toContain('a standard deviation of 1');
});
