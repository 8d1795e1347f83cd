// Classic design problems, all synthetic. `best` is ½·log det XᵀX of the best design that AlgDesign
// 1.2.1.2 (optFederov, 100 restarts) or OptimalDesign 1.0.3 (od_KL, od_RC) found, or a proven optimum.

import { readFileSync } from 'node:fs';
import { det } from 'mathjs';

/** Every combination of the levels, with the last factor changing fastest. */
function factorial(levels, factors) {
  if (factors === 0) return [[]];
  return factorial(levels, factors - 1).flatMap((row) => levels.map((level) => [...row, level]));
}

const grid = (points) =>
  factorial(
    Array.from({ length: points }, (_, k) => (2 * k - (points - 1)) / (points - 1)),
    3,
  );
const quadratic = ([a, b, c]) => [1, a, b, c, a * a, b * b, c * c, a * b, a * c, b * c];

/** No design of two-level factors beats an orthogonal one, whose XᵀX is runs·I. */
export function twoLevel(factors, runs) {
  return {
    name: `${factors} two-level factors, ${runs} runs`,
    input: { features: factorial([-1, 1], factors).map((row) => [1, ...row]), count: runs },
    best: ((factors + 1) * Math.log(runs)) / 2,
  };
}

const priced = readFileSync(
  new URL('../test/fixtures/designs/cost200x6.csv', import.meta.url),
  'utf8',
)
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split(',').map(Number));

/** Each with the best value without repeats, and with. */
const CLASSICS = [
  [twoLevel(7, 12).name, twoLevel(7, 12).input, 9.939627, 9.939627],
  [
    '4 three-level factors, 12 runs',
    {
      features: factorial([0, 1, 2], 4).map((row) => [
        1,
        ...row.flatMap((x) => [+(x === 1), +(x === 2)]),
      ]),
      count: 12,
    },
    4.349757,
    4.349757,
  ],
  [
    'Quadratic on 11³ points, 14 runs',
    { features: grid(11).map(quadratic), count: 14 },
    9.345629,
    9.345629,
  ],
  [
    'Quadratic on 11³ points, 30 runs',
    { features: grid(11).map(quadratic), count: 30 },
    13.056293,
    13.275721,
  ],
  [
    '200 × 6 with costs, budget 15',
    {
      features: priced.map((row) => row.slice(0, 6)),
      costs: priced.map((row) => row[6]),
      budget: 15,
    },
    10.764637,
    11.727138,
  ],
  [
    'Quadratic on 5³ points with costs, budget 50',
    {
      features: grid(5).map(quadratic),
      costs: grid(5).map(([a, b, c]) => 2.75 + a + b / 2 + c / 4),
      budget: 50,
    },
    11.176343,
    11.296499,
  ],
];

export const PEER_CASES = CLASSICS.flatMap(([name, input, once, repeated]) => [
  { name, input, best: once },
  { name: `${name}, with repeats`, input: { ...input, repeats: 50 }, best: repeated },
]);

/** The D-efficiency of a purchase against the case's best, from its rows alone. */
export function efficiency({ input: { features }, best }, { selected }) {
  const rows = selected.map(({ row }) => features[row - 1]);
  const gram = rows[0].map((_, r) =>
    rows[0].map((_, c) => rows.reduce((total, x) => total + x[r] * x[c], 0)),
  );
  return (det(gram) / Math.exp(2 * best)) ** (1 / gram.length);
}
