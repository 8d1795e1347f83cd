import { truncateSync } from 'node:fs';
import { constants, deflateRawSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { repeat } from '../support/markets.js';
import { study } from '../support/studies.js';
import { type Cell, workbook } from '../support/workbooks.js';
import { bfm, scratchFolder } from '../support/process.js';

const folder = scratchFolder();
const wide = (count: number, rows: number) =>
  `${repeat(count, (k) => `x${k}`)},cost\n${`${'1,'.repeat(count)}1\n`.repeat(rows)}`;
const levels = (count: number, rows: number) =>
  ['zip,cost', ...repeat(rows, (k) => `z${k % count},1`)].join('\n');

/** A zip file whose one part unpacks to 4 GB, whatever size it claims. */
function bomb(claimed: number): Buffer {
  const block = deflateRawSync(Buffer.alloc(2 ** 20), { finishFlush: constants.Z_FULL_FLUSH });
  const packed = Buffer.concat([...repeat(4000, () => block), deflateRawSync('')]);
  const zip = Buffer.from(zipSync({ 'xl/workbook.xml': packed }, { level: 0 }));
  for (const method of [8, zip.lastIndexOf('PK\x01\x02') + 10]) {
    zip.writeUInt16LE(8, method);
    zip.writeUInt32LE(claimed, method + 14);
  }
  return zip;
}

const withCells = (xml: string) => workbook({ sheets: [{ rows: [[{ xml }]] }] });

it.each([
  ['too many rows', () => wide(1, 5_100_000), /5,000,000 rows/],
  ['too many columns', () => wide(10_001, 2), /10,000 columns/],
  ['too many features', () => wide(2001, 2), /2,000 encoded features/],
  [
    'too many cells',
    () => `${wide(5000, 10)}${'1\n'.repeat(30_000)}`.replace('\n1\n', `\n${wide(5000, 100)}`),
    /100,000,000 cells/,
  ],
  ['thousands of levels', () => levels(5000, 20_000), /"zip" has 5,000 levels.*--exclude zip/],
  ['too many rows for its levels', () => levels(1900, 60_000), /"zip" has 1,900 levels/],
  [
    'an enormous cell',
    () => `x,cost\n1,1\n${'a'.repeat(200_000)},1\n`,
    /line 3.*100,000 bytes in one cell/,
  ],
  ['an endless line', () => 'a'.repeat(12_000_000), /bytes in one line/],
  [
    'a quote that is never closed in a large file',
    () => `x,cost\n"${`${'1'.repeat(99)},1\n`.repeat(500_000)}`,
    /line 2: a quote/,
  ],
  [
    'millions of columns below an irregular line',
    () => `${wide(1, 200)}5'10",1\n${','.repeat(9_000_000)}\n`,
    /line 203.*10,000 columns/,
  ],
  [
    'too many cells below a narrow head and an irregular line',
    () => `${wide(1, 200)}5'10", "a,b"\n${`${','.repeat(9000)}\n`.repeat(12_500)}`,
    /100,000,000 cells/,
  ],
  ['a workbook that unzips to gigabytes', () => bomb(4000 * 2 ** 20), /once unzipped/],
  ['such a workbook that claims to be small', () => bomb(1000), /once unzipped/],
  [
    'a workbook with a far-off cell in every row',
    () => withCells(repeat(110_000, (k) => `<c r="ALL${k + 1}"><v>1</v></c>`).join('')),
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

it.each([
  ['one far-off cell', '<c r="XFD1000000"><v>1</v></c>', /100,000,000 cells/],
  ['a row far beyond the last', '<c r="A2000000000"><v>1</v></c>', /5,000,000 rows/],
  ['an endless row', '<c/>'.repeat(20_000), /10,000 columns/],
  ['an enormous cell', `<c t="inlineStr"><is><t>${'a'.repeat(2e6)}</t></is></c>`, /in one cell/],
])('refuses a workbook with %s', async (_, xml, message) => {
  await expect(study(withCells(xml))).rejects.toThrow(message);
});

it('reads a small sheet that merges, links and styles the largest range', async () => {
  const all = 'ref="A1:XFD1048576"';
  const rows: Cell[][] = [['x', 'bid'], [1, 2], [{ xml: '<c r="XFD1048576" s="0"/>' }]];
  const xml = `<mergeCell ref="C1:XFD1048576"/><hyperlink ${all} location="A1"/>`;
  expect([...(await study(workbook({ sheets: [{ rows, xml }] }))).bids]).toEqual([2]);
});
