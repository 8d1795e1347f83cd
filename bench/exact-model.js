// What --robust costs where a linear model is exact, and what price does when it goes with the
// outcome. The people are synthetic: six normal numbers, and a category with one level of 2%.

import { buy, fitTo } from './learning-grid.js';
import { mean, startTable } from './report.js';
import { createSampler } from './synthetic.js';

const SEEDS = Array.from({ length: 100 }, (_, k) => k + 1);
const SHARES = [0.6, 0.3, 0.08, 0.02];
const COLUMNS = [...'abcdef', { name: 'group', levels: [...'wxyz'] }, 'constant'];
/** The median and the largest that bench/prices.js finds between real prices and outcomes. */
const CORRELATIONS = [0.08, 0.46];
const RULES = {
  '`uniform-price`': { mechanism: 'uniform-price' },
  '`clock --r2 0.5`': { mechanism: 'clock', r2: 0.5 },
  '`clock --robust --r2 0.5`': { mechanism: 'clock', r2: 0.5, robust: true },
};

const product = (x, slopes) => x.reduce((total, entry, k) => total + entry * slopes[k], 0);

/** The noise has standard deviation 1, and this correlation with the log of the bid. */
function study(seed, options, correlation) {
  const { normal, normals, pick } = createSampler(seed);
  const features = Array.from({ length: 1500 }, () => {
    const level = pick(SHARES);
    return [...normals(6), ...SHARES.map((_, k) => Number(k === level)), 1];
  });
  const truth = features[0].map(() => 0.4 * normal());
  const dearness = normals(features.length);
  const noise = dearness.map((z) => correlation * z + Math.sqrt(1 - correlation ** 2) * normal());
  const outcomes = features.map((x, row) => product(x, truth) + noise[row]);
  const table = { features, columns: COLUMNS, outcomes };
  const bids = dearness.map((z) => Math.ceil(100 * Math.exp(1 + 0.6 * z)) / 100);

  const rows = buy(table, bids, { ...options, budget: 100 });
  const estimates = fitTo(table, rows, { robust: options.robust }).coefficients.map(
    ({ estimate }) => estimate,
  );
  const gaps = features.map((x) => product([...x, 1], estimates) - product(x, truth));
  return {
    people: rows.length,
    rare: rows.filter((row) => features[row].at(-2) === 1).length,
    error: mean(gaps.map((gap) => gap ** 2)),
    bias: mean(gaps),
  };
}

const printRow = startTable(
  'Rule',
  'People',
  'Of the rare level',
  'Error',
  ...CORRELATIONS.map((size) => `Bias at ${size}`),
);
for (const [name, options] of Object.entries(RULES)) {
  const [honest, ...telling] = [0, ...CORRELATIONS].map((correlation) =>
    SEEDS.map((seed) => study(seed, options, correlation)),
  );
  const average = (studies, key, digits) => mean(studies.map((one) => one[key])).toFixed(digits);
  printRow(
    name,
    average(honest, 'people', 0),
    average(honest, 'rare', 1),
    average(honest, 'error', 3),
    ...telling.map((studies) => average(studies, 'bias', 2)),
  );
}
