// The comparison with a going rate, against the definition of the variance and against simple cases.

import { inv } from 'mathjs';
import { expect, it } from 'vitest';
import { vectorAt } from '../../src/math/pool.js';
import { Yardstick } from '../../src/plan/yardstick.js';
import { withoutWeights } from '../../src/regression/sample.js';
import type { Settings } from '../../src/settings/declarations.js';
import { dot, type Matrix, times, total } from '../support/definitions.js';
import { repeat, sampler } from '../support/markets.js';
import { planFor, reportOn, runUnder } from '../support/plans.js';
import { readStudy, tableOf } from '../support/studies.js';

const random = sampler(5);
const PEOPLE = repeat(500, (k) => ({
  id: `p${k}`,
  age: random.whole(18, 80),
  dose: Number(random.normal().toFixed(2)),
  site: random.choose(['a', 'a', 'b', 'c']),
}));
const data = tableOf(PEOPLE);
const mean = (values: number[]) => total(values) / values.length;

/** The covariance of (β, a), where β has the prior variance μ and the intercept a has no prior. */
function covarianceAfter(rows: Matrix, mu: number): Matrix {
  const size = rows[0].length;
  const precision = repeat(size, (r) =>
    repeat(size, (c) => total(rows.map((x) => x[r] * x[c])) + Number(r === c && r < size - 1) / mu),
  );
  return inv(precision);
}

function meanVariance(covariance: Matrix, targets: Matrix): number {
  return mean(targets.map((target) => dot(target, times(covariance, target))));
}

it.each(['panel', 'focus', 'target', 'have'])('measures the variance for a %s', async (use) => {
  const bidders = PEOPLE.slice(0, 60).map((person) => ({ ...person, bid: 1 }));
  const others = PEOPLE.slice(60, 70);
  const study = await readStudy(
    {
      data: tableOf(bidders),
      ...(['target', 'have'].includes(use) && { [use]: tableOf(others, 'others.csv') }),
    },
    { robust: true, mu: 3, features: ['dose', 'age'], ...(use === 'focus' && { focus: ['age'] }) },
  );
  const { scale, mu } = study.model;
  const vectorOf = ({ age, dose }: (typeof PEOPLE)[number]) => [age / scale, dose / scale, 1];
  const answered = repeat(15, (k) => 3 * k);
  const sample = [...answered.map((k) => PEOPLE[k]), ...(use === 'have' ? others : [])];
  const targets =
    use === 'focus' ? [[1 / scale, 0, 0]] : (use === 'target' ? others : bidders).map(vectorOf);
  const expected = meanVariance(covarianceAfter(sample.map(vectorOf), mu), targets);
  expect(new Yardstick(study).varianceAfter(answered) / expected).toBeCloseTo(1, 3);
});

it('forecasts the budget at which simulated going rates are as precise as real auctions', async () => {
  const plan = await planFor({ data }, { budget: 120 }, 3, { bidRate: 0.8, answerRate: 0.9 });
  const { equalBudget } = plan.forecast?.budgets[1].goingRate ?? {};
  const everyone = tableOf(PEOPLE.map(({ id }) => ({ id, bid: 1 })));
  const { study } = await runUnder(plan, { data, bids: everyone });
  const { vectors } = withoutWeights(study.vectors, study.weights);
  const rows = PEOPLE.map((_, row) => [...vectorAt(vectors, study.rows.indexOf(row)), 1]);
  const variances = { auction: [] as number[], goingRate: [] as number[] };
  for (let seed = 0; seed < 20; seed++) {
    const { uniform, normal } = sampler(200 + seed);
    const bids = PEOPLE.map(({ id }, row) => ({ id, row, bid: 3 * Math.exp(0.6 * normal()) }));
    const bidding = bids.filter(() => uniform() < 0.8);
    const varianceAfter = (bought: number[]) => {
      const answers = bought.filter(() => uniform() < 0.9).map((row) => rows[row]);
      return meanVariance(covarianceAfter(answers, study.model.mu), rows);
    };
    const { result } = await runUnder(plan, { data, bids: tableOf(bidding) });
    variances.auction.push(varianceAfter(result.selected.map(({ row }) => row - 1)));
    const taken = bidding.filter(({ bid }) => bid <= 3).slice(0, (equalBudget ?? NaN) / 3);
    variances.goingRate.push(varianceAfter(taken.map(({ row }) => row)));
  }
  expect(equalBudget).toBeGreaterThan(150);
  expect(Math.abs(mean(variances.goingRate) / mean(variances.auction) - 1)).toBeLessThan(0.07);
});

it.each<[Settings, number, number]>([
  [{}, 3, 40],
  [{ minPayment: 4 }, 4, 30],
  [{ maxPayment: 2.5 }, 2.5, 48],
  [{ feePercent: 25, feeEach: 0.25 }, 3, 30],
])('with %o, offers %d and buys %d people', async (given, rate, people) => {
  const plan = await planFor({ data }, { budget: 120, ...given }, 3);
  expect(plan.forecast?.budgets[1].goingRate).toMatchObject({ rate, people });
});

it('says what asking may cost, in all and for each person', async () => {
  const plan = await planFor({ data }, { budget: 120 }, 3);
  const { goingRate, chosenList } = plan.forecast?.budgets[1] ?? {};
  expect(chosenList?.equalBudget).toBeLessThan(goingRate?.equalBudget ?? NaN);
  const limit = (chosenList?.equalBudget ?? NaN) - 120;
  const [inAll, each] = [limit, limit / 500].map((amount) => Number(amount.toPrecision(2)));
  expect(reportOn(plan)).toContain(
    `Plan ${plan.code} The auction is worth it if asking for bids costs less than about ${inAll} in all, or ${each} for each of the 500 people`,
  );
  expect(plan.forecast?.best).toBeNull();
});

it('has no equal budget if the auction buys more people than would accept the rate', async () => {
  const plan = await planFor({ data }, { budget: 2000 }, 3);
  const { goingRate, chosenList, people } = plan.forecast?.budgets[1] ?? {};
  expect(people).toBeGreaterThan(300);
  expect(Math.abs((goingRate?.people ?? NaN) - 250)).toBeLessThan(15);
  expect([goingRate?.equalBudget, chosenList?.equalBudget]).toEqual([null, null]);
  expect(reportOn(plan)).toContain('than paying everyone who would accept 3.00');
});

it('says at the top that a chosen list beats an auction which pays one person', async () => {
  const plan = await planFor({ data }, { budget: 30, mechanism: 'proportional-share' }, 3);
  expect(plan.forecast?.budgets[1].people).toBe(1);
  expect(reportOn(plan)).toMatch(
    /^Plan \w+ A chosen list is the better buy.* offer 3\.00 .* until 10 people/,
  );
  const { count = NaN } = plan.forecast?.budgets[1].chosenList ?? {};
  // Half of those who are offered the median accept it, and the list is three times as long as that needs.
  expect(Math.abs(count - 60)).toBeLessThan(5);
  expect(reportOn(plan)).toContain(`bfm design 'my panel.csv' --plan plan.json --invite `);
});
