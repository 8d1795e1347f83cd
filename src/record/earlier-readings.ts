// How the releases before 0.4.0 read a table, where that differs from today. Those are 0.3.0 and the
// two that say 0.1.0. A less wise guess is allowed for, so that their results verify and their plans
// run. A misreading is refused by name.

import { InputError } from '../errors.js';
import { type Brief, guessPanel, guessPanelTable } from '../guess/panel.js';
import { findRestarts, type RepeatRules } from '../guess/repeats.js';
import { findPeople } from '../study/people.js';
import {
  eachInput,
  type Inputs,
  type PerInput,
  type ReadTable,
  rolesOf,
} from '../study/reading.js';
import { holdsTimestamps } from '../table/cells/timestamps.js';
import { isBookkeeping } from '../table/platforms.js';
import type { Source } from '../table/source.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';
import type { Plan } from './plan.js';

/** A result or a plan. */
interface Saved {
  readonly version: string;
}

export function isFromBefore04({ version }: Saved): boolean {
  return /^0\.[0-3]\./.test(version);
}

/**
 * Before 0.4.0, "DATA EXPIRED" was an answer like any other, "returned" was no marker, and a
 * feature shown as "W1" was the number 1.
 */
export function asReadBefore04(sources: PerInput<Source>): PerInput<Source> {
  const asThen = { matchesMarkersExactly: true, readsCodesAsNumbers: true };
  const each = eachInput(sources).map(
    ([name, source]) => [name, { ...source, ...asThen }] as const,
  );
  return { ...sources, ...Object.fromEntries(each) };
}

/** A plan from before 0.4.0 fixed how its own tables are read. The bids came later, and are read as today. */
export function asPlannedBefore04(sources: PerInput<Source>): PerInput<Source> {
  return { ...asReadBefore04(sources), ...(sources.bids && { bids: sources.bids }) };
}

/** The sources, to be read as the release that made the plan read them. */
export function asPlanned(plan: Plan, sources: PerInput<Source>): PerInput<Source> {
  return plan.panel && isFromBefore04(plan) ? asPlannedBefore04(sources) : sources;
}

/** Before 0.4.0, --drop-bookkeeping left out just the timestamps that a platform's names showed. */
export function mayHaveKeptTimestamps(saved: Saved, table: Table, column: number): boolean {
  return (
    isFromBefore04(saved) &&
    !isBookkeeping(table.names[column], table.names) &&
    holdsTimestamps(table, column)
  );
}

/** Before 0.4.0, --repeated-bids went by the order of the rows. This says so, if it bears on these files. */
export function explainBidsOutOfTime(saved: Saved, today: Inputs | undefined): string | undefined {
  if (!isFromBefore04(saved) || !today?.tables.bids?.reading.spare) return undefined;
  return `The file was misread: bfm ${saved.version} took the first and last bid by the order of the rows, and not by their timestamps.`;
}

/** Throws if the release that saved a result misread a cell or a row on which the result rests. */
export function refuseMisreadResult(saved: Saved, inputs: Inputs): void {
  refuseRowsOutOfTime(saved, inputs.tables.data, inputs);
  for (const [, read] of eachInput(inputs.tables)) refuseCutText(saved, read);
}

/** For a panel that does not fit its plan: throws if that is because the plan misread it. */
export async function refuseMisreadPlan(plan: Plan, source: Source, given: Brief): Promise<void> {
  if (!plan.panel || !isFromBefore04(plan)) return;
  const brief = { ...given, warn: () => undefined, isPlanned: true, settled: plan.panel };
  const table = await guessPanelTable(source, brief);
  const reading = await guessPanel(table, brief);
  const fix = ' Make a new plan, or run this one with the bfm that made it.';
  refuseRowsOutOfTime(plan, { table, reading }, brief, fix);
  refuseCutText(plan, { table, reading: { ...reading, bid: null } }, fix);
}

/** Before 0.4.0, --repeated-rows went by the order of the rows. */
function refuseRowsOutOfTime(saved: Saved, read: ReadTable, rules: RepeatRules, fix = ''): void {
  const { repeatedRows: keep } = rules.settings;
  const wrong = keep && isFromBefore04(saved) && findRestarts(read, rules).reordered.at(0);
  if (!wrong) return;
  const { table, reading } = read;
  const { id = 0 } = rolesOf(table, reading);
  throw new InputError(
    `${table.name} was misread: bfm ${saved.version} kept line ${table.line(wrong.byPlace)} as the ${keep} row of ` +
      `${quote(table.text(wrong.byPlace, id))}, but by the timestamps that is line ${table.line(wrong.byTime)}.${fix}`,
  );
}

/** Release 0.3.0 alone cut a workbook's text where its font first changed, so 12.50 could become 1. */
function refuseCutText({ version }: Saved, { table, reading }: ReadTable, fix = ''): void {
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
