import { all, create } from 'mathjs';
import { describe, expect, it } from 'vitest';
import { Information } from '../../src/math/information.js';
import { createPool, range, stack } from '../../src/math/pool.js';
import { type Matrix, normalized } from '../support/definitions.js';
import { sampler } from '../support/markets.js';

const precise = create(all, { number: 'BigNumber', precision: 50 });

/** V, and the leverage of the first row, in 50-digit arithmetic. */
function exactly(vectors: Matrix, mu: number) {
  const scope = {
    X: vectors.map((row) => row.map((entry) => precise.bignumber(entry))),
    x: vectors[0].map((entry) => precise.bignumber(entry)),
    mu: precise.bignumber(mu),
  };
  const [value, leverage] = precise
    .evaluate(
      [
        `A = identity(${vectors[0].length}) + mu * transpose(X) * X`,
        'log(det(A)) / 2',
        'mu * x * inv(A) * x',
      ],
      scope,
    )
    .slice(1);
  return { value: Number(value), leverage: Number(leverage) };
}

describe('3,000 rank-one updates on collinear features', () => {
  const vectors = normalized(
    sampler(1)
      .matrix(3000, 4)
      .map(([a, b, c, noise]) => [a, b, c, a + b, a + 1e-6 * noise]),
  );

  it.each([1e-9, 1e-3, 1, 1e4, 1e9])('keep ten digits at mu = %d', (mu) => {
    const pool = createPool(stack(vectors), mu);
    const stepwise = new Information(pool);
    for (const row of range(pool.count)) stepwise.add(row);
    const expected = exactly(vectors, mu);
    for (const information of [stepwise, Information.of(pool, range(pool.count))]) {
      expect(information.value / expected.value).toBeCloseTo(1, 10);
      expect(information.leverage(0) / expected.leverage).toBeCloseTo(1, 10);
    }
  });
});

it('undoes an update with a negative weight', () => {
  const pool = createPool(stack(normalized(sampler(2).matrix(20, 5))), 10);
  const information = Information.of(pool, range(20));
  information.add(19, -1);
  expect(information.value).toBeCloseTo(Information.of(pool, range(19)).value, 12);
});
