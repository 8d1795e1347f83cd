// Columns that could become the wrong feature in silence.

import { describe, expect, it } from 'vitest';
import { casesIn } from '../support/cases.js';
import { planFor, planWithoutPanel, runUnder } from '../support/plans.js';
import { source, study } from '../support/studies.js';

const surveys = casesIn('surveys');
const pool = casesIn('pool');

describe('a column of one value and blanks', () => {
  it('is a tick box under a plan, so that all 30 can win', () => {
    const { result, verify } = surveys.study(
      'ticks',
      'ticks.csv',
      'ticks-bids.csv',
      '--budget 900',
    );
    expect(result.selected).toHaveLength(30);
    expect(verify().status).toBe(0);
    const { stdout } = surveys.run('fit ticks.json ticks.csv ticks-answers.csv --effect Bus');
    expect(stdout).toMatch(/Bus +2\.094 +0\.184/);
  });

  const data = source(
    [
      'id;age;ride;rare;Comments;country;bid',
      'a;20;Bus, tram;;;UK;1',
      'b;31;;1;;UK;1',
      'c;42;Bus, tram;;Thanks;NA;1',
      'd;53;;;;UK;1',
    ].join('\n'),
  );

  it('is one box whatever its label, and however rare, but a comment is none', async () => {
    expect((await planFor({ data }, { budget: 9 })).panel?.features).toEqual([
      { name: 'age', kind: 'number', decimalMark: '.' },
      { name: 'ride', kind: 'options' },
      { name: 'rare', kind: 'options' },
      { name: 'country', kind: 'options', naIsBlank: true },
    ]);
  });

  it('is a box under a plan with no panel too, unless that plan is from before schema 4', async () => {
    const plan = planWithoutPanel({ budget: 9, features: ['age', 'ride'] });
    expect((await runUnder(plan, { data })).study.rows).toHaveLength(4);
    expect((await runUnder({ ...plan, schema: 3 }, { data })).study.rows).toHaveLength(2);
  });
});

it("leaves out QuestionPro's bookkeeping, and says once to check a guess of the features", () => {
  const command = 'plan questionpro.csv --budget 200 --cost price --json';
  const { stdout, stderr } = surveys.run(command);
  expect(JSON.parse(stdout).panel.features).toMatchObject([{ name: 'Age' }]);
  expect(stderr.match(/bidders control none/g)).toHaveLength(1);
  expect(surveys.run(`${command} --features Age`).stderr).not.toMatch(/bidders control none/);
});

describe("a category's codes in a term", () => {
  const FLAGS = '--budget 600 --id student --categorical faculty';

  it.each(['panel.csv', '--features age'])('bring a warning from plan %s', (panel) => {
    expect(pool.run(`plan ${panel} ${FLAGS} --term age*faculty`).stderr).toMatch(
      /codes of the category "faculty" as numbers.*--term 'age\*max\(0,1-abs\(faculty-2\)\)'/,
    );
  });

  it('are mended by the advised term, which is the age in that one faculty and otherwise 0', async () => {
    const table = 'id,age,faculty,bid\na,20,1,1\nb,30,2,1\nc,40,3,1\nd,50,4,1\n';
    const settings = { categorical: ['faculty'], terms: ['age*max(0,1-abs(faculty-2))'] };
    const { terms, warnings } = await study(table, settings);
    expect([...terms[0].column.values]).toEqual([0, 30, 0, 0]);
    expect(warnings.join()).not.toMatch(/codes/);
  });
});

describe('--date-order', () => {
  it('says that it does not apply to dates with points', () => {
    const warningsWith = (order: string) =>
      pool.run(`run dotted-dates.csv --budget 100 --date-order ${order}`).stderr;
    expect(warningsWith('mdy')).toMatch(/mdy does not apply to column "joined".*with slashes/);
    expect(warningsWith('dmy')).not.toMatch(/--date-order/);
  });

  it.each([
    ['03.25.2024', /does not apply/],
    ['03 04 2024', /has no effect/],
    ['2024-03-04', /has no effect/],
    ['03/04/2024', /^$/],
  ])('is not ignored in silence for %s', async (date, warning) => {
    const { warnings } = await study(`id,x,joined,bid\na,1,${date},1\nb,2,${date},1\n`, {
      dateOrder: 'mdy',
    });
    expect(warnings.filter((one) => one.includes('--date-order')).join()).toMatch(warning);
  });
});

it('says that a whole row is in quotes, and not that it lacks cells', () => {
  const { status, stderr } = surveys.run('plan quoted-row.csv --budget 200');
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/line 6: the whole row is in quotes/),
  ]);
});
