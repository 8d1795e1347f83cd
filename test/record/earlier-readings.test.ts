// What earlier releases saved from files that are now read otherwise. All the files are synthetic.
// The results that still verify are in saved.test.ts.

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parsePlan, parseResult } from '../../src/record/schema.js';
import { verify } from '../../src/record/verify/index.js';
import { runUnder } from '../support/plans.js';
import { fromRoot } from '../support/process.js';
import { source, type StudySources } from '../support/studies.js';

const fixture = (path: string) => source(readFileSync(fromRoot('test/fixtures', path)), path);

function sourcesIn(folder: string, data: string, bids?: string): StudySources {
  return {
    data: fixture(`${folder}/${data}`),
    ...(bids && { bids: fixture(`${folder}/${bids}`) }),
  };
}

describe('what rested on a misread file', () => {
  it.each([
    [
      'panel.csv',
      'newest-first.csv',
      /bid of 9 on line 6.*bid of 2 on line 2.*misread.*timestamps/,
    ],
    ['restarts.csv', undefined, /misread.*kept line 2 as the first row of "ann".*line 5/],
    ['rich.xlsx', undefined, /line 3, column "bid": "12.50" was misread as "1"/],
    ['prefix-id.xlsx', undefined, /"101" is a misread id.*"P101"/],
  ])('fails to verify, by name: %s with the bids of %s', async (data, bids, message) => {
    const result = await parseResult(fixture(`misread/${bids ?? data}.json`));
    const { checks } = await verify(result, sourcesIn('exports', data, bids));
    expect(checks.filter(({ passed }) => !passed)).toEqual([
      { name: 'reading', passed: false, detail: expect.stringMatching(message) },
    ]);
  });

  it('does not run, if it is a plan', async () => {
    const plan = await parsePlan(fixture('misread/restarts.csv.plan.json'));
    const run = runUnder(plan, sourcesIn('exports', 'restarts.csv'));
    await expect(run).rejects.toThrow(/was misread.*Make a new plan/);
  });
});

describe('what rested on a file that 0.4.0 misread', () => {
  it.each([
    ['recorded-late.csv', 'panel.csv', 'recorded-late.csv', /bid of 9 on line 14.*misread.*begun/],
    ['days-only.csv', 'panel.csv', 'days-only.csv', /bid of 9 on line 14.*misread.*begun/],
    ['twice.csv', 'twice.csv', 'twice-bids.csv', /misread.*@email.prolific.com" for two people/],
    ['restarts-by-day.csv', 'restarts-by-day.csv', undefined, /misread.*kept line 2.*line 5/],
    ['weights.csv', 'weights.csv', undefined, /misread.*export's own column "weight"/],
  ])('fails to verify, by name: %s', async (name, data, bids, message) => {
    const result = await parseResult(fixture(`misread/${name}.json`));
    const have = result.inputs.have && { have: fixture(`surveys/${result.inputs.have.path}`) };
    const { checks } = await verify(result, { ...sourcesIn('surveys', data, bids), ...have });
    expect(checks.filter(({ passed }) => !passed)).toEqual([
      { name: 'reading', passed: false, detail: expect.stringMatching(message) },
    ]);
  });

  it.each([
    ['twice.csv', 'twice-bids.csv'],
    ['restarts-by-day.csv', undefined],
  ])('does not run, if it is the plan of %s', async (data, bids) => {
    const plan = await parsePlan(fixture(`misread/${data}.plan.json`));
    const run = runUnder(plan, sourcesIn('surveys', data, bids));
    await expect(run).rejects.toThrow(/was misread.*Make a new plan/);
  });
});

it.each([
  ['revoked.csv', undefined],
  ['respelled.csv', undefined],
  ['book-waves.xlsx', undefined],
  ['prolific-2022.csv', 'bids.csv'],
  ['timestamps.csv', 'bids.csv'],
  ['typeform.csv', 'same-bid.csv'],
])(
  'runs the earlier plan of %s to its old winners, in a result that verifies',
  async (data, bids) => {
    const name = `saved/${data.split('.')[0]}.planned`;
    const plan = await parsePlan(fixture(`${name}.plan.json`));
    const sources = sourcesIn('saved', data, bids);
    const { result } = await runUnder(plan, sources);
    expect(result.selected).toEqual((await parseResult(fixture(`${name}.json`))).selected);
    for (const known of [plan, undefined]) {
      expect((await verify(result, sources, { plan: known, probes: 1 })).passed).toBe(true);
    }
  },
);

it.each([
  ['a level called withheld', { withheld: ['DATA EXPIRED', 'No'] }],
  ['a column called a code', { codeColumns: [2] }],
])('fails a forged layout with %s', async (_, change) => {
  const result = await parseResult(fixture('saved/prolific-2022.planned.json'));
  const forged = structuredClone(result);
  Object.assign(forged.reading?.data.layout ?? {}, change);
  const sources = sourcesIn('saved', 'prolific-2022.csv', 'bids.csv');
  expect((await verify(forged, sources, { probes: 1 })).passed).toBe(false);
});
