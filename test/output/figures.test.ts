import fc from 'fast-check';
import { expect, it } from 'vitest';
import { moneyFormat } from '../../src/output/figures.js';

it('cuts amounts off just as Intl does, at any size', () => {
  const amounts = fc.oneof(
    fc.double({ min: 0, max: 1e25, noNaN: true }),
    fc.nat(1e6).map((units) => units / 1000),
  );
  const property = fc.property(amounts, fc.nat(12), (amount, decimals) => {
    const reference = new Intl.NumberFormat('en', {
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals,
      roundingMode: 'trunc',
      useGrouping: false,
    });
    expect(moneyFormat([], decimals)(amount)).toBe(reference.format(amount));
  });
  fc.assert(property, { seed: 36, numRuns: 2000 });
});
