// A ranking for a focus: its products by their definition, and the sample that it leads to.

import { lusolve, multiply, transpose } from 'mathjs';
import { expect, it } from 'vitest';
import { mean, stack, vectorAt } from '../../src/math/pool.js';
import { productsOf } from '../../src/model/products.js';
import { rankingOf } from '../../src/record/ranking.js';
import { biddersOf } from '../../src/record/saved.js';
import type { Settings } from '../../src/settings/declarations.js';
import { repeat, sampler } from '../support/markets.js';
import { planFor, runUnder } from '../support/plans.js';
import { tableOf } from '../support/studies.js';

const random = sampler(34);
const PEOPLE = repeat(1200, (k) => ({
  id: `p${k}`,
  age: random.whole(18, 80),
  sex: random.choose(['f', 'm']),
  married: random.choose(['no', 'yes', 'yes']),
  born: random.choose(['here', 'here', 'here', 'abroad']),
  site: random.choose(['a', 'a', 'b', 'c']),
  town: `t${random.whole(1, 50)}`,
}));
const FEATURES = ['age', 'sex', 'married', 'born', 'site'];

async function topUnder(schema: 4 | 5, given: Settings, count: number, earlier = 0) {
  const data = tableOf(PEOPLE);
  const have = earlier > 0 && { have: tableOf(PEOPLE.slice(0, earlier), 'have.csv') };
  const plan = await planFor({ data, ...have }, { budget: 9, features: FEATURES, ...given });
  const bids = tableOf(PEOPLE.map(({ id }) => ({ id, bid: 1 })));
  const files = have ? { have: 'have.csv' } : {};
  // With no lottery the order does not hang on the plan's code, which the schema would change.
  const older = { ...plan, schema, lottery: undefined };
  const { study } = await runUnder(older, { data, bids, ...have }, files);
  const ranked = rankingOf(study, biddersOf(study).pool).top(count);
  return ranked.map((person) => PEOPLE[study.rows[person]]);
}

/** The widest gap between a level's share of these people and of the panel. */
function widestGap(sample: typeof PEOPLE): number {
  const levels = [
    ['married', 'yes'],
    ['born', 'here'],
    ['site', 'a'],
    ['site', 'b'],
  ] as const;
  const gaps = levels.map(([name, level]) => {
    const shareIn = (people: typeof PEOPLE) => mean(people.map((one) => +(one[name] === level)));
    return Math.abs(shareIn(sample) - shareIn(PEOPLE));
  });
  return Math.max(...gaps);
}

it('leaves each product as its residual from the columns', () => {
  const rows = sampler(1)
    .matrix(40, 3)
    .map(([a, b, c]) => [5 + 2 * a, Number(b > 0), c + a, 7]);
  const columns = [0, 1, 2, 3].map((position) => ({ position, isInFocus: position === 0 }));
  const products = productsOf(stack(rows), columns);
  const standard = transpose(rows)
    .slice(0, 3)
    .map((values) => values.map((value) => value - mean(values)))
    .map((gaps) => gaps.map((gap) => gap / Math.sqrt(mean(gaps.map((own) => own * own)))));
  const inputs = [...standard, rows.map(() => 1)];
  const firstResiduals = standard.map((column) => {
    const product = column.map((value, row) => value * standard[0][row]);
    const slopes = lusolve(multiply(inputs, transpose(inputs)), multiply(inputs, product)).flat();
    return product[0] - inputs.reduce((fit, input, k) => fit + Number(slopes[k]) * input[0], 0);
  });
  const inOrder = (values: Iterable<number>) => [...values].sort((a, b) => a - b);
  expect(inOrder(vectorAt(products, 0))).toEqual(
    inOrder(firstResiduals).map((value) => expect.closeTo(value, 4)),
  );
});

it.each([0, 20])('lists people like the panel, with %d measured before', async (earlier) => {
  const top = await topUnder(5, { focus: ['sex'] }, 80, earlier);
  expect(widestGap(top)).toBeLessThan(0.1);
  expect(Math.abs(top.filter(({ sex }) => sex === 'f').length - 40)).toBeLessThan(6);
});

it('keeps the order of a plan of schema 4, whose people are all alike', async () => {
  const top = await topUnder(4, { focus: ['sex'] }, 80);
  expect(top.filter(({ born }) => born === 'abroad')).toEqual([]);
});

it('still mixes people when the focus has too many levels for all its products', async () => {
  const top = await topUnder(5, { features: [...FEATURES, 'town'], focus: ['town'] }, 200);
  expect(new Set(top.map(({ town }) => town)).size).toBe(50);
  expect(widestGap(top)).toBeLessThan(0.25);
});

it.each([{}, { focus: ['(intercept)'] }])('ranks as before with %o', async (given) => {
  expect(await topUnder(5, given, 50)).toEqual(await topUnder(4, given, 50));
});
