// Synthetic exports in the shapes that platforms really give them.

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { verify } from '../../src/record/verify/index.js';
import { planFor, runUnder } from '../support/plans.js';
import { fromRoot } from '../support/process.js';
import { readStudy, savedAuction, source, study } from '../support/studies.js';
import { type Cell, workbook } from '../support/workbooks.js';

const fixture = (name: string) =>
  source(readFileSync(fromRoot('test/fixtures/exports', name)), name);
const textOf = (name: string) => fixture(name).bytes.toString();
const TERMS = { budget: 200, minPayment: 1.5, maxPayment: 8, cost: 'price', bidId: 'pid' };
const namesOf = (columns: readonly { name: string }[] = []) => columns.map(({ name }) => name);

describe('"first" and "last" mean in time', () => {
  const sources = { data: fixture('panel.csv'), bids: fixture('newest-first.csv') };

  it('so the bid of 9.00 counts in newest-first.csv, and loses', async () => {
    const plan = await planFor({ data: sources.data }, TERMS);
    const { study, result } = await runUnder(plan, sources);
    const bidsByRow = study.rows.toSorted().map((row) => study.bids[study.rows.indexOf(row)]);
    expect(bidsByRow).toEqual([9, 3, 3, 3]);
    expect(result.selected.map(({ row }) => row)).toEqual([2, 3, 4]);
    expect(await verify(result, sources, { plan })).toMatchObject({
      passed: true,
      differences: [],
    });
  });

  it('for the last bid too', async () => {
    expect((await readStudy(sources, { repeatedBids: 'last' })).bids[0]).toBe(2);
  });

  it.each([
    ['first', [3, 2, 9]],
    ['last', [2, 3, 2]],
  ] as const)('for the %s row of a panel', async (repeatedRows, bids) => {
    const options = { repeatedRows, dropBookkeeping: true, budget: 20 };
    const saved = await savedAuction({ data: fixture('restarts.csv') }, options);
    expect([...saved.study.bids]).toEqual(bids);
    expect(await verify(saved.result, saved.sources)).toMatchObject({
      passed: true,
      differences: [],
    });
  });
});

describe("a platform's marker", () => {
  it.each(['CONSENT REVOKED', 'consent_revoked', 'Consent  Revoked', 'ConsentRevoked'])(
    'skips the row when written %s',
    async (marker) => {
      const data = source(textOf('revoked.csv').replaceAll('CONSENT REVOKED', marker));
      const { result } = await savedAuction({ data }, { budget: 12, mechanism: 'clock' });
      expect(result.skipped).toEqual([{ row: 7, reason: 'consent revoked' }]);
      expect(await verify(result, { data })).toMatchObject({ passed: true, differences: [] });
    },
  );

  it.each([
    ['submission_id,status', 'Returned', 'submission returned'],
    ['ResponseId,Status', 'SURVEY_PREVIEW', 'survey preview'],
    ['ResponseId,Distribution Channel', 'Preview', 'survey preview'],
    ['ResponseId,Status', '-1', undefined],
  ])('under %s, written %s, gives the reason %s', async (names, marker, reason) => {
    const rows = ['ok', marker, 'ok'].map((cell, k) => `${String(k).repeat(24)},${cell},${k},2`);
    const { skipped } = await study([`${names},x,bid`, ...rows].join('\n'));
    expect(skipped.at(0)?.reason).toBe(reason);
  });

  it('is a gap among numbers too', async () => {
    const { skipped } = await study('id,age,bid\na,30,2\nb,Data expired,2\nc,50,2');
    expect(skipped).toEqual([{ row: 2, reason: 'missing age' }]);
  });
});

describe("a plan's features", () => {
  it('are age and Student Status, with gaps, in prolific-2022.csv', async () => {
    const data = fixture('prolific-2022.csv');
    const plan = await planFor({ data }, TERMS);
    const { result } = await runUnder(plan, { data, bids: fixture('bids.csv') });
    expect(result.model.features).toMatchObject([
      { name: 'age' },
      { name: 'Student Status', levels: ['No', 'Yes'] },
    ]);
  });

  it('lack the times in timestamps.csv, unless they are asked for', async () => {
    const data = fixture('timestamps.csv');
    expect(namesOf((await planFor({ data }, TERMS)).panel?.features)).toEqual(['Status', 'age']);
    const features = ['Time Started', 'age'];
    const asked = await planFor({ data }, { ...TERMS, features });
    expect(namesOf(asked.panel?.features)).toEqual(features);
  });

  it('keep a date of birth, even if written with a midnight', async () => {
    const rows = [1, 2, 3].map((k) => `p${k},199${k}-05-01 00:00:00,0${k}/02/2025 9:1${k} AM`);
    const data = source(['pid,born,seen', ...rows].join('\n'));
    expect(namesOf((await planFor({ data }, TERMS)).panel?.features)).toEqual(['born']);
  });
});

describe('a workbook', () => {
  const bookOf = (header: string[], row: (k: number) => Cell[], strings = '') =>
    workbook({ sheets: [{ rows: [header, ...[1, 2, 3].map(row)] }], strings });

  it('has the bid 12.50 in rich.xlsx, and the id P102 in prefix-id.xlsx', async () => {
    expect([...(await study(fixture('rich.xlsx').bytes)).bids]).toEqual([2, 12.5, 3]);
    expect((await study(fixture('prefix-id.xlsx').bytes)).idOf(1)).toBe('P102');
  });

  const reading = '<rPh sb="0" eb="1"><t>9</t></rPh><phoneticPr fontId="1"/>';
  it.each([
    '<t>1</t><r><rPr><b/></rPr><t>2.50</t></r>',
    `<t xml:space="preserve">1</t>\n<r><t>2</t></r><r><t>.50</t></r>${reading}`,
    `<r><t>1</t></r><r><t>2.50</t></r>${reading}`,
    `<t>12.50</t>${reading}`,
    '<t/><r><t>12</t></r><r><t/></r><r><t>.50</t></r>',
    '<t>1</t><r><t><![CDATA[2.50]]></t></r>',
    '<x:t>1</x:t><x:r><x:t>2.50</x:t></x:r>',
  ])('reads %s as 12.50, inline and shared', async (text) => {
    const cells = [`<c t="inlineStr"><is>${text}</is></c>`, '<c t="s"><v>0</v></c>'];
    const row = (k: number) => [`p${k}`, k, k < 3 ? { xml: cells[k - 1] } : 3];
    const { bids } = await study(bookOf(['id', 'x', 'bid'], row, `<si>${text}</si>`));
    expect([...bids]).toEqual([12.5, 12.5, 3]);
  });

  it.each([
    ['"P"#', 'P102'],
    ['\\P0', 'P102'],
    ['"ID "0', 'ID 102'],
    ['"S-"General', 'S-102'],
    ['0"A"', '102A'],
    ['0000"-B"', '0102-B'],
    ['"P"0"x"', 'P102x'],
    ['"R"0', 'R102'],
    ['0"@uni.example"', '102@uni.example'],
  ])('reads an id in the format %s as %s, and a quantity as its number', async (format, id) => {
    const row = (k: number): Cell[] => [
      [100 + k, format],
      [70 + k, '0" kg"'],
      [k, '"R"0'],
    ];
    const data = source(bookOf(['id', 'weight', 'bid'], row));
    const saved = await savedAuction({ data }, { budget: 20 });
    expect([saved.study.idOf(1), [...saved.study.bids]]).toEqual([id, [1, 2, 3]]);
    expect(saved.result.model.features).toMatchObject([{ kind: 'number', mean: 72 }]);
    expect((await verify(saved.result, { data })).passed).toBe(true);
  });

  it('joins ids that it shows with a prefix to those typed in a CSV', async () => {
    const data = source(bookOf(['code', 'x'], (k) => [[k, '"P"0'], k]));
    const bids = source('code,bid\nP3,7\nP1,5\nP2,6', 'bids.csv');
    expect([...(await readStudy({ data, bids }, { id: 'code' })).bids]).toEqual([5, 6, 7]);
  });
});
