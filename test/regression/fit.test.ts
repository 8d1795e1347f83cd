// The library's fit against arithmetic that shares nothing with it.

import { lusolve } from 'mathjs';
import { describe, expect, it } from 'vitest';
import { fit, type FitInput } from '../../src/index.js';
import { dot, eliminate, type Matrix, robustWeights, total } from '../support/definitions.js';
import { axis, repeat, sampler } from '../support/markets.js';

const random = sampler(3);
const FEATURES = repeat(80, () => [
  40 + 10 * random.normal(),
  random.normal(),
  ...axis(3, random.choose([0, 1, 1, 1, 2])),
]);
const COLUMNS = ['age', 'z', { name: 'work', levels: ['days', 'none', 'shifts'] }];
const ANSWERED = repeat(40, (k) => 2 * k);
const signal = ([age, z, , , shifts]: number[]) => 0.1 * (age - 40) + z - shifts;
const NUMBERS = FEATURES.map((x) => 120 + signal(x) + random.normal());
const BINARY = FEATURES.map((x) => Number(signal(x) + 1.7 * random.normal() > 0));
const logistic = (x: number) => 1 / (1 + Math.exp(-x));

function fitTo(outcomes: number[], options: Partial<FitInput>, rows = ANSWERED) {
  return fit({
    features: FEATURES,
    columns: COLUMNS,
    outcomes: outcomes.map((y, row) => (rows.includes(row) ? y : null)),
    ...options,
  });
}

/** Newton's method on the normal equations in raw units, with a last column of unpenalised ones. */
function reference(outcomes: number[], mu: number, robust: boolean, rows = ANSWERED) {
  const weights = robust ? robustWeights(FEATURES) : FEATURES.map(() => 1);
  const penalty = Math.max(...FEATURES.map((x, i) => weights[i] * dot(x, x))) / mu;
  const isBinary = outcomes === BINARY;
  const x = FEATURES.map((row) => [...row, 1]);
  let beta = repeat(6, () => 0);
  let hessian: Matrix = [];
  const meanAt = (i: number) => (isBinary ? logistic(dot(beta, x[i])) : dot(beta, x[i]));
  const over = (term: (i: number) => number) => total(rows.map((i) => weights[i] * term(i)));
  for (let step = 0; step < 12; step++) {
    const curvature = (i: number) => (isBinary ? meanAt(i) * (1 - meanAt(i)) : 1);
    hessian = repeat(6, (r) =>
      repeat(
        6,
        (c) => over((i) => curvature(i) * x[i][r] * x[i][c]) + (r === c && r < 5 ? penalty : 0),
      ),
    );
    const gradient = beta.map(
      (b, c) => over((i) => (outcomes[i] - meanAt(i)) * x[i][c]) - (c < 5 ? penalty * b : 0),
    );
    const change = (lusolve(hessian, gradient) as Matrix).flat();
    beta = beta.map((b, c) => b + change[c]);
  }
  const slopes = beta.slice(0, 5);
  const misfit = over((i) => (outcomes[i] - meanAt(i)) ** 2) + penalty * dot(slopes, slopes);
  const noise = isBinary ? 1 : misfit / (rows.length - 1);
  const { inverse } = eliminate(hessian);
  const errorOf = (v: number[]) =>
    Math.sqrt(
      noise *
        dot(
          v,
          inverse.map((line) => dot(line, v)),
        ),
    );
  return { beta, errorOf, meanAt, weights };
}

describe.each([false, true])('with robust %s', (robust) => {
  it.each([
    ['linear', NUMBERS, 30],
    ['linear', NUMBERS, 1e6],
    ['logistic', BINARY, 30],
    ['logistic', BINARY, 1e6],
  ] as const)('a %s fit at a given penalty solves its equations (%#)', (family, outcomes, mu) => {
    const fitted = fitTo(outcomes, { mu, robust, predict: [FEATURES[1]] });
    const { beta, errorOf, meanAt } = reference(outcomes, mu, robust);
    expect(fitted).toMatchObject({ family, mu, muSource: 'given', answers: 40 });
    fitted.coefficients.forEach(({ estimate, standardError }, c) => {
      expect(estimate).toBeCloseTo(beta[c], 9);
      expect(standardError).toBeCloseTo(errorOf(axis(6, c)), 8);
    });
    expect(fitted.contrasts.map(({ name }) => name)).toEqual([
      'work=days vs none',
      'work=shifts vs none',
    ]);
    expect(fitted.contrasts[1].estimate).toBeCloseTo(beta[4] - beta[3], 9);
    expect(fitted.contrasts[1].standardError).toBeCloseTo(errorOf([0, 0, 0, -1, 1, 0]), 9);
    expect(fitted.predictions?.[0].estimate).toBeCloseTo(meanAt(1), 9);
  });

  it.each([
    ['linear', NUMBERS, 9],
    ['logistic', BINARY, 1.5],
  ] as const)('the leave-one-out R² of a %s fit is that of refitting', (_, outcomes, digits) => {
    const { weights } = reference(outcomes, 5000, robust);
    const mean = (term: (i: number) => number) =>
      total(ANSWERED.map((i) => weights[i] * term(i))) / total(ANSWERED.map((i) => weights[i]));
    const without = (i: number) => ANSWERED.filter((row) => row !== i);
    const error = mean(
      (i) => (outcomes[i] - reference(outcomes, 5000, robust, without(i)).meanAt(i)) ** 2,
    );
    const variance = mean((i) => (outcomes[i] - mean((k) => outcomes[k])) ** 2);
    expect(fitTo(outcomes, { mu: 5000, robust }).looR2).toBeCloseTo(1 - error / variance, digits);
  });
});

describe('the adaptive fit', () => {
  it('is the posterior mean when every R² is equally likely', () => {
    // Levels alone, so that standardizing plays no part, and a fine grid of R² in place of the fit's.
    const levels = FEATURES.map((row) => row.slice(2));
    const outcomes = levels.map((row, i) => row[2] + Math.sin(7 * i));
    const centred = (values: number[]) => values.map((x) => x - total(values) / values.length);
    const [columns, y] = [
      repeat(3, (c) => centred(levels.map((row) => row[c]))),
      centred(outcomes),
    ];
    const moments = columns.map((column) => dot(column, y));
    const trace = total(columns.map((column) => dot(column, column))) / 80;
    const fits = repeat(2000, (k) => {
      const mu = (k + 0.5) / (1999.5 - k) / trace;
      const { inverse, logDeterminant } = eliminate(
        columns.map((a, r) => columns.map((b, c) => Number(r === c) + mu * dot(a, b))),
      );
      const beta = inverse.map((line) => mu * dot(line, moments));
      const misfit = 1 - dot(beta, moments) / dot(y, y);
      return { effect: beta[2] - beta[1], odds: Math.exp(-logDeterminant / 2) * misfit ** -39.5 };
    });
    const odds = fits.map((entry) => entry.odds);
    const expected =
      dot(
        odds,
        fits.map(({ effect }) => effect),
      ) / total(odds);
    const { contrasts } = fit({ features: levels, outcomes, columns: COLUMNS.slice(2) });
    expect(contrasts[1].estimate).toBeCloseTo(expected, 4);
  });

  it('does not depend on the units or origins of the numbers or of the outcome', () => {
    const plain = fitTo(NUMBERS, { robust: true });
    const moved = fitTo(
      NUMBERS.map((y) => 1e9 + 1000 * y),
      {
        robust: true,
        features: FEATURES.map(([age, z, ...rest]) => [1e6 * age, z + 1e4, ...rest]),
      },
    );
    expect(1000 * moved.coefficients[0].upper).toBeCloseTo(plain.coefficients[0].upper, 7);
    expect(moved.contrasts[1].lower / 1000).toBeCloseTo(plain.contrasts[1].lower, 7);
  });

  it('finds a line that is exact', () => {
    const { coefficients, looR2 } = fitTo(FEATURES.map(signal), {});
    expect(coefficients[1].estimate).toBeCloseTo(1, 7);
    expect(looR2).toBeCloseTo(1, 9);
  });

  it('fits answers that are all the same, and more columns than answers', () => {
    const same = fitTo(
      NUMBERS.map(() => 0.1),
      {},
    );
    expect(same).toMatchObject({ looR2: null, sigma: 0 });
    expect(same.coefficients.map(({ estimate }) => estimate)).toEqual([0, 0, 0, 0, 0, 0.1]);
    for (const { lower, upper } of fitTo(NUMBERS, {}, [0, 1]).coefficients) {
      expect(upper - lower).toBeGreaterThan(0);
      expect(upper - lower).toBeLessThan(Infinity);
    }
  });
});

it.each(['auto', 1, 1e12] as const)('stays finite under separation, at mu %s', (mu) => {
  const separated = FEATURES.map(([, z]) => Number(z > 0));
  const { coefficients, predictions } = fitTo(separated, { mu, predict: FEATURES });
  expect(coefficients[1].estimate).toBeGreaterThan(0);
  for (const { lower, upper } of coefficients) expect(upper - lower).toBeLessThan(1e9);
  expect(predictions?.every(({ lower, upper }) => 0 <= lower && upper <= 1)).toBe(true);
});

it.each([
  [{ outcomes: [1, 2] }, /outcomes must be an array of 80 items/],
  [{ outcomes: NUMBERS.with(3, NaN) }, /outcomes\[3\].*null for no answer/],
  [{ outcomes: NUMBERS.map(() => null) }, /no answer/],
  [{ outcomes: NUMBERS.map((y, row) => (row ? null : y)) }, /one answer/],
  [{ outcomes: NUMBERS.map(() => true), family: 'logistic' as const }, /every answer is yes/],
  [{ outcomes: BINARY, sigma: 1 }, /has no sigma/],
  [{ family: 'logistic' as const }, /yes and no, or 1 and 0/],
  [{ columns: ['age'] }, /columns names 1 /],
  [{ columns: ['a', 'b', { name: 'c', levels: ['x', 'y', 'x'] }] }, /different levels/],
  [{ mu: 0 }, /mu must be/],
  [{ predict: [[1]] }, /predict\[0\] must be an array of 5 items/],
])('refuses bad input (%#)', (options, message) => {
  expect(() => fitTo(NUMBERS, options)).toThrow(message);
});
