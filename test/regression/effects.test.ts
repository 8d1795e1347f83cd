import { describe, expect, it } from 'vitest';
import { fit, InputError } from '../../src/index.js';
import { stack } from '../../src/math/pool.js';
import { criticalValue, twoSidedP } from '../../src/math/student-t.js';
import { testEffects } from '../../src/regression/effects.js';
import { dot, eliminate, type Matrix, times, total } from '../support/definitions.js';
import { axis, repeat, sampler } from '../support/markets.js';

const mean = (values: number[]) => total(values) / values.length;
const expectNear = (found: number | null, right: number, tolerance = 1e-9) =>
  expect(Math.abs((found ?? NaN) / right - 1)).toBeLessThan(tolerance);

/** The effect of the arms if there are any, or else of the first column. */
function firstEffect(
  rows: Matrix,
  outcomes: number[],
  more: { weights?: number[]; arms?: string[] } = {},
) {
  const { weights = rows.map(() => 1), arms } = more;
  const features = rows[0].map((_, c) => ({
    kind: 'number' as const,
    name: `x${c}`,
    center: 0,
    spread: 1,
  }));
  return testEffects(
    {
      vectors: stack(rows),
      weights: Float64Array.from(weights),
      outcomes: Float64Array.from(outcomes),
    },
    {
      legend: { features, intercept: false, scale: 1 },
      columns: arms ? [] : ['x0'],
      treatments: arms && [{ name: 'arm', arms }],
    },
  )[0];
}

/** From the textbook's n × n matrices. */
function byDefinition(rows: Matrix, outcomes: number[], weights: number[]) {
  const design = rows.map((row, k) => [...row, 1].map((x) => x * Math.sqrt(weights[k])));
  const y = outcomes.map((outcome, k) => outcome * Math.sqrt(weights[k]));
  const columns = design[0].map((_, c) => design.map((row) => row[c]));
  const { inverse } = eliminate(columns.map((column) => times(columns, column)));
  const pulls = design.map((row) => times(inverse, row));
  const maker = pulls.map((pull, i) => times(design, pull).map((h, j) => Number(i === j) - h));
  const influence = pulls.map(([first]) => first);
  const shares = influence.map((a, i) => (a * a) / maker[i][i]);
  const pairs = maker.map(
    (line, i) =>
      shares[i] *
      dot(
        shares,
        line.map((m) => m * m),
      ),
  );
  return {
    estimate: dot(influence, y),
    standardError: Math.sqrt(
      dot(
        shares,
        times(maker, y).map((e) => e * e),
      ),
    ),
    degreesOfFreedom: total(shares.map((share, i) => share * maker[i][i])) ** 2 / total(pairs),
  };
}

it.each([
  [
    1,
    12.706204736175,
    [8.1445284184452e-1, 2.1139562263965e-1, 1.9865218439824e-1, 1.8184189351297e-2],
  ],
  [
    1.37,
    6.885073156642,
    [8.033206035013e-1, 1.5401122788818e-1, 1.4178226564036e-1, 5.4609437375136e-3],
  ],
  [
    7.5,
    2.333039626865,
    [7.7232265856878e-1, 2.1316658085977e-2, 1.588415189086e-2, 1.3869142644944e-9],
  ],
  [
    120.3,
    1.979880118527,
    [7.6469491824134e-1, 4.4374591255666e-3, 2.4104547138408e-3, 6.4625556821369e-65],
  ],
  [
    19876.5,
    1.960083342236,
    [7.6418029281866e-1, 3.7357139321188e-3, 1.9379103899453e-3, 1.7386255632134e-260],
  ],
])("gives R's qt and pt at %d degrees of freedom, far into the tail", (degrees, reach, tails) => {
  expectNear(criticalValue(0.05, degrees), reach, 1e-11);
  [0.3, -2.9, 3.1, 35].forEach((t, k) => expectNear(twoSidedP(t, degrees), tails[k], 1e-10));
  expect(twoSidedP(0, degrees)).toBe(1);
});

it.each([1, 2, 3, 4, 5, 6])('follows the definitions, with weights and far rows (%d)', (seed) => {
  const random = sampler(seed);
  const rows = random.matrix(6 + 4 * seed, 4);
  if (seed % 2 === 0) [rows[0][0], rows[1][1], rows[1][0]] = [400, 900, -70];
  const outcomes = rows.map(([x]) => x + random.normal());
  const weights = rows.map(() => 0.2 + random.uniform());
  const found = firstEffect(rows, outcomes, { weights });
  const right = byDefinition(rows, outcomes, weights);
  for (const key of ['estimate', 'standardError', 'degreesOfFreedom'] as const) {
    expectNear(found[key], right[key], 1e-8);
  }
});

describe('simulated studies', () => {
  const random = sampler(19);
  const randomised = (controls: number) => () => {
    const arms = repeat(124, () => random.choose(['control', 'treated']));
    const outcomes = arms.map((arm) => 0.4 * Number(arm === 'treated') + random.normal());
    return firstEffect(random.matrix(124, controls), outcomes, { arms });
  };
  const offset = () => {
    const rows = random.matrix(124, 2).map(([x, z]) => [x, 0.9 * x + Math.sqrt(0.19) * z]);
    return firstEffect(
      rows,
      rows.map(([x, control]) => 0.7 * (x - control) + random.normal()),
    );
  };

  it.each([
    ['an arm beside 10 idle controls', 0.4, randomised(10)],
    ['an arm beside 20', 0.4, randomised(20)],
    ['a control that offsets the effect', 0.7, offset],
  ])('hold the truth, and find it: %s', (_, truth, study) => {
    const effects = repeat(1000, study).filter((effect) => effect.reason === undefined);
    expect(effects).toHaveLength(1000);
    const coverage = mean(
      effects.map(({ lower, upper }) => Number(lower < truth && truth < upper)),
    );
    expect(Math.abs(coverage - 0.95)).toBeLessThanOrEqual(0.02);
    expectNear(mean(effects.map(({ estimate }) => estimate)), truth, 0.1);
    expect(mean(effects.map(({ pValue }) => Number(pValue < 0.05)))).toBeGreaterThanOrEqual(0.5);
  });
});

describe('awkward answers', () => {
  const random = sampler(5);
  const rows = random.matrix(30, 3);
  const outcomes = rows.map(([x, z]) => x - z + random.normal());
  const plain = firstEffect(rows, outcomes);
  const expectSame = (found: typeof plain, right = plain) => {
    for (const key of ['estimate', 'standardError', 'degreesOfFreedom', 'pValue'] as const) {
      expectNear(found[key], right[key] ?? NaN, 1e-7);
    }
  };

  it('are not moved by collinear or constant controls, or by far origins', () => {
    expectSame(
      firstEffect(
        rows.map(([x, y, z]) => [x, y, z, 3 * y - z + 1, 0.1, 0]),
        outcomes,
      ),
    );
    expectSame(
      firstEffect(
        rows.map(([x, y, z]) => [x + 1e6, 1e-30 * y, 1e30 * z]),
        outcomes.map((y) => y + 1e6),
      ),
    );
  });

  it('lose only the one holder of a level that is a control', () => {
    const withRare = rows.map((row, k) => [...row, Number(k === 0)]);
    expectSame(firstEffect(withRare, outcomes), firstEffect(rows.slice(1), outcomes.slice(1)));
  });

  it.each([
    [/only as other features do/, rows.map(([x, y]) => [x, y, x + y]), outcomes],
    [/does not vary/, rows.map((row) => [0.1, ...row]), outcomes],
    [/single answer/, rows.map((row, k) => [Number(k === 0), ...row]), outcomes],
    [/too few answers/, random.matrix(30, 40), outcomes],
    [/too few answers/, random.matrix(30, 29), outcomes],
    [/all alike/, rows, outcomes.map(() => 0.1)],
    [/fitted exactly/, rows, rows.map(([x, y]) => 0.3 * x + y + 5)],
  ])('get no number, and the reason %s', (reason, features, answers) => {
    const effect = firstEffect(features, answers, { weights: rows.map((_, k) => 1 / (k + 3)) });
    expect(effect).toMatchObject({ estimate: null, standardError: null, pValue: null });
    expect(effect.reason).toMatch(reason);
  });

  it('give an arm no controls under three answers for each coefficient', () => {
    const arms = rows.map((_, k) => (k % 2 ? 'a' : 'Control'));
    const [nine, eight] = [9, 8].map((controls) =>
      firstEffect(random.matrix(30, controls), outcomes, { arms }),
    );
    expect(eight.note).toBeUndefined();
    expect(nine).toMatchObject({
      name: 'arm=a vs Control',
      note: expect.stringMatching(/without controls/),
    });
    expectNear(nine.estimate, total(outcomes.map((y, k) => (k % 2 ? y : -y))) / 15);
    expectNear(nine.degreesOfFreedom, 28);
  });
});

describe('the library', () => {
  const random = sampler(6);
  const features = repeat(60, (k) => [20 + 9 * random.normal(), ...axis(2, k % 3 ? 0 : 1)]);
  const treatment = features.map((_, k) => (k === 1 ? null : random.choose([2, 10])));
  const outcomes = features.map(([age], k) => (k === 0 ? null : age / 9 + random.normal()));
  const input = {
    features,
    outcomes,
    columns: ['age', { name: 'work', levels: ['day', 'night'] }],
  };

  it('tests arms and columns in their own units, on the rows with an answer and an arm', () => {
    const { effects, arms, warnings, ...ridge } = fit({
      ...input,
      treatment,
      effects: ['work', 'age'],
    });
    expect([arms?.map(({ arm }) => arm), warnings]).toEqual([['2', '10'], []]);
    expect({ ...ridge, effects: [] }).toEqual(fit(input));
    expect(effects.map(({ name }) => name)).toEqual([
      'treatment=10 vs 2',
      'work=night vs day',
      'age',
    ]);
    const rows = features
      .map(([age, , night], k) => [Number(treatment[k] === 10), night, age])
      .slice(2);
    effects.forEach(({ estimate, standardError }, c) => {
      const turned = rows.map((row) => [...row.slice(c), ...row.slice(0, c)]);
      const right = byDefinition(
        turned,
        outcomes.slice(2).map(Number),
        rows.map(() => 1),
      );
      expectNear(estimate, right.estimate);
      expectNear(standardError, right.standardError);
    });
  });

  it.each([
    [{ effects: ['height'] }, /one of age, work, but it is height/],
    [{ treatment: ['a'] }, /treatment must be an array of 60 items/],
    [{ treatment: treatment.map(() => NaN) }, /treatment\[0\]/],
    [{ treatment: treatment.map(() => 'a') }, /only the arm "a"/],
  ])('refuses bad input (%#)', (more, message) => {
    expect(() => fit({ ...input, ...more })).toThrow(InputError);
    expect(() => fit({ ...input, ...more })).toThrow(message);
  });
});
