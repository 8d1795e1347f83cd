import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createSampler } from './synthetic.js';

const FOLDER = fileURLToPath(new URL('generated/', import.meta.url));

/**
 * The path of a synthetic table, made on first use: standard normal features to four decimals and
 * log-normal(1, 0.6) bids in cents. With `identical`, nine rows in ten are copies of ten vectors.
 */
export function workload(rows, columns, { identical = false } = {}) {
  const path = `${FOLDER}${rows}x${columns}${identical ? '-identical' : ''}.csv`;
  if (existsSync(path)) return path;

  mkdirSync(FOLDER, { recursive: true });
  const sampler = createSampler(rows + columns);
  const vector = () => sampler.normals(columns).map((x) => x.toFixed(4));
  const common = Array.from({ length: 10 }, vector);
  const file = openSync(`${path}.part`, 'w');
  writeSync(file, `id,${common[0].map((_, k) => `x${k + 1}`)},cost\n`);
  for (let row = 1; row <= rows; row++) {
    const features = identical && sampler.uniform() < 0.9 ? common[row % 10] : vector();
    writeSync(file, `p${row},${features},${sampler.logNormal(1, 0.6).toFixed(2)}\n`);
  }
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}
