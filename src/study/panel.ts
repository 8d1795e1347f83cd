// Applies the readings of a study's tables: who takes part, with what bid and what features.

import { InputError } from '../errors.js';
import { idKey } from '../table/platforms.js';
import type { Table } from '../table/table.js';
import { counted, grouped, listSome, quote } from '../text.js';
import { NO_BID, readBids, UNREADABLE_BID } from './bids.js';
import { type Column, readColumn } from './columns.js';
import { idFault, idKeysIn, idsOf } from './ids.js';
import { checkJoin, joinBids } from './join.js';
import { findPeople, handleMissing, TOTALS_ROW, without } from './people.js';
import { checkReading, hiddenPerson } from './plausible.js';
import { checkRoles } from './plausible-roles.js';
import type { PerInput, ReadTable, Skipped } from './reading.js';
import { readTerm } from './terms.js';

/** The people on offer. It holds nothing of their table, which can then be freed. */
export interface Panel {
  readonly name: string;
  /** Indexed by row. */
  readonly columns: readonly Column[];
  /** The rows that are people, from 0. */
  readonly people: readonly number[];
  /** Those that take part. */
  readonly rows: readonly number[];
  /** In the order of `rows`; all 1 where the reading has no bids. */
  readonly bids: Float64Array;
  /** The rows that fix the encoding: `rows`, or under a plan every complete person. */
  readonly basis: readonly number[];
  readonly skipped: readonly Skipped[];
  /** Of a table of bids: its rows, and its ids that are not in the panel. */
  readonly joined?: { readonly rows: number; readonly unknown: readonly string[] };
  /** Of any row, skipped or not. */
  readonly idOf: (row: number) => string;
}

export async function readPanel(tables: PerInput<ReadTable>, isPlanned: boolean): Promise<Panel> {
  const { table, reading } = tables.data;
  const people = findPeople(table, reading);
  checkReading(tables.data, people.rows);
  const id = reading.id === null ? undefined : table.require(reading.id, '--id');
  const idOf = idsOf(id === undefined ? undefined : table.extract(id));

  const { bids, reasons, joined } = offersOf(tables, people.rows, id, idOf);
  const bidders = without(people.rows, reasons);
  checkRoles(tables.data, [people.rows, bidders.rows], isPlanned);
  const fault = id === undefined ? undefined : idFault(table, id, bidders.rows);
  if (fault) {
    throw new InputError(
      `${table.name}, column ${quote(reading.id ?? '')}: ${fault}. ` +
        'Give each bidder an id of their own, or money could go to the wrong person.',
    );
  }

  const candidates = isPlanned ? people.rows : bidders.rows;
  const columns = reading.features.flatMap((feature) => readColumn(table, feature, candidates));
  for (const term of table.settings.terms ?? []) {
    columns.push(await readTerm(table, term, candidates, reading.termInputs));
  }
  const complete = handleMissing(table, columns, candidates, true);
  const { rows } = without(complete.rows, reasons);
  const incomplete = complete.skipped.filter(({ row }) => !reasons.has(row - 1));
  const skipped = [...people.skipped, ...bidders.skipped, ...incomplete].sort(
    (a, b) => a.row - b.row,
  );
  reportSkipped(table, skipped, rows.length);
  const own = new Float64Array(rows.length).map((_, k) => bids?.[rows[k]] ?? 1);
  return {
    name: table.name,
    columns,
    people: people.rows,
    rows,
    bids: own,
    basis: complete.rows,
    skipped,
    joined,
    idOf,
  };
}

function offersOf(
  { data: { table, reading }, bids }: PerInput<ReadTable>,
  people: readonly number[],
  id: number | undefined,
  idOf: (row: number) => string,
): { bids?: Float64Array; reasons: ReadonlyMap<number, string>; joined?: Panel['joined'] } {
  if (!bids?.reading.bid)
    return reading.bid ? readBids(table, reading.bid, people) : { reasons: new Map() };
  if (id === undefined)
    throw new InputError(`${table.name} needs ids to join --bids by. Name their column with --id.`);
  const keys = idKeysIn(table, id);
  checkJoin(bids, table.names[id], keys);
  const bidId = bids.table.require(bids.reading.id ?? '', '--bid-id');
  const isKnown = (row: number) => keys.has(idKey(bids.table.text(row, bidId)));
  checkReading(bids, findPeople(bids.table, bids.reading).rows.filter(isKnown));
  const { rows, unknown, ...offers } = joinBids(bids, bids.reading.bid, people, idOf, (key) =>
    keys.has(key),
  );
  const strangers = new Set(unknown.filter(Boolean).map(idKey));
  const hidden = table.outside.find(({ cells }) => strangers.has(idKey(cells.at(id) ?? '')));
  if (hidden) throw hiddenPerson(table, hidden.line);
  return { ...offers, joined: { rows, unknown } };
}

function reportSkipped(table: Table, skipped: readonly Skipped[], remaining: number): void {
  const counts = new Map<string, number>();
  for (const { reason } of skipped) counts.set(reason, (counts.get(reason) ?? 0) + 1);
  // These two have warnings of their own.
  if (remaining > 0) for (const reason of [TOTALS_ROW, UNREADABLE_BID]) counts.delete(reason);
  const gaps = [...counts.keys()].filter((reason) => reason.startsWith('missing '));
  const total = (reasons: readonly string[]) =>
    reasons.reduce((all, reason) => all + (counts.get(reason) ?? 0), 0);
  const causes = [...counts]
    .filter(([reason]) => !gaps.includes(reason))
    .map(
      ([reason, count]) =>
        `${grouped(count)} ${reason === NO_BID ? 'with no bid' : `as ${quote(reason)}`}`,
    );
  if (gaps.length > 0)
    causes.push(`${grouped(total(gaps))} with a gap (${listSome(gaps, 3)}; see --missing)`);
  const summary = `${counted(total([...counts.keys()]), 'row')}: ${causes.join(' and ')}`;
  if (remaining === 0)
    throw new InputError(`${table.name} has no complete row. Skipped ${summary}.`);
  if (causes.length > 0) table.warn(`Skipped ${summary}.`);
}
