// What earlier releases did differently. Their results must still verify, and their plans still run.
//
//   Release        Result schema   Plan schema   File
//   0.1.0, first   1               no plans      v0.1.0-schema-1.ts
//   0.1.0, second  2               1             v0.1.0-schema-2.ts
//   0.3.0          2               1 or 2        v0.3.0.ts
//
// Each difference is in the file of the last release that had it. A guess that was merely poorer than
// today's is allowed for. A misreading, such as a wrong bid, is refused with its cause.
// docs/architecture.md says what to add here when a guess improves.

import { judgeOfColumns, type Kind, kindOf } from '../../guess/kinds.js';
import { type Crowd, findIdColumn, namedColumns } from '../../guess/roles.js';
import type { Inputs } from '../../study/reading.js';
import type { Table } from '../../table/table.js';
import type { SavedResult } from '../saved.js';
import { isKindOfSchema1 } from './v0.1.0-schema-1.js';
import { belongsToNewerPlatform } from './v0.1.0-schema-2.js';
import { mayHaveKeptTimestamps } from './v0.3.0.js';

export {
  otherPowFunctions,
  reconstructReadings,
  skippedRowsToList,
  withLikelyCause,
} from './v0.1.0-schema-1.js';
export {
  retryWithEarlyTimes,
  setRowsAsideAsPlanned,
  withOldEncoding,
  withoutNewerDecisions,
} from './v0.1.0-schema-2.js';
export {
  checkWithRulesOfRelease,
  explainChangedBid,
  refuseMisreadPlan,
  refuseMisreadResult,
  sourcesAsPlanned,
} from './v0.3.0.js';

// The two questions below span several releases. The first release looked only at the people who bid,
// and later ones at all the people, so each guess is tried both ways.

/** The columns that some release could have taken for the ids. Undefined stands for row numbers. */
export function earlierIdColumns(
  table: Table,
  { people, bidders }: Crowd,
  isFree: (column: number) => boolean,
  needsIds: boolean,
): (number | undefined)[] {
  const wasFree = (column: number) => isFree(column) && !belongsToNewerPlatform(table, column);
  return [people, bidders].map((rows) =>
    findIdColumn(table, { people: rows, bidders }, wasFree, needsIds),
  );
}

/** Gives a test of whether some release could have given a column this kind, or (undefined) left it out. */
export function earlierKindTest(
  result: SavedResult,
  { tables, settings }: Inputs,
  { people, bidders }: Crowd,
): (column: number, kind: Kind['kind'] | undefined) => boolean {
  const { table } = tables.data;
  const { asked } = namedColumns(table, settings);
  const judge = judgeOfColumns(table, settings);
  return (column, kind) => {
    // Today such a column is left out unseen. A release that kept it went by its cells alone.
    const isNewlyLeftOut =
      belongsToNewerPlatform(table, column) || mayHaveKeptTimestamps(result, table, column);
    const wentByCells = isNewlyLeftOut && kind !== undefined && !asked.includes(column);
    const isKindAmong = (rows: readonly number[]) => {
      const crowd = { people: rows, bidders: rows };
      const verdict = wentByCells ? kindOf(table, column, crowd, false) : judge(column, crowd);
      const isLeftOut = typeof verdict !== 'string';
      return kind === undefined ? isLeftOut : verdict === kind;
    };
    return (
      isKindAmong(people) || isKindAmong(bidders) || isKindOfSchema1(result, table, column, kind)
    );
  };
}
