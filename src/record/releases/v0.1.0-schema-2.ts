// The second release: also version 0.1.0, with results of schema 2 and plans of schema 1.
//
// It was the first to record a reading. So every recorded reading must show at least what this release
// knew, but may lack what bfm has learned since. That is allowed whatever version a record states.

import { type RepeatRules, withoutRestarts } from '../../guess/repeats.js';
import { dialectOf } from '../../settings/declarations.js';
import { findPeople, knownMarkerFor } from '../../study/people.js';
import {
  eachInput,
  type Inputs,
  type Marker,
  type PerInput,
  type Reading,
  type ReadTable,
} from '../../study/reading.js';
import { isWorkbook } from '../../table/formats/index.js';
import { symbolKey } from '../../table/names.js';
import { platformsOf, type SurveyPlatform } from '../../table/platforms.js';
import type { Source } from '../../table/source.js';
import type { Table } from '../../table/table.js';
import { isRevoked } from '../../table/withheld.js';
import { findDifference } from '../difference.js';
import type { PlannedPanel } from '../plan.js';

/** The platforms that it knew, by their names in table/platforms.ts. Never add to these. */
const PLATFORMS = ['Qualtrics', 'Prolific', 'MTurk', 'SurveyMonkey', 'Google Forms'];

/** The cells for which it skipped a row, by column. It also knew CONSENT_REVOKED. Never add to these. */
const MARKERS: Partial<Record<string, readonly string[]>> = {
  status: [
    'Survey Preview',
    'Survey Preview Spam',
    'Offline Survey Preview',
    'Offline Survey Preview Spam',
    'Survey Test',
    'Spam',
    'Imported Spam',
    // Qualtrics's numeric codes for those.
    ...['1', '2', '8', '9', '12', '17'],
    'RETURNED',
  ],
  distributionchannel: ['preview', 'test'],
};

function newerPlatformsOf(table: Table): SurveyPlatform[] {
  return platformsOf(table.names).filter(({ name }) => !PLATFORMS.includes(name));
}

/** Such as LimeSurvey's "seed", which is bookkeeping today, but was a column like any other. */
export function belongsToNewerPlatform(table: Table, column: number): boolean {
  const key = symbolKey(table.names[column]);
  return newerPlatformsOf(table).some(({ ownId, bookkeeping }) =>
    [ownId, bookkeeping].some((pattern) => pattern?.test(key)),
  );
}

/** Drops the markers that this release did not know, such as "EX Spam", unless they are `recorded`. */
export function withoutNewerMarkers(
  table: Table,
  markers: readonly Marker[],
  recorded: readonly Marker[],
): Marker[] {
  const isRecorded = ({ column, cell }: Marker) =>
    recorded.some((own) => own.column === column && own.cell === cell);
  return markers.filter((marker) => isRecorded(marker) || wasKnown(table, marker));
}

function wasKnown(table: Table, marker: Marker): boolean {
  if (marker.column === null) return isRevoked(marker.cell);
  const known = knownMarkerFor(table, marker.column, marker.cell);
  if (!known) return false;
  return known.cells.every((cell) => MARKERS[known.column]?.includes(cell));
}

/** Today's readings, without those decisions that this release could not make and the record lacks. */
export function withoutNewerDecisions(today: Inputs, recorded: Inputs): Inputs {
  const tables = eachInput(today.tables).map(
    ([name, read]) =>
      [name, undoNewerDecisions(name, read, recorded.tables[name] ?? read)] as const,
  );
  return { ...recorded, tables: { ...today.tables, ...Object.fromEntries(tables) } };
}

function undoNewerDecisions(
  name: keyof PerInput<ReadTable>,
  today: ReadTable,
  recorded: ReadTable,
): ReadTable {
  let { layout, spare, idsAsMail, bid } = today.reading;

  // It did not know the second header row of a newer platform, such as SoSci Survey.
  const hasNewerHeader = newerPlatformsOf(today.table).some(({ secondHeader }) => secondHeader);
  if (hasNewerHeader && recorded.reading.layout.extraHeaders === 0)
    layout = { ...layout, extraHeaders: 0 };

  // It set no row aside for someone who began the survey twice. The spare rows of a table of bids
  // are another matter: they decide which bid counts, so they are never excused.
  if (name !== 'bids' && !recorded.reading.spare) spare = undefined;

  // It did not take someone's Prolific address for their id, nor "50 cents" for a bid.
  if (!recorded.reading.idsAsMail) idsAsMail = undefined;
  if (bid && !recorded.reading.bid?.inWords) bid = { ...bid, inWords: undefined };

  const markers = withoutNewerMarkers(today.table, today.reading.markers, recorded.reading.markers);
  const hasRecordedLayout = !findDifference(layout, recorded.reading.layout);
  return {
    table: hasRecordedLayout ? recorded.table : today.table,
    reading: { ...today.reading, layout, markers, spare, idsAsMail, bid },
  };
}

/** It applied --encoding to every file, and not only to the panel. This does so, if the record did. */
export function withOldEncoding(today: Reading, recorded: Reading, { settings }: Inputs): Reading {
  const { encoding } = dialectOf(settings);
  if (!encoding || recorded.layout.encoding !== encoding) return today;
  return { ...today, layout: { ...today.layout, encoding } };
}

/**
 * Sets aside the rows of a planned panel that are no people. If today's rules do not leave the number
 * of people that the plan counted, the rules of the release that made the plan are used instead.
 */
export function setRowsAsideAsPlanned(
  planned: PlannedPanel,
  { table, reading }: ReadTable,
  rules: RepeatRules,
): Reading {
  const today = withoutRestarts(table, reading, rules);
  if (findPeople(table, today).rows.length === planned.fingerprint.people) return today;

  const markers = withoutNewerMarkers(table, reading.markers, planned.markers ?? []);
  // A plan that lists no markers is from this release, which kept the rows of restarted surveys.
  if (!planned.markers) return { ...reading, markers };
  return withoutRestarts(table, { ...reading, markers }, rules);
}

/**
 * It read some of a workbook's times a millisecond early, as the first release did. That is no cause
 * to reject what they saved, so an attempt that fails is made once more, with times read their way.
 * If that fails too, the first failure is the one reported.
 */
export async function retryWithEarlyTimes<Value>(
  sources: PerInput<Source>,
  attempt: (sources: PerInput<Source>) => Promise<Value>,
  isGood: (value: Value) => boolean = () => true,
): Promise<Value> {
  const succeeds = (outcome: Promise<Value>) => outcome.then(isGood, () => false);
  const first = attempt(sources);
  const books = Object.entries(sources).filter(([, source]) => isWorkbook(source));
  if (books.length === 0 || (await succeeds(first))) return first;
  const early = books.map(([name, book]) => [name, { ...book, roundsTimesDown: true }] as const);
  const second = attempt({ ...sources, ...Object.fromEntries(early) });
  return (await succeeds(second)) ? second : first;
}
