import { expect, it } from 'vitest';
import { stack } from '../../src/math/pool.js';
import { rankOf } from '../../src/math/rank.js';
import { times } from '../support/definitions.js';
import { axis, categoricalMarket, repeat, sampler } from '../support/markets.js';

it('finds the rank of a product of thin matrices, whatever the units of its columns', () => {
  for (let seed = 0; seed < 200; seed++) {
    const random = sampler(seed);
    const [count, dimension] = [random.whole(1, 60), random.whole(1, 30)];
    const inner = random.whole(1, dimension);
    const mixing = random.matrix(dimension, inner).map((line) => {
      const unit = 10 ** random.whole(-2, 3);
      return line.map((entry) => entry * unit);
    });
    const rows = random.matrix(count, inner).map((row) => times(mixing, row));
    expect(rankOf(stack(rows)), `seed ${seed}`).toBe(Math.min(count, inner));
  }
});

it.each([
  ['three categories, which share a constant', categoricalMarket(1, 500, 1).features, 8],
  ['a level held by the last row alone', repeat(5000, (k) => axis(3, k < 4999 ? k % 2 : 2)), 3],
  ['a quadratic in raw years', repeat(30, (k) => [1, 1995 + k, (1995 + k) ** 2]), 3],
  ['rows that creep along a line', repeat(3000, (k) => [1, k / 3e6, 1 + k / 3e6, 0.1]), 2],
  ['zeros', [[0, 0]], 0],
])('counts the directions of %s', (_, rows, rank) => {
  expect(rankOf(stack(rows))).toBe(rank);
});

it('counts what several parts span together', () => {
  expect(rankOf(stack([axis(3, 0)]), stack([axis(3, 0, 2), axis(3, 2)]))).toBe(2);
});
