import type { Settings } from '../settings/declarations.js';
import { nameKey, symbolKey } from '../table/names.js';
import type { Table } from '../table/table.js';

const COST_NAMES = ['cost', 'bid', 'price', 'ask'];

export function isCostName(name: string, { cost }: Settings): boolean {
  if (cost === undefined) return COST_NAMES.includes(nameKey(name));
  return (
    nameKey(name) === nameKey(cost) ||
    (symbolKey(cost) !== '' && symbolKey(name) === symbolKey(cost))
  );
}

/** The columns that each flag names, and all those that the flags allow as features. */
export function namedColumns(table: Table) {
  const [features, exclude, categorical, split] = (
    ['features', 'exclude', 'categorical', 'split'] as const
  ).map((flag) => namedBy(table, flag));
  const asked = [...new Set([...features, ...categorical, ...split])];
  const allowed = (table.settings.features ? asked : table.columns).filter(
    (column) => !exclude.includes(column),
  );
  return { features, categorical, split, asked, allowed };
}

function namedBy(table: Table, flag: 'features' | 'exclude' | 'categorical' | 'split'): number[] {
  const pieces = table.settings[flag] ?? [];
  const columns: number[] = [];
  // The flag was split at commas, so "Income, 2023" arrives in two pieces.
  for (let at = 0; at < pieces.length;) {
    const joined = (count: number) => table.findAll(pieces.slice(at, at + count).join(', '));
    const count = [1, 2, 3, 4].find((count) => joined(count).length > 0);
    columns.push(...(count ? joined(count) : [table.require(pieces[at], `--${flag}`)]));
    at += count ?? 1;
  }
  return columns;
}
