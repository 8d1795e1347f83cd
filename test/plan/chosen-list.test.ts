// A study with no bids: the list that `design --plan` makes, and what the other commands do with it.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import type { SavedPlan } from '../../src/plan/make.js';
import { Yardstick } from '../../src/plan/yardstick.js';
import { reopen } from '../../src/record/reopen.js';
import type { SavedResult } from '../../src/record/saved.js';
import { mean } from '../../src/math/pool.js';
import { repeat, sampler } from '../support/markets.js';
import { runUnder } from '../support/plans.js';
import { bfm, scratchFolder } from '../support/process.js';
import { tableOf } from '../support/studies.js';

const random = sampler(29);
const PEOPLE = repeat(400, (k) => ({
  id: `p${k}`,
  site: random.choose(['a', 'b', 'c']),
  shifts: k % 8 === 0 ? 'yes' : 'no',
}));
const folder = scratchFolder();
const at = (name: string) => join(folder.path, name);
const data = tableOf(PEOPLE);
const panel = folder.write('panel.csv', data.bytes);
const linesOf = (name: string) => folder.read(name).trimEnd().split('\n');
const PLAN = ['--plan', at('plan.json')];

let plan: SavedPlan;
let list: SavedResult;

beforeAll(() => {
  const flags = '--budget 60 --typical-bid 3 --ask-cost 0.3 --focus shifts'.split(' ');
  bfm(['plan', panel, ...flags, '--invite', at('shortlist.txt'), '-o', at('plan.json')]);
  const outputs = ['--invite', at('invite.txt'), '-o', at('list.json')];
  expect(bfm(['design', panel, ...PLAN, '--count', '160', ...outputs]).status).toBe(0);
  plan = JSON.parse(folder.read('plan.json'));
  list = JSON.parse(folder.read('list.json'));
});

it("lists people in the order of the plan's own ranking, ties and all", () => {
  const shortlist = linesOf('shortlist.txt');
  expect(linesOf('invite.txt')).toEqual(list.selected.map(({ id }) => id));
  expect(linesOf('invite.txt')).toHaveLength(160);
  expect(linesOf('invite.txt').slice(0, shortlist.length)).toEqual(shortlist);
});

it('follows the focus, by taking the two levels in turn', () => {
  const onShifts = list.selected.slice(0, 40).filter(({ row }) => PEOPLE[row - 1].shifts === 'yes');
  expect(Math.abs(onShifts.length - 20)).toBeLessThan(5);
});

it('is as precise as real auctions at the budget that was forecast for it', async () => {
  const { study } = await reopen(list, { data });
  const yardstick = new Yardstick(study);
  const varianceAfter = (people: readonly { row: number }[]) =>
    yardstick.varianceAfter(people.map(({ row }) => study.rows.indexOf(row - 1)));
  const places = Math.round((plan.forecast?.budgets[1].chosenList.equalBudget ?? NaN) / 3);
  const variances = { auction: [] as number[], list: [] as number[] };
  for (let seed = 0; seed < 20; seed++) {
    const { normal } = sampler(seed);
    const prices = new Map(PEOPLE.map(({ id }) => [id, 3 * Math.exp(0.6 * normal())]));
    const bids = tableOf(linesOf('shortlist.txt').map((id) => ({ id, bid: prices.get(id) })));
    variances.auction.push(varianceAfter((await runUnder(plan, { data, bids })).result.selected));
    const accepting = list.selected.filter(({ id }) => (prices.get(id) ?? NaN) <= 3);
    variances.list.push(varianceAfter(accepting.slice(0, places)));
  }
  expect(Math.abs(mean(variances.list) / mean(variances.auction) - 1)).toBeLessThan(0.1);
});

it('verifies, with its plan or without, but not in another order', () => {
  expect(bfm(['verify', at('list.json'), panel]).status).toBe(0);
  const { status, stdout } = bfm(['verify', at('list.json'), panel, ...PLAN]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/after the plan: --count 160/)]);
  const forged = { ...list, selected: list.selected.toReversed() };
  const audit = bfm(['verify', folder.write('forged.json', JSON.stringify(forged)), panel]);
  expect([audit.status, audit.stdout]).toEqual([1, expect.stringMatching(/FAIL +choice +place 1/)]);
});

describe('fit', () => {
  const fitWith = (...flags: string[]) => {
    const answers = list.selected
      .slice(0, 40)
      .filter((_, k) => k % 4 < 2)
      .map(({ id, row }) => ({
        id,
        y: 2 * Number(PEOPLE[row - 1].shifts === 'yes') + (row % 3) / 10,
      }));
    const path = folder.write('answers.csv', tableOf(answers).bytes);
    return bfm(['fit', at('list.json'), panel, path, ...flags]);
  };

  it('tests the focus, and counts those who answered without naming the rest', () => {
    const { stdout, stderr } = fitWith();
    expect(stdout).toMatch(/^20 of the 160 people on the list answered\.\n/);
    expect(stdout).toMatch(/shifts=yes vs no +(1\.9|2\.0)/);
    expect(stdout + stderr).not.toMatch(/p\d+/);
  });

  it.each([
    ['a table', [], 1],
    ['a page', ['--format', 'html'], 1],
    ['JSON', ['--json'], 1],
    ['predictions as CSV', ['--format', 'csv', '--predict', panel], 1],
    ['effects as CSV', ['--format', 'csv', '--effect', 'shifts'], 0],
  ])('says whether the level may be off, in %s', (_, flags, times) => {
    const { stdout, stderr } = fitWith(...flags);
    expect((stdout + stderr).split('were the cheap ones')).toHaveLength(times + 1);
  });
});

it('has no payouts, though a design by count gives every row a cost of 1', () => {
  const { status, stdout, stderr } = bfm(['payouts', at('list.json'), '--to', 'prolific']);
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(/same going rate/)]);
});

describe('writes no file, and names the cause and the fix, for', () => {
  const changed = folder.write('changed.csv', tableOf(PEOPLE.slice(1)).bytes);

  it.each([
    ['a changed panel', [changed, ...PLAN, '--count', '9'], /has changed since the plan/],
    ['too high a count', [panel, ...PLAN, '--count', '401'], /only 400.*--count 400 or less/],
    ['no count', [panel, ...PLAN], /--count 300/],
    ['no plan', [panel, '--count', '9'], /--invite needs --plan/],
    ['a budget', [panel, ...PLAN, '--budget', '9'], /no use for --budget/],
    ['repeats', [panel, ...PLAN, '--count', '9', '--repeats', '2'], /no use for --repeats/],
    ['another focus', [panel, ...PLAN, '--count', '9', '--focus', 'site'], /contradicts the plan/],
  ])('%s', (_, args, message) => {
    const { status, stderr } = bfm([
      'design',
      ...args,
      '--invite',
      at('no.txt'),
      '-o',
      at('no.json'),
    ]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect([at('no.txt'), at('no.json')].filter(existsSync)).toEqual([]);
  });
});
