// A forger changes how the files were read, and makes all the rest of the result agree.

import { expect, it } from 'vitest';
import { InputError } from '../../src/errors.js';
import { auction } from '../../src/market/auction.js';
import { drawReport } from '../../src/output/terminal.js';
import { verificationReport } from '../../src/output/verification-report.js';
import { openRecorded } from '../../src/record/reopen.js';
import {
  biddersOf,
  lotteryOf,
  provenanceOf,
  type SavedResult,
  stampsOf,
  toSavedResult,
} from '../../src/record/saved.js';
import { verify } from '../../src/record/verify/index.js';
import { readPanel } from '../../src/study/panel.js';
import type { Reading } from '../../src/study/reading.js';
import { buildStudy, type Study } from '../../src/study/study.js';
import { repeat, sampler } from '../support/markets.js';
import { planFor, runUnder } from '../support/plans.js';
import { savedAuction, source, type StudySources } from '../support/studies.js';

type Random = ReturnType<typeof sampler>;

const COUNT = 14;
const mail = (k: number) => `p${k % COUNT}@example.org`;
const priceOf = (k: number) => (k === 5 ? '50 cents' : `${1 + (k % 4)}.125`);
const panelOf = (...extra: string[]) =>
  [
    [
      'ResponseId,Status,Progress,Finished,email,friend,noise,dose,day,site',
      ...extra.map(() => 'bid'),
    ],
    ...repeat(COUNT, (k) => [
      [
        `R_${k}`,
        { 3: 1, 7: 40 }[k] ?? 0,
        100,
        1,
        mail(k),
        mail(k + 1),
        (k * 5) % 7,
        `${1 + (k % 3)}.250`,
      ],
      [`${1 + (k % 9)}/0${1 + (k % 3)}/2024`, 'ab'[k % 2], ...extra.map(() => priceOf(k))],
    ]),
  ].join('\n');
const BIDS = source(
  [
    'email,friend,bid,rating',
    ...repeat(COUNT, (k) => [mail(k), mail(k + 1), priceOf(k), 1 + (k % 5)]),
  ].join('\n'),
  'bids.csv',
);
const FLAGS = {
  budget: 14,
  id: 'email',
  currency: 'USD',
  unreadable: 'skip',
  dateOrder: 'dmy',
  dropBookkeeping: true,
} as const;

/** One field, changed to something that a reading can hold. */
function forge({ choose, whole }: Random, reading: Reading): Reading {
  const { layout, features, bid, markers } = reading;
  const name = choose([
    'email',
    'friend',
    'ResponseId',
    'column 1',
    'noise',
    'dose',
    'rating',
    'Progress',
    'site',
  ]);
  const at = whole(0, Math.max(0, features.length - 1));
  const laid = (change: object) => ({ layout: { ...layout, ...change } });
  const changed = (change: object) => ({
    features: features.map((own, k) => (k === at ? { ...own, ...change } : own)),
  });
  const change = choose<object>([
    laid({ rowNames: true, leastCells: whole(1, 4) }),
    laid({ leastCells: 2 }),
    laid({ extraHeaders: whole(1, 2) }),
    laid({ lastLine: layout.lastLine - whole(1, 2) }),
    laid({ headerLine: 2 }),
    laid({ encoding: 'latin1' }),
    { totals: whole(1, 2) },
    { markers: markers.toSpliced(whole(0, 1), 1) },
    { markers: [...markers, { column: 'Status', cell: '0' }] },
    { spare: [{ row: whole(1, COUNT), reason: 'repeated id' }] },
    { id: choose([name, null]) },
    { bid: bid && { ...bid, name } },
    { bid: bid && { ...bid, decimalMark: ',' } },
    { bid: bid && { ...bid, currency: 'EUR' } },
    { bid: bid && { ...bid, inWords: undefined } },
    { features: features.toReversed() },
    { features: [...features, { name, kind: choose(['number', 'levels']), decimalMark: '.' }] },
    changed({ kind: 'levels' }),
    changed({ kind: 'options', separator: '.' }),
    changed({ decimalMark: ',', dateOrder: 'mdy', keeps: [''] }),
    {
      features: features.toSpliced(at, 1),
      leftOut: [
        ...reading.leftOut,
        {
          name: features.at(at)?.name,
          reason: choose(['an identifier', 'free text', 'not in the plan']),
        },
      ],
    },
  ]);
  return { ...reading, ...change };
}

/** The auction on the forged reading, or nothing if the files cannot be read so. */
async function consistent(
  honest: SavedResult,
  reading: SavedResult['reading'],
  sources: StudySources,
) {
  try {
    const inputs = await openRecorded({ ...honest, reading }, sources);
    const study = buildStudy(await readPanel(inputs, lotteryOf(honest)));
    const purchase = auction(biddersOf(study), { ...inputs.settings, budget: honest.budget });
    const provenance = provenanceOf(study, stampsOf(sources), []);
    const plan = honest.plan === undefined ? undefined : { ...honest, code: honest.plan };
    const result: SavedResult = JSON.parse(
      JSON.stringify(toSavedResult(purchase, provenance, inputs.settings, plan)),
    );
    return { study, result };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const bidsIn = ({ rows, bids }: Pick<Study, 'rows' | 'bids'>) =>
  new Map(rows.map((row, k) => [row, bids[k]]));

const joined = { data: source(panelOf()), bids: BIDS };
const plan = await planFor({ data: joined.data }, { ...FLAGS, cost: 'bid' });
const unplanned = (sources: StudySources) =>
  savedAuction(sources, { ...FLAGS, mechanism: 'clock', standardize: true });

it.each([
  ['bids in the panel', () => unplanned({ data: source(panelOf('bid')) }), undefined],
  ['bids in a second file', () => unplanned(joined), undefined],
  ['a plan', async () => ({ ...(await runUnder(plan, joined)), sources: joined }), plan],
  [
    'a plan that the auditor lacks',
    async () => ({ ...(await runUnder(plan, joined)), sources: joined }),
    undefined,
  ],
])('passes no changed bid, and no other purchase in silence, with %s', async (_, make, known) => {
  const { result: honest, study, sources } = await make();
  expect(await verify(honest, sources, { plan: known, probes: 1 })).toMatchObject({
    passed: true,
    differences: [],
  });
  const counts = { failed: 0, noted: 0 };
  for (let seed = 0; seed < 250; seed++) {
    const random = sampler(seed);
    const reading = structuredClone(honest.reading) as { data: Reading; bids?: Reading };
    for (let left = random.choose([1, 1, 2, 3]); left > 0; left--) {
      if (reading.bids && random.uniform() < 0.4) reading.bids = forge(random, reading.bids);
      else reading.data = forge(random, reading.data);
    }
    const forged = await consistent(honest, reading, sources);
    if (!forged) continue;
    const verification = await verify(forged.result, sources, { plan: known, probes: 1 });
    if (!verification.passed) {
      counts.failed++;
      continue;
    }
    const truth = bidsIn(study);
    for (const [row, bid] of bidsIn(forged.study))
      expect(bid, `seed ${seed}`).toBe(truth.get(row) ?? bid);
    if (JSON.stringify(forged.result.selected) === JSON.stringify(honest.selected)) continue;
    expect(drawReport(verificationReport(verification)), `seed ${seed}`).toMatch(/difference.*\n$/);
    counts.noted++;
  }
  expect(counts.failed).toBeGreaterThan(50);
  // Only a plan that the auditor lacks leaves room for other features.
  expect(counts.noted > 0).toBe(honest.plan !== undefined && known === undefined);
});
