import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decimalSum } from '../../src/math/decimal.js';
import { MECHANISM_NAMES } from '../../src/mechanisms/names.js';
import { readSourcesOf } from '../../src/record/reopen.js';
import type { SavedResult } from '../../src/record/saved.js';
import { parseResult } from '../../src/record/schema.js';
import { verify } from '../../src/record/verify/index.js';
import { gaussianMarket, HARD_MARKETS, repeat, smallMarket } from '../support/markets.js';
import { PANEL, scratchFolder } from '../support/process.js';
import { csvOf, savedAuction, savedDesign, source, type StudySources } from '../support/studies.js';

type Mutable<T> = { -readonly [Key in keyof T]-?: Mutable<T[Key]> };
type Forgery = (result: Mutable<SavedResult>) => unknown;

const lines = readFileSync(PANEL, 'utf8').split('\n');
const data = source([...lines.slice(0, 81), 'P999,60+,none,city,no,0,0,0,0,0,0,0,0,'].join('\n'));
const have = source([lines[0], ...lines.slice(100, 110)].join('\n'), 'have.csv');

async function failures(result: SavedResult, sources: StudySources, probes?: number) {
  const { checks, passed } = await verify(
    await parseResult(source(JSON.stringify(result))),
    sources,
    { probes },
  );
  const failed = checks
    .filter((check) => !check.passed)
    .map(({ name, detail }) => `${name}: ${detail}`);
  expect(passed).toBe(failed.length === 0);
  return failed;
}

describe.each(MECHANISM_NAMES)('an honest result of %s passes', (mechanism) => {
  const threshold = mechanism === 'proportional-share' ? 2 : undefined;

  it('with --have, --term and --decimals', async () => {
    const { result, sources } = await savedAuction(
      { data, have },
      { mechanism, threshold, budget: 30, decimals: 2, terms: ['stress^2'], kappa: 2, sigma: 0.5 },
    );
    expect(await failures(result, sources)).toEqual([]);
  });

  it('on hard and random markets, and for extreme mu', async () => {
    const extremes = [1e-12, 1e-9, 1e9, 1e12].flatMap((mu) => [
      gaussianMarket(1, 30, 4, 20, mu),
      gaussianMarket(2, 12, 20, 9, mu),
    ]);
    for (const market of [
      ...Object.values(HARD_MARKETS),
      ...repeat(25, smallMarket),
      ...extremes,
    ]) {
      const { budget, mu } = market;
      const { result, sources } = await savedAuction(
        { data: source(csvOf(market)) },
        { mechanism, threshold, budget, mu },
      );
      expect(await failures(result, sources)).toEqual([]);
    }
  });
});

it.each([
  { budget: 8 },
  { budget: 8, decimals: 1, exact: true },
  { count: 5, exact: true, timeLimit: 0.05 },
])('an honest design passes: %o', async (options) => {
  const { result, sources } = await savedDesign({ data }, options);
  expect(await failures(result, sources)).toEqual([]);
});

it('tolerates differences in the last digits', async () => {
  const { result, sources } = await savedAuction(
    { data },
    { budget: 30, threshold: 2, standardize: true },
  );
  const nudged = JSON.parse(JSON.stringify(result), (key, value) =>
    ['payment', 'gain', 'value', 'upperBound', 'weight', 'scale', 'spread', 'ratio'].includes(
      key,
    ) && value
      ? value * (1 - 4e-16)
      : value,
  );
  expect(nudged).not.toEqual(result);
  expect(await failures(nudged, sources)).toEqual([]);
});

function matchTotals(result: Mutable<SavedResult>): void {
  result.totalPayment = decimalSum(result.selected.map(({ payment }) => payment));
  result.totalCost = decimalSum(result.selected.map(({ cost }) => cost));
}

function swapInLoser(result: Mutable<SavedResult>): void {
  const row =
    repeat(80, (k) => k + 1).find((row) => !result.selected.some((winner) => winner.row === row)) ??
    0;
  const cells = lines[row].split(',');
  result.selected[0] = { ...result.selected[0], id: cells[0], row, cost: Number(cells.at(-1)) };
}

const FORGERIES: [string, Forgery, RegExp][] = [
  [
    'a payment, with matching totals',
    (r) => ((r.selected[1].payment -= 0.0001), matchTotals(r)),
    /replay: the payment to "P\d+"/,
  ],
  [
    'a payment below its bid',
    (r) => ((r.selected[1].payment = 0.01), matchTotals(r)),
    /bids: "P\d+" is paid 0.01/,
  ],
  [
    'a payment that a higher bid beats',
    (r) => ((r.selected[1].payment *= 0.999), matchTotals(r)),
    /thresholds: .*still wins/,
  ],
  [
    'a payment above the threshold',
    (r) => ((r.selected[1].payment *= 1.001), matchTotals(r)),
    /thresholds: .*loses/,
  ],
  [
    'payments over the budget',
    (r) => ((r.selected[0].payment = 30), matchTotals(r)),
    /budget: the payments sum/,
  ],
  [
    'a dropped winner',
    (r) => (r.selected.pop(), matchTotals(r)),
    /replay: the winners differ.*also selects/,
  ],
  [
    'a swapped winner',
    (r) => (swapInLoser(r), matchTotals(r)),
    /replay: the winners differ.*does not select/,
  ],
  [
    'a winner listed twice',
    (r) => (r.selected.push(r.selected[0]), matchTotals(r)),
    /winners: row \d+ is selected twice/,
  ],
  ['an id', (r) => (r.selected[0].id = 'P998'), /winners: .*not "P998"/],
  ['a row', (r) => (r.selected[0].row = 81), /winners: .*holds no bidder/],
  ['a bid', (r) => ((r.selected[0].cost /= 2), matchTotals(r)), /winners: "P\d+" bid/],
  ['a gain', (r) => (r.selected[0].gain *= 1.001), /value: the gain/],
  ['the total payment', (r) => (r.totalPayment -= 0.01), /totals: totalPayment/],
  ['the total cost', (r) => (r.totalCost += 0.01), /totals: totalCost/],
  ['the value', (r) => (r.value *= 1.000001), /value: value is/],
  [
    'the bound, with a matching fraction',
    (r) => ((r.certificate.upperBound *= 0.9999), (r.certificate.fraction /= 0.9999)),
    /bound: certificate.upperBound/,
  ],
  ['the fraction', (r) => (r.certificate.fraction += 0.001), /bound: certificate.fraction/],
  ['a weight', (r) => (r.certificate.weights[0].weight /= 2), /bound: certificate.upperBound/],
  [
    'a negative weight',
    (r) => (r.certificate.weights[0].weight = -1),
    /bound: certificate.weights/,
  ],
  ['the method', (r) => (r.certificate.method = 'search'), /bound: .* only an exact design/],
  ['a claim to be optimal', (r) => (r.optimal = true), /bound: the result claims to be optimal/],
  ['the ratio', (r) => (r.certificate.ratio = 2), /ratio: certificate.ratio is 2/],
  ['the budget', (r) => (r.budget = 31), /replay: .*budget of 31/],
  ['a negative budget', (r) => (r.budget = -1), /settings: budget/],
  ['mu', (r) => (r.mu = 1.1), /value: .*mu 1.1/],
  [
    'kappa and sigma',
    (r) => Object.assign(r.settings, { kappa: 2, sigma: 1 }),
    /settings: mu is 1/,
  ],
  ['the mechanism', (r) => (r.mechanism = 'pruning'), /replay: .*pruning|settings: .*pruning/],
  ['the revision', (r) => (r.revision = 0), /settings: revision/],
  ['the branch', (r) => (r.branch = 'single'), /replay: branch/],
  ['--standardize', (r) => (r.settings.standardize = true), /settings: model/],
  [
    '--exclude',
    (r) => (r.settings.exclude = ['age']),
    /reading: the recorded features are not those that the flags allow.*"age"/,
  ],
  ['a term that is code', (r) => (r.settings.terms = ['import("fs")']), /reading: .*not allowed/],
  ['--decimals', (r) => (r.settings.decimals = 1), /bids: .*more than 1 decimals/],
  ['the scale', (r) => (r.model.scale *= 2), /settings: model.scale/],
  ['the skipped rows', (r) => r.skipped.pop(), /settings: skipped/],
  ['the number of bidders', (r) => r.inputs.data.bidders++, /settings: inputs.data.bidders/],
  ['the hash', (r) => (r.inputs.data.sha256 = '0'.repeat(64)), /data: .*SHA-256/],
];

describe.each([{ threshold: 2 }, { mechanism: 'clock' } as const])(
  'with %o, verify names a forgery of',
  async (options) => {
    const { result, sources } = await savedAuction({ data }, { budget: 30, ...options });
    const constant: [string, Forgery, RegExp][] =
      'threshold' in options
        ? [
            ['the threshold', (r) => (r.settings.threshold = 2.1), /replay: branchTest.target/],
            [
              'the branch test',
              (r) => (r.branchTest.lower = r.branchTest.upper = 50),
              /replay: branchTest/,
            ],
          ]
        : [['the guarantee', (r) => (r.settings.guarantee = 10), /ratio: /]];

    it.each([...FORGERIES, ...constant])('%s', async (name, forge, message) => {
      const forged = structuredClone(result) as Mutable<SavedResult>;
      forge(forged);
      const probes = name.startsWith('a payment') ? undefined : 1;
      expect((await failures(forged, sources, probes)).join('\n')).toMatch(message);
    });

    it('one cell of the data', async () => {
      const changed = source(data.bytes.toString().replace('1.09', '1.08'));
      expect(await failures(result, { data: changed })).toEqual([
        expect.stringMatching(/^data: data.csv is not the file/),
      ]);
    });
  },
);

it('names a changed --have file', async () => {
  const { result } = await savedAuction({ data, have }, { budget: 30 });
  expect(
    await failures(result, { data, have: source(lines.slice(0, 5).join('\n'), 'have.csv') }),
  ).toEqual([expect.stringMatching(/^data: have.csv/)]);
});

const folder = scratchFolder();

it('finds the --have file beside the data when another has taken its place', async () => {
  const path = folder.write('have.csv', have.bytes.toString());
  const { result } = await savedAuction({ data, have: { ...have, name: path } }, { budget: 30 });
  mkdirSync(join(folder.path, 'kept'));
  folder.write('kept/have.csv', have.bytes.toString());
  folder.write('have.csv', 'x\n1\n');
  const sources = await readSourcesOf(result, folder.write('kept/data.csv', data.bytes.toString()));
  expect(await failures(result, sources)).toEqual([]);
});

it('catches a design that is passed off as optimal', async () => {
  const sources = { data: source(csvOf(gaussianMarket(1, 12, 3, 0))) };
  const { result } = await savedDesign(sources, { budget: 8, exact: true });
  expect(await failures({ ...result, budget: 14 }, sources)).toEqual([
    expect.stringMatching(/^bound: .*the search proves only/),
    expect.stringMatching(/^choice: /),
  ]);
});

it('catches a design with a winner dropped and every figure made to match', async () => {
  const { result, sources } = await savedDesign({ data }, { budget: 8 });
  const forged = structuredClone(result) as Mutable<SavedResult>;
  forged.value -= forged.selected.pop()?.gain ?? 0;
  forged.certificate.fraction = forged.value / forged.certificate.upperBound;
  const { upperBound, rank } = forged.certificate;
  forged.certificate.efficiency = Math.exp((2 * (forged.value - upperBound)) / rank);
  matchTotals(forged);
  expect(await failures(forged, sources)).toEqual([expect.stringMatching(/^choice: /)]);
});

it('passes honest designs on hard and random markets', async () => {
  const extremes = [1e-12, 1e12].map((mu) => gaussianMarket(1, 30, 4, 20, mu));
  for (const market of [...Object.values(HARD_MARKETS), ...repeat(60, smallMarket), ...extremes]) {
    const { budget, mu } = market;
    for (const options of [{ budget }, { budget, exact: true, timeLimit: 0.05 }, { count: 1 }]) {
      const { result, sources } = await savedDesign(
        { data: source(csvOf(market)) },
        { mu, ...options },
      );
      expect(await failures(result, sources)).toEqual([]);
    }
  }
});

it.each([
  ['{"schema":6,"version":"3.0.0"}', /schema 6, from bfm "3.0.0".*Upgrade/],
  ['{"schema":1}', /not a bfm result \(version: /],
  ['id,cost', /not valid JSON/],
  ['', /it is empty/],
])('refuses to read %s', async (text, message) => {
  await expect(parseResult(source(text))).rejects.toThrow(message);
});

it('refuses a newer revision of a rule, and reads a result saved as UTF-16', async () => {
  const { result } = await savedAuction({ data }, { budget: 30 });
  await expect(parseResult(source(JSON.stringify({ ...result, revision: 2 })))).rejects.toThrow(
    /revision 2 of proportional-share/,
  );
  expect(
    await parseResult(source(Buffer.from(`\ufeff${JSON.stringify(result)}`, 'utf16le'))),
  ).toEqual(result);
});
