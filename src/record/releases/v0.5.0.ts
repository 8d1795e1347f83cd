// Release 0.5.0, with plans of schema 4, and results of schema 4 under them and otherwise of schema 2.
//
// All that is here holds for the earlier releases too. What only its plans do is in study/plan-rules.ts.

import type { Settings } from '../../settings/declarations.js';
import { symbolKey } from '../../table/names.js';
import { platformsOf } from '../../table/platforms.js';
import type { Table } from '../../table/table.js';
import { isBefore, type Release } from '../../version.js';

/** In an export of Qualtrics, it took every column that starts with Q_ for bookkeeping, even Q_age. */
export function mayHaveDroppedQuestion(
  release: Release,
  table: Table,
  column: number,
  { dropBookkeeping }: Settings,
): boolean {
  return (
    isBefore(release, '0.6.0') &&
    dropBookkeeping === true &&
    symbolKey(table.names[column]).startsWith('q_') &&
    platformsOf(table.names).some(({ name }) => name === 'Qualtrics')
  );
}
