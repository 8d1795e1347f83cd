import { expect, it } from 'vitest';
import { bound, runAuction } from '../../src/index.js';
import { plainGreedy } from '../support/plain-rules.js';
import { REFERENCE_AUCTIONS, REFERENCE_BOUNDS } from '../support/reference.js';

it.each(REFERENCE_AUCTIONS)('matches the reference auction $name', ({ answer, market }) => {
  const result = runAuction({ ...market, threshold: answer.threshold ?? undefined });
  expect(result.branch).toBe(answer.branch);
  expect(result.selected.map(({ id }) => id).sort()).toEqual(Object.keys(answer.payments).sort());
  for (const { id, payment } of result.selected)
    expect(payment).toBeCloseTo(answer.payments[id], 6);
  expect(result.value).toBeCloseTo(answer.value, 8);
  expect(result.certificate.ratio).toEqual(answer.ratio && expect.closeTo(answer.ratio, 9));
  expect(result.certificate.upperBound).toBeGreaterThanOrEqual(
    (answer.optimum ?? answer.value) - 1e-9,
  );
  expect(result.certificate.upperBound).toBeLessThanOrEqual(
    1.001 * answer.relaxationOptimum + 1e-8,
  );

  const greedy = new Map(answer.branch === 'greedy' ? plainGreedy(market) : []);
  const capped = result.selected.filter(
    ({ row, payment }) => payment < (greedy.get(row) ?? 0) - 1e-6,
  );
  expect(capped.map(({ id }) => id).sort()).toEqual(answer.cappedByBranchTest.toSorted());
});

it.each(REFERENCE_BOUNDS)('matches the reference bound at mu = $mu', (expected) => {
  const result = bound({ mu: expected.mu });
  for (const field of ['cMu', 'threshold', 'ratio', 'draftRatio'] as const) {
    expect(result[field]).toBeCloseTo(expected[field], 9);
  }
});

it('uses the threshold with the least ratio, and promises nothing for a small one', () => {
  const { threshold, ratio } = bound({ mu: 0.5 });
  for (const factor of [0.999, 1.001]) {
    expect(bound({ mu: 0.5, threshold: factor * Number(threshold) }).ratio).toBeGreaterThan(
      Number(ratio),
    );
  }
  expect(bound({ mu: 0.5, threshold: 18 }).ratio).toBeNull();
});
