import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fit } from '../../src/followup/fit-answers.js';
import { vectorAt } from '../../src/math/pool.js';
import { codeOf, type Plan } from '../../src/record/plan.js';
import { reopen } from '../../src/record/reopen.js';
import type { SavedResult } from '../../src/record/saved.js';
import { verify } from '../../src/record/verify/index.js';
import { DECLARED, flagOf, type Settings } from '../../src/settings/declarations.js';
import type { Study } from '../../src/study/study.js';
import { dot, total } from '../support/definitions.js';
import { repeat, sampler } from '../support/markets.js';
import { planFor, runUnder } from '../support/plans.js';
import { bfm, fromRoot, scratchFolder } from '../support/process.js';
import { OTHER_VALUES, SETTINGS_TABLE } from '../support/settings.js';
import { savedAuction, source, tableOf, type StudySources } from '../support/studies.js';

const random = sampler(1);
const PEOPLE = repeat(300, (k) => ({
  id: `p${k}`,
  age: random.whole(18, 80),
  dose: (10 * random.normal()).toFixed(1),
  site: k === 7 ? 'rare' : random.choose(['a', 'a', 'b', 'c']),
}));
const data = tableOf(PEOPLE);
const bidsOf = (people: { id: string }[], bid: () => unknown = random.bid) =>
  tableOf(
    people.map(({ id }) => ({ id, bid: bid() })),
    'bids.csv',
  );

async function failures(result: SavedResult, sources: StudySources, plan: Plan): Promise<string> {
  const { checks } = await verify(result, sources, { plan, probes: 1 });
  return checks
    .flatMap(({ passed, name, detail }) => (passed ? [] : `${name}: ${detail}`))
    .join('\n');
}

it("never lets a bid change anyone's vector", async () => {
  const plan = await planFor({ data }, { budget: 50 });
  const { study: all } = await runUnder(plan, { data, bids: bidsOf(PEOPLE) });
  const vectors = (study: Study, rows: readonly number[]) =>
    rows.map((row) => [...vectorAt(study.vectors, study.rows.indexOf(row))]);
  for (const share of [0.02, 0.3, 0.9]) {
    const some = PEOPLE.filter(() => random.uniform() < share);
    const anyBid = () => random.choose([random.bid(), random.bid(), '', 'free', '"4,5"', 1e6]);
    const inPanel = tableOf(
      PEOPLE.map((person) => ({ ...person, bid: some.includes(person) ? anyBid() : '' })),
    );
    for (const sources of [{ data, bids: bidsOf(some, anyBid) }, { data: inPanel }]) {
      const { study, result } = await runUnder(plan, sources);
      expect(vectors(study, study.rows)).toEqual(vectors(all, study.rows));
      expect(result.mu).toBe(plan.mu);
      expect(await failures(result, sources, plan)).toBe('');
    }
  }
});

describe('after the plan,', async () => {
  const sources = { data: source(SETTINGS_TABLE), bids: source(SETTINGS_TABLE, 'bids.csv') };
  const plan = await planFor({ data: sources.data }, { budget: 20, currency: 'USD', bidId: 'ID' });
  const { result } = await runUnder(plan, sources);
  const binding = DECLARED.filter(
    ([name, { commands, type }]) =>
      commands.includes('run') &&
      type !== 'file' &&
      !['sheet', 'delimiter', 'encoding', 'cost'].includes(name),
  ).map(([name]) => name);

  it.each(binding)('run refuses another %s, and verify catches it', async (name) => {
    const changed: Settings = { [name]: plan.settings[name] === true ? false : OTHER_VALUES[name] };
    await expect(runUnder(plan, sources, changed)).rejects.toThrow(`${flagOf(name)}`);

    // The forger changes the plan to match, but must still name the code that was published.
    const other = { ...plan, settings: { ...plan.settings, ...changed } };
    expect(codeOf(other)).not.toBe(plan.code);
    const consistent = await runUnder(other, sources).catch(() => undefined);
    const isApart = ['mechanism', 'budget', 'mu'].includes(name);
    const edited = isApart
      ? { ...result, ...changed }
      : { ...result, settings: { ...result.settings, ...changed } };
    expect(await failures(edited, sources, plan)).not.toBe('');
    if (consistent)
      expect(await failures(consistent.result, sources, plan)).toMatch(
        /^plan: .*contradicts the plan/m,
      );
  });

  it.each([
    ['p3,10,', 'p3,9,', /some value of "x" differs/],
    ['p3,10,0,b', 'p3,10,0,a', /some value of "g" differs/],
    ['p3,', 'p33,', /its ids, or their order, differ/],
    ['p3,10,0,b,4\n', '', /it has 11 people, not 12/],
    ['id,x,', 'id,y,', /no column "x" \(for the plan\)/],
  ])('run refuses a panel with %j changed, and verify catches it', async (from, to, message) => {
    const edited = { ...sources, data: source(SETTINGS_TABLE.replace(from, to)) };
    await expect(runUnder(plan, edited)).rejects.toThrow(message);
    const forged = await runUnder(
      {
        ...(await planFor({ data: edited.data }, { budget: 20, currency: 'USD', bidId: 'ID' })),
        code: plan.code,
      },
      edited,
    );
    expect(await failures(forged.result, edited, plan)).toMatch(
      /^plan: .*has changed since the plan/,
    );
  });

  it('verify catches a changed bid, another plan, and no plan', async () => {
    expect(await failures(result, sources, plan)).toBe('');
    const bids = source(SETTINGS_TABLE.replace(/2$/, '3'), 'bids.csv');
    expect(await failures(result, { ...sources, bids }, plan)).toMatch(
      /^data: bids.csv is not the file/,
    );
    const other = await planFor({ data: sources.data }, { budget: 21 });
    expect(await failures(result, sources, other)).toMatch(
      /^plan: the result followed the plan \w+, not/,
    );
    const unplanned = await savedAuction(sources, { ...plan.settings, budget: result.budget });
    expect(await failures(unplanned.result, sources, plan)).toMatch(
      /^plan: the result followed no plan/m,
    );
  });

  it('the panel may be saved again in another form, with more columns', async () => {
    const resaved = source(SETTINGS_TABLE.replaceAll(',', ';').replace(/$/gm, ';new\r'));
    const again = await runUnder(plan, { ...sources, data: resaved });
    expect(again.result.selected).toEqual(result.selected);
  });
});

it('refuses a panel with a repeated id, to which no bids could be joined', async () => {
  await expect(planFor({ data: source('id,x\na,1\na,2\n') }, { budget: 5 })).rejects.toThrow(
    /"a" is repeated/,
  );
});

it.each([{ r2: 0.5 }, { sigma: 2 }])(
  'forecasts the half-widths that fit reports, with %o',
  async (given) => {
    const plan = await planFor({ data }, { budget: 150, ...given }, 2.7);
    const outlook = plan.forecast?.budgets[1];
    const ratios: number[] = [];
    for (let seed = 0; seed < 24; seed++) {
      const { normal, bid } = sampler(100 + seed);
      const sources = { data, bids: bidsOf(PEOPLE, bid) };
      const { study, result } = await runUnder(plan, sources);
      // From the model: coefficients from the prior, and in all, half of the variance explained.
      const noise = given.sigma ?? Math.sqrt(0.5);
      const beta = repeat(study.vectors.dimension, () => noise * Math.sqrt(plan.mu) * normal());
      const answers = result.selected.map(({ id, row }) => {
        const bidder = study.rows.indexOf(row - 1);
        const root = Math.sqrt(study.weights?.[bidder] ?? 1);
        return {
          id,
          y: dot([...vectorAt(study.vectors, bidder)], beta) / root + noise * normal(),
        };
      });
      const fitted = await fit(await reopen(result, sources), { outcomes: tableOf(answers) }, {});
      const reported = [...fitted.coefficients, ...fitted.contrasts];
      for (const { name, halfWidth } of [
        ...(outlook?.coefficients.slice(0, 2) ?? []),
        ...(outlook?.contrasts ?? []),
      ]) {
        const interval = reported.find((entry) => entry.name === name);
        ratios.push(halfWidth / (((interval?.upper ?? NaN) - (interval?.lower ?? NaN)) / 2));
      }
    }
    expect(ratios).toHaveLength(24 * 5);
    expect(Math.abs(total(ratios) / ratios.length - 1)).toBeLessThan(0.15);
  },
);

describe('the command', () => {
  const folder = scratchFolder();
  const panel = fromRoot('examples/study/panel.csv');
  const at = (name: string) => join(folder.path, name);
  const plan = (flags: string, file = panel) =>
    bfm(['plan', file, ...flags.split(' ')], { cwd: folder.path });
  const settingsWith = (flags: string, file?: string) =>
    JSON.parse(plan(`--budget 50 --json ${flags}`, file).stdout).settings;

  it('saves the plan, prints its code, and writes the notice and the page', () => {
    const { stdout } = plan(
      '--budget 50 --max-payment 8 --typical-bid 3 --notice n.html --page p.html -o plan.json',
    );
    const { code, forecast } = JSON.parse(readFileSync(at('plan.json'), 'utf8'));
    expect(stdout).toContain(`Plan ${code}`);
    expect(forecast.budgets.map(({ budget }: { budget: number }) => budget)).toEqual([25, 50, 100]);
    expect(readFileSync(at('n.html'), 'utf8')).toMatch(new RegExp(`more than 8.00[^]*${code}`));
    expect(readFileSync(at('p.html'), 'utf8').match(/<svg/g)).toHaveLength(2);
  });

  it("keeps a column's name as text in the page and on the terminal", () => {
    const odd = folder.write('odd.csv', 'id,<b>x\u001b,cost\na,1,1\nb,2,1\nc,4,1\nd,7,1\n');
    const { stdout } = plan('--budget 9 --page odd.html', odd);
    expect(stdout).toContain('<b>x\\u001b');
    expect(readFileSync(at('odd.html'), 'utf8')).not.toContain('<b>');
  });

  it('says how to get a forecast, and lists the bookkeeping that it left out', () => {
    const { stdout, stderr } = plan('--budget 50');
    expect(stdout).toContain('--typical-bid');
    expect(stderr).toContain('"Time taken" (bookkeeping)');
  });

  it('lets each default be turned off, and counts in the unit of the currency', () => {
    const plain = settingsWith(
      '--no-standardize --no-intercept --no-robust --no-r2 --no-decimals --no-drop-bookkeeping --mechanism pruning',
    );
    expect(plain).toMatchObject({ standardize: false, intercept: false, mu: 1 });
    expect(
      ['robust', 'r2', 'decimals', 'dropBookkeeping', 'guarantee'].filter((name) => name in plain),
    ).toEqual([]);
    expect(settingsWith('--mu 3 --currency jpy')).toMatchObject({
      mu: 3,
      decimals: 0,
      currency: 'JPY',
    });
    const euros = folder.write('euros.csv', 'id;x;cost\na;1;2,50 €\nb;2;3,10 €\n');
    expect(settingsWith('-q', euros)).toMatchObject({
      currency: 'EUR',
      bidDecimalMark: ',',
      decimals: 2,
    });
  });

  it.each([
    [(text: string) => text.replace('"budget": 50', '"budget": 51'), /edited or damaged/],
    [(text: string) => text.slice(0, 200), /not a bfm plan \(it is not valid JSON\)/],
    [(text: string) => text.replace('"schema": 5', '"schema": 6'), /schema 6.*Upgrade/],
    [
      () => bfm(['run', fromRoot('examples/small.csv'), '--budget', '5', '--json']).stdout,
      /it seems to be a result/,
    ],
  ])('refuses a damaged plan (%#)', (damage, message) => {
    const path = folder.write('damaged.json', damage(readFileSync(at('plan.json'), 'utf8')));
    expect(bfm(['run', panel, '--plan', path])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
