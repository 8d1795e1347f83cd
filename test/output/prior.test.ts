import { eigs } from 'mathjs';
import { describe, expect, it } from 'vitest';
import { runAuction } from '../../src/index.js';
import { adviceOnPrior } from '../../src/output/prior.js';
import { bruteForce, informationMatrix, normalized } from '../support/definitions.js';
import { categoricalMarket, gaussianMarket, repeat } from '../support/markets.js';
import { bfm, scratchFolder } from '../support/process.js';
import { csvOf, savedAuction, source } from '../support/studies.js';

it('never claims more D-efficiency than brute force finds', () => {
  for (let seed = 0; seed < 20; seed++) {
    const market = gaussianMarket(seed, 9, 3, 12, 100);
    const features = market.features.map((row) => [...row, row[0] - row[1]]);
    const { value, certificate } = runAuction({ ...market, features, mechanism: 'clock' });
    const best = bruteForce(normalized(features), market.bids, market.budget, market.mu);
    expect(certificate.rank).toBe(3);
    expect(certificate.efficiency).toBeLessThanOrEqual(Math.exp((2 * (value - best)) / 3));
    expect(certificate.efficiency).toBeCloseTo(
      Math.exp((2 * (value - certificate.upperBound)) / 3),
      12,
    );
  }
});

it.each([0.3, 1.1, 2.3, 1e9])('counts the directions left to a prior of mu %d', async (mu) => {
  const market = categoricalMarket(2, 60, 20, mu);
  const { result, study } = await savedAuction(
    { data: source(csvOf(market)) },
    { budget: 20, mu, mechanism: 'clock' },
  );
  const bought = market.bids.map((_, k) =>
    Number(result.selected.some(({ row }) => row === k + 1)),
  );
  const { values } = eigs(informationMatrix(normalized(market.features), bought, mu));
  const weak = 8 - (values as number[]).filter((value) => value > 2).length;
  expect(adviceOnPrior(result, study)).toEqual(
    weak > 0 ? [expect.stringContaining(`for ${weak} of the 8 separate effects`)] : [],
  );
});

describe('a quadratic in raw units', () => {
  const data = scratchFolder().write(
    't.csv',
    ['temp', ...repeat(11, (k) => 150 + 5 * k)].join('\n'),
  );
  const designAt = (mu: string, ...flags: string[]) =>
    bfm([
      'design',
      data,
      '--count',
      '3',
      '--intercept',
      '--term',
      'temp^2',
      '--standardize',
      '--mu',
      mu,
      ...flags,
    ]);

  it('is left to the prior in one direction, and the user is told', () => {
    const { stdout, stderr } = designAt('100', '--json');
    expect(stderr).toMatch(/prior.* 1 of the 3 separate effects.*raise --mu/);
    expect(JSON.parse(stdout)).toMatchObject({ warnings: [], advice: [expect.any(String)] });
  });

  it('is not, under a vague prior', () => {
    const { stdout, stderr } = designAt('1e6');
    expect(stderr).toBe('');
    expect(stdout.replace(/\s+/g, ' ')).toMatch(/at least \d+% of the information.*% narrower/);
  });
});
