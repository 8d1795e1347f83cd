// A study with no bids: the list that `design --plan` makes, and what the other commands do with it.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import type { SavedPlan } from '../../src/plan/make.js';
import { Yardstick } from '../../src/plan/yardstick.js';
import { reopen } from '../../src/record/reopen.js';
import type { SavedResult } from '../../src/record/saved.js';
import { mean } from '../../src/math/pool.js';
import { sampler, shiftWorkers } from '../support/markets.js';
import { runUnder } from '../support/plans.js';
import { bfm, scratchFolder } from '../support/process.js';
import { tableOf } from '../support/studies.js';

const PEOPLE = shiftWorkers(sampler(29), 400, 8);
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
    expect(stdout).toMatch(/^20 people on the list answered\.\n/);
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

it('warns that a notice is for the auction, where the list is the better buy', () => {
  const flags = '--budget 60 --typical-bid 3 --ask-cost 1 --notice'.split(' ');
  expect(bfm(['plan', panel, ...flags, at('notice.txt')]).stderr).toMatch(/are for the auction/);
});

it('asks for no more people than the list holds', () => {
  const { stdout } = bfm([
    'plan',
    panel,
    '--budget',
    '6000',
    '--typical-bid',
    '3',
    '-o',
    at('all.json'),
  ]);
  expect(stdout.replace(/\s+/g, ' ')).toContain('offer 3.00 to everyone.');
  expect(bfm(['design', panel, '--plan', at('all.json')]).stdout).toMatch(
    /^chosen list: 400 of 400/,
  );
});

it('says how to use the list, even when that goes to a file', () => {
  const { stderr } = bfm(['design', panel, ...PLAN, '--count', '160', '-o', at('again.json')]);
  expect(stderr.replace(/\s+/g, ' ')).toMatch(
    /20 places, at 3\.00 each.* whenever the study stalls/,
  );
});

describe('payouts', () => {
  /** An export of the first so many people on the list, and of one who is not on it. */
  const answersOf = (people: number, domain = 'uni.edu') => {
    const outsider = PEOPLE.filter(({ id }) => !linesOf('invite.txt').includes(id))[0];
    const rows = [...list.selected.slice(0, people), outsider].map(({ id }, k) => ({
      id,
      email: `${id}@${k === 0 ? domain : 'uni.edu'}`,
      y: k,
    }));
    return ['--only', folder.write('paid.csv', tableOf(rows).bytes), '--pay-to', 'email'];
  };
  const pay = (result: string, ...flags: string[]) =>
    bfm(['payouts', at(result), '--to', 'paypal', '--currency', 'USD', ...flags]);
  const linesFor = (from: number, to: number) =>
    list.selected.slice(from, to).map(({ id }) => `${id}@uni.edu,3.00,USD,,,PAYPAL`);

  it('pays the going rate once to each person on the list who took part, out of the whole total', () => {
    const first = pay('list.json', ...answersOf(15), '-o', at('pay1.csv'));
    expect(linesOf('pay1.csv')).toEqual(linesFor(0, 15));
    expect(first.stderr).toMatch(
      /15 payments, 45\.00 in all.*leaves 15\.00 of the\s+budget\s+of\s+60/s,
    );
    pay('list.json', ...answersOf(20), '--except', at('pay1.csv'), '-o', at('pay2.csv'));
    expect(linesOf('pay2.csv')).toEqual(linesFor(15, 20));
  });

  it.each([
    ['more people than places', () => answersOf(21), /exceed the budget of 60 by 3\.00/],
    ['no table of who took part', () => [], /with --only/],
    [
      'an earlier payment to an address that has changed',
      () => [
        ...answersOf(5, 'home.org'),
        '--except',
        folder.write('one.csv', linesFor(0, 3).join('\n')),
      ],
      /could be paid twice/,
    ],
  ])('stops at %s', (_, flags, message) => {
    const { status, stdout, stderr } = pay('list.json', ...flags());
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
  });

  it('counts the fees, and needs a plan with a going rate', () => {
    const listUnder = (...flags: string[]) => {
      bfm(['plan', panel, '--budget', '60', '--focus', 'shifts', ...flags, '-o', at('p2.json')]);
      bfm(['design', panel, '--plan', at('p2.json'), '--count', '160', '-o', at('l2.json')]);
      return 'l2.json';
    };
    const withFees = listUnder('--typical-bid', '3', '--fee-percent', '25');
    expect(
      pay(withFees, ...answersOf(16))
        .stdout.trimEnd()
        .split('\n'),
    ).toEqual(linesFor(0, 16));
    expect(pay(withFees, ...answersOf(17)).stderr).toMatch(/exceed the budget of 60 by 3\.75/);
    expect(pay(listUnder(), ...answersOf(5)).stderr).toMatch(/as --typical-bid/);
  });

  it('is held by verify to the rate of the plan', () => {
    const forged = folder.write(
      'rate.json',
      JSON.stringify({ ...list, offer: { ...list.offer, rate: 2 } }),
    );
    expect(bfm(['verify', forged, panel, ...PLAN]).stdout).toMatch(/FAIL +plan +.*offer\.rate/);
  });
});

describe('writes no file, and names the cause and the fix, for', () => {
  const changed = folder.write('changed.csv', tableOf(PEOPLE.slice(1)).bytes);
  beforeAll(() => void bfm(['plan', panel, '--budget', '60', '-o', at('bare.json')]));

  it.each([
    ['a changed panel', [changed, ...PLAN, '--count', '9'], /has changed since the plan/],
    ['too high a count', [panel, ...PLAN, '--count', '401'], /only 400.*--count 400 or less/],
    ['no count in the plan', [panel, '--plan', at('bare.json')], /--count 300/],
    ['waves with no going rate', [panel, '--plan', at('bare.json'), '--waves'], /--typical-bid/],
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
