import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import * as library from '../src/index.js';
import { VERSION } from '../src/version.js';
import { setValue } from './support/definitions.js';
import { fromRoot } from './support/process.js';

const { InputError, design, runAuction, value } = library;
const GOOD = {
  features: [
    [3, 0],
    [0, 4],
  ],
  bids: [1, 2],
  budget: 10,
};

it('exports just what it promises to keep', () => {
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'bound',
    'design',
    'fit',
    'gains',
    'multilinearValue',
    'pipageRound',
    'relax',
    'relaxedValue',
    'runAuction',
    'value',
  ]);
});

it('knows its own version', () => {
  expect(VERSION).toBe(JSON.parse(readFileSync(fromRoot('package.json'), 'utf8')).version);
});

it('takes ids, typed arrays, and kappa with sigma, and leaves its input alone', () => {
  const features = [Float64Array.of(3, 0), Float64Array.of(0, 4)];
  const result = runAuction({ ...GOOD, features, ids: ['a', 'b'], kappa: 2, sigma: 2 });
  expect(result).toMatchObject({ mu: 0.5, selected: [{ id: 'b', row: 2, payment: 10 }] });
  expect([...features[1]]).toEqual([0, 4]);
});

it('values a set by what it adds to the rows in `have`', () => {
  const [x, known] = [
    [0.6, 0.8],
    [1, 0],
  ];
  expect(value({ features: [x], have: [known], mu: 3 }, [0])).toBeCloseTo(
    setValue([x, known], [0, 1], 3) - setValue([known], [0], 3),
    12,
  );
});

it.each([
  [{ features: [] }, /features must be an array of rows/],
  [{ features: [[1, 2], [3]] }, /features\[1\] must be an array of 2 items/],
  [
    {
      features: [
        [1, NaN],
        [3, 4],
      ],
    },
    /features\[0\]\[1\]/,
  ],
  [
    {
      features: [
        [1, '2'],
        [3, 4],
      ],
    },
    /features\[0\]\[1\]/,
  ],
  [{ bids: [1] }, /bids must be an array of 2 items/],
  [{ bids: [1, -1] }, /bids\[1\]/],
  [{ bids: [1, null] }, /bids\[1\]/],
  [{ ids: ['a', 'a'] }, /"a" is repeated/],
  [{ budget: 0 }, /budget must be a positive/],
  [{ mu: Infinity }, /mu must be a positive/],
  [{ mu: 1, kappa: 1, sigma: 1 }, /either mu/],
  [{ mechanism: 'best' }, /mechanism must be one of/],
  [{ mechanism: 'clock', guarantee: 4 }, /at least 4.75/],
  [{ mechanism: 'clock', threshold: 4 }, /belongs to the mechanism proportional-share/],
  [{ decimals: 1.5 }, /decimals must be a whole number/],
  [{ normalize: 'none' }, /features\[0\] is longer than 1/],
])('refuses %j', (change, message) => {
  const run = () => runAuction({ ...GOOD, ...change } as library.AuctionInput);
  expect(run).toThrow(InputError);
  expect(run).toThrow(message);
});

it('refuses a design with both a budget and a count, or more rows than there are', () => {
  expect(() => design({ ...GOOD, costs: GOOD.bids, count: 1 })).toThrow(/either a budget/);
  expect(() => design({ features: GOOD.features, count: 3 })).toThrow(
    /cannot pick 3 rows out of 2/,
  );
});
