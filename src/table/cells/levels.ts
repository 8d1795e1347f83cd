// Reads a column of categories or of tick boxes. A level is one value of a category, such as "rural".

import { quote } from '../../text.js';
import { checkLimit } from '../limits.js';
import { nameKey } from '../names.js';
import type { Table } from '../table.js';
import { entriesAmong, spreadOver } from './distinct.js';

const YES_OR_NO = new Map([
  ...['yes', 'y', 'true', 't', '1'].map((word) => [word, 'yes'] as const),
  ...['no', 'n', 'false', 'f', '0'].map((word) => [word, 'no'] as const),
]);

export function isYesOrNo(text: string): boolean {
  return YES_OR_NO.has(nameKey(text));
}

export function isYes(text: string): boolean {
  return YES_OR_NO.get(nameKey(text)) === 'yes';
}

/** The spelling by which levels are compared. "2.0" and "2" are one level, as are "Agree." and "agree". */
export function levelKey(text: string): string {
  return nameKey(text.normalize('NFKC')).replace(/(?<=^-?\d+)\.0+$|(?<=\p{L})\.$/u, '');
}

interface LevelOptions {
  /** Levels from another table, such as the panel. They come first, and keep their spellings. */
  readonly known?: readonly string[];
  /** Cells that are levels here though they would usually mean missing, such as "-" beside "+". */
  readonly keeps?: readonly string[];
}

/** The different cells of a column among some rows, without the missing ones. */
export function spellingsOf(
  table: Table,
  column: number,
  rows: readonly number[],
  { known = [], keeps = [] }: LevelOptions = {},
): string[] {
  const distinct = table.distinct(column);
  const texts = entriesAmong(distinct, rows).map((entry) => distinct.texts[entry]);
  const isLevel = (text: string) => keeps.includes(text) || !table.missing.hasText(text);
  return [...new Set([...known, ...texts])].filter(isLevel);
}

/** Maps each level's key to its first spelling. The `known` levels come first, and the rest are sorted. */
function inOrder(spellings: string[], known: readonly string[], keyOf = levelKey) {
  const firsts = new Map(spellings.toReversed().map((text) => [keyOf(text), text]));
  const keys = [...known.map(keyOf), ...[...firsts.keys()].sort()];
  return new Map(keys.map((key) => [key, firsts.get(key) ?? key]));
}

/** The levels, those `known` from another table first, and by row an index into them or NaN. */
export function readLevels(
  table: Table,
  column: number,
  rows: readonly number[],
  options: LevelOptions & { known: readonly string[] },
): { levels: string[]; values: Float64Array } {
  const spellings = spellingsOf(table, column, rows, options);
  const allYesOrNo = spellings.every(isYesOrNo);
  // Y, yes and TRUE are one level, but only in a column that holds nothing but yes and no.
  const keyOf = (text: string) => {
    const key = levelKey(text);
    return allYesOrNo ? (YES_OR_NO.get(key) ?? key) : key;
  };
  const levels = inOrder(spellings, options.known, keyOf);
  const variant = spellings.find((text) => levels.get(keyOf(text)) !== text);
  if (variant !== undefined && !allYesOrNo) {
    const both = `${quote(levels.get(keyOf(variant)) ?? '')} and ${quote(variant)}`;
    table.warn(
      `In column ${quote(table.names[column])}, spellings such as ${both} count as one level.`,
    );
  }
  const places = new Map([...levels.keys()].map((key, place) => [key, place]));
  const codes = new Map(spellings.map((text) => [text, places.get(keyOf(text))]));
  const distinct = table.distinct(column);
  const numbers = distinct.texts.map((text) => codes.get(text) ?? NaN);
  return { levels: [...levels.values()], values: spreadOver(distinct, rows, numbers) };
}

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
  { separator, naIsBlank }: { readonly separator?: string; readonly naIsBlank?: boolean },
  known: readonly string[],
): { option: string; values: Float64Array }[] {
  const ticked = spellingsOf(table, column, rows).flatMap((cell) => ticksIn(cell, separator));
  const options = inOrder([...known, ...ticked], known);
  checkLimit(`${table.name}, column ${quote(table.names[column])},`, 'features', options.size);
  checkLimit(table.name, 'cells', options.size * table.rowCount);
  const distinct = table.distinct(column);
  const cells = distinct.texts.map((cell) => {
    if (cell === '' || (naIsBlank && table.missing.standsForBlank(cell))) return [];
    return table.missing.hasText(cell) ? undefined : ticksIn(cell, separator).map(levelKey);
  });
  return [...options].map(([key, option]) => {
    const numbers = cells.map((ticks) => Number(ticks?.includes(key) ?? NaN));
    return { option, values: spreadOver(distinct, rows, numbers) };
  });
}
