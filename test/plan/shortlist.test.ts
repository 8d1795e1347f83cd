import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { SavedPlan } from '../../src/plan/make.js';
import { parsePlan } from '../../src/record/schema.js';
import { verify } from '../../src/record/verify/index.js';
import { sampler, shiftWorkers } from '../support/markets.js';
import { runUnder } from '../support/plans.js';
import { bfm, scratchFolder } from '../support/process.js';
import { source, tableOf } from '../support/studies.js';

const random = sampler(8);
const PEOPLE = shiftWorkers(random, 300, 15);
const folder = scratchFolder();
const at = (name: string) => join(folder.path, name);
const panel = folder.write('panel.csv', tableOf(PEOPLE).bytes);
const OUTPUTS = ['--invite', at('invite.txt'), '-o', at('plan.json')];

function planWith(flags: string, file = panel) {
  const args = ['plan', file, '--budget', '60', '--typical-bid', '3', ...flags.split(' ')];
  const { status, stdout, stderr } = bfm([...args, ...OUTPUTS]);
  expect(status, stderr).toBe(0);
  const plan: SavedPlan = JSON.parse(folder.read('plan.json'));
  return { plan, stdout, invited: folder.read('invite.txt').trimEnd().split('\n') };
}

it('splits each total between asking and buying, and keeps the ids out of the plan', () => {
  const { plan, invited } = planWith('--ask-cost 0.155');
  expect(plan.asking).toEqual({ cost: 0.155, people: invited.length, total: 60 });
  expect(plan.settings.budget).toBe(Math.floor((60_000 - 155 * invited.length) / 10) / 100);
  expect(PEOPLE.filter(({ id }) => invited.includes(id))).toHaveLength(invited.length);
  expect(JSON.stringify(plan)).not.toMatch(/"p\d+"/);
  const budgets = plan.forecast?.budgets ?? [];
  expect(budgets.map(({ budget }) => budget)).toEqual([30, 60, 120]);
  for (const { budget, asked, spent } of budgets) {
    expect(0.155 * asked + spent).toBeLessThanOrEqual(budget);
  }
  expect(budgets[0].asked).toBeLessThan(budgets[2].asked);
});

it('asks fewer as asking gets dearer, always from the top of one ranking', () => {
  const [cheap, dear] = ['0.03', '0.6'].map((cost) => planWith(`--ask-cost ${cost}`).invited);
  expect(dear.length).toBeLessThan(cheap.length / 2);
  expect(dear).toEqual(cheap.slice(0, dear.length));
});

it('allows for those who are asked and do not bid', () => {
  // The going rate buys 20 people, and it takes 80 invitations to get as many bids.
  const { invited } = planWith('--ask-cost 0.5 --bid-rate 0.25');
  expect(invited).toHaveLength(80);
});

it('asks everyone who holds a rare level in focus', () => {
  const { invited } = planWith('--ask-cost 0.3 --focus shifts');
  expect(invited.length).toBeLessThan(100);
  const holders = PEOPLE.filter(({ shifts }) => shifts === 'yes').map(({ id }) => id);
  expect(invited).toEqual(expect.arrayContaining(holders));
});

it('invites the same people whatever the order of the file', () => {
  const reversed = folder.write('reversed.csv', tableOf(PEOPLE.toReversed()).bytes);
  expect(planWith('--ask-cost 0.3', reversed).invited).toEqual(planWith('--ask-cost 0.3').invited);
});

it('names the better way first, with money in cents', () => {
  const cheap = planWith('--ask-cost 0.03');
  expect(cheap.plan.forecast?.best).toBe('auction');
  expect(cheap.stdout).toMatch(/^Plan \w+\s+The auction is the better buy/);
  expect(cheap.stdout).not.toContain('bfm design');
  const dear = planWith('--ask-cost 1.5');
  expect(dear.plan.forecast?.best).toBe('chosen-list');
  expect(dear.stdout).toMatch(/^Plan \w+\s+A chosen list is the better buy with asking at 1\.50 /);
});

it('leads to an auction that verifies, and in which nobody gains by a false price', async () => {
  const { invited } = planWith('--ask-cost 0.6');
  const plan = await parsePlan(source(folder.read('plan.json')));
  const costs = invited.map((id) => ({ id, bid: random.bid() }));
  const sourcesWith = (bids: typeof costs) => ({ data: tableOf(PEOPLE), bids: tableOf(bids) });
  const { result } = await runUnder(plan, sourcesWith(costs));
  expect(result.selected.length).toBeGreaterThan(5);
  expect(result.totalPayment + 0.6 * invited.length).toBeLessThanOrEqual(60);
  expect((await verify(result, sourcesWith(costs), { plan })).passed).toBe(true);
  for (const [liar, { id, bid: cost }] of costs.slice(0, 15).entries()) {
    const profitIn = ({ selected }: typeof result) =>
      (selected.find((winner) => winner.id === id)?.payment ?? cost) - cost;
    for (const bid of [0, cost / 2, cost * 1.3, cost * 2]) {
      const lied = await runUnder(plan, sourcesWith(costs.with(liar, { id, bid })));
      expect(profitIn(lied.result)).toBeLessThanOrEqual(profitIn(result));
    }
  }
});

describe('writes no file, and names the cause and the fix, for', () => {
  const withIds = (name: string, idOf: (k: number) => string) =>
    folder.write(name, tableOf(PEOPLE.map((person, k) => ({ ...person, id: idOf(k) }))).bytes);
  const formulas = withIds('formulas.csv', (k) => `=A${k}`);
  const numbered = withIds('numbered.csv', (k) => String(k + 1));

  it.each([
    [
      'a cost that uses up the budget',
      `${panel} --typical-bid 3 --ask-cost 60`,
      /use up the budget of 60/,
    ],
    ['a cost as high as an answer', `${panel} --typical-bid 3 --ask-cost 3`, /pay a going rate/],
    ['a negative cost', `${panel} --typical-bid 3 --ask-cost -1`, /--ask-cost must be/],
    ['no panel', '--features site --typical-bid 3 --ask-cost 0.1', /--ask-cost needs a panel/],
    ['no cost of asking', `${panel} --typical-bid 3`, /--invite needs --ask-cost/],
    ['no forecast', `${panel} --ask-cost 0.1`, /--typical-bid 3/],
    ['ids like formulas', `${formulas} --typical-bid 3 --ask-cost 0.3`, /could run as a formula/],
    ['row numbers for ids', `${numbered} --typical-bid 3 --ask-cost 0.3`, /only row numbers.*--id/],
  ])('%s', (_, flags, message) => {
    const outputs = { '--invite': 'no.txt', '--notice': 'no.html', '-o': 'no.json' };
    const files = Object.entries(outputs).flatMap(([flag, name]) => [flag, at(name)]);
    const { status, stderr } = bfm(['plan', '--budget', '60', ...flags.split(' '), ...files]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(Object.values(outputs).map(at).filter(existsSync)).toEqual([]);
  });
});

it('does not write the invitations over the panel', () => {
  const flags = '--budget 60 --typical-bid 3 --ask-cost 0.1 --invite'.split(' ');
  expect(bfm(['plan', panel, ...flags, panel]).stderr).toMatch(/is one of the inputs/);
});

it('treats "-" and a workbook for the invitations as -o does', () => {
  const { invited } = planWith('--ask-cost 0.3');
  const args = ['plan', panel, ...'--budget 60 --typical-bid 3 --ask-cost 0.3 --invite'.split(' ')];
  const piped = bfm([...args, '-', '-o', at('piped.json')]);
  expect(piped.stdout).toBe(`${invited.join('\n')}\n`);
  expect(piped.stderr).toMatch(/Plan \w{20}/);
  expect(bfm([...args, '-', '--json']).stderr).toMatch(/only one output can be standard output/);
  expect(bfm([...args, at('invite.xlsx')]).stderr).toMatch(/cannot write a workbook/);
  expect([at('invite.xlsx'), '-'].filter(existsSync)).toEqual([]);
});
