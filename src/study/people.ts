// Which rows of a table are people, and which of those have a value for every feature. A row is no
// person if it is a total, or if a survey platform has put a marker in it, such as "Survey Preview".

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

/** Rows, split into those that take part and those that do not. */
export interface KeptRows {
  /** Counted from 0. */
  readonly rows: readonly number[];
  readonly skipped: Skipped[];
}

/** The rows that are people. `spare` rows are those that a guess set aside, such as a survey begun twice. */
export function findPeople(
  table: Table,
  { totals, markers, spare = [] }: Pick<Reading, 'totals' | 'markers' | 'spare'>,
): KeptRows {
  const rows = range(table.rowCount);
  const reasons = new Map(rows.slice(rows.length - totals).map((row) => [row, TOTALS_ROW]));
  for (const marker of markers) {
    const reason = reasonFor(table, marker);
    if (!reason)
      throw new InputError(
        `the recorded reading skips rows for a marker, but no platform marks a row by ${quote(marker.cell)}.`,
      );
    for (const row of rowsMarked(table, marker)) if (!reasons.has(row)) reasons.set(row, reason);
  }
  for (const { row, reason } of spare) reasons.set(row - 1, reason);
  return without(rows, reasons);
}

/** Skips each row for which `reasons` has a reason. */
export function without(rows: readonly number[], reasons: ReadonlyMap<number, string>): KeptRows {
  const skipped: Skipped[] = [...reasons].map(([row, reason]) => ({ row: row + 1, reason }));
  return { rows: reasons.size === 0 ? rows : rows.filter((row) => !reasons.has(row)), skipped };
}

/**
 * Applies --missing to the rows that lack a value. `suppliesMeans` is true for the panel, whose column
 * means fill the gaps in every table, and false for a second table such as that of --have.
 */
export function handleMissing(
  table: Table,
  columns: readonly Column[],
  rows: readonly number[],
  { missing = 'skip' }: Settings,
  suppliesMeans = false,
): KeptRows {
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
    const fix = suppliesMeans ? 'give --missing skip or --missing mean' : 'remove that row';
    throw new InputError(
      `${table.name}, line ${table.line(row)}: ${quote(name)} is missing. Fill it in, or ${fix}.`,
    );
  }
  const empty = columns.find(({ values }) => rows.every((row) => Number.isNaN(values[row])));
  if (empty && suppliesMeans) {
    throw new InputError(
      `${table.name}: no bidder has a value for ${quote(empty.name)}. Leave it out with --exclude.`,
    );
  }
  table.warn(
    `Filled in missing values in ${counted(gaps.size, 'row')} of ${table.name} with column means.`,
  );
  return { rows, skipped: [] };
}

/**
 * The cells by which a platform marks previews, spam and people who withdrew. A marker that need not
 * rule anyone out, such as Prolific's "TIMED-OUT", is left off the list and brings a warning.
 */
export function findMarkers(table: Table, warn = table.warn): Marker[] {
  const revoked = [...(table.mayHold(REVOKED) ? [REVOKED] : []), ...(table.layout.withheld ?? [])];
  const markers: Marker[] = revoked.filter(isRevoked).map((cell) => ({ column: null, cell }));
  for (const known of knownMarkers(table)) {
    for (const column of table.columns.filter((k) => isColumnOf(known, table.names[k]))) {
      const cells = new Set(table.distinct(column).texts.filter((cell) => isCellOf(known, cell)));
      // Two platforms may know the same marker.
      for (const marker of markers)
        if (marker.column === table.names[column]) cells.delete(marker.cell);
      markers.push(...[...cells].map((cell) => ({ column: table.names[column], cell })));
    }
  }
  const doubtful = markers.filter(
    (marker) =>
      !reasonFor(table, marker) || (table.matchesMarkersExactly && isRespelled(table, marker)),
  );
  for (const marker of doubtful) {
    warn(
      `${table.name} has ${counted(rowsMarked(table, marker).length, 'row')} marked ${quote(marker.cell)}, ` +
        'which bfm keeps. Remove any that should take no part.',
    );
  }
  return markers.filter((marker) => !doubtful.includes(marker));
}

function rowsMarked(table: Table, { column, cell }: Marker): number[] {
  const columns = column === null ? table.columns : table.findAll(column);
  // Cutting a cell's text out is slow, so first see whether it is a number when the marker is one.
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

/** The markers of every platform that the table seems to come from. */
function knownMarkers(table: Table): KnownMarker[] {
  return platformsOf(table.names).flatMap((platform) =>
    (platform.markers ?? []).filter(
      ({ isAmbiguous }) => !isAmbiguous || isSurelyOf(platform, table),
    ),
  );
}

/** One column's name may be chance. Three of the platform's columns, or an id in its style, are not. */
function isSurelyOf({ signature, idShape, bookkeeping }: SurveyPlatform, table: Table): boolean {
  const named = (pattern?: RegExp) =>
    table.columns.filter((column) => pattern?.test(symbolKey(table.names[column])));
  const firstRows = range(Math.min(table.rowCount, 10));
  return (
    named(bookkeeping).length > 2 ||
    named(signature).some((column) =>
      firstRows.some((row) => idShape?.test(table.text(row, column))),
    )
  );
}
