import { InputError } from '../errors.js';
import type { Progress } from '../progress.js';
import type { Settings } from '../settings/declarations.js';
import type { Source } from '../table/source.js';
import { readTable, type Table } from '../table/table.js';
import { rowsAboveTotals } from '../table/totals.js';
import { counted, grouped, listSome } from '../text.js';
import { readBids } from './bids.js';
import type { LeftOut } from './columns.js';
import {
  warnIfAlreadyMeasured,
  warnIfManyLevels,
  warnIfOneEntryDominates,
  warnIfRestatingBids,
} from './diagnostics.js';
import { type Encoding, entryNames } from './encoding.js';
import { handleMissing, namedBy, readFeatures, type Skipped } from './features.js';
import { findCostColumn, findIdColumn, isCostName, noCostColumn } from './roles.js';
import { type EncodedRows, vectorize } from './vectorize.js';

/** A table made ready for an auction. */
export interface Study extends EncodedRows {
  /** In the order of `rows`; all 1 when costs were not needed. */
  readonly bids: Float64Array;
  /** The rows of --have. */
  readonly measured?: EncodedRows;
  readonly costColumn: string | null;
  readonly currency: string | null;
  readonly idColumn: string | null;
  readonly encoding: Encoding;
  readonly leftOut: readonly LeftOut[];
  readonly skipped: readonly Skipped[];
  readonly warnings: readonly string[];
  /** The id of any row of the table, skipped or not. */
  idOf(row: number): string;
}

export interface StudySources {
  readonly data: Source;
  readonly have?: Source;
}

export async function readStudy(
  sources: StudySources,
  options: Settings,
  { needsCosts = true, progress }: { needsCosts?: boolean; progress?: Progress } = {},
): Promise<Study> {
  const warnings = new Set<string>();
  const warn = (message: string) => void warnings.add(message);
  progress?.('Reading', 0);
  const table = await readTable(sources.data, options, (name) => isCostName(name, options), warn);

  // Who takes part.
  progress?.('Reading', 0.5);
  const cost = findCostColumn(table, options);
  if (cost === undefined && needsCosts) throw noCostColumn(table);
  const people = rowsAboveTotals(table, cost);
  const { bids, currency } =
    cost !== undefined && needsCosts
      ? readBids(table, cost, people)
      : { bids: new Float64Array(table.rowCount).fill(1), currency: undefined };
  const bidders = people.filter((row) => !Number.isNaN(bids[row]));
  const id = identify(table, bidders, cost, options);
  const { columns, leftOut } = await readFeatures(table, bidders, { cost, id }, options);
  const { kept: rows, skipped: incomplete } = handleMissing(
    table,
    columns,
    bidders,
    options.missing ?? 'skip',
  );
  const skipped = reportSkipped(
    table,
    people.filter((row) => Number.isNaN(bids[row])),
    incomplete,
    rows.length,
  );

  // What their vectors are.
  progress?.('Reading', 0.8);
  const model = await vectorize(table, columns, rows, sources.have, options, warn);
  if (needsCosts) warnIfRestatingBids(columns, rows, bids, warn);
  warnIfManyLevels(columns, warn);
  if (model.measured && id !== undefined) {
    warnIfAlreadyMeasured({ table, rows, vectors: model.vectors }, id, model.measured, warn);
  }
  if (!options.standardize)
    warnIfOneEntryDominates(model.vectors, entryNames(model.encoding), warn);

  return {
    ...model,
    table,
    rows,
    bids: new Float64Array(rows.length).map((_, k) => bids[rows[k]]),
    costColumn: cost !== undefined && needsCosts ? table.names[cost] : null,
    currency: currency ?? null,
    idColumn: id === undefined ? null : table.names[id],
    leftOut: [...leftOut, ...model.leftOut],
    skipped,
    warnings: [...warnings],
    idOf: (row) => (id === undefined ? String(row + 1) : table.text(row, id)),
  };
}

function identify(
  table: Table,
  bidders: readonly number[],
  cost: number | undefined,
  options: Settings,
) {
  const taken = [
    cost,
    ...namedBy(table, options, 'features'),
    ...namedBy(table, options, 'categorical'),
  ];
  const id = findIdColumn(table, bidders, options.id, (column) => !taken.includes(column));
  if (id === undefined) return undefined;
  if (id === cost)
    throw new InputError('--id and --cost name the same column. Change one of them.');
  return id;
}

function reportSkipped(
  table: Table,
  withoutBid: number[],
  incomplete: Skipped[],
  remaining: number,
): Skipped[] {
  const causes = [];
  if (withoutBid.length > 0) causes.push(`${grouped(withoutBid.length)} with no bid`);
  if (incomplete.length > 0) {
    const reasons = [...new Set(incomplete.map(({ reason }) => reason))];
    causes.push(
      `${grouped(incomplete.length)} with a gap (${listSome(reasons, 3)}; see --missing)`,
    );
  }
  const summary = `${counted(withoutBid.length + incomplete.length, 'row')}: ${causes.join(' and ')}`;
  if (remaining === 0)
    throw new InputError(`${table.name} has no complete row. Skipped ${summary}.`);
  if (causes.length > 0) table.warn(`Skipped ${summary}.`);
  return withoutBid
    .map((row) => ({ row: row + 1, reason: 'no bid' }))
    .concat(incomplete)
    .sort((a, b) => a.row - b.row);
}
