// Mean slopes, held to their definition: nudge a column for everybody, and see how the fit moves.

import { describe, expect, it } from 'vitest';
import { fitReport } from '../../src/output/fit-report.js';
import { drawReport } from '../../src/output/terminal.js';
import { testEffects } from '../../src/regression/effects.js';
import { withoutWeights } from '../../src/regression/sample.js';
import type { Settings } from '../../src/settings/declarations.js';
import { columnsInTerms } from '../../src/study/mean-slopes.js';
import { dot, eliminate, times, total } from '../support/definitions.js';
import { linesOf, studyOf } from '../support/fits.js';
import { repeat, sampler } from '../support/markets.js';
import { planFor, reportOn } from '../support/plans.js';
import { source } from '../support/studies.js';

const random = sampler(5);
const PEOPLE = repeat(80, (k) => ({
  id: `p${k}`,
  age: random.whole(18, 45) + random.whole(0, 35),
  dose: random.whole(1, 3),
  income: Math.round(30 * Math.exp(0.5 * random.normal())),
  noise: random.normal(),
}));
type Person = (typeof PEOPLE)[number];
type Column = 'age' | 'dose' | 'income';
/** A person's row of the regression, without the intercept. */
type Design = (person: Person) => number[];

const mean = (values: number[]) => total(values) / values.length;
const outcomeOf = ({ age, dose, income, noise }: Person) =>
  0.002 * (age - 35) ** 2 + 0.01 * age * dose + Math.log(1 + income) + noise * (age / 50);
const panelOf = (people: readonly Person[]) =>
  linesOf(
    'id,age,dose,income,bid',
    people.map(({ id, age, dose, income }) => [id, age, dose, income, 1]),
  );
/** The young do not answer, so the panel's means are not those of the answers. */
const ANSWERED = PEOPLE.filter(({ age }) => age > 32);
const ANSWERS = linesOf(
  'id,y',
  ANSWERED.map((person) => [person.id, outcomeOf(person)]),
);

/** How the design's rows differ, on average, between two versions of each person. */
function meanChange(design: Design, people: Person[], from: Design, scale = 1): number[] {
  return design(people[0]).map((_, c) =>
    mean(people.map((person) => (design(person)[c] - from(person)[c]) / scale)),
  );
}

function nudged(design: Design, column: Column, people = PEOPLE): number[] {
  const step = 1e-5;
  const by = (change: number) => (person: Person) =>
    design({ ...person, [column]: person[column] + change });
  return meanChange(by(step), people, by(-step), 2 * step);
}

/** Weighted least squares and HC2, from the normal equations. */
function byDefinition(design: Design, change: number[], people = ANSWERED, weights?: number[]) {
  const roots = people.map((_, k) => Math.sqrt(weights?.[k] ?? 1));
  const rows = people.map((person, k) => [...design(person), 1].map((x) => x * roots[k]));
  const outcomes = people.map((person, k) => outcomeOf(person) * roots[k]);
  const columns = rows[0].map((_, c) => rows.map((row) => row[c]));
  const { inverse } = eliminate(columns.map((one) => times(columns, one)));
  const beta = times(inverse, times(columns, outcomes));
  const pulls = times(rows, times(inverse, [...change, 0]));
  const variances = rows.map(
    (row, k) =>
      (pulls[k] * (outcomes[k] - dot(row, beta))) ** 2 / (1 - dot(row, times(inverse, row))),
  );
  return {
    estimate: expect.closeTo(dot(beta, [...change, 0]), 7),
    standardError: expect.closeTo(Math.sqrt(total(variances)), 7),
  };
}

async function fitWith(settings: Settings, column: string, people = PEOPLE) {
  return (await studyOf(panelOf(people), settings))(ANSWERS, { effect: [column], mu: 1e12 });
}

const plus =
  (term: (person: Person) => number): Design =>
  (person) => [person.age, person.dose, person.income, term(person)];

describe.each([
  ['a square', 'age^2', 'age', plus(({ age }) => age * age)],
  ['an interaction', 'age*dose', 'dose', plus(({ age, dose }) => age * dose)],
  ['a logarithm', 'log(income)', 'income', plus(({ income }) => Math.log(income))],
] as const)('the mean slope beside %s', (_, term, column, design) => {
  it.each([{}, { standardize: true }, { standardize: true, robust: true }, { robust: true }])(
    'is that of the definition under %j',
    async (settings) => {
      const { effects, study } = await fitWith({ ...settings, terms: [term] }, column);
      const weights = ANSWERED.map((person) => study.weights?.[PEOPLE.indexOf(person)] ?? 1);
      expect(effects).toMatchObject([
        { name: column, ...byDefinition(design, nudged(design, column), ANSWERED, weights) },
      ]);
    },
  );
});

it.each<[string, (person: Person) => number]>([
  ['Age * age * DOSE / income', ({ age, dose, income }) => (age * age * dose) / income],
  ['max(age - 50, 0)', ({ age }) => Math.max(age - 50, 0)],
  ['min(age, income)', ({ age, income }) => Math.min(age, income)],
  ['abs(age - 50)', ({ age }) => Math.abs(age - 50)],
  ['cbrt(age - 50.5)', ({ age }) => Math.cbrt(age - 50.5)],
  [
    'log2(age) + log1p(age) * log10(age)',
    ({ age }) => Math.log2(age) + Math.log1p(age) * Math.log10(age),
  ],
  ['tanh(tanh((age - 50) / 9))', ({ age }) => Math.tanh(Math.tanh((age - 50) / 9))],
  [
    'sin(pi * age / 40) * e^(-age / 50)',
    ({ age }) => Math.sin((Math.PI * age) / 40) * Math.exp(-age / 50),
  ],
  ['sqrt(age) * floor(income / 10)', ({ age, income }) => Math.sqrt(age) * Math.floor(income / 10)],
  ['(age / 50)^dose', ({ age, dose }) => (age / 50) ** dose],
])('differentiates %s', async (term, valueOf) => {
  const design = plus(valueOf);
  expect(PEOPLE.map(({ age }) => age)).toContain(50);
  expect((await fitWith({ terms: [term] }, 'age')).effects).toMatchObject([
    byDefinition(design, nudged(design, 'age')),
  ]);
});

it('gives an effect to a column that is in terms alone', async () => {
  const design: Design = ({ age, income }) => [age, Math.log(income), age * income];
  const settings = { features: ['age'], terms: ['log(income)', 'age*income'] };
  expect((await fitWith(settings, 'Income')).effects).toMatchObject([
    { name: 'income', ...byDefinition(design, nudged(design, 'income')) },
  ]);
});

it('compares the levels of a category that enters a term over the whole panel', async () => {
  const design: Design = ({ age, dose }) => [
    age,
    Number(dose === 2),
    Number(dose === 3),
    age * dose,
  ];
  const at = (dose: number) => (person: Person) => design({ ...person, dose });
  const settings = { features: ['age'], categorical: ['dose'], terms: ['age*dose'] };
  const fitTo = await studyOf(panelOf(PEOPLE), { ...settings, standardize: true });
  const { effects } = await fitTo(ANSWERS, { effect: ['dose'], reference: ['dose=1'] });
  expect(effects).toMatchObject(
    [2, 3].map((dose) => ({
      name: `dose=${dose} vs 1`,
      ...byDefinition(design, meanChange(at(dose), PEOPLE, at(1))),
    })),
  );
});

it('fits the rows of --have, but averages over the panel alone', async () => {
  const design = plus(({ age }) => age * age);
  const later = PEOPLE.slice(30);
  const fitTo = await studyOf(panelOf(later), { terms: ['age^2'] }, panelOf(PEOPLE.slice(0, 30)));
  expect((await fitTo(ANSWERS, { effect: ['age'] })).effects).toMatchObject([
    byDefinition(design, nudged(design, 'age', later)),
  ]);
});

it('says that it leaves out a term with no derivative', async () => {
  const design: Design = ({ age }) => [age, age * age, Math.floor(age / 10)];
  const terms = ['age^2', 'floor(age/10)'];
  expect((await fitWith({ features: ['age'], terms }, 'age')).effects).toMatchObject([
    {
      ...byDefinition(design, [1, 2 * mean(PEOPLE.map(({ age }) => age)), 0]),
      note: expect.stringContaining('leaves out whatever acts through floor(age/10)'),
    },
  ]);
  const { effects } = await fitWith({ features: ['dose'], terms: [terms[1]] }, 'age');
  expect(effects).toMatchObject([{ estimate: null, reason: expect.stringMatching(/no feature/) }]);
});

it("says so beside the ridge's figures too, where no effect is tested", async () => {
  const fitted = await (await studyOf(panelOf(PEOPLE), { terms: ['round(age/10)'] }))(ANSWERS);
  expect(drawReport(fitReport(fitted, fitted.result))).toContain(
    'age: leaves out whatever acts through round',
  );
});

it('leaves out the people at whom the slope is infinite, and says so', async () => {
  const design = plus(({ income }) => Math.sqrt(income));
  const people = PEOPLE.map((one) => (ANSWERED.includes(one) ? one : { ...one, income: 0 }));
  expect((await fitWith({ terms: ['sqrt(income)'] }, 'income', people)).effects).toMatchObject([
    {
      ...byDefinition(design, nudged(design, 'income', ANSWERED)),
      note: expect.stringContaining(`leaves out ${PEOPLE.length - ANSWERED.length} people`),
    },
  ]);
});

it("gives the ridge's mean slope too, which is least squares' if nothing is shrunk", async () => {
  const fitted = await fitWith({ terms: ['age^2'], standardize: true }, 'age');
  expect(fitted.meanEffects).toMatchObject([
    { name: 'age', estimate: expect.closeTo(fitted.effects[0].estimate ?? NaN, 7) },
  ]);
  expect(await fitWith({}, 'age')).not.toHaveProperty('meanEffects');
});

it('covers the true mean slope of a bend 93% to 97% of the time', async () => {
  const truthOf = ({ age }: Person) => 0.002 * (age - 35) ** 2;
  const slope = mean(PEOPLE.map(({ age }) => 0.004 * (age - 35)));
  const { study } = await fitWith({ features: ['age'], terms: ['age^2'], robust: true }, 'age');
  const rows = withoutWeights(study.vectors, study.weights);
  const wanted = { legend: study.encoding, columns: ['age'], inTerms: columnsInTerms(study) };
  const { normal } = sampler(6);
  let covered = 0;
  for (let trial = 0; trial < 1500; trial++) {
    const outcomes = Float64Array.from(PEOPLE, (person) => truthOf(person) + normal());
    const [{ lower, upper }] = testEffects({ ...rows, outcomes }, wanted);
    covered += Number(lower !== null && lower < slope && slope < upper) / 1500;
  }
  expect(covered).toBeGreaterThanOrEqual(0.93);
  expect(covered).toBeLessThanOrEqual(0.97);
});

it('is what a plan forecasts the interval of', async () => {
  const settings = { budget: 1e5, mechanism: 'uniform-price', robust: false, sigma: 2 } as const;
  const model = { features: ['age'], terms: ['age^2'], focus: ['age'], kappa: 1e9 };
  const plan = await planFor({ data: source(panelOf(PEOPLE)) }, { ...settings, ...model }, 1);
  const outlook = plan.forecast?.budgets[1];
  const design: Design = ({ age }) => [age, age * age];
  const columns = [0, 1, 2].map((c) => PEOPLE.map((person) => [...design(person), 1][c]));
  const { inverse } = eliminate(columns.map((one) => times(columns, one)));
  const change = [...nudged(design, 'age'), 0];
  const error = 2 * Math.sqrt(dot(change, times(inverse, change)));
  expect(outlook?.people).toBe(PEOPLE.length);
  // The ridge's interval is normal. The test's uses t, which is a little wider.
  expect((outlook?.meanEffects?.[0].halfWidth ?? NaN) / error).toBeCloseTo(1.96, 1);
  expect((outlook?.effects[0].halfWidth ?? NaN) / error).toBeCloseTo(2, 1);
  const report = reportOn(plan);
  expect(report).toMatch(/smallest effect of age [^]*age: the mean slope over the panel/);
});

describe('after --missing mean', () => {
  const gappy = panelOf(PEOPLE).replace(/^(p\d*0,\d+,\d),\d+/gm, '$1,');

  it('warns when an effect is tested on answers with a gap, and only then', async () => {
    const fitTo = await studyOf(gappy, { missing: 'mean' });
    const warningsOf = async (answers: string, effect?: string[]) =>
      (await fitTo(answers, { effect })).warnings.join();
    expect(await warningsOf(ANSWERS, ['age'])).toMatch(/--missing mean filled gaps in "income"/);
    expect(await warningsOf(ANSWERS)).not.toContain('--missing mean');
    const complete = ANSWERS.replace(/\np\d*0,.*/g, '');
    expect(await warningsOf(complete, ['age'])).not.toContain('--missing mean');
  });

  it('averages a slope over the people who have a value', async () => {
    const fitTo = await studyOf(gappy, { missing: 'mean', terms: ['age*income'] });
    const { effects } = await fitTo(ANSWERS, { effect: ['age'] });
    const known = PEOPLE.filter(({ id }) => !id.endsWith('0'));
    const income = mean(known.map((one) => one.income));
    const product = mean(known.map((one) => one.age * one.income));
    const design: Design = (one) =>
      known.includes(one)
        ? [one.age, one.dose, one.income, one.age * one.income]
        : [one.age, one.dose, income, product];
    expect(effects).toMatchObject([byDefinition(design, [1, 0, 0, income])]);
  });
});
