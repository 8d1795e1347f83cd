// What `payouts` and `fit` share of --finished-only. Money and results rest on that flag, so it stops
// wherever the file does not say who finished.

import { InputError } from '../errors.js';
import { type Completion, findCompletion } from '../table/completion.js';
import type { Table } from '../table/table.js';
import { listSome, quote } from '../text.js';

type CompletionOf = (row: number) => Completion;

export const REPLACE_STATUSES =
  'Replace each with "Complete" or "Incomplete", or leave out --finished-only.';

/** A cell whose status bfm does not know. */
export interface UnknownStatus {
  readonly row: number;
  readonly column: number;
}

/** `otherFix` ends the error for a table that does not say who finished. */
export function requireCompletion(table: Table, otherFix = ''): CompletionOf {
  const completionOf = findCompletion(table);
  if (completionOf) return completionOf;
  throw new InputError(
    `${table.name} does not say who finished, so leave out --finished-only. ${otherFix}`.trim(),
  );
}

export function unknownStatusesIn(
  rows: readonly number[],
  completionOf: CompletionOf,
): UnknownStatus[] {
  return rows.flatMap((row) => {
    const completion = completionOf(row);
    return completion.state === 'unknown' ? { row, column: completion.column } : [];
  });
}

/** Lists each such status once. `who` counts the people who have them. */
export function describeUnknownStatuses(
  table: Table,
  cells: readonly UnknownStatus[],
  who: string,
): string {
  const examples = new Map<string, string>();
  for (const { row, column } of cells) {
    const text = table.text(row, column);
    const status = `${text === '' ? 'a blank' : quote(text)} in column ${quote(table.names[column])}`;
    if (!examples.has(status)) examples.set(status, `${status} (line ${table.line(row)})`);
  }
  return (
    `bfm cannot tell whether ${who} finished the survey, as ` +
    `${table.name} has a status that it does not know: ${listSome([...examples.values()], 20)}.`
  );
}
