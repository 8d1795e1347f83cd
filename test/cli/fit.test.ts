// The command, held to the library's fit, which test/regression holds to independent arithmetic.

import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { describe, expect, it } from 'vitest';
import type { Fit } from '../../src/followup/fit-answers.js';
import { type Estimates, fit, type FitInput } from '../../src/index.js';
import { axis, repeat, sampler } from '../support/markets.js';
import { bfm, scratchFolder } from '../support/process.js';

const { path, write } = scratchFolder();
const random = sampler(21);
const LEVELS = ['<b>nights', 'days', 'shifts'];
const PEOPLE = repeat(90, (k) => {
  const [age, work] = [random.whole(20, 70), random.choose([0, 1, 1, 1, 2])];
  const pressure = 110 + 0.3 * age + 6 * Number(work === 2) + 3 * random.normal();
  return { id: `p${k}`, age, work, bid: random.bid(), pressure };
});
const csv = (rows: (string | number)[][]) => rows.map((row) => row.join(',')).join('\n');
const data = write(
  'data.csv',
  csv([['id', 'age', 'work', 'bid'], ...PEOPLE.map((p) => [p.id, p.age, LEVELS[p.work], p.bid])]),
);

function study(name: string, flags: string[]) {
  const result = join(path, `${name}.json`);
  const run = bfm(['run', data, '--budget', '120', '--mechanism', 'clock', '--json', ...flags]);
  write(`${name}.json`, run.stdout);
  const won = new Set(JSON.parse(run.stdout).selected.map(({ id }: { id: string }) => id));
  const winners = PEOPLE.filter(({ id }) => won.has(id));
  const outcomes = write(
    `${name}.csv`,
    csv([
      ['id', 'pressure', 'high', 'coded'],
      ...winners.map(({ id, pressure }) => [
        id,
        pressure,
        pressure > 124 ? 'Yes' : 'no',
        Number(pressure > 124),
      ]),
    ]),
  );
  const fitWith = (outcome: string, ...more: string[]) =>
    bfm(['fit', result, data, outcomes, '--outcome', outcome, ...more]);
  const features = PEOPLE.map(({ age, work }) => [age, ...axis(3, work)]);
  return {
    fitWith,
    json: (outcome: string, ...more: string[]): Fit =>
      JSON.parse(fitWith(outcome, '--json', ...more).stdout),
    expected: (answer: (pressure: number) => number, options: Partial<FitInput>) =>
      fit({
        features,
        columns: ['age', { name: 'work', levels: LEVELS }],
        outcomes: PEOPLE.map(({ id, pressure }) => (won.has(id) ? answer(pressure) : null)),
        predict: features,
        ...options,
      }),
  };
}

function expectSame(actual: Estimates, expected: Estimates): void {
  const figures = ({ coefficients, contrasts, baseline, predictions = [], looR2 }: Estimates) => [
    looR2 ?? NaN,
    ...[...coefficients, ...contrasts, ...predictions].flatMap((x) => [x.estimate, x.upper]),
    ...predictions.map(({ answerUpper }) => answerUpper ?? 0),
    baseline?.upper ?? NaN,
  ];
  expect(actual.family).toBe(expected.family);
  expect(figures(actual)).toEqual(figures(expected).map((x) => expect.closeTo(x, 7)));
}

const asItIs = (pressure: number) => pressure;
const isHigh = (pressure: number) => Number(pressure > 124);

describe('after --robust', () => {
  const { fitWith, json, expected } = study('robust', ['--robust', '--r2', '0.5']);

  it('fits adaptively with the weights, or at a given penalty', () => {
    const fitted = json('pressure', '--predict', data);
    expect(fitted).toMatchObject({ muSource: 'auto', robust: true, warnings: [], advice: [] });
    expectSame(fitted, expected(asItIs, { robust: true }));
    expectSame(
      json('pressure', '--mu', '500', '--predict', data),
      expected(asItIs, { robust: true, mu: 500 }),
    );
  });

  it.each(['high', 'coded'])('fits the answers of %s by logistic regression', (outcome) => {
    expectSame(json(outcome, '--predict', data), expected(isHigh, { robust: true }));
  });

  it('compares levels with the reference that is named', () => {
    const { contrasts, coefficients, baseline } = json('pressure', '--reference', 'Work=SHIFTS');
    const [, , days, shifts, intercept] = coefficients.map(({ estimate }) => estimate);
    expect(contrasts[1]).toMatchObject({ column: 'work', level: 'days', reference: 'shifts' });
    expect(contrasts[1].estimate).toBeCloseTo(days - shifts, 9);
    expect(baseline?.estimate).toBeCloseTo(intercept + shifts, 9);
  });

  it('writes a page with both charts, in which a level stays text', () => {
    const { document } = parseHTML(fitWith('pressure', '--format', 'html').stdout);
    const charts = [...document.querySelectorAll('svg')];
    expect(charts.map((chart) => chart.querySelectorAll('circle').length)).toEqual([
      3,
      json('pressure').answers,
    ]);
    expect(document.querySelector('b')).toBeNull();
    const [sample, ridge] = document.querySelectorAll('table');
    expect(sample.textContent).toContain('work=<b>nights');
    expect(ridge.textContent).toContain('work=<b>nights vs days');
  });

  it.each([
    ['pressure', ['--family', 'logistic'], /yes and no, or 1 and 0/],
    ['pressure', ['--reference', 'work=none'], /names no level.*--reference work=days/],
    ['pressure', ['--mu', '0'], /mu must be a positive/],
    ['high', ['--sigma', '1'], /has no sigma/],
  ])('refuses %s with %j', (outcome, flags, message) => {
    expect(fitWith(outcome, ...flags)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

describe('without --robust or --r2', () => {
  const { fitWith, json, expected } = study('plain', []);

  it("keeps the auction's prior, and names --mu auto when that is clearly better", () => {
    const { stdout, stderr } = fitWith('pressure', '--json');
    expect(JSON.parse(stdout)).toMatchObject({ muSource: 'auction', mu: 1, warnings: [] });
    expect(stderr).toMatch(/leave-one-out R² is -.*Give --mu auto/);
    expectSame(json('pressure', '--mu', 'auto', '--predict', data), expected(asItIs, {}));
  });

  it('says nothing when the prior suits the answers', () => {
    const vague = study('vague', ['--standardize', '--intercept', '--mu', '1e6']);
    expect(vague.fitWith('pressure').stderr).toBe('');
  });

  it('keeps 0 and 1 linear until asked, but not yes and no', () => {
    expect(json('coded')).toMatchObject({ family: 'linear', muSource: 'auction' });
    expectSame(json('coded', '--family', 'logistic', '--predict', data), expected(isHigh, {}));
    expect(json('high').family).toBe('logistic');
  });
});
