import { truncateSync } from 'node:fs';
import { expect, it } from 'vitest';
import { repeat } from '../support/markets.js';
import { workbook } from '../support/workbooks.js';
import { bfm, scratchFolder } from '../support/process.js';

const folder = scratchFolder();
const wide = (count: number, rows: number) =>
  `${repeat(count, (k) => `x${k}`)},cost\n${`${'1,'.repeat(count)}1\n`.repeat(rows)}`;
const levels = (count: number, rows: number) =>
  ['zip,cost', ...repeat(rows, (k) => `z${k % count},1`)].join('\n');

it.each([
  ['too many rows', () => wide(1, 5_100_000), /5,000,000 rows/],
  ['too many columns', () => wide(10_001, 2), /10,000 columns/],
  ['too many features', () => wide(2001, 2), /2,000 encoded features/],
  [
    'too many cells',
    () => `${wide(5000, 10)}${'1\n'.repeat(30_000)}`.replace('\n1\n', `\n${wide(5000, 100)}`),
    /100,000,000 cells/,
  ],
  ['thousands of levels', () => levels(5000, 20_000), /"zip" has 5,000 levels.*--exclude "zip"/],
  ['too many rows for its levels', () => levels(1900, 60_000), /"zip" has 1,900 levels/],
  [
    'an enormous cell',
    () => `x,cost\n1,1\n${'a'.repeat(200_000)},1\n`,
    /line 3.*100,000 bytes in one cell/,
  ],
  ['an endless line', () => 'a'.repeat(12_000_000), /bytes in one line/],
  [
    'a workbook that unzips to too much',
    () => workbook({ sheets: [{ xml: ' '.repeat(101_000_000) }] }),
    /once unzipped/,
  ],
  [
    'a workbook with one far-off cell',
    () => workbook({ sheets: [{ xml: '<c r="XFD1000000"><v>1</v></c>' }] }),
    /100,000,000 cells/,
  ],
])('refuses %s in a small heap', (_, make, message) => {
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=128' };
  const { status, stderr } = bfm(['run', folder.write('large', make()), '--budget', '1'], { env });
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

it('refuses a file of gigabytes without reading it', () => {
  const path = folder.write('sparse.csv', 'x,cost\n');
  truncateSync(path, 3e9);
  expect(bfm(['run', path, '--budget', '1']).stderr).toMatch(/1,000,000,000 bytes/);
});
