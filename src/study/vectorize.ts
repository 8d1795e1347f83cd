import { InputError, type Warn } from '../errors.js';
import { commonScale, findTooLong, normalize } from '../math/normalize.js';
import type { Vectors } from '../math/pool.js';
import type { Settings } from '../settings/declarations.js';
import type { Source } from '../table/source.js';
import type { Table } from '../table/table.js';
import type { Column } from './columns.js';
import { describeFeature, encode, type Encoding, type Feature } from './encoding.js';
import { readOtherTable } from './matching-table.js';

/** Some rows of a table, and their vectors in the same order. */
export interface EncodedRows {
  readonly table: Table;
  readonly rows: readonly number[];
  readonly vectors: Vectors;
}

/** Fixes the encoding from the bidders' rows alone, and applies it to them and to --have. */
export async function vectorize(
  table: Table,
  candidates: readonly Column[],
  rows: readonly number[],
  have: Source | undefined,
  options: Settings,
  warn: Warn,
) {
  const described = candidates.map((column) =>
    describeFeature(column, rows, options.standardize ?? false),
  );
  const columns = candidates.filter((_, k) => described[k]);
  const leftOut = candidates
    .filter((_, k) => !described[k])
    .map(({ name }) => ({ name, reason: 'constant' }));
  let features = described.filter((feature) => feature !== undefined);
  const { intercept = false, normalize: normalization = 'max' } = options;
  if (features.length === 0 && !intercept) {
    throw new InputError(
      `${table.name} has no column that can be a feature. Add one that differs between people, ` +
        `or name one with --features. ${table.describeColumns()}`,
    );
  }

  const earlier = have && (await readOtherTable(have, features, options, warn));
  if (earlier) features = features.map((feature, k) => withLevelsOf(feature, earlier.columns[k]));
  const vectors = encode(table.name, { features, intercept }, columns, rows);
  const encoding = {
    features,
    intercept,
    normalize: normalization,
    scale: commonScale(vectors, normalization),
  };
  normalize(vectors, normalization, encoding.scale);
  const tooLong = normalization === 'none' ? findTooLong(vectors) : -1;
  if (tooLong >= 0) {
    throw new InputError(
      `${table.name}, line ${table.line(rows[tooLong])}: this row's vector is longer than 1, ` +
        'which --normalize none does not allow. Use --normalize max, or scale the data.',
    );
  }
  return { vectors, encoding, leftOut, measured: earlier && encodeRows(earlier, encoding) };
}

/** A level seen only among the rows already measured is still a coefficient of the model. */
function withLevelsOf(feature: Feature, column: Column): Feature {
  if (feature.kind !== 'levels' || column.kind !== 'levels') return feature;
  const shares = column.levels.map((_, k) => feature.shares.at(k) ?? 0);
  return { ...feature, levels: column.levels, shares };
}

export function encodeRows(
  { table, columns, rows }: { table: Table; columns: readonly Column[]; rows: readonly number[] },
  encoding: Encoding,
): EncodedRows {
  const vectors = encode(table.name, encoding, columns, rows);
  normalize(vectors, encoding.normalize, encoding.scale);
  return { table, rows, vectors };
}
