// Which rows of a table are people, and which of those are complete.

import { InputError } from '../errors.js';
import { range } from '../math/pool.js';
import type { Table } from '../table/table.js';
import { counted, quote } from '../text.js';
import type { Column } from './columns.js';
import { reasonFor, rowsMarked } from './markers.js';
import type { Reading, Skipped } from './reading.js';

export const TOTALS_ROW = 'totals row';

/** The rows that are neither totals nor marked by their platform, and why the others are not. */
export function findPeople(table: Table, { totals, markers }: Pick<Reading, 'totals' | 'markers'>) {
  const rows = range(table.rowCount);
  const reasons = new Map(rows.slice(rows.length - totals).map((row) => [row, TOTALS_ROW]));
  for (const marker of markers) {
    const reason = reasonFor(table, marker);
    if (reason === undefined) {
      throw new InputError(
        `no platform marks a row by ${quote(marker.cell)}, so none is left out for it.`,
      );
    }
    for (const row of rowsMarked(table, marker)) if (!reasons.has(row)) reasons.set(row, reason);
  }
  return without(rows, reasons);
}

export function without(rows: readonly number[], reasons: ReadonlyMap<number, string>) {
  const skipped: Skipped[] = [...reasons].map(([row, reason]) => ({ row: row + 1, reason }));
  return { rows: reasons.size === 0 ? rows : rows.filter((row) => !reasons.has(row)), skipped };
}

/** Applies --missing: the rows that remain, and the rows that are skipped. The means come from a basis. */
export function handleMissing(
  table: Table,
  columns: readonly Column[],
  rows: readonly number[],
  isBasis = false,
) {
  const gaps = new Map<number, string>();
  for (const { name, values } of columns) {
    for (const row of rows) {
      if (Number.isNaN(values[row]) && !gaps.has(row)) gaps.set(row, name);
    }
  }
  const incomplete = [...gaps].sort(([a], [b]) => a - b);
  const { missing = 'skip' } = table.settings;
  if (gaps.size === 0 || missing === 'skip') {
    return without(rows, new Map(incomplete.map(([row, name]) => [row, `missing ${name}`])));
  }
  if (missing === 'error') {
    const [row, name] = incomplete[0];
    throw new InputError(
      `${table.name}, line ${table.line(row)}: ${quote(name)} is missing. ` +
        'Fill it in, or give --missing skip or --missing mean.',
    );
  }
  const empty = columns.find(({ values }) => rows.every((row) => Number.isNaN(values[row])));
  if (empty && isBasis) {
    throw new InputError(
      `${table.name}: no bidder has a value for ${quote(empty.name)}. Leave it out with --exclude.`,
    );
  }
  table.warn(
    `Filled in missing values in ${counted(gaps.size, 'row')} of ${table.name} with column means.`,
  );
  return { rows, skipped: [] };
}
