import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { MECHANISM_NAMES } from '../../src/mechanisms/names.js';
import { readSourcesOf } from '../../src/record/reopen.js';
import { parsePlan, parseResult } from '../../src/record/schema.js';
import { verify } from '../../src/record/verify/index.js';
import { VERSION } from '../../src/version.js';
import { runUnder } from '../support/plans.js';
import { bfm, fromRoot } from '../support/process.js';
import { source } from '../support/studies.js';

// Results saved by released versions, each named DATA.WHAT.json beside its synthetic DATA.csv or book*.xlsx.
// One that followed a plan has it as DATA.WHAT.plan.json. If one stops verifying, the code is wrong: never regenerate them.
const path = (name: string) => fromRoot('test/fixtures/saved', name);
const NAMES = readdirSync(path('')).filter(
  (name) => name.endsWith('.json') && !name.endsWith('.plan.json'),
);
const textOf = (name: string) => readFileSync(path(name), 'utf8');
const planOf = (name: string) => name.replace(/json$/, 'plan.json');

it.each(NAMES)('%s opens whole and verifies', async (name) => {
  const result = await parseResult(source(textOf(name)));
  expect(result).toEqual(JSON.parse(textOf(name)));
  const ending = name.startsWith('book') ? '.xlsx' : '.csv';
  const sources = await readSourcesOf(result, path(name.split('.')[0] + ending));
  const plan =
    result.plan === undefined ? undefined : await parsePlan(source(textOf(planOf(name))));
  const { checks } = await verify(result, sources, { probes: 3, plan });
  expect(checks.filter(({ passed }) => !passed)).toEqual([]);
});

it.each([
  ['survey.planned', 'survey-bids.csv'],
  ['early.planned', 'early-bids.csv'],
  ['lime.planned', undefined],
  ['statuses.planned', undefined],
  ['ties.planned', 'ties-bids.csv'],
  ['ties.no-panel', 'ties-bids.csv'],
  ['pool.planned', 'pool-bids.csv'],
  ['pool.second-round', 'pool-bids.csv'],
  ['pool.schema-4', 'pool-bids.csv'],
  ['ticks.planned', 'ticks-bids.csv'],
  ['ticks.no-panel', 'ticks-bids.csv'],
  ['questionpro.planned', 'questionpro-bids.csv'],
  ['town.curve', 'town-bids.csv'],
  ['q-names.planned', undefined],
  ['typed-ids.no-panel', undefined],
  ['ticks-na.no-panel', undefined],
  ['town.mean-slope', 'town-bids.csv'],
  ['typed-ids.schema-5', undefined],
  ['ticks-na.schema-5', undefined],
])('runs the saved plan %s again, to the same winners and payments', async (name, bids) => {
  const plan = await parsePlan(source(textOf(`${name}.plan.json`)));
  expect(plan).toEqual(JSON.parse(textOf(`${name}.plan.json`)));
  const have = plan.inputs.have?.path;
  const sources = {
    data: source(textOf(`${name.split('.')[0]}.csv`)),
    ...(bids && { bids: source(textOf(bids), bids) }),
    ...(have && { have: source(textOf(have), have) }),
  };
  const { result } = await runUnder(plan, sources, { have });
  expect((await verify(result, sources, { plan, probes: 1 })).passed).toBe(true);
  expect(result.selected).toEqual(JSON.parse(textOf(`${name}.json`)).selected);
});

it.each([
  ['spam.schema-1.json', /2 people would not take part: "R_spam40"/],
  ['signs.schema-1.json', /"sign" would be a feature/],
  ['statuses.planned.json', /2 people would not take part/],
  ['lime.schema-2.json', /"seed" would be left out/],
  ['typed.planned.json', /8 people would take part too/],
  ['revoked.schema-1.json', /1 person would not take part/],
  ['prolific-2022.planned.json', /"DATA EXPIRED" would count as a missing value/],
  ['timestamps.unplanned.json', /"Time Started" would be left out/],
  ['typed.strangers.json', /most ids are of nobody/],
])('says how %s would be read today', async (name, difference) => {
  const result = await parseResult(source(textOf(name)));
  const sources = await readSourcesOf(result, path(`${name.split('.')[0]}.csv`));
  const { passed, differences } = await verify(result, sources, { probes: 1 });
  expect([passed, differences.join('\n')]).toEqual([true, expect.stringMatching(difference)]);
});

it('gives the order, the payouts and the fit that 0.5.0 gave for its list', () => {
  const [list, panel, answers] = ['town.list.json', 'town.csv', 'town-answers.csv'].map(path);
  const again = bfm(['design', panel, '--plan', path('town.list.plan.json'), '--json']);
  expect(JSON.parse(again.stdout)).toEqual({
    ...JSON.parse(textOf('town.list.json')),
    version: VERSION,
  });
  const paid = bfm(['payouts', list, '--to', 'prolific', '--base-reward', '1', '--only', answers]);
  expect(paid.stdout).toBe(textOf('town-payouts.csv'));
  const fitted = bfm(['fit', list, panel, answers, '--effect', 'sex,age', '--format', 'csv']);
  expect(fitted.stdout).toBe(textOf('town-effects.csv'));
});

it('says in its README which release made each result', () => {
  const sections = textOf('README.md').split(/^## /m).slice(1);
  for (const name of NAMES) {
    const { version, schema } = JSON.parse(textOf(name));
    const release = schema === 1 ? `${version}, the first` : version;
    const section = sections.find((text) => text.startsWith(`${release} (`));
    expect(section, name).toContain(`\`${name.replace('.json', '')}\``);
  }
});

it('keeps a result of every mechanism', () => {
  expect(new Set(NAMES.map((name) => JSON.parse(textOf(name)).mechanism))).toEqual(
    new Set([...MECHANISM_NAMES, 'design']),
  );
});
