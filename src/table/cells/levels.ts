import { quote } from '../../text.js';
import { isMissingText } from './missing.js';
import { nameKey } from '../names.js';
import type { Table } from '../table.js';

const YES_OR_NO = new Map([
  ...['yes', 'y', 'true', 't', '1'].map((word) => [word, 'yes'] as const),
  ...['no', 'n', 'false', 'f', '0'].map((word) => [word, 'no'] as const),
]);

export interface Levels {
  /** Each level as it was first spelt, in an order that does not depend on the spelling. */
  readonly levels: readonly string[];
  /** By row: an index into `levels`, or NaN if missing. */
  readonly values: Float64Array;
}

export function isYesOrNo(text: string): boolean {
  return YES_OR_NO.has(nameKey(text));
}

/** Reads text as levels. The `known` levels of another table come first, and keep their places. */
export function readLevels(
  table: Table,
  column: number,
  rows: readonly number[],
  known: readonly string[] = [],
): Levels {
  const texts = rows.map((row) => table.text(row, column));
  const spellings = [...new Set([...known, ...texts])].filter((text) => !isMissingText(text));
  const allYesOrNo = spellings.every(isYesOrNo);
  const keyOf = (text: string) => {
    // 2.0 is the code 2, and a closing full stop changes no answer.
    const key = nameKey(text.normalize('NFKC')).replace(/(?<=^-?\d+)\.0+$|(?<=\p{L})\.$/u, '');
    return allYesOrNo ? (YES_OR_NO.get(key) ?? key) : key;
  };

  const byKey = new Map<string, string>();
  let merged: string | undefined;
  for (const text of spellings) {
    const first = byKey.get(keyOf(text));
    if (first === undefined) byKey.set(keyOf(text), text);
    else merged ??= `${quote(first)} and ${quote(text)}`;
  }
  if (merged && !allYesOrNo) {
    table.warn(
      `In column ${quote(table.names[column])}, spellings such as ${merged} count as one level.`,
    );
  }

  const keys = [...new Set([...known.map(keyOf), ...[...byKey.keys()].sort()])];
  const places = new Map(keys.map((key, place) => [key, place]));
  const codes = new Map(spellings.map((text) => [text, places.get(keyOf(text))]));
  const values = new Float64Array(table.rowCount).fill(NaN);
  rows.forEach((row, k) => (values[row] = codes.get(texts[k]) ?? NaN));
  return { levels: keys.map((key) => byKey.get(key) ?? key), values };
}
