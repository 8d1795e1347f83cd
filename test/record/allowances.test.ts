// Each thing that record/releases/ excuses, in a result that a release really saved. That result
// verifies. The same result must fail if it is from the next release, which no longer did that thing.

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { Plan } from '../../src/record/plan.js';
import { readSourcesOf, reopen } from '../../src/record/reopen.js';
import type { SavedResult } from '../../src/record/saved.js';
import { parsePlan, parseResult } from '../../src/record/schema.js';
import { verify } from '../../src/record/verify/index.js';
import { runUnder } from '../support/plans.js';
import { bfm, fromRoot } from '../support/process.js';
import { source } from '../support/studies.js';

const path = (name: string) => fromRoot('test/fixtures/saved', name);

async function open(name: string) {
  const result = await parseResult(source(readFileSync(path(`${name}.json`))));
  const data = name.split('.')[0] + (name.startsWith('book') ? '.xlsx' : '.csv');
  const sources = await readSourcesOf(result, path(data));
  const plan =
    result.plan === undefined
      ? undefined
      : await parsePlan(source(readFileSync(path(`${name}.plan.json`))));
  const faultsOf = async (changed: SavedResult, known: Plan | undefined = plan) => {
    const { checks } = await verify(changed, sources, { plan: known, probes: 1 });
    return checks.flatMap(({ passed, detail }) => (passed ? [] : detail)).join('\n');
  };
  return { result, sources, plan, faultsOf };
}

describe('the first release', () => {
  /** As the second release would have saved the same decisions. */
  async function faultsAtSchema2(name: string) {
    const { result, sources, faultsOf } = await open(name);
    const { study } = await reopen(result, sources);
    expect(await faultsOf(result)).toBe('');
    return faultsOf({ ...result, schema: 2, reading: study.readings });
  }

  it.each([
    ['taking "-" for missing beside "+"', 'signs.schema-1', /"sign" is recorded as left out/],
    [
      'judging a column by the bidders alone',
      'bidders.schema-1',
      /"dose" is recorded as a feature/,
    ],
    ['not listing a row of totals', 'totals.schema-1', /skipped\.0 is absent/],
    ["the engine's own powers", 'pow-1897.node24', /the payment to .* is 10.42/],
    ['knowing no markers', 'preview.schema-1', /"R_0" has no bid/],
    ['taking times with a zone for levels', 'zones.schema-1', /"seen" is recorded as a feature/],
    ['judging the ids by the bidders alone', 'cases.schema-1', /the id is recorded as "case"/],
  ])('alone is excused for %s', async (_, name, fault) => {
    expect(await faultsAtSchema2(name)).toMatch(fault);
  });

  it('needs no excuse for a result with none of those', async () => {
    expect(await faultsAtSchema2('pow-1897.node20')).toBe('');
  });

  it('alone may record no reading', async () => {
    const { result, faultsOf } = await open('signs.schema-1');
    for (const claim of [{ version: '0.4.0' }, { plan: '0123456789abcdef0123' }]) {
      expect(await faultsOf({ ...result, ...claim })).toMatch(/wrote no result of schema 1/);
    }
  });
});

it.each([
  ["keeping a newer platform's bookkeeping", 'lime.schema-2', '0.3.0', /is recorded as a feature/],
  ["not knowing a newer platform's ids", 'tokens.schema-2', '0.3.0', /the id is recorded as/],
  ['not knowing a newer marker', 'statuses.planned', '0.3.0', /has no bid, but the recorded/],
  ["not knowing a newer platform's second header", 'second.header', '0.3.0', /extraHeaders is 0/],
  ['keeping the row of a restart', 'restart.unplanned', '0.3.0', /spare is absent/],
  ['ignoring a bid from a Prolific address', 'second.mail', '0.3.0', /gives them none/],
  ['skipping a bid in words', 'second.words', '0.3.0', /gives them none/],
  ['decoding every file as the panel', 'second.encoding', '0.3.0', /encoding is "windows-1252"/],
  ["reading a workbook's times early", 'book.schema-2', '0.3.0', /spread is/],
  ['going on when most ids are unknown', 'typed.strangers', '0.4.0', /would not have made this/],
  ['keeping counts of approvals', 'approvals.unplanned', '0.4.0', /is recorded as a feature/],
  [
    'keeping timestamps',
    'timestamps.unplanned',
    '0.4.0',
    /"Time Started" is recorded as a feature/,
  ],
  ['knowing a marker in one spelling', 'revoked.planned', '0.4.0', /has no bid, but the recorded/],
  ['reading a code as a number', 'book-waves.planned', '0.4.0', /codeColumns is absent/],
  [
    "keeping QuestionPro's bookkeeping",
    'questionpro.unplanned',
    '0.5.0',
    /is recorded as a feature/,
  ],
  ['not joining to a Prolific address', 'mail.unplanned', '0.5.0', /gives them none/],
  [
    'dropping a question named Q_age',
    'q-names.unplanned',
    '0.6.0',
    /"Q_age" is recorded as left out/,
  ],
  [
    'keeping the progress of an anonymised export',
    'anonymised.unplanned',
    '0.6.0',
    /is recorded as a feature/,
  ],
  ["keeping Typeform's bookkeeping", 'endings.unplanned', '0.6.0', /is recorded as a feature/],
  ['not knowing an export', 'pool.second-round', '0.5.0', /isExport is absent/],
])('excuses %s in %s, but not from %s on', async (_, name, version, fault) => {
  const { result, plan, faultsOf } = await open(name);
  expect(await faultsOf(result)).toBe('');
  expect(await faultsOf({ ...result, version }, plan && { ...plan, version })).toMatch(fault);
  // Nor does it help to claim the old version under a newer plan.
  if (plan) expect(await faultsOf(result, { ...plan, version })).toMatch(fault);
});

it.each([
  ['a bid with the other decimal mark', 'pool.planned', /gives them none/],
  ['a blank for an unticked box', 'ticks.no-panel', /"Bus" is recorded as a feature \(levels/],
  ['buying the people of --have again', 'pool.second-round', /has no bid, but the recorded/],
])('keeps the old rule for %s only under a plan from before schema 4', async (_, name, fault) => {
  const { result, plan, faultsOf } = await open(name);
  const newPlan = plan && ({ ...plan, schema: 4, version: '0.5.0' } as const);
  const reading = structuredClone(result.reading);
  // The other differences of a new result are put right, so that this one is what fails.
  Object.assign(reading?.have?.layout ?? {}, { isExport: true });
  if (name !== 'pool.planned')
    Object.assign(reading?.bids?.bid ?? {}, { eitherMark: true, inWords: true });
  expect(await faultsOf({ ...result, reading, schema: 4, version: '0.5.0' }, newPlan)).toMatch(
    fault,
  );
  expect(await faultsOf({ ...result, reading, version: '0.5.0' }, newPlan)).not.toBe('');
});

it.each([
  ['ids from a typed box', 'typed-ids.no-panel', /the id is recorded as "ProlificID"/],
  ['NA for a missing value', 'ticks-na.no-panel', /"pet_1" is recorded as a feature/],
  ['the slope at age 0', 'town.curve', /winners differ|variance/],
  ['a ranking without products', 'town.list', /place \d+ on the list belongs to/],
])('keeps the old rule for %s only under a plan from before schema 5', async (_, name, fault) => {
  const { result, plan, faultsOf } = await open(name);
  const claim = { schema: 5, version: '0.6.0' } as const;
  expect(await faultsOf(result)).toBe('');
  expect(await faultsOf({ ...result, ...claim }, plan && { ...plan, ...claim })).toMatch(fault);
});

it.each([
  ['statuses.planned', '0.3.0'],
  ['book.planned', '0.3.0'],
  ['revoked.planned', '0.4.0'],
])('reads the panel of %s in the old way only for a plan from before %s', async (name, version) => {
  const { plan, sources } = await open(name);
  if (!plan) throw new Error(`${name} has no plan`);
  await expect(runUnder(plan, sources)).resolves.toBeDefined();
  await expect(runUnder({ ...plan, version }, sources)).rejects.toThrow(
    /has changed since the plan/,
  );
});

describe.each([
  ['with its plan', ['--plan', fromRoot('test/fixtures/forged/plan.json')]],
  ['without its plan', []],
])('a result of 0.4.0, %s,', (_, flags) => {
  it.each([
    ['verifies if it is honest', 'honest', 0, /Verified: all \d+ checks passed/],
    ['fails if it drops five valid bidders', 'drops-five', 1, /gives\s+them\s+none/],
    [
      'fails if it claims to be from 0.3.0',
      'false-version',
      1,
      /wrote\s+no\s+result\s+of\s+schema\s+3/,
    ],
  ])('%s', (_, name, status, verdict) => {
    const files = [
      fromRoot(`test/fixtures/forged/${name}.json`),
      fromRoot('test/fixtures/forged/panel.csv'),
    ];
    expect(bfm(['verify', ...files, ...flags, '--probes', '1'])).toMatchObject({
      status,
      stdout: expect.stringMatching(verdict),
    });
  });
});
