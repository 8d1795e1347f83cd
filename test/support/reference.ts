import { readFileSync } from 'node:fs';
import type { TestMarket } from './markets.js';
import { fromRoot } from './process.js';

interface Answer {
  file: string;
  budget: number;
  mu: number;
  threshold: number | null;
  branch: string;
  payments: Record<string, number>;
  cappedByBranchTest: string[];
  value: number;
  ratio: number | null;
  relaxationOptimum: number;
  optimum: number | null;
}

const read = (name: string) => readFileSync(fromRoot('test/fixtures/reference', name), 'utf8');

/** Synthetic auctions, with answers computed independently of bfm and good to 1e-7. */
const expected: {
  auctions: Record<string, Answer>;
  bounds: Record<'mu' | 'cMu' | 'threshold' | 'ratio' | 'draftRatio', number>[];
} = JSON.parse(read('expected.json'));

export const REFERENCE_BOUNDS = expected.bounds;

export const REFERENCE_AUCTIONS = Object.entries(expected.auctions).map(([name, answer]) => {
  const rows = read(answer.file)
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));
  const market: TestMarket & { ids: string[] } = {
    ids: rows.map(([id]) => id),
    features: rows.map((cells) => cells.slice(1, -1).map(Number)),
    bids: rows.map((cells) => Number(cells.at(-1))),
    budget: answer.budget,
    mu: answer.mu,
  };
  return { name, answer, market };
});
