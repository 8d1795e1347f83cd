import { expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { fisherExactP } from '../../src/math/fisher-exact.js';
import { countArms, dropoutWarnings } from '../../src/regression/arms.js';
import { repeat, sampler } from '../support/markets.js';

// Each row is a 2 × 2 table, and its p-value from R's fisher.test.
it.each([
  [8, 12, 40, 0, 9.00197976e-8],
  [3, 1, 1, 3, 0.4857142857],
  [10, 0, 10, 0, 1],
  [5, 9, 30, 11, 0.02233183391],
  [2400, 600, 2310, 690, 0.005148871548],
])("gives Fisher's p for %i and %i against %i and %i", (yes, no, otherYes, otherNo, expected) => {
  const group = { size: yes + no, successes: yes };
  const all = { size: yes + no + otherYes + otherNo, successes: yes + otherYes };
  expect(fisherExactP(group, all) / expected).toBeCloseTo(1, 7);
});

/** The share of 1,000 studies that are warned. `armCounts` has the number of arms of each treatment. */
function warnedShare(people: number, armCounts: number[], answerRate: (arm: number) => number) {
  const { whole, uniform } = sampler(people);
  const warned = repeat(1000, () => {
    const assigned = armCounts.map((count) => repeat(people, () => whole(0, count - 1)));
    const outcomes = assigned[0].map((arm) => (uniform() < answerRate(arm) ? 1 : NaN));
    const counts = assigned.flatMap((arms, k) =>
      countArms({ name: `t${k}`, arms: arms.map(String) }, outcomes),
    );
    return dropoutWarnings(counts).length > 0;
  });
  return warned.filter(Boolean).length / warned.length;
}

it.each([
  [20, [2], 0.7],
  [60, [3], 0.8],
  [400, [2], 0.5],
  [300, [6], 0.9],
  [200, [2, 2, 3], 0.7],
])('seldom warns a study of %i people in %j arms who leave at random', (people, arms, rate) => {
  expect(warnedShare(people, arms, () => rate)).toBeLessThanOrEqual(0.06);
});

it('warns most studies in which one arm loses 40% and the others 10%', () => {
  expect(warnedShare(150, [3], (arm) => (arm === 0 ? 0.6 : 0.9))).toBeGreaterThan(0.9);
});

it("counts the arms of the library's fit, and warns as the command does", () => {
  const { normal } = sampler(1);
  const treatment = repeat(60, (k) => ['control', 'drug', 'placebo'][k % 3]);
  const isLost = (k: number) => k % 3 === 0 || (k % 3 === 1 && k < 36);
  const { arms, warnings } = fit({
    features: repeat(60, () => [normal()]),
    outcomes: repeat(60, (k) => (isLost(k) ? null : normal())),
    treatment,
  });
  expect(arms?.map(({ assigned, answered }) => `${answered}/${assigned}`)).toEqual([
    '0/20',
    '8/20',
    '20/20',
  ]);
  expect(warnings?.join()).toMatch(/Nobody in the arm "control".*8 of 20 answered in "drug"/);
});
