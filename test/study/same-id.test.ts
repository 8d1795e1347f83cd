// Ids that are one person's, and ids that only look so.

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { casesIn } from '../support/cases.js';
import { planFor, runUnder } from '../support/plans.js';
import { source, study as readTable } from '../support/studies.js';

const surveys = casesIn('surveys');
const pool = casesIn('pool');
const ID = 'd17fab4ac7877f5bf2f1e5a5';
const ADDRESS = `${ID}@email.prolific.com`;

describe('ID and ID@email.prolific.com', () => {
  it('win once, when both are in the panel', () => {
    const { result, verify } = surveys.study('twice', 'twice.csv', 'twice-bids.csv');
    expect(result.selected.filter(({ id }) => id.startsWith(ID))).toHaveLength(1);
    expect(result.selected).toHaveLength(12);
    expect(verify().status).toBe(0);
  });

  it("are paid as ID in Prolific's file", () => {
    pool.write('mailboxes.csv', `id,x,bid\n${ADDRESS},1,2`);
    pool.run('run mailboxes.csv --budget 5 --decimals 2 -o mailboxes.json');
    expect(pool.run('payouts mailboxes.json --to prolific').stdout).toBe(`${ID},5.00\n`);
  });

  it.each([
    [[ID], [ADDRESS]],
    [[ADDRESS], [ID]],
    [
      [ID, ADDRESS],
      [ADDRESS, ID],
    ],
    [
      [ADDRESS, ID],
      [ID, ADDRESS],
    ],
  ])('have their first bid, with %j in the panel and %j in the bids', async (inPanel, inBids) => {
    const data = source(['id,x', ...inPanel.map((id) => `${id},1`), 'other,2'].join('\n'));
    const lines = inBids.map((id, k) => `${id},${3 + k}`);
    const bids = source(['id,bid', ...lines, 'other,1'].join('\n'));
    const { study } = await runUnder(await planFor({ data }, { budget: 20 }), { data, bids });
    expect([...study.bids].sort()).toEqual([1, 3]);
  });

  it('cannot both bid in one table', async () => {
    const table = `id,x,bid\n${ID},1,2\n${ADDRESS},2,2\n`;
    await expect(readTable(table, { id: 'id' })).rejects.toThrow(/is repeated, on lines 2 and 3/);
  });
});

describe('ids that only look alike', () => {
  it.each([
    ['ab1', 'AB1', 'letter case'],
    ['007', '7', 'leading zeros'],
    ['P07', 'p7', 'letter case and leading zeros'],
  ])('are two people in a panel, with a warning: %s and %s', async (one, other, difference) => {
    const { rows, warnings } = await readTable(`id,x,bid\n${one},1,2\n${other},2,2\n`);
    expect(rows).toHaveLength(2);
    expect(warnings.join()).toContain(`only in ${difference}, such as "${one}" and "${other}"`);
  });

  it('bring no warning where a zero is inside a number', async () => {
    expect((await readTable('id,x,bid\n107,1,2\n17,2,2\n170,3,2\n')).warnings).toEqual([]);
  });

  it('are named by every command that joins, where a spreadsheet has dropped their zeros', () => {
    pool.study('result');
    const bids = readFileSync(pool.pathOf('bids.csv'), 'utf8');
    pool.write('bare-bids.csv', bids.replaceAll(/^0+/gm, ''));
    for (const command of [
      'run panel.csv --plan result.plan.json --bids bare-bids.csv',
      'payouts result.json --to paypal --only answers-without-zeros.csv',
      'fit result.json panel.csv answers-without-zeros.csv --outcome score',
    ]) {
      expect(pool.run(command).stderr, command).toMatch(
        /"747680" on line 2 does from "0747680".*lost their leading zeros/,
      );
    }
    expect(pool.run('explain result.json panel.csv 747680').stderr).toMatch(
      /from "0747680" only in leading zeros/,
    );
  });

  it('are named when one, or every one, is typed in small letters', () => {
    surveys.study('mturk', 'mturk-panel.csv', 'mturk-bids.csv');
    const one = surveys.run('payouts mturk.json --to prolific --only mturk-answers.csv');
    expect(one.stderr).toMatch(/only in letter case, as "a6bcaee0dd0cf4" .* "A6BCAEE0DD0CF4"/);
    expect(one.stdout).not.toMatch(/A6BCAEE0DD0CF4/i);

    surveys.write('small.csv', 'Q1,y\na5512d06351d7b,1\na2f65694be62dd,2\n');
    const all = surveys.run('payouts mturk.json --to prolific --only small.csv');
    expect([all.status, all.stderr]).toEqual([2, expect.stringMatching(/only in letter case/)]);
  });
});

it("names the panel's column that has the bids' ids, if the plan knows people by another", () => {
  pool.run('plan panel.csv --budget 600 --id email --bid-id student --cost price -o by-email.json');
  const { status, stderr } = pool.run('run panel.csv --plan by-email.json --bids bids.csv');
  expect([status, stderr]).toEqual([2, expect.stringContaining('Give --id student to a new plan')]);
});
