// Fixed true effects, and the people whom a clock buys: how often do the 95% intervals hold?

import { describe, expect, it } from 'vitest';
import { fit, runAuction } from '../../src/index.js';
import { dot } from '../support/definitions.js';
import { axis, repeat, sampler } from '../support/markets.js';

/** In standard deviations of the noise: of three numbers, then of three levels. */
const EFFECTS = {
  'of all sizes': [0.6, -0.4, 0.2, 0, 0.4, -0.6],
  weak: [0.14, -0.1, 0.12, 0, 0.2, -0.2],
  'large for one level alone': [0.06, 0.04, 0, 0, 1.2, -0.4],
};
const UNITS = [12, 30_000, 1, 1, 1, 1];
const COLUMNS = ['age', 'income', 'score', { name: 'group', levels: ['a', 'b', 'c'] }];

describe.each([false, true])('with robust %s', (robust) => {
  const random = sampler(8);
  const standard = repeat(200, () => [
    ...repeat(3, random.normal),
    ...axis(3, random.choose([0, 0, 0, 1, 1, 2])),
  ]);
  const features = standard.map((row) => row.map((x, c) => x * UNITS[c]));
  const bids = standard.map(() => random.bid());
  const auction = { features: standard, bids, budget: 100, robust, r2: 0.5 };
  const { selected } = runAuction({ ...auction, mechanism: 'clock' });
  const bought = new Set(selected.map(({ row }) => row - 1));

  describe.each([
    { family: 'linear', noise: 5, trials: 100 },
    { family: 'logistic', noise: 1.8, trials: 30 },
  ] as const)('$family intervals', ({ family, noise, trials }) => {
    const draw = (mean: number) =>
      family === 'linear'
        ? 120 + mean + noise * random.normal()
        : random.uniform() < 1 / (1 + Math.exp(-mean));

    it.each(Object.entries(EFFECTS))('cover effects that are %s', (_, effects) => {
      const truth = effects.map((effect, c) => (noise * effect) / UNITS[c]);
      const expected = truth.toSpliced(3, 1);
      const hits = repeat(trials, () => {
        const outcomes = features.map((x, row) => (bought.has(row) ? draw(dot(truth, x)) : null));
        const { coefficients, contrasts } = fit({ features, columns: COLUMNS, outcomes, robust });
        return [...coefficients.slice(0, 3), ...contrasts].map(
          ({ lower, upper }, k) => lower <= expected[k] && expected[k] <= upper,
        );
      }).flat();
      expect(hits.filter(Boolean).length / hits.length).toBeGreaterThanOrEqual(0.92);
    });
  });
});
