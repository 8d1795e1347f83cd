// Synthetic tables, each made on first use. Bids are log-normal(1, 0.6), in cents.

import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createSampler } from './synthetic.js';

const FOLDER = fileURLToPath(new URL('generated/', import.meta.url));
const LEVEL_COUNTS = [2, 3, 4, 5, 5, 6, 8, 10, 12, 50];

/**
 * The path of a table of standard normal features to four decimals. With `identical`, nine rows in
 * ten are copies of ten vectors.
 */
export function dense(rows, columns, { identical = false } = {}) {
  const sampler = createSampler(rows + columns);
  const common = Array.from({ length: 10 }, () => numbers(sampler, columns));
  return table(`${rows}x${columns}${identical ? '-identical' : ''}`, rows, sampler, {
    names: namesOf('x', columns),
    cells: (row) =>
      identical && sampler.uniform() < 0.9 ? common[row % 10] : numbers(sampler, columns),
  });
}

/** The path of a table of ten such features and ten quoted questions, with equally likely answers. */
export function categorical(rows) {
  const sampler = createSampler(rows);
  const answer = (levels) => `"Answer ${Math.ceil(levels * sampler.uniform())}"`;
  return table(`${rows}-categorical`, rows, sampler, {
    names: [...namesOf('x', 10), ...namesOf('q', LEVEL_COUNTS.length)],
    cells: () => [...numbers(sampler, 10), ...LEVEL_COUNTS.map(answer)],
  });
}

function numbers(sampler, count) {
  return sampler.normals(count).map((x) => x.toFixed(4));
}

function namesOf(prefix, count) {
  return Array.from({ length: count }, (_, k) => `${prefix}${k + 1}`);
}

function table(name, rows, sampler, { names, cells }) {
  const path = `${FOLDER}${name}.csv`;
  if (existsSync(path)) return path;

  mkdirSync(FOLDER, { recursive: true });
  const file = openSync(`${path}.part`, 'w');
  writeSync(file, `id,${names},cost\n`);
  for (let row = 1; row <= rows; row++) {
    writeSync(file, `p${row},${cells(row)},${sampler.logNormal(1, 0.6).toFixed(2)}\n`);
  }
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}
