// Truthfulness starts with reading: nobody's bid may change what is made of anyone else's row.

import { stringify } from 'csv-stringify/sync';
import { expect, it } from 'vitest';
import { InputError } from '../../src/errors.js';
import type { Settings } from '../../src/settings/declarations.js';
import { total } from '../support/definitions.js';
import { repeat, sampler } from '../support/markets.js';
import { study } from '../support/studies.js';
import { workbook } from '../support/workbooks.js';

type Random = ReturnType<typeof sampler>;

const NOTATIONS: ((amount: number) => string)[] = [
  (amount) => amount.toFixed(0),
  (amount) => amount.toFixed(2),
  (amount) => amount.toFixed(3),
  (amount) => amount.toFixed(1).replace('.', ','),
  (amount) => amount.toFixed(3).replace('.', ','),
  (amount) => Math.round(400 * amount).toLocaleString('en'),
  (amount) => Math.round(400 * amount).toLocaleString('de'),
  (amount) => `$${amount.toFixed(2)}`,
  (amount) => `¥${Math.round(400 * amount).toLocaleString('en')}`,
  (amount) => `${amount.toFixed(2).replace('.', ',')} €`,
  (amount) => `€ ${amount.toFixed(0)},-`,
  (amount) => `${amount.toFixed(2)} USD`,
];
const WORDS = [
  '',
  'NA',
  'free',
  'bid',
  'price',
  'id',
  'Total',
  'Max',
  '# no',
  '50%',
  '-1',
  '1e3',
  '1;2;3',
  'a|b|c',
  'one\ntwo',
  '"',
  '{"ImportId":"x"}',
  'Response',
  'Source: none at all',
  '2024-01-02',
  'sep=;',
];

/** A small table in one of many shapes. Its `spare` column is not used. */
function randomFile(random: Random) {
  const { choose, whole, uniform } = random;
  const count = choose([3, 4, 5, 8, 12]);
  const idOf = choose([
    (k: number) => `P${k}`,
    (k: number) => `N0${k}`,
    (k: number) => ['Ada', 'Sum', 'Al', 'Min', 'Max'][k - count + 5] ?? `p${k}`,
  ]);
  const amounts = (notation: (amount: number) => string, blank = 0) =>
    repeat(count, () => (uniform() < blank ? '' : notation(random.bid())));
  const optional = {
    id: repeat(count, idOf),
    age: repeat(count, () => String(whole(1, 4))),
    dose: amounts(choose(NOTATIONS.slice(0, 7))),
    extra: amounts(NOTATIONS[0], 0.5),
  };
  const columns = Object.entries({
    ...Object.fromEntries(Object.entries(optional).filter(() => uniform() < 0.6)),
    group: repeat(count, () => choose(['a', 'b'])),
    spare: amounts(choose(NOTATIONS), 0.2),
    bid: amounts(choose(NOTATIONS), choose([0, 0.3])),
  })
    .map((column) => ({ column, place: column[0] === 'id' ? uniform() / 4 : uniform() }))
    .sort((a, b) => a.place - b.place)
    .map(({ column }) => column);
  const names = columns.map(([name]) => name);
  const above = choose([[], [], [['Wave 2']], [['Price', 'USD']]]);
  const extra = choose([
    [],
    [],
    [names.map((name) => `Your ${name}?`), names.map((name) => `{"ImportId":"${name}"}`)],
  ]);
  const below = choose([
    [],
    [],
    [names.map((name) => (name === 'id' ? 'Total' : name === 'bid' ? '99' : ''))],
  ]);
  const delimiter = choose([',', ',', ';', '\t', 'workbook']);
  const settings: Settings = {
    exclude: ['spare'],
    unreadable: choose([undefined, 'skip']),
    missing: choose(['skip', 'mean']),
  };
  return {
    count,
    settings,
    cells: Object.fromEntries(columns),
    write(changed: Record<string, string[]>) {
      const body = repeat(count, (row) =>
        columns.map(([name, cells]) => (changed[name] ?? cells)[row]),
      );
      const rows = [...above, names, ...extra, ...body, ...below];
      return delimiter === 'workbook'
        ? workbook({ sheets: [{ rows }] })
        : stringify(rows, { delimiter });
    },
  };
}

/** Any amount in any notation, a statistic of the other cells, or a word. */
function anyCell(random: Random, others: string[]): string {
  const numbers = others.map(Number).filter((value) => value > 0);
  const statistics = [
    total(numbers),
    total(numbers) / numbers.length,
    numbers.length,
    Math.max(...numbers),
    Math.min(...numbers),
  ];
  return random.choose([
    random.choose(NOTATIONS)(random.bid(2)),
    random.choose(NOTATIONS)(random.bid()),
    String(random.choose(statistics)),
    random.choose(WORDS),
  ]);
}

/** All that was made of the file, but for one row. Nothing, if it was refused. */
async function readingOf(contents: string | Buffer, settings: Settings, except = -1) {
  try {
    const { rows, bids, idOf, skipped, readings } = await study(contents, settings);
    const { id, bid, features, layout } = readings.data;
    return {
      currency: bid?.currency,
      roles: { id, bid: bid?.name, features, header: layout.headerLine },
      bids: rows.map((row, k) => [row, idOf(row), bids[k]]).filter(([row]) => row !== except),
      skipped: skipped.filter(({ row }) => row !== except + 1),
    };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

it('refuses a file with one bid rewritten, or reads every other row as before', async () => {
  let compared = 0;
  for (let seed = 0; seed < 700; seed++) {
    const random = sampler(seed);
    const { count, cells, settings, write } = randomFile(random);
    const row = random.choose([0, count - 1, random.whole(0, count - 1)]);
    const before = await readingOf(write({}), settings, row);
    for (let attempt = 0; before && attempt < 4; attempt++) {
      const others = cells.bid.toSpliced(row, 1);
      const changed = write({ bid: cells.bid.with(row, anyCell(random, others)) });
      const after = await readingOf(changed, settings, row);
      if (!after) continue;
      // It takes two signs to make a currency, so the second may be this one.
      const isSettled =
        others.filter((bid) => /[^\d.,]/.test(bid)).length !== 1 &&
        others.filter(Boolean).length > 1;
      expect(
        { ...after, currency: isSettled ? after.currency : before.currency },
        `seed ${seed}\n${String(changed)}`,
      ).toEqual(before);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(700);
});

it('refuses a file with an unused column rewritten, or reads every row as before', async () => {
  let compared = 0;
  for (let seed = 0; seed < 600; seed++) {
    const random = sampler(seed);
    const { count, cells, settings, write } = randomFile(random);
    const before = await readingOf(write({}), settings);
    const notation = random.choose(NOTATIONS);
    for (const spare of before
      ? [
          repeat(count, () => notation(random.bid())),
          repeat(count, () => anyCell(random, cells.spare)),
        ]
      : []) {
      const after = await readingOf(write({ spare }), settings);
      if (!after) continue;
      expect(after, `seed ${seed}\n${String(write({ spare }))}`).toEqual(before);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(500);
});
