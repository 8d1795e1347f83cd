// Those who answered, beside the panel.

import type { SampleRow } from '../study/likeness.js';
import type { TableBlock } from './blocks.js';
import { figure } from './figures.js';

const DAY_MS = 86_400_000;

/** A terminal names at most so many features, and only those that differ by so many standard deviations. */
const NAMED = { most: 3, leastDifference: 0.25 };

function show({ measure }: SampleRow, value: number): string {
  if (measure === 'share') return `${Math.round(100 * value)}%`;
  return measure === 'mean'
    ? figure(value, 3)
    : new Date(value * DAY_MS).toISOString().split('T')[0];
}

/** `who` is the title of the sample's column. */
export function sampleTable(sample: readonly SampleRow[], who: string): TableBlock {
  return {
    titles: ['mean or share', who, 'panel', 'standardized difference'],
    rows: sample.map((row) => [
      row.name,
      show(row, row.sample),
      show(row, row.panel),
      row.standardizedDifference?.toFixed(2).replace('-0.00', '0.00') ?? '',
    ]),
    folds: true,
  };
}

export function describeLargestDifferences(sample: readonly SampleRow[]): string | false {
  // The two levels of a category differ equally, so the nudge names the one that the sample has more of.
  const sizeOf = ({ standardizedDifference: gap }: SampleRow) => Math.abs((gap ?? 0) + 1e-9);
  const largest = sample
    .filter((row) => sizeOf(row) >= NAMED.leastDifference)
    .sort((a, b) => sizeOf(b) - sizeOf(a))
    .filter((row, k, rows) => rows.findIndex(({ column }) => column === row.column) === k)
    .slice(0, NAMED.most)
    .map((row) => `${row.name} (${show(row, row.sample)} against ${show(row, row.panel)})`);
  if (sample.length === 0) return false;
  const summary =
    largest.length > 0
      ? `Those who answered differ from the panel most in ${largest.join(', ')}.`
      : `Those who answered are within ${NAMED.leastDifference} standard deviations of the panel in every feature.`;
  return `${summary} For the whole table, give -o fit.html or --json.`;
}
