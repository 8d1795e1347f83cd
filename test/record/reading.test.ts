import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import * as panel from '../../src/guess/panel.js';
import { InputError } from '../../src/errors.js';
import type { SavedResult } from '../../src/record/saved.js';
import { parseResult } from '../../src/record/schema.js';
import { verify } from '../../src/record/verify/index.js';
import type { Reading } from '../../src/study/reading.js';
import { repeat } from '../support/markets.js';
import { fromRoot } from '../support/process.js';
import { savedAuction, source, type StudySources } from '../support/studies.js';

const ROWS = repeat(
  12,
  (k) => `p${k},${((k * 7) % 11) + 0.5},${'ab'[k % 2]},${k + 13}/01/2024,${1 + (k % 4)}.125`,
);
const data = source(['Wave 2', 'id,x,g,when,bid', ...ROWS].join('\n'));
const OPTIONS = { budget: 12, mechanism: 'clock', standardize: true } as const;
const { result } = await savedAuction({ data }, OPTIONS);
const honest = result.reading?.data as Reading & { bid: object };

async function failures(forged: SavedResult, sources: StudySources = { data }): Promise<string[]> {
  const { checks } = await verify(await parseResult(source(JSON.stringify(forged))), sources, {
    probes: 1,
  });
  return checks.filter(({ passed }) => !passed).map(({ name, detail }) => `${name}: ${detail}`);
}

describe('verify names a record with', () => {
  it('a rival marked as skipped, even where all else was made to match', async () => {
    const without = await savedAuction(
      { data: source(data.bytes.toString().replace(/1\.125$/m, '')) },
      OPTIONS,
    );
    const { sha256 } = result.inputs.data;
    const forged = {
      ...without.result,
      inputs: { data: { ...without.result.inputs.data, sha256 } },
    };
    expect(await failures(forged)).toContain(
      'settings: row 1 is skipped as "no bid", but it takes part',
    );
  });

  const layout = (change: object) => ({ layout: { ...honest.layout, ...change } });
  it.each<[string, Partial<Reading>, RegExp]>([
    [
      'another decimal mark',
      { bid: { ...honest.bid, decimalMark: ',' } },
      /"p0" has a bid of 1.125 .* a bid of 1125/,
    ],
    ['a header further up', layout({ headerLine: 1 }), /line 2: this row has 5 cells/],
    ['a header further down', layout({ headerLine: 3 }), /has no column/],
    ['a rival taken for a second header', layout({ extraHeaders: 1 }), /"p0" has a bid .* none/],
    ['a rival taken for a footnote', layout({ lastLine: 13 }), /"p11" has a bid .* none/],
    ['a rival taken for a total', { totals: 1 }, /"p11" has a bid .* none/],
    [
      'a marker of no platform',
      { markers: [{ column: 'g', cell: 'a' }] },
      /no platform marks a row by "a"/,
    ],
    [
      'a feature dropped unseen',
      { features: honest.features.slice(1) },
      /"x" is recorded as left out/,
    ],
    [
      'the bids from another column',
      { bid: { ...honest.bid, name: 'x' }, features: honest.features.slice(1) },
      /"p0" has a bid of 1.125 .* a bid of 0.5/,
    ],
    [
      'a full column called empty',
      { features: honest.features.slice(1), leftOut: [{ name: 'x', reason: 'mostly empty' }] },
      /"x" is recorded as left out/,
    ],
    [
      'numbers taken for levels',
      { features: honest.features.with(0, { name: 'x', kind: 'levels' }) },
      /"x" is recorded as a feature \(levels/,
    ],
    ['no bids at all', { bid: null }, /no column of bids/],
    [
      'another order of dates',
      { features: honest.features.with(2, { name: 'when', kind: 'date', dateOrder: 'mdy' }) },
      /dateOrder is "mdy"/,
    ],
  ])('%s', async (_, change, message) => {
    const found = await failures({ ...result, reading: { data: { ...honest, ...change } } });
    expect(found).toEqual([expect.stringMatching(/^reading: /)]);
    expect(found[0]).toMatch(message);
  });
});

it('names a record that drops someone whose feature happens to be the sum of the others', async () => {
  const sources = { data: source('id,kids,bid\na,0,2\nb,1,3\nc,2,2\nd,0,1\ne,1,2\nf,4,1\n') };
  const saved = (await savedAuction(sources, OPTIONS)).result;
  const reading = { data: { ...(saved.reading?.data as Reading), totals: 1 } };
  expect(await failures({ ...saved, reading }, sources)).toEqual([
    expect.stringMatching(/"f" has a bid .* none/),
  ]);
});

it('names a record that lets a preview in', async () => {
  const sources = {
    data: source(readFileSync(fromRoot('test/fixtures/reading/qualtrics-preview-spam.csv'))),
  };
  const saved = (await savedAuction(sources, OPTIONS)).result;
  const reading = { data: { ...(saved.reading?.data as Reading), markers: [] } };
  expect(await failures({ ...saved, reading }, sources)).toEqual([
    expect.stringMatching(/"R_made0up0000000" has no bid/),
  ]);
});

it('verifies an older result that a later guess would refuse, and says so, but not a new one', async () => {
  const guess = vi.spyOn(panel, 'guessPanel').mockRejectedValueOnce(new InputError('give a flag'));
  expect(await verify({ ...result, version: '0.4.0' }, { data }, { probes: 1 })).toMatchObject({
    passed: true,
    differences: [expect.stringMatching(/would stop: give a flag/)],
  });
  guess.mockRejectedValueOnce(new InputError('give a flag'));
  expect(await failures(result)).toEqual([
    expect.stringMatching(/would not have made this result/),
  ]);
  guess.mockRestore();
});

// Saved under schema 1, each from the file of the same name.
it.each([
  ['one-decimal-comma.csv', /"4,5" on line 61/],
  ['multiselect-flips-yen.csv', /decimal mark "," is at odds/],
  ['cent-sign-bids.csv', /"50¢" is in cents/],
  ['ids-like-statistics.csv', /totals row, but it or a row below is a person/],
  ['reais.xlsx', /recorded as "\$", but the bids are like ".*R\$"/],
  ['forints.xlsx', /recorded as null/],
  ['formula-zero.xlsx', /never calculated/],
  ['qualtrics-preview-spam.csv', /row 1 is a winner.*"survey preview"/],
  ['email-case-twice.csv', /is repeated/],
  ['libreoffice-1904.xlsx', /mean is 18332.5 but should be 19794.5/],
])('names the misreading of %s in an earlier result', async (name, message) => {
  const saved = JSON.parse(readFileSync(fromRoot('test/fixtures/misread', `${name}.json`), 'utf8'));
  const [first] = await failures(saved, {
    data: source(readFileSync(fromRoot('test/fixtures/reading', name))),
  });
  expect(first).toMatch(/the file was misread/);
  expect(first).toMatch(message);
});
