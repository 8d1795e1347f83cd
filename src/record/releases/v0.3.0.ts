// Release 0.3.0, with results of schema 2, and plans of schema 1, or of schema 2 if there was no panel.
//
// All that is here holds for both releases of 0.1.0 too, except the text that 0.3.0 cut short.

import { findPeople } from '../../study/people.js';
import { eachInput, type PerInput, type ReadTable, rolesOf } from '../../study/reading.js';
import { holdsTimestamps } from '../../table/cells/timestamps.js';
import { isBookkeeping } from '../../table/platforms.js';
import type { Source } from '../../table/source.js';
import type { Table } from '../../table/table.js';
import { quote } from '../../text.js';
import { isBefore, type Release } from '../../version.js';
import type { Plan } from '../plan.js';
import type { SavedResult } from '../saved.js';
import { type Origin, releaseOfPlan } from './origin.js';

function isThisOrOlder(release: Release): boolean {
  return isBefore(release, '0.4.0');
}

// Poorer guesses, which are allowed for.

/**
 * It knew a marker only in its platform's own spelling, so "DATA EXPIRED" was an answer like any
 * other, and "returned" skipped no row. And it read a number that a workbook shows as "W1" as 1.
 */
export function withOldCellRules(sources: PerInput<Source>): PerInput<Source> {
  const rules = { matchesMarkersExactly: true, readsCodesAsNumbers: true };
  const each = eachInput(sources).map(([name, source]) => [name, { ...source, ...rules }] as const);
  return { ...sources, ...Object.fromEntries(each) };
}

/** A plan fixed how its own tables are read. The bids came later, and are read by today's rules. */
function withOldCellRulesButForBids(sources: PerInput<Source>): PerInput<Source> {
  const old = withOldCellRules(sources);
  return sources.bids ? { ...old, bids: sources.bids } : old;
}

/** The sources, set to be read as the release that made the plan read them. */
export function sourcesAsPlanned(plan: Plan, sources: PerInput<Source>): PerInput<Source> {
  return plan.panel && isThisOrOlder(releaseOfPlan(plan))
    ? withOldCellRulesButForBids(sources)
    : sources;
}

/** Runs a check with the sources set to be read by the release that made the result, or its plan. */
export function checkWithRulesOfRelease(
  origin: Origin,
  plan: Plan | undefined,
  sources: PerInput<Source>,
  check: (sources: PerInput<Source>) => Promise<void>,
): Promise<void> {
  if (isThisOrOlder(origin.result)) return check(withOldCellRules(sources));
  if (!isThisOrOlder(origin.panel)) return check(sources);
  if (plan) return check(withOldCellRulesButForBids(sources));
  // We were not given the plan. It is old, but it fixed nothing if it had no panel.
  return check(sources).catch(() => check(withOldCellRulesButForBids(sources)));
}

/** It went on with some joins at which bfm now stops to ask, as when most ids are unknown. */
export function mayHaveIgnoredDoubts(release: Release): boolean {
  return isThisOrOlder(release);
}

/** Under --drop-bookkeeping it kept a column of timestamps, unless a platform's name for it was known. */
export function mayHaveKeptTimestamps(release: Release, table: Table, column: number): boolean {
  return (
    isThisOrOlder(release) &&
    !isBookkeeping(table.names[column], table.names) &&
    holdsTimestamps(table, column)
  );
}

// A misreading, which is refused with its cause. One more is refused wherever ids are read, in
// study/ids.ts: an id that a workbook shows as "P102", but that was read as 102.

/** Release 0.3.0 alone cut a workbook's text where its font first changed, so 12.50 could become 1. */
export function refuseCutText(
  { version }: SavedResult | Plan,
  { table, reading }: ReadTable,
  fix = '',
): void {
  if (version !== '0.3.0' || reading.layout.sheet === undefined) return;
  const { id, bid, used } = rolesOf(table, reading);
  const { rows } = findPeople(table, reading);
  for (const column of [id, bid, ...used].filter((column) => column !== undefined)) {
    for (const row of rows) {
      const cut = table.remarkOn(row, column)?.inFirstFont?.trim();
      const whole = table.text(row, column);
      if (cut === undefined || cut === whole) continue;
      // "12" in one font and ".00" in another is still the same number.
      if (column !== id && cut !== '' && Number(cut) === Number(whole)) continue;
      throw table.fault(
        row,
        column,
        `was misread as ${quote(cut)} by bfm ${version}, which cut text where its font changes.${fix}`,
      );
    }
  }
}
