// The second release: also version 0.1.0, with results of schema 2 and plans of schema 1.
//
// It was the first to record a reading. Its readings may lack what 0.3.0 went on to learn.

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
import { platformsOf } from '../../table/platforms.js';
import type { Source } from '../../table/source.js';
import type { Table } from '../../table/table.js';
import { isRevoked } from '../../table/withheld.js';
import { isBefore, type Release } from '../../version.js';
import { findDifference } from '../difference.js';
import type { Plan } from '../plan.js';
import { type Origin, releaseOfPlan } from './origin.js';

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

function isThisOrOlder(release: Release): boolean {
  return isBefore(release, '0.3.0');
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
export function withoutNewerDecisions(origin: Origin, today: Inputs, recorded: Inputs): Inputs {
  const tables = eachInput(today.tables).map(([name, read]) => {
    const own = recorded.tables[name] ?? read;
    const chooserOfRows = name === 'data' ? origin.panel : origin.result;
    let undone = read;
    if (isThisOrOlder(chooserOfRows)) undone = withOldRows(undone, own, name === 'bids');
    if (isThisOrOlder(origin.result)) undone = withOldCells(undone, own);
    return [name, undone] as const;
  });
  return { ...recorded, tables: { ...today.tables, ...Object.fromEntries(tables) } };
}

/**
 * It knew fewer markers, and set no row aside for someone who began the survey twice. The spare rows
 * of a table of bids are another matter: they decide which bid counts, so they are never excused.
 */
function withOldRows(
  { table, reading }: ReadTable,
  recorded: ReadTable,
  areBids: boolean,
): ReadTable {
  const markers = withoutNewerMarkers(table, reading.markers, recorded.reading.markers);
  const spare = areBids || recorded.reading.spare ? reading.spare : undefined;
  return { table, reading: { ...reading, markers, spare } };
}

function withOldCells(today: ReadTable, recorded: ReadTable): ReadTable {
  let { layout, idsAsMail, bid } = today.reading;

  // It did not know the second header row of a newer platform, such as SoSci Survey.
  const hasNewerHeader = platformsOf(today.table.names).some(
    ({ since, secondHeader }) => since && secondHeader,
  );
  if (hasNewerHeader && recorded.reading.layout.extraHeaders === 0)
    layout = { ...layout, extraHeaders: 0 };

  // It did not take someone's Prolific address for their id, nor "50 cents" for a bid.
  if (!recorded.reading.idsAsMail) idsAsMail = undefined;
  if (bid && !recorded.reading.bid?.inWords) bid = { ...bid, inWords: undefined };

  const hasRecordedLayout = !findDifference(layout, recorded.reading.layout);
  return {
    table: hasRecordedLayout ? recorded.table : today.table,
    reading: { ...today.reading, layout, idsAsMail, bid },
  };
}

/** It applied --encoding to every file, and not only to the panel. This does so, if the record did. */
export function withOldEncoding(
  release: Release,
  today: Reading,
  recorded: Reading,
  { settings }: Inputs,
): Reading {
  const { encoding } = dialectOf(settings);
  if (!isThisOrOlder(release) || !encoding || recorded.layout.encoding !== encoding) return today;
  return { ...today, layout: { ...today.layout, encoding } };
}

/**
 * Sets aside the rows of a planned panel that are no people. If this release made the plan, and today's
 * rules do not leave the number of people that it counted, its own rules are used instead.
 */
export function setRowsAsideAsPlanned(
  plan: Plan,
  { table, reading }: ReadTable,
  rules: RepeatRules,
): Reading {
  const today = withoutRestarts(table, reading, rules);
  if (!isThisOrOlder(releaseOfPlan(plan))) return today;
  if (findPeople(table, today).rows.length === plan.panel?.fingerprint.people) return today;
  return { ...reading, markers: withoutNewerMarkers(table, reading.markers, []) };
}

/**
 * It read some of a workbook's times a millisecond early, as the first release did. That is no cause
 * to reject what they saved, so an attempt that fails is made once more, with times read their way.
 * If that fails too, the first failure is the one reported.
 */
export async function retryWithEarlyTimes<Value>(
  release: Release,
  sources: PerInput<Source>,
  attempt: (sources: PerInput<Source>) => Promise<Value>,
  isGood: (value: Value) => boolean = () => true,
): Promise<Value> {
  const succeeds = (outcome: Promise<Value>) => outcome.then(isGood, () => false);
  const first = attempt(sources);
  const books = Object.entries(sources).filter(([, source]) => isWorkbook(source));
  if (!isThisOrOlder(release) || books.length === 0 || (await succeeds(first))) return first;
  const early = books.map(([name, book]) => [name, { ...book, roundsTimesDown: true }] as const);
  const second = attempt({ ...sources, ...Object.fromEntries(early) });
  return (await succeeds(second)) ? second : first;
}
