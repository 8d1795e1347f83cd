// The learning grid's tables, bids and score. docs/learning.md defines them.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { design, fit, runAuction } from '../dist/index.js';
import { mean } from './report.js';
import { createSampler } from './synthetic.js';

const GRID = {
  insurance: { outcome: 'charges' },
  Wage: { outcome: 'logwage', omit: ['wage'] },
  'winequality-red': { outcome: 'quality' },
  CPS1985: { outcome: 'wage', log: true },
  SLID: { outcome: 'wages', log: true },
  CollegeDistance: { outcome: 'score' },
  SaratogaHouses: { outcome: 'price', log: true },
  births14: { outcome: 'weight', omit: ['lowbirthweight', 'fage'] },
  diamonds: { outcome: 'price', log: true },
  concrete: { outcome: 'compressive_strength' },
};

/** The grid's tables that lie in the folder or below it, or if none does, any with a column y. */
export function loadTables(folder) {
  if (!folder || !existsSync(folder)) throw new Error('Name the folder that holds the tables.');
  const paths = new Map(
    readdirSync(folder, { recursive: true })
      .filter((path) => path.endsWith('.csv'))
      .sort()
      .map((path) => [basename(path, '.csv'), join(folder, path)]),
  );
  const known = Object.keys(GRID).filter((name) => paths.has(name));
  return (known.length > 0 ? known : [...paths.keys()]).map((name) => ({
    name,
    ...loadTable(paths.get(name), GRID[name] ?? { outcome: 'y' }),
  }));
}

/** Encodes as --standardize --intercept does. `whole` is the adaptive fit to every row. */
function loadTable(path, { outcome, omit = [], log = false }) {
  const records = parse(readFileSync(path), { columns: true, delimiter: [',', ';'] });
  const names = Object.keys(records[0]).filter((name) => !['rownames', ...omit].includes(name));
  const rows = records.filter((row) => names.every((name) => !['', 'NA'].includes(row[name])));
  const encoded = names
    .filter((name) => name !== outcome)
    .flatMap((name) =>
      encodeColumn(
        name,
        rows.map((row) => row[name]),
      ),
    );
  const table = {
    columns: [...encoded.map(({ column }) => column), 'constant'],
    features: rows.map((_, k) => [...encoded.flatMap(({ entries }) => entries[k]), 1]),
    outcomes: rows.map((row) => (log ? Math.log(row[outcome]) : Number(row[outcome]))),
  };
  return { ...table, whole: fit({ ...table, family: 'linear' }) };
}

function encodeColumn(name, cells) {
  const levels = [...new Set(cells)].sort();
  if (levels.length < 2) return [];
  const values = cells.map(Number);
  if (values.some(Number.isNaN)) {
    const entries = cells.map((cell) => levels.map((level) => Number(level === cell)));
    return { column: { name, levels }, entries };
  }
  const center = mean(values);
  const spread = Math.sqrt(mean(values.map((value) => (value - center) ** 2)));
  return { column: name, entries: values.map((value) => [(value - center) / spread]) };
}

/** Synthetic: log-normal in cents, and independent of everything. */
export function bidsFor({ features }, seed) {
  const { logNormal } = createSampler(seed);
  return features.map(() => Math.ceil(100 * logNormal(1, 0.6)) / 100);
}

/** The rows, from 0, that the library's options buy. The `mechanism` may be "design". */
export function buy({ features }, bids, options) {
  const input = { features, bids, costs: bids, decimals: 2, ...options };
  const { selected } = options.mechanism === 'design' ? design(input) : runAuction(input);
  return selected.map(({ row }) => row - 1);
}

/** The adaptive fit to those rows' outcomes alone. */
export function fitTo({ features, columns, outcomes }, rows, options = {}) {
  const bought = outcomes.map(() => null);
  for (const row of rows) bought[row] = outcomes[row];
  return fit({ features, columns, outcomes: bought, family: 'linear', ...options });
}

/** A fit's prediction less the whole table's, for each of these vectors. */
export function predictionGaps({ whole }, { coefficients }, vectors) {
  const gaps = coefficients.map(({ estimate }, k) => estimate - whole.coefficients[k].estimate);
  return vectors.map((vector) => vector.reduce((total, x, k) => total + x * gaps[k], gaps.at(-1)));
}

export function geometricMean(values) {
  return Math.exp(mean(values.map(Math.log)));
}

/** Errors are listed by budget, then by seed. Each budget's mean counts against the baseline's. */
export function scoreOf(errors, baseline) {
  return geometricMean(errors.map((bySeed, k) => mean(bySeed) / mean(baseline[k])));
}
