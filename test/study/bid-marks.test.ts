// Under a plan, each person may write their bid with their own decimal mark.

import { expect, it } from 'vitest';
import type { Plan } from '../../src/record/plan.js';
import { casesIn } from '../support/cases.js';
import { planFor, runUnder } from '../support/plans.js';
import { source } from '../support/studies.js';

const { study } = casesIn('pool');

it('reads the same bids from a file with both marks as from one with points', () => {
  const bidsIn = (file: string) => {
    const { result, verify } = study('marks', 'panel.csv', file);
    expect(verify().status).toBe(0);
    return result.selected.map(({ id, cost }) => [id, cost]);
  };
  expect(bidsIn('bids-both-marks.csv')).toEqual(bidsIn('bids.csv'));
});

const data = source('id,x\na,1\nb,2\nc,3\n');

/** What the plan takes the first of these cells to be. */
async function firstBid(plan: Plan, cells: readonly string[]) {
  const lines = cells.map((cell, k) => `${'abc'[k]}\t${cell}`);
  const bids = source(['id\tbid', ...lines].join('\n'), 'bids.tsv');
  const { rows, bids: amounts } = (await runUnder(plan, { data, bids })).study;
  return amounts[rows.indexOf(0)];
}

it.each([
  ['9,00', 9, 9],
  ['13.5', 13.5, 13.5],
  ['0,250', 0.25, 0.25],
  ['1.250,50', 1250.5, 1250.5],
  ['€ 7,5', 7.5, 7.5],
  ['2,50 bucks', undefined, undefined],
  ['2,50 EURO', 2.5, 2.5],
  ['1,250', 1250, 1.25],
  ['1.250', 1.25, 1250],
  ['1,2,3', undefined, undefined],
])(
  'reads %s as %s or %s by the mark of the plan, whatever others type',
  async (cell, ...amounts) => {
    for (const [k, bidDecimalMark] of (['.', ','] as const).entries()) {
      const plan = await planFor({ data }, { budget: 9000, currency: 'EUR', bidDecimalMark });
      for (const other of ['2,5', '2.5', '2,500']) {
        expect(await firstBid(plan, [cell, other, other])).toBe(amounts[k]);
      }
    }
  },
);

it('keeps a plan from before schema 4 to its one mark', async () => {
  const plan = await planFor({ data }, { budget: 90, currency: 'EUR' });
  expect(await firstBid({ ...plan, schema: 3 }, ['9,00', '2', '3'])).toBeUndefined();
});
