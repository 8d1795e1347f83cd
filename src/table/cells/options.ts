import type { Table } from '../table.js';
import { spreadOver } from './distinct.js';
import { levelKey, spellingsOf } from './levels.js';

/** What forms put between ticked boxes, in the order that they are looked for. */
export const SEPARATORS = [';', '|', ','];

/** The boxes that a cell has ticked. With no separator, it is one box or none. */
export function ticksIn(cell: string, separator: string | undefined): string[] {
  const parts = separator === undefined ? [cell] : cell.split(separator);
  return parts.map((part) => part.trim()).filter(Boolean);
}

/** One 0/1 column for each box, the `known` ones first. A blank cell has none ticked. */
export function readOptions(
  table: Table,
  column: number,
  rows: readonly number[],
  separator: string | undefined,
  known: readonly string[] = [],
) {
  const ticked = spellingsOf(table, column, rows).flatMap((cell) => ticksIn(cell, separator));
  const byKey = new Map([...known, ...ticked].reverse().map((text) => [levelKey(text), text]));
  const keys = new Set([...known.map(levelKey), ...[...byKey.keys()].sort()]);
  const distinct = table.distinct(column);
  const cells = distinct.texts.map((cell) =>
    cell !== '' && table.missing.hasText(cell) ? undefined : ticksIn(cell, separator).map(levelKey),
  );
  return [...keys].map((key) => ({
    option: byKey.get(key) ?? key,
    read: () =>
      spreadOver(
        distinct,
        rows,
        cells.map((ticks) => Number(ticks?.includes(key) ?? NaN)),
      ),
  }));
}
