import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decimalSum, fitsBudget, toUnits } from '../../src/math/decimal.js';
import { MaxHeap } from '../../src/math/heap.js';
import { criticalValue95 } from '../../src/math/student-t.js';

it('counts cents as they are written, not as they are stored', () => {
  expect(Math.ceil(1.1 * 100)).toBe(111);
  expect(toUnits(1.1, 2, 'up')).toBe(110);
  expect(Math.floor(0.29 * 100)).toBe(28);
  expect(toUnits(0.29, 2, 'down')).toBe(29);
  expect([toUnits(1.101, 2, 'up'), toUnits(1.109, 2, 'down')]).toEqual([111, 110]);
  expect(decimalSum([0.1, 0.2])).toBe(0.3);
});

it('lets amounts fit only if both their decimal and their floating-point sum do', () => {
  expect(fitsBudget([2.5, 7.5], 10)).toBe(true);
  expect(fitsBudget([0.1, 0.2], 0.3)).toBe(false);
  // Three thirds of 10 add to 10 in floating point, but each prints as 3.3333333333333335.
  expect(fitsBudget([10 / 3, 10 / 3, 10 / 3], 10)).toBe(false);
});

it('pops a heap by key, and then by id', () => {
  const keyLists = fc.array(fc.constantFrom(0, 1, 2, 3.5, Infinity), { maxLength: 60 });
  fc.assert(
    fc.property(keyLists, (keys) => {
      const ids = [...keys.keys()];
      const heap = MaxHeap.from(ids.slice(20), (id) => keys[id]);
      for (const id of ids.slice(0, 20)) heap.push(id, keys[id]);
      expect(ids.map(() => heap.pop())).toEqual(ids.toSorted((a, b) => keys[b] - keys[a] || a - b));
    }),
    { seed: 1 },
  );
});

it.each([
  [1, 12.7062],
  [2, 4.3027],
  [5, 2.5706],
  [30, 2.0423],
  [1000, 1.9623],
  [Infinity, 1.96],
])("matches the tables of Student's t at %d degrees of freedom", (degrees, expected) =>
  expect(criticalValue95(degrees)).toBeCloseTo(expected, 3),
);
