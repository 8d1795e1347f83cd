import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readPayees } from '../../src/followup/payouts/payees.js';
import { payouts } from '../../src/followup/payouts/index.js';
import { repeat } from '../support/markets.js';
import { bfm, scratchFolder } from '../support/process.js';
import { savedAuction, source } from '../support/studies.js';

async function auctionOf(rows: string[], budget = 20, decimals?: number, header = 'id,x,cost') {
  const data = source([header, ...rows].join('\n'));
  return (await savedAuction({ data }, { budget, decimals, mechanism: 'uniform-price' })).result;
}

const THREE = ['a,1,1', 'b,2,2', '007,3,3'];

it('rounds down, so that the amounts stay within the budget', async () => {
  const result = await auctionOf(THREE);
  expect(payouts(result, 'prolific').files).toEqual([
    [
      ['a', '6.66'],
      ['b', '6.66'],
      ['007', '6.66'],
    ],
  ]);
  expect(payouts(result, 'paypal', { currency: 'usd' }).files[0][0]).toEqual([
    'a',
    '6.66',
    'USD',
    '',
    '',
    'PAYPAL',
  ]);
  for (const currency of ['JPY', 'HUF', 'TWD'])
    expect(payouts(result, 'paypal', { currency }).files[0][0].slice(0, 3)).toEqual([
      'a',
      '6',
      currency,
    ]);
});

it('does not lose a cent that binary fractions hide', async () => {
  expect(payouts(await auctionOf(['a,1,0.29'], 0.29), 'prolific').files).toEqual([[['a', '0.29']]]);
});

it('refuses a bid finer than the currency, until the auction is run with --decimals', async () => {
  const rows = ['a,1,6.661', 'b,2,2.5', 'c,3,3'];
  const result = await auctionOf(rows);
  expect(() => payouts(result, 'prolific')).toThrow(/"a" bid 6.661.*--decimals 2/);
  expect(() => payouts(result, 'paypal', { currency: 'JPY' })).toThrow(/--decimals 0/);
  expect(payouts(await auctionOf(rows, 20, 2), 'prolific').total).toBe('13.34');
});

it.each([
  ['no id column', ['1,1', '2,2'], 'x,cost', /only row numbers/],
  ['ids that count the rows', ['1,1,1', '2,2,2'], 'id,x,cost', /only row numbers/],
  ["pandas's index", ['0,1,1', '1,2,2'], ',x,cost', /only row numbers/],
  ["pandas's named index", ['0,1,1', '1,2,2'], 'index,x,cost', /only row numbers/],
  ...['=1+1', '+44', '-x', '@SUM(A1)', 'a\u001b[2J'].map(
    (id) => [`the id ${JSON.stringify(id)}`, [`${id},1,1`], 'id,x,cost', /formula/] as const,
  ),
])('refuses %s', async (_, rows, header, message) => {
  const result = await auctionOf([...rows], 20, undefined, header);
  expect(() => payouts(result, 'prolific')).toThrow(message);
});

it('refuses an unknown currency, and a result that does not add up', async () => {
  const result = await auctionOf(THREE);
  expect(() => payouts(result, 'paypal')).toThrow(/needs --currency/);
  expect(() => payouts(result, 'paypal', { currency: 'XYZ' })).toThrow(/needs --currency/);
  expect(() => payouts({ ...result, budget: 19 }, 'prolific')).toThrow(
    /over the budget.*bfm verify/,
  );
});

it.each([
  ['cost', '€5', '€', 'EUR', 'JPY'],
  ['cost', '$5', '$', 'CAD', 'EUR'],
  ['cost', 'NT$5', 'NT$', 'TWD', 'USD'],
  ['cost', 'R$ 5', 'R$', 'BRL', 'USD'],
  ['cost', 'A$5', 'A$', 'AUD', 'USD'],
  ['cost', 'US$5', 'US$', 'USD', 'MXN'],
  ['cost', '5 USD', 'USD', 'USD', 'MXN'],
  ['cost', 'CN¥5', 'CN¥', 'CNY', 'JPY'],
  ['cost', '5円', '円', 'JPY', 'CNY'],
  ['cost', '5 kr.', 'kr.', 'DKK', 'EUR'],
  ['cost,currency', '5,jpy', 'JPY', 'JPY', 'USD'],
  ['cost,currency', '$5,CAD', 'CAD', 'CAD', 'USD'],
  ['bid (JPY)', '5', 'JPY', 'JPY', 'USD'],
  ['bid_eur', '5', 'EUR', 'EUR', 'USD'],
  ['bid [£]', '5', '£', 'GBP', 'USD'],
])(
  'reads %s = %s as %s, and pays in %s but not in %s',
  async (header, cells, written, right, wrong) => {
    const { result } = await savedAuction(
      { data: source(`id,x,${header}\na@example.org,1,${cells}`) },
      { budget: 20, cost: header.split(',')[0] },
    );
    expect(payouts(result, 'paypal', { currency: right })).toMatchObject({
      summary: expect.stringMatching(/^1 payment,/),
      warnings: [],
    });
    expect(() => payouts(result, 'paypal', { currency: wrong })).toThrow(
      `bids are in "${written}", not ${wrong}`,
    );
  },
);

it('warns of a currency or a recipient that the platform may not take', async () => {
  const result = await auctionOf(['A Name,1,¥5']);
  expect(payouts(result, 'prolific', { baseReward: 0 }).warnings).toEqual([
    expect.stringMatching(/"¥".*workspace/),
    expect.stringMatching(/24 hex digits.*--pay-to/),
  ]);
  expect(payouts(result, 'paypal', { currency: 'JPY' }).warnings).toEqual([
    expect.stringMatching(/"A Name".*--pay-to/),
  ]);
});

it('leaves out, with a warning, a payment of nothing', async () => {
  const paid = payouts(await auctionOf(['a,1,0', 'b,2,0'], 0.01), 'prolific');
  expect(paid).toMatchObject({
    files: [[]],
    warnings: expect.arrayContaining([expect.stringMatching(/rounds to 0: "a", "b"/)]),
  });
});

const folder = scratchFolder();

it('splits more than 5,000 PayPal rows into numbered files', async () => {
  const result = await auctionOf(
    repeat(5001, (k) => `p${k}@example.org,1,1`),
    5001,
  );
  const args = [
    'payouts',
    folder.write('result.json', JSON.stringify(result)),
    '--to',
    'paypal',
    '--currency',
    'EUR',
  ];
  expect(bfm(args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/2 files/),
  });
  expect(bfm([...args, '-o', join(folder.path, 'pay.csv')]).status).toBe(0);
  expect(readdirSync(folder.path).sort()).toEqual(['pay-1.csv', 'pay-2.csv', 'result.json']);
  expect(readFileSync(join(folder.path, 'pay-1.csv'), 'utf8').match(/\n/g)).toHaveLength(5000);
  expect(readFileSync(join(folder.path, 'pay-2.csv'), 'utf8')).toBe(
    'p5000@example.org,1.00,EUR,,,PAYPAL\n',
  );

  folder.write('result.json', JSON.stringify(await auctionOf(THREE)));
  expect(bfm([...args, '-o', join(folder.path, 'pay.csv')]).stderr).toMatch(
    /pay-1.csv is from before/,
  );
});

it('tops up a base reward, and refuses one that is more than a payment', async () => {
  const result = await auctionOf(THREE);
  const { files, warnings } = payouts(result, 'prolific', { baseReward: 1.5 });
  expect(files[0][0]).toEqual(['a', '5.16']);
  expect(warnings.join()).not.toMatch(/on top of/);
  expect(payouts(result, 'prolific').warnings[0]).toMatch(/on top of.*--base-reward/);
  expect(payouts(result, 'prolific', { baseReward: 6.66 }).files).toEqual([[]]);
  expect(() => payouts(result, 'prolific', { baseReward: 6.67 })).toThrow(
    /"a" is owed 6.66.*--min-payment/,
  );
});

it.each([
  ['a table of answers', 'y,id\n1,007\n2,a\n3,stranger\n'],
  ['a bare list', 'a\n007\n'],
  [
    'an export with a preview',
    'ResponseId,Status,id\nR_1,IP Address,a\nR_2,Survey Preview,b\nR_3,IP Address,007\n',
  ],
])('pays only those in %s, and lists the rest', async (_, table) => {
  const result = await auctionOf(THREE);
  const only = await readPayees(
    { source: source(table), settings: {}, warn: () => undefined },
    result,
  );
  const { files, warnings } = payouts(result, 'prolific', { only });
  expect(files[0].map(([id]) => id)).toEqual(['a', '007']);
  expect(warnings.at(-1)).toMatch(/not in --only: "b"/);
});

it('refuses payments whose fees pass the budget once they are rounded up', async () => {
  const data = source(['id,x,cost', ...repeat(100, (k) => `p${k},1,0.5`)].join('\n'));
  const { result } = await savedAuction(
    { data },
    { budget: 100.5, feePercent: 0.1, mechanism: 'uniform-price' },
  );
  expect(() => payouts(result, 'prolific')).toThrow(/each fee rounded up.*--decimals 2/);
});
