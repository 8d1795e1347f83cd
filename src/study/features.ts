import { InputError } from '../errors.js';
import type { Settings } from '../settings/declarations.js';
import { readLevels } from '../table/cells/levels.js';
import type { Table } from '../table/table.js';
import { counted, listSome, quote } from '../text.js';
import { type Column, inferColumn, type LeftOut } from './columns.js';
import { idLikeColumns } from './roles.js';
import { readTerm } from './terms.js';

export interface Roles {
  readonly cost: number | undefined;
  readonly id: number | undefined;
}

/** A row that takes no part. `row` counts data rows from 1. */
export interface Skipped {
  readonly row: number;
  readonly reason: string;
}

/** The columns that a flag names. */
export function namedBy(
  table: Table,
  options: Settings,
  flag: 'features' | 'exclude' | 'categorical',
): number[] {
  const pieces = options[flag] ?? [];
  const columns: number[] = [];
  // The flag was split at commas, so "Income, 2023" arrives in two pieces.
  for (let at = 0; at < pieces.length;) {
    const joined = (count: number) => table.find(pieces.slice(at, at + count).join(', '));
    const count = [1, 2, 3, 4].find((count) => joined(count) !== undefined) ?? 1;
    columns.push(joined(count) ?? table.require(pieces[at], `--${flag}`));
    at += count;
  }
  return columns;
}

/** Reads the columns and terms that will make up the vectors, and says which were left out. */
export async function readFeatures(
  table: Table,
  rows: readonly number[],
  roles: Roles,
  options: Settings,
) {
  const checkColumn = (column: number, usedBy: string) => {
    const name = quote(table.names[column]);
    if (column === roles.id)
      throw new InputError(`${usedBy} uses ${name}, which is the id. Leave it out.`);
    if (column !== roles.cost) return;
    throw new InputError(
      `${usedBy} uses ${name}, which holds the bids, so bidders could set their own value. Leave it out.`,
    );
  };
  const [listed, excluded, categorical] = (['features', 'exclude', 'categorical'] as const).map(
    (flag) => namedBy(table, options, flag),
  );
  for (const column of listed) checkColumn(column, '--features');
  for (const column of categorical) checkColumn(column, '--categorical');

  const { sure, possible } = idLikeColumns(table);
  const read = (column: number): Column | LeftOut => {
    const name = table.names[column];
    if (categorical.includes(column)) {
      const levels = readLevels(table, column, rows);
      return levels.levels.length > 0
        ? { kind: 'levels', name, ...levels }
        : { name, reason: 'empty' };
    }
    const isListed = listed.includes(column);
    const isId = sure.includes(column) || possible.includes(column);
    return isId && !isListed
      ? { name, reason: 'an identifier' }
      : inferColumn(table, column, rows, isListed);
  };
  const outcomes = (options.features ? [...new Set([...listed, ...categorical])] : table.columns)
    .filter((column) => column !== roles.cost && column !== roles.id && !excluded.includes(column))
    .map(read);

  const leftOut = outcomes.filter((outcome) => 'reason' in outcome);
  if (leftOut.length > 0) {
    const described = leftOut.map(({ name, reason }) => `${quote(name)} (${reason})`);
    table.warn(
      `Left out ${listSome(described, 8)}. To use such a column, list it in --features or --categorical.`,
    );
  }
  const columns = outcomes.filter((outcome) => 'kind' in outcome);
  for (const term of options.terms ?? [])
    columns.push(await readTerm(table, term, rows, checkColumn));
  return { columns, leftOut };
}

/** Applies --missing: the rows that remain, and the rows that are skipped. */
export function handleMissing(
  table: Table,
  columns: readonly Column[],
  rows: readonly number[],
  policy: Settings['missing'],
) {
  const gaps = new Map<number, string>();
  for (const { name, values } of columns) {
    for (const row of rows) if (Number.isNaN(values[row]) && !gaps.has(row)) gaps.set(row, name);
  }
  const incomplete = [...gaps].sort(([a], [b]) => a - b);
  if (policy === 'error' && gaps.size > 0) {
    const [row, name] = incomplete[0];
    throw new InputError(
      `${table.name}, line ${table.line(row)}: ${quote(name)} is missing. ` +
        'Fill it in, or give --missing skip or --missing mean.',
    );
  }
  if (policy === 'skip' && gaps.size > 0) {
    const skipped = incomplete.map(([row, name]) => ({ row: row + 1, reason: `missing ${name}` }));
    return { kept: rows.filter((row) => !gaps.has(row)), skipped };
  }
  if (gaps.size > 0) {
    table.warn(
      `Filled in missing values in ${counted(gaps.size, 'row')} of ${table.name} with column means.`,
    );
  }
  return { kept: rows, skipped: [] };
}
