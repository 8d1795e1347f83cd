// Rows of answers whose id is nobody's. Someone who finished may be behind such a row, if their link
// lost its id or they mistyped it. bfm says what it can see, but never guesses whose the row is.

import { idLikeColumns } from '../guess/roles.js';
import { pasteable } from '../shell.js';
import { idKey } from '../study/id-keys.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';
import type { Chosen } from './chosen.js';

/** A rating of 3 is not the person whose id is 3, unless its column is named like ids. */
const SHORT_NUMBER = /^\d{1,4}$/;

/** Such as: line 8 ("{{%PROLIFIC_PID%}}"), or line 9 (no id). */
export function describeRow(table: Table, row: number, idColumn: number): string {
  const id = table.text(row, idColumn);
  return `line ${table.line(row)} (${id === '' ? 'no id' : quote(id)})`;
}

/** A stray row, and the column in which it has the id of someone who has no row of their own. */
export interface Clue {
  readonly row: number;
  readonly column: number;
}

/** `isAwaited` takes an `idKey`. */
export function findClues(
  table: Table,
  strays: readonly number[],
  isAwaited: (person: string) => boolean,
): Clue[] {
  const { sure, possible, asking } = idLikeColumns(table);
  const namedLikeIds = [...sure, ...possible, ...asking];
  return strays.flatMap((row) => {
    const column = table.columns.find((other) => {
      const cell = table.text(row, other);
      return (!SHORT_NUMBER.test(cell) || namedLikeIds.includes(other)) && isAwaited(idKey(cell));
    });
    return column === undefined ? [] : { row, column };
  });
}

/** Says where each clue is. Its advice names the flag that would go by the first clue's column. */
export function describeClues(
  table: Table,
  clues: readonly Clue[],
  chosen: Chosen,
): { finding: string; flag: string } {
  const places = clues.map(
    ({ row, column }) =>
      `on line ${table.line(row)}, ${quote(table.names[column])} holds ${quote(table.text(row, column))}`,
  );
  return {
    finding: `But another cell is the id of someone ${chosen.inside}: ${places.join('; ')}.`,
    flag: pasteable('--id', table.names[clues[0].column]),
  };
}
