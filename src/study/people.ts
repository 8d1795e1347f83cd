// Which rows of a table are people, and which of those are complete.

import { InputError } from '../errors.js';
import { range } from '../math/pool.js';
import type { Settings } from '../settings/declarations.js';
import { symbolKey, wordKey } from '../table/names.js';
import { type KnownMarker, platformsOf, type SurveyPlatform } from '../table/platforms.js';
import type { Table } from '../table/table.js';
import { isRevoked, REVOKED } from '../table/withheld.js';
import { counted, quote } from '../text.js';
import type { Column } from './encoding.js';
import type { Marker, Reading, Skipped } from './reading.js';

export const TOTALS_ROW = 'totals row';

/** The rows that are neither totals nor marked by their platform, and why the others are not. */
export function findPeople(
  table: Table,
  { totals, markers, spare = [] }: Pick<Reading, 'totals' | 'markers' | 'spare'>,
) {
  const rows = range(table.rowCount);
  const reasons = new Map(rows.slice(rows.length - totals).map((row) => [row, TOTALS_ROW]));
  for (const marker of markers) {
    const reason = reasonFor(table, marker);
    if (!reason) throw new InputError(`no platform marks a row by ${quote(marker.cell)}.`);
    for (const row of rowsMarked(table, marker)) if (!reasons.has(row)) reasons.set(row, reason);
  }
  for (const { row, reason } of spare) reasons.set(row - 1, reason);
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
  { missing = 'skip' }: Settings,
  isBasis = false,
) {
  const gaps = new Map<number, string>();
  for (const { name, values } of columns) {
    for (const row of rows) if (Number.isNaN(values[row]) && !gaps.has(row)) gaps.set(row, name);
  }
  const incomplete = [...gaps].sort(([a], [b]) => a - b);
  if (gaps.size === 0 || missing === 'skip') {
    return without(rows, new Map(incomplete.map(([row, name]) => [row, `missing ${name}`])));
  }
  if (missing === 'error') {
    const [row, name] = incomplete[0];
    const fix = isBasis ? 'give --missing skip or --missing mean' : 'remove that row';
    throw new InputError(
      `${table.name}, line ${table.line(row)}: ${quote(name)} is missing. Fill it in, or ${fix}.`,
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

/** The cells by which a platform marks previews, spam and people who withdrew. It warns of others. */
export function findMarkers(table: Table): Marker[] {
  const revoked = [...(table.mayHold(REVOKED) ? [REVOKED] : []), ...(table.layout.withheld ?? [])];
  const markers: Marker[] = revoked.filter(isRevoked).map((cell) => ({ column: null, cell }));
  for (const known of knownMarkers(table)) {
    for (const column of table.columns.filter((k) => isColumnOf(known, table.names[k]))) {
      const cells = new Set(table.distinct(column).texts.filter((cell) => isCellOf(known, cell)));
      markers.push(...[...cells].map((cell) => ({ column: table.names[column], cell })));
    }
  }
  const doubtful = markers.filter(
    (marker) =>
      !reasonFor(table, marker) || (table.matchesMarkersExactly && isRespelled(table, marker)),
  );
  for (const marker of doubtful) {
    table.warn(
      `${table.name} has ${counted(rowsMarked(table, marker).length, 'row')} marked ${quote(marker.cell)}, ` +
        'which bfm keeps. Remove any that should take no part.',
    );
  }
  return markers.filter((marker) => !doubtful.includes(marker));
}

function rowsMarked(table: Table, { column, cell }: Marker): number[] {
  const columns = column === null ? table.columns : table.findAll(column);
  const isWord = Number.isNaN(Number(cell));
  const holds = (row: number, k: number) =>
    Number.isNaN(table.plain[k].values[row]) === isWord && table.text(row, k) === cell;
  return range(table.rowCount).filter((row) => columns.some((k) => holds(row, k)));
}

/** Why a marker's rows are skipped. Undefined if no platform has it, or if it only brings a warning. */
function reasonFor(table: Table, { column, cell }: Marker): string | undefined {
  if (column === null) return isRevoked(cell) ? 'consent revoked' : undefined;
  return knownMarkerFor(table, column, cell)?.reason;
}

/** The entry of table/platforms.ts that this cell of this column matches, if any. */
export function knownMarkerFor(
  table: Table,
  column: string,
  cell: string,
): KnownMarker | undefined {
  return knownMarkers(table).find((known) => isColumnOf(known, column) && isCellOf(known, cell));
}

function isColumnOf(known: KnownMarker, name: string): boolean {
  return wordKey(symbolKey(name)) === wordKey(known.column);
}

function isCellOf(known: KnownMarker, cell: string): boolean {
  return known.cells.map(wordKey).includes(wordKey(cell));
}

/** Whether a marker is not written as its platform writes it, such as "Returned" for "RETURNED". */
function isRespelled(table: Table, { column, cell }: Marker): boolean {
  if (column === null) return cell !== REVOKED;
  return !knownMarkers(table).some(
    (known) => known.column === symbolKey(column) && known.cells.includes(cell),
  );
}

function knownMarkers(table: Table) {
  return platformsOf(table.names).flatMap((platform) =>
    (platform.markers ?? []).filter(({ isCommon }) => !isCommon || isSurelyOf(platform, table)),
  );
}

function isSurelyOf({ signature, idShape, bookkeeping }: SurveyPlatform, table: Table): boolean {
  const named = (pattern?: RegExp) =>
    table.columns.filter((column) => pattern?.test(symbolKey(table.names[column])));
  const top = range(Math.min(table.rowCount, 10));
  return (
    named(bookkeeping).length > 2 ||
    named(signature).some((column) => top.some((row) => idShape?.test(table.text(row, column))))
  );
}
