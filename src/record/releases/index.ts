// What earlier releases did differently. Their results must still verify, and their plans still run.
//
//   Release        Result schema   Plan schema   File
//   0.1.0, first   1               no plans      v0.1.0-schema-1.ts
//   0.1.0, second  2               1             v0.1.0-schema-2.ts
//   0.3.0          2               1 or 2        v0.3.0.ts
//   0.4.0          2 or 3          3             v0.4.0.ts
//   0.5.0          2 to 4          4             v0.5.0.ts
//
// Each difference is in the file of the last release that had it. A guess that was merely poorer than
// today's is allowed for. A misreading, such as a wrong bid, is refused with its cause.
// A result is excused only for what its own release did, and origin.ts says which release that is.
// docs/architecture.md says what to add here when a guess improves.

import { judgeOfColumns, type Kind, kindOf } from '../../guess/kinds.js';
import { type Crowd, findIdColumn, namedColumns } from '../../guess/roles.js';
import type { Inputs } from '../../study/reading.js';
import { symbolKey } from '../../table/names.js';
import { platformsOf } from '../../table/platforms.js';
import type { Table } from '../../table/table.js';
import { isBefore, type Release } from '../../version.js';
import { isKindOfSchema1 } from './v0.1.0-schema-1.js';
import { mayHaveKeptTimestamps } from './v0.3.0.js';
import { mayHaveDroppedQuestion } from './v0.5.0.js';

export { refuseMisreadPlan, refuseMisreadResult } from './misread.js';
export { findFalseVersion, type Origin, originOf, releaseOfPlan } from './origin.js';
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
export { checkWithRulesOfRelease, mayHaveIgnoredDoubts, sourcesAsPlanned } from './v0.3.0.js';
export { explainChangedBid, withExportsUnknown, withoutAddressesInPanel } from './v0.4.0.js';

// The questions below span several releases.

/** The columns that this release could have taken for the ids. Undefined stands for row numbers. */
export function earlierIdColumns(
  release: Release,
  table: Table,
  crowd: Crowd,
  isFree: (column: number) => boolean,
  needsIds: boolean,
): (number | undefined)[] {
  const wasFree = (column: number) =>
    isFree(column) && !belongsToNewerPlatform(release, table, column);
  return crowdsOf(release, crowd).map((own) => findIdColumn(table, own, wasFree, needsIds));
}

/** Gives a test of whether this release could have given a column this kind, or (undefined) left it out. */
export function earlierKindTest(
  release: Release,
  { tables, settings, rules }: Inputs,
  crowd: Crowd,
): (column: number, kind: Kind['kind'] | undefined) => boolean {
  const { table } = tables.data;
  const { asked } = namedColumns(table, settings);
  const judge = judgeOfColumns(table, settings, rules);
  return (column, kind) => {
    const isUnasked = !asked.includes(column);
    if (isUnasked && mayHaveDroppedQuestion(release, table, column, settings))
      return kind === undefined;
    // Today such a column is left out unseen. A release that kept it went by its cells alone.
    const isNewlyLeftOut =
      belongsToNewerPlatform(release, table, column) ||
      mayHaveKeptTimestamps(release, table, column);
    const wentByCells = isNewlyLeftOut && kind !== undefined && isUnasked;
    const isKindAmong = (own: Crowd) => {
      const verdict = wentByCells ? kindOf(table, column, own, false) : judge(column, own);
      const isLeftOut = typeof verdict !== 'string';
      return kind === undefined ? isLeftOut : verdict === kind;
    };
    return (
      isKindOfSchema1(release, table, column, kind) || crowdsOf(release, crowd).some(isKindAmong)
    );
  };
}

/** The first release judged a column by the people who bid alone, and later ones by all the people. */
function crowdsOf(release: Release, crowd: Crowd): Crowd[] {
  if (release !== '0.1.0, the first') return [crowd];
  return [{ people: crowd.bidders, bidders: crowd.bidders }, crowd];
}

/** Such as LimeSurvey's "seed", which is bookkeeping today, but was once a column like any other. */
function belongsToNewerPlatform(release: Release, table: Table, column: number): boolean {
  const key = symbolKey(table.names[column]);
  const owners = platformsOf(table.names).filter(({ ownId, bookkeeping }) =>
    [ownId, bookkeeping].some((pattern) => pattern?.test(key)),
  );
  return owners.length > 0 && owners.every(({ since }) => since && isBefore(release, since));
}
