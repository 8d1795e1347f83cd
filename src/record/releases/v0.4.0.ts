// Release 0.4.0, with plans of schema 3, and results of schema 3 under them and otherwise of schema 2.
//
// All that is here holds for the earlier releases too.

import { InputError } from '../../errors.js';
import { findRestarts, type RepeatRules } from '../../guess/repeats.js';
import { whoBids } from '../../study/bids.js';
import { idKey, isProlificAddress, spellingKey } from '../../study/id-keys.js';
import { findPeople } from '../../study/people.js';
import { type Inputs, type PerInput, type ReadTable, rolesOf } from '../../study/reading.js';
import { isHeaderOfExport, LAST_EXPORTED } from '../../table/own-export.js';
import type { Source } from '../../table/source.js';
import { quote } from '../../text.js';
import { isBefore, type Release, releaseNamed } from '../../version.js';
import type { Plan } from '../plan.js';
import type { SavedResult } from '../saved.js';

type Saved = SavedResult | Plan;

function isThisOrOlder({ version }: Saved): boolean {
  return isBefore(releaseNamed(version), '0.5.0');
}

// Poorer guesses, which are allowed for.

/** It took a bid from ID@email.prolific.com for the panel's ID, but not the other way round. */
export function withoutAddressesInPanel(release: Release, today: Inputs, recorded: Inputs): Inputs {
  if (!isBefore(release, '0.5.0') || recorded.tables.data.reading.idsAsMail) return today;
  const { table, reading } = today.tables.data;
  const data = { table, reading: { ...reading, idsAsMail: undefined } };
  return { ...today, tables: { ...today.tables, data } };
}

/** It read an export that was given as --have like any other table. */
export function withExportsUnknown(release: Release, sources: PerInput<Source>): PerInput<Source> {
  if (!sources.have || !isBefore(release, '0.5.0')) return sources;
  return { ...sources, have: { ...sources.have, knowsNoExports: true } };
}

// Misreadings, which are refused with their cause.
//
// For "first" and "last", this release kept the order of the file unless every column of timestamps was
// against it, and dates with no time of day had no say. Earlier releases went by the file alone.

/** Gives that as the cause of a changed bid, if either reading has set a bid aside for its time. */
export function explainChangedBid(result: SavedResult, today?: Inputs): string | undefined {
  const spare = today?.tables.bids?.reading.spare ?? result.reading?.bids?.spare;
  if (!isThisOrOlder(result) || !spare) return undefined;
  return `The file was misread: bfm ${result.version} did not go by the timestamps that show when each bid was begun.`;
}

/** Throws if a person's first or last row in the panel is not the one that comes so in the file. */
export function refuseRowKeptByPlace(
  saved: Saved,
  read: ReadTable,
  rules: RepeatRules,
  fix = '',
): void {
  const { repeatedRows: keep } = rules.settings;
  if (!keep || !isThisOrOlder(saved)) return;
  const { table, reading } = read;
  // A result records which rows it set aside. A plan does not, but it is asked only if it does not fit.
  const wasSetAside = (row: number) =>
    'kind' in saved || reading.spare?.some((spare) => spare.row === row + 1);
  const wrong = findRestarts(read, rules).reordered.find(({ byTime }) => wasSetAside(byTime));
  if (!wrong) return;
  const { id = 0 } = rolesOf(table, reading);
  throw new InputError(
    `${table.name} was misread${'kind' in saved ? ', unless it has changed' : ''}: bfm ${saved.version} kept line ${table.line(wrong.byPlace)} as the ${keep} row of ` +
      `${quote(table.text(wrong.byPlace, id))}, but by the timestamps that is line ${table.line(wrong.byTime)}.${fix}`,
  );
}

/** It took ID and ID@email.prolific.com in one panel for two people, and could pay both. */
export function refusePersonListedTwice(
  saved: Saved,
  { table, reading }: ReadTable,
  fix = '',
): void {
  const { id, bid } = rolesOf(table, reading);
  if (!isThisOrOlder(saved) || id === undefined) return;
  // Today's reading of a plan's panel has set the second row aside, which the plan did not.
  const people = findPeople(table, 'kind' in saved ? { ...reading, spare: [] } : reading).rows;
  const isPlanned = 'kind' in saved || saved.plan !== undefined;
  const rows = isPlanned || bid === undefined ? people : whoBids(table, bid, people);
  const ids = rows.map((row) => table.text(row, id));
  const spellings = new Set(ids.map(spellingKey));
  const address = ids.find((own) => isProlificAddress(own) && spellings.has(idKey(own)));
  if (address === undefined) return;
  throw new InputError(
    `${table.name} was misread: bfm ${saved.version} took ${quote(idKey(address))} and ${quote(address)} for two people.${fix}`,
  );
}

/** In an export, it took the weights of the fit for a feature that is called "weight". */
export function refuseExportedWeights(result: SavedResult, { table, reading }: ReadTable): void {
  if (!isThisOrOlder(result) || !isHeaderOfExport(table.names)) return;
  const firstOwn = table.names.length - LAST_EXPORTED.length;
  const column = rolesOf(table, reading).used.find((used) => used >= firstOwn);
  if (column === undefined) return;
  throw new InputError(
    `${table.name} was misread: bfm ${result.version} took the export's own column ${quote(table.names[column])} for the feature of that name.`,
  );
}
