// Made-up files in the shapes that survey platforms and spreadsheet programs write.

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { payouts } from '../../src/followup/payouts/index.js';
import { verify } from '../../src/record/verify/index.js';
import type { Settings } from '../../src/settings/declarations.js';
import { entryNames } from '../../src/study/encoding.js';
import { bfm, fromRoot, scratchFolder } from '../support/process.js';
import { savedAuction, savedDesign, source, study } from '../support/studies.js';
import { type Cell, workbook } from '../support/workbooks.js';

const path = (name: string) => fromRoot('test/fixtures/reading', name);
const sourcesOf = (name: string) => ({ data: source(readFileSync(path(name)), name) });

/** What a run makes of a file. Its result must also verify. */
async function read(name: string, flags: Settings = {}) {
  const { result, study, sources } = await savedAuction(sourcesOf(name), {
    budget: 20,
    mechanism: 'clock',
    standardize: true,
    ...flags,
  });
  expect(
    (await verify(result, sources, { probes: 1 })).checks.filter(({ passed }) => !passed),
  ).toEqual([]);
  return {
    result,
    bidders: study.rows.length,
    rows: study.rows.map((row) => row + 1),
    bids: [...study.bids],
    entries: entryNames(study.encoding),
    features: result.model.features,
    currency: result.model.currency,
    id: result.model.idColumn,
    skipped: result.skipped.map(({ row, reason }) => `${row}: ${reason}`),
    warnings: result.warnings.join('\n'),
  };
}

const matching = (pattern: RegExp) => expect.stringMatching(pattern);
const first = (feature: object) => ({
  features: expect.arrayContaining([expect.objectContaining(feature)]),
});

it.each<[string, Settings, object]>([
  [
    'multiselect-flips-yen.csv',
    { features: ['age'], budget: 3000 },
    { bids: [900, 1500, 800, 2000, 700, 1200] },
  ],
  ['ids-like-statistics.csv', {}, { bidders: 60 }],
  ['reais.xlsx', {}, { currency: 'R$' }],
  ['forints.xlsx', {}, { currency: 'Ft' }],
  ['dutch-whole-euros.csv', {}, { bids: [5, 2.5, 3, 4, 1.75, 2, 6, 3.5], currency: '€' }],
  [
    'typed-bids.csv',
    { unreadable: 'skip' },
    {
      bids: [2, 3, 2.5],
      skipped: [2, 3, 5].map((row) => `${row}: unreadable bid`),
      warnings: matching(/"free" on line 4/),
    },
  ],
  [
    'one-decimal-comma.csv',
    { decimalMark: '.', unreadable: 'skip' },
    { skipped: ['60: unreadable bid'] },
  ],
  ['qualtrics-preview-spam.csv', {}, { skipped: ['1: survey preview', '8: spam'] }],
  [
    'prolific-mostly-revoked.csv',
    {},
    { rows: [1, 4, 7, 10], entries: expect.arrayContaining(['Age', 'Sex=Male']) },
  ],
  ['email-case-twice.csv', {}, { id: null, warnings: matching(/"Dee@example.org" is repeated/) }],
  ['mturk-short-rows.csv', { cost: 'Answer.bid' }, { bids: [2, 3, 2.5, 1.5], id: 'WorkerId' }],
  ['qualtrics-two-headers.csv', { dropBookkeeping: true }, { bidders: 8, entries: ['age'] }],
  [
    'surveymonkey-two-headers.csv',
    {},
    {
      bidders: 4,
      entries: ['Your age', ...['Cat', 'Dog'].map((pet) => `Which pets do you keep?: ${pet}`)],
    },
  ],
  ['surveymonkey-checkboxes.csv', {}, { bidders: 4, ...first({ option: 'Ant', mean: 0.75 }) }],
  ['repeated-unused-column.csv', { features: ['age'] }, { bidders: 4 }],
  ['repeated-unused-column.csv', { exclude: ['Q5'] }, { entries: ['age'] }],
  ['r-write-table-default.txt', {}, { bidders: 8, entries: ['age', 'sex=f', 'sex=m'] }],
  ['quote-first-multiline.csv', {}, { bids: [1, 2] }],
  ['chartsheet.xlsx', {}, { bidders: 6 }],
  [
    'multiselect-codes.csv',
    { split: ['devices'] },
    {
      entries: ['age', ...[1, 2, 3, 4].map((box) => `devices=${box}`)],
      ...first({ option: '1', mean: 3 / 8, spread: 1 }),
    },
  ],
  ['multiselect-text.csv', {}, { warnings: matching(/--split pets/) }],
  [
    'multiselect-text.csv',
    { split: ['pets'] },
    { entries: ['pets=Cat', 'pets=Dog', 'pets=Fish'], ...first({ option: 'Dog', mean: 0.5 }) },
  ],
  ['minus-99.csv', {}, { warnings: matching(/"mood", "-99" on line 3.*--missing-codes -99/) }],
  ['minus-99.csv', { missingCodes: ['-99'] }, { skipped: ['2: missing mood', '7: missing mood'] }],
  [
    'region-NA.csv',
    { missingCodes: [] },
    { bidders: 8, ...first({ levels: ['APAC', 'EU', 'NA'] }) },
  ],
  [
    'phone-as-feature.csv',
    {},
    { entries: ['phone', 'zip', 'age'], warnings: matching(/"phone", "zip" are features/) },
  ],
  ['phone-as-feature.csv', { dropBookkeeping: true }, { entries: ['age'] }],
  [
    'google-forms-timestamp.csv',
    { features: ['Timestamp', 'Age'] },
    first({ kind: 'date', mean: expect.closeTo(Date.UTC(2025, 2, 14, 2, 13, 30) / 864e5, 8) }),
  ],
  ['unit-in-format.xlsx', {}, first({ name: 'x', kind: 'number' })],
  ['libreoffice-1904.xlsx', {}, first({ kind: 'date', mean: 19794.5 })],
  ['merged-cells.xlsx', {}, first({ name: 'site', shares: [0.5, 0.5] })],
])('reads %s with %o', async (name, flags, expected) => {
  expect(await read(name, flags)).toMatchObject(expected);
});

it.each<[string, RegExp, Settings?]>([
  ['one-decimal-comma.csv', /"4,5" on line 61.*--decimal-mark/],
  ['cent-sign-bids.csv', /line 3.*"50¢" is in cents/],
  ['formula-zero.xlsx', /never calculated. Open the workbook/],
  ['formula-uncached.xlsx', /never calculated. Open the workbook/, { unreadable: 'skip' }],
  ['typed-bids.csv', /"5 dollars" is not a number.*--unreadable skip/],
  ['email-case-twice.csv', /is repeated/, { id: 'Email Address' }],
  ['multiselect-codes.csv', /"1,3" on line 3.*--split devices/],
  ['repeated-unused-column.csv', /both named "Q5"/],
])('refuses %s', async (name, message, flags) => {
  await expect(read(name, flags)).rejects.toThrow(message);
});

it("warns that Qualtrics's ids are not Prolific's", async () => {
  const { result } = await read('qualtrics-responseid-to-prolific.csv');
  expect(payouts(result, 'prolific').warnings).toContainEqual(matching(/24 hex digits.*--pay-to/));
});

it('takes - for a level beside +', async () => {
  const { result } = await savedDesign(sourcesOf('plus-minus-factors.csv'), {
    count: 4,
    intercept: true,
    mu: 1e6,
  });
  expect(['1,4,6,7', '2,3,5,8']).toContain(result.selected.map(({ row }) => row).join());
});

const folder = scratchFolder();

it("reads a workbook's dates the same in every time zone", () => {
  const inZone = (TZ: string, ...args: string[]) => bfm(args, { env: { ...process.env, TZ } });
  const { stdout } = inZone(
    'Asia/Tokyo',
    'run',
    path('iso-dates.xlsx'),
    '--budget',
    '20',
    '--json',
  );
  expect(JSON.parse(stdout).model.features[0].mean).toBe(19795);
  expect(
    inZone('America/New_York', 'verify', folder.write('r.json', stdout), path('iso-dates.xlsx'))
      .status,
  ).toBe(0);
});

describe('a workbook', () => {
  const sheet = (...bids: Cell[]) => ({ rows: [['x', 'bid'], ...bids.map((bid, k) => [k, bid])] });

  it.each([
    ['"R$"\\ #,##0.00', 'R$'],
    ['[$R$-416] #,##0.00;[Red]-[$R$-416] #,##0.00', 'R$'],
    ['_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', '$'],
    ['#,##0.00\\ \\z\\ł', 'zł'],
    ['[$CHF-807]\\ #,##0.00', 'CHF'],
    ['#,##0\\ "kr."', 'kr.'],
    ['[$RM-4409]#,##0.00', 'RM'],
    ['[$R-1C09] #,##0.00', 'R'],
    ['#,##0.00\\ "lei"', 'lei'],
    ['[$-409]#,##0.00', undefined],
    ['0.00E+00', undefined],
  ])('in the format %s has the currency %s', async (format, currency) => {
    const read = await study(workbook({ sheets: [sheet([1.125, format], [2, format])] }));
    expect([read.currency ?? undefined, ...read.bids]).toEqual([currency, 1.125, 2]);
  });

  it.each(['0"p"', '0%', '0"¢"', '0,"k"'])(
    'is refused with bids in the format %s, as a CSV is',
    async (format) => {
      await expect(study(workbook({ sheets: [sheet(2, [50, format])] }))).rejects.toThrow(
        /line 3, column "bid"/,
      );
    },
  );

  it('has text read as in a CSV', async () => {
    await expect(study(workbook({ sheets: [sheet('1.250', '3.000')] }))).rejects.toThrow(
      /--decimal-mark/,
    );
  });

  it('is read from the sheet in view, unless a hidden one is named', async () => {
    const book = workbook({ sheets: [{ ...sheet(9), name: 'Old', state: 'hidden' }, sheet(2)] });
    expect([(await study(book)).bids[0], (await study(book, { sheet: 'old' })).bids[0]]).toEqual([
      2, 9,
    ]);
  });

  it.each(['1', 'true'])('counts days from 1904 where date1904 is %s', async (flag) => {
    const rows: Cell[][] = [
      ['when', 'bid'],
      [[24_108, 'd/m/yy h:mm'], 1],
    ];
    const { encoding } = await study(
      workbook({ sheets: [{ rows }], xml: `<workbookPr date1904="${flag}"/>` }),
    );
    expect(encoding.features[0]).toMatchObject({ kind: 'date', mean: 1 });
  });

  it('may end in a total that was never calculated', async () => {
    const rows = [
      ['id', 'x', 'bid'],
      ['a', 1, 2],
      ['b', 2, 3],
      ['Total', '', { xml: '<c><f>SUM(C2:C3)</f></c>' }],
    ];
    expect([...(await study(workbook({ sheets: [{ rows }] }))).bids]).toEqual([2, 3]);
  });

  it('may hold formulas never calculated in a column that is not used', async () => {
    const rows = [
      ['site', 'x', 'bid'],
      ['a', 1, 2],
      [{ xml: '<c><f>1+1</f></c>' }, 2, 3],
    ];
    const book = workbook({ sheets: [{ rows }] });
    expect([...(await study(book, { features: ['x'] })).bids]).toEqual([2, 3]);
    await expect(study(book)).rejects.toThrow(/line 3, column "site": this formula/);
  });
});

it.each(['NA_real_', '<NA>', '.a', '.z', '#NULL!', '$SYSMIS', ' '])(
  'takes %j for missing, with no flag',
  async (code) => {
    const { skipped } = await study(
      `x,g,bid\n1,a,1\n${code},a,1\n2,${code},1\n3,b,${code}\n4,b,1\n`,
    );
    expect(skipped.map(({ reason }) => reason)).toEqual(['missing x', 'missing g', 'no bid']);
  },
);

it('names one age of 9999 among many rows', async () => {
  const rows = Array.from(
    { length: 2000 },
    (_, k) => `${k === 700 ? 9999 : 18 + (k % 60)},${1 + (k % 7)}`,
  );
  const { warnings } = await study(['age,bid', ...rows].join('\n'));
  expect(warnings).toEqual([
    matching(/"age", "9999" on line 702 is far from the others \(18 to 77\)/),
  ]);
});

it.each([
  ['response_id,age,status,bid\na,20,1,2\nb,30,2,3\n', []],
  ['participant_id,age,status,bid\na,20,RETURNED,2\nb,30,STAYED,3\n', []],
  ['ResponseId,age,Status,bid\nR_1,20,1,2\nR_2,30,0,3\n', ['survey preview']],
])("takes a common status for a marker only in a platform's export: %j", async (table, reasons) => {
  expect((await study(table)).skipped.map(({ reason }) => reason)).toEqual(reasons);
});

it("reads SurveyMonkey's tick boxes when they hold codes", async () => {
  const { rows, encoding } = await study(
    'Respondent ID,Pets,,bid\n,Cat,Dog,Response\n1,1,,2\n2,,2,3\n3,1,2,1\n',
  );
  expect([rows.length, entryNames(encoding)]).toEqual([3, ['Pets: Cat', 'Pets: Dog']]);
});
