import { expect, it } from 'vitest';
import { valueOf } from '../../src/math/information.js';
import { createPool, range, stack } from '../../src/math/pool.js';
import { fillGreedily } from '../../src/optimize/lazy-greedy.js';
import { Ranking } from '../../src/optimize/ranking.js';
import { normalized, setValue } from '../support/definitions.js';
import { sampler } from '../support/markets.js';

it.each([1, 2, 3])('takes next whoever adds the most, by the definition (seed %d)', (seed) => {
  const vectors = normalized(sampler(seed).matrix(25, 4));
  const ranking = new Ranking(createPool(stack(vectors), 5)).top(25);
  expect(ranking.toSorted((a, b) => a - b)).toEqual(range(25));
  ranking.forEach((_, step) => {
    const values = ranking
      .slice(step)
      .map((row) => setValue(vectors, [...ranking.slice(0, step), row], 5));
    expect(values[0]).toBeCloseTo(Math.max(...values), 9);
  });
});

it('ranks for a target, and not for every direction', () => {
  const rows = [
    [1, 0],
    [0, 0.3],
    [0, 0.5],
  ];
  const pool = { ...createPool(stack(rows), 1), targets: stack([[0, 1]]) };
  expect(new Ranking(pool).top(3)).toEqual([2, 1, 0]);
});

it('loses next to nothing on a pool too large to weigh in full at each step', () => {
  const pool = createPool(stack(normalized(sampler(4).matrix(20_000, 40))), 10);
  const ranking = new Ranking(pool).top(200);
  const costs = new Float64Array(pool.count).fill(1);
  const exact = fillGreedily({ pool, rows: range(pool.count), costs, budget: 200 });
  expect(new Set(ranking).size).toBe(200);
  expect(ranking).not.toEqual(exact);
  expect(valueOf(pool, ranking) / valueOf(pool, exact)).toBeGreaterThan(0.995);
});

it('gives the same ranking in several steps as in one', () => {
  const pool = createPool(stack(normalized(sampler(5).matrix(60, 4))), 10);
  const inSteps = new Ranking(pool);
  const whole = new Ranking(pool).top(100);
  expect(whole).toHaveLength(60);
  for (const count of [7, 3, 40]) expect(inSteps.top(count)).toEqual(whole.slice(0, count));
});

it('ranks for several targets alike, whether it weighs the rows in a batch or one by one', () => {
  const rows = createPool(stack(normalized(sampler(6).matrix(80, 6))), 10);
  const pool = { ...rows, targets: stack(sampler(7).matrix(3, 6)) };
  const oneByOne = new Ranking(pool, undefined, { leastLooks: 3, leastBatch: Infinity });
  expect(oneByOne.top(80)).toEqual(new Ranking(pool).top(80));
});
