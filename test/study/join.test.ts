// Pairs of columns that could each say who is who. Person k is aged 20 + k, and bids 1 + k.

import { describe, expect, it } from 'vitest';
import { bfm, scratchFolder } from '../support/process.js';

const folder = scratchFolder();
const PEOPLE = [0, 1, 2, 3, 4, 5];
const LATER = [5, 4, 3, 2, 1, 0];
const TERMS = '--budget 999 --decimals 2 --mechanism uniform-price --features age --json'.split(
  ' ',
);

/** Each column's cell, for the person and for their place in the file. */
type Columns = Record<string, (k: number, at: number) => string | number>;

function write(name: string, columns: Columns, order = PEOPLE): string {
  const rows = order.map((k, at) => Object.values(columns).map((cell) => cell(k, at)));
  return folder.write(name, [Object.keys(columns), ...rows].join('\n'));
}

const place = (_: number, at: number) => at + 1;
const [age, bid] = [(k: number) => 20 + k, (k: number) => 1 + k];
const [token, number] = [(k: number) => `tok${k}x`, (k: number) => 9000 + k];
const lime = { id: place, submitdate: () => '2025-01-01' };

function auction(panel: Columns, bids: Columns, flags = '', order = LATER) {
  const files = [
    write('p.csv', { ...panel, age }),
    '--bids',
    write('b.csv', { ...bids, bid }, order),
  ];
  return bfm(['run', ...files, ...TERMS, ...flags.split(' ').filter(Boolean)]);
}

function expectOwnBids({ stdout, stderr }: ReturnType<typeof bfm>): void {
  expect(stdout, stderr).not.toBe('');
  expect(JSON.parse(stdout).selected.map(({ cost }: { cost: number }) => cost)).toEqual(
    PEOPLE.map(bid),
  );
}

const seat = (_: number, at: number) => `A${at}`;
const forms = { ID: place, Startzeit: () => '', Fertigstellungszeit: () => '', Name: () => '' };
const qualtrics = (wave: string): Columns => ({
  ResponseId: (k) => `R_${wave}${k}`,
  ExternalReference: (k) => 500 + k,
});

it.each<[string, Columns, Columns?]>([
  ['a running number', { 'No.': place, student_id: number }],
  ['a seat', { participant_id: number, seat }],
  ['a score', { ...lime, score: (_, at) => 10 + at, token }],
  [
    "a partner's address",
    { student_id: number, email: token },
    { student_id: number, partner: (k) => token(k ^ 1) },
  ],
  ['German Forms', { ...forms, Matrikelnummer: number }],
  ["Qualtrics's responses", qualtrics('a'), qualtrics('b')],
  [
    "the panel's other numbers",
    { id: place, participant_id: (k) => 6 - k },
    { participant_id: (k) => 6 - k },
  ],
])('gives everyone their own bid, in spite of %s', (_, panel, bids = panel) => {
  expectOwnBids(auction(panel, bids));
});

describe.each<[string, Columns, Columns, string, number[]?]>([
  [
    'two who came in another order',
    { id: place, token },
    { id: place, token },
    '--bid-id token',
    [0, 1, 2, 3, 5, 4],
  ],
  [
    'a typed number',
    { participant_id: bid },
    { id: place, 'Your participant number': bid },
    '--bid-id your_participant_number',
  ],
  [
    'a number that only one file has',
    { ...lime, Q1: (k) => 6 - k },
    { participant: (k) => 6 - k },
    '--id Q1',
  ],
])('with %s', (_, panel, bids, fix, order) => {
  it('stops, and names the flag that settles it', () => {
    expect(auction(panel, bids, '', order)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`with ${fix.split(' ')[0]}.`),
    });
    expectOwnBids(auction(panel, bids, fix, order));
  });
});

it("refuses a survey's response numbers that a token contradicts, even if they are named", () => {
  const columns = { ...lime, token };
  expect(auction(columns, columns, '--bid-id id').stderr).toMatch(
    /^error.*"token" and "id" disagree/m,
  );
  expect(auction({ id: place, token }, { id: place, token }, '--bid-id id').stderr).toMatch(
    /^warning.*disagree/m,
  );
});

it('only warns of a text that names nobody, which may be a slip', () => {
  const done = auction(
    { id: place, token },
    { id: place, token: (k) => token(k || 9) },
    '',
    PEOPLE,
  );
  expectOwnBids(done);
  expect(done.stderr).toMatch(/^warning.*"tok9x" on line 2/m);
});

it('plans with the id that the bids will have', () => {
  const panel = write('p.csv', { id: place, participant_id: number, age });
  const { stdout } = bfm(['plan', panel, ...TERMS, '--bid-id', 'participant_id']);
  expect(JSON.parse(stdout).panel.id).toBe('participant_id');
});

it('warns of response numbers before anybody is paid by them', () => {
  expect(bfm(['run', write('p.csv', { ...lime, token, age, bid }), ...TERMS]).stderr).toMatch(
    /--id token/,
  );
});

it('keeps the row in which a person bid', () => {
  const panel = folder.write('p.csv', 'id,age,bid\na,55,\na,20,1\nb,30,2\n');
  const { stdout } = bfm([
    'plan',
    panel,
    ...TERMS,
    '--repeated-rows',
    'first',
    '-o',
    `${panel}.json`,
  ]);
  expect(stdout).not.toBe('');
  const { selected } = JSON.parse(bfm(['run', panel, '--plan', `${panel}.json`, '--json']).stdout);
  expect(selected).toMatchObject([{ id: 'a', row: 2 }, { id: 'b' }]);
});

describe('with a saved result', () => {
  const panel = write('saved.csv', { id: bid, friend: token, age, bid }, LATER);
  const saved = folder.write('saved.json', bfm(['run', panel, ...TERMS]).stdout);
  const paid = (text: string, ...flags: string[]) =>
    bfm([
      'payouts',
      saved,
      '--to',
      'prolific',
      '--only',
      folder.write('a.csv', text),
      ...flags,
    ]).stdout.match(/^\d+/gm);

  it('takes no question for a winner, though both are numbered', () => {
    expect(paid('id,comment,1,2\n5,ok,3,4\n6,ok,4,4\n')).toEqual(['6', '5']);
  });

  it.each([
    ['Finished', 'T', 'F'],
    ['Finished', 'VRAI', 'FAUX'],
    ['Finished', '1.0', '0.0'],
    ['participant._index_in_pages,participant._max_page_index', '10,10', '9,10'],
  ])('tells by %s that %s finished and %s did not', (name, done, gaveUp) => {
    expect(paid(`id,${name}\n1,${done}\n2,${gaveUp}\n`, '--finished-only')).toEqual(['1']);
  });

  it('warns of −1 on a scale from 1', () => {
    const answers = write('a.csv', { id: bid, y: (k) => k || -1 });
    expect(bfm(['fit', saved, panel, answers]).stderr).toMatch(/--missing-codes -1/);
  });

  it('fails a forged id, though the forger claims a plan', () => {
    bfm(['plan', panel, ...TERMS, '--id', 'friend', '-o', `${panel}.json`]);
    const forged = JSON.parse(bfm(['run', panel, '--plan', `${panel}.json`, '--json']).stdout);
    delete forged.settings.id;
    folder.write('saved.json', JSON.stringify(forged));
    expect(bfm(['verify', saved, panel]).stdout).toMatch(
      /FAIL +reading +the id is recorded as "friend"/,
    );
  });
});
