// Applies the readings of a study's tables: who takes part, with what bid and what features.

import { createHash } from 'node:crypto';
import { InputError } from '../errors.js';
import type { Settings } from '../settings/declarations.js';
import type { Table } from '../table/table.js';
import { counted, listSome, quote } from '../text.js';
import { NO_BID, type Offers, readOffers, UNREADABLE_BID } from './bids.js';
import { type MatchingRows, readColumn, readMatching, readTerm, type Term } from './columns.js';
import { type Column, describeFeature, type Feature } from './encoding.js';
import { idFault } from './ids.js';
import { inOrderOfIds } from './lottery.js';
import { handleMissing, TOTALS_ROW, without } from './people.js';
import type { PlanRules } from './plan-rules.js';
import { type Purpose, readFocus, readTarget } from './purpose.js';
import {
  type Inputs,
  type LeftOut,
  type PerInput,
  type Reading,
  type Roles,
  rolesOf,
  type Skipped,
} from './reading.js';

/**
 * All that a study needs from its tables. It does not refer to the panel's `Table`, so that memory
 * can be freed.
 */
export interface Panel {
  readonly name: string;
  readonly settings: Settings;
  readonly rules: PlanRules;
  readonly readings: PerInput<Reading>;
  /** Null when ids are row numbers. */
  readonly idColumn: string | null;
  /** The id of any row, skipped or not. */
  readonly idOf: (row: number) => string;
  /** The rows that take part, from 0. */
  readonly rows: readonly number[];
  /** In the order of `rows`; all 1 where the reading has no bids. */
  readonly bids: Float64Array;
  /**
   * The rows that means and scales come from: `rows`, or under a plan everyone with complete
   * features.
   */
  readonly basis: readonly number[];
  readonly skipped: readonly Skipped[];
  readonly joined?: Offers['joined'];
  readonly features: readonly Feature[];
  /** The values of each feature, by row. */
  readonly columns: readonly Column[];
  readonly terms: readonly Term[];
  readonly leftOut: readonly LeftOut[];
  /** Present only under a plan. */
  readonly fingerprint?: Fingerprint;
  /** The code from which lots are drawn, if ties go by lot. `basis` is then in the order of the ids. */
  readonly lottery?: string;
  /** The rows of --have: people who were measured before. */
  readonly earlier?: MatchingRows;
  readonly purpose?: Purpose;
  /** The line of each row of `basis`, where an error may have to name it. */
  readonly lines?: readonly number[];
}

/** `lottery` is the code of the plan, if that plan draws ties by lot. */
export async function readPanel(inputs: Inputs, lottery?: string): Promise<Panel> {
  const { tables, settings, isPlanned } = inputs;
  const { table, reading } = tables.data;

  // 1. Find who bids, and check that their ids tell them apart.
  const offers = readOffers(inputs);
  const bidders = without(offers.people, offers.reasons);
  const roles = rolesOf(table, reading);
  checkUnused(table, roles);
  const fault = roles.id === undefined ? undefined : idFault(table, roles.id, bidders.rows);
  if (fault) {
    const fix = fault.includes('repeated')
      ? ' If both rows are one person, give --repeated-rows first or last.'
      : '';
    throw new InputError(
      `${table.name}, column ${quote(reading.id ?? '')}: ${fault}. ` +
        `Give each bidder an id of their own, or money could go to the wrong person.${fix}`,
    );
  }

  // 2. Read the features and terms: of the bidders, or under a plan, of everyone.
  const candidates = isPlanned ? offers.people : bidders.rows;
  const columns = reading.features.flatMap((feature) => readColumn(table, feature, candidates));
  const terms: Term[] = [];
  for (const term of settings.terms ?? []) {
    terms.push(await readTerm(table, term, candidates, reading.termInputs));
  }
  columns.push(...terms.map(({ column }) => column));

  // 3. Those who have both a bid and complete features take part.
  const isBasis = true;
  const { rows: complete, skipped: gaps } = handleMissing(
    table,
    columns,
    candidates,
    settings,
    isBasis,
  );
  const basis = lottery === undefined ? complete : inOrderOfIds(complete, offers.idOf);
  const { rows } = without(complete, offers.reasons);
  const incomplete = gaps.filter(({ row }) => !offers.reasons.has(row - 1));
  const skipped = [...offers.absent, ...bidders.skipped, ...incomplete].sort(
    (a, b) => a.row - b.row,
  );
  reportSkipped(table, skipped, rows.length);

  const readings = Object.entries(tables).map(([name, input]) => [name, input.reading] as const);
  return {
    name: table.name,
    settings,
    rules: inputs.rules,
    readings: { data: reading, ...Object.fromEntries(readings) },
    idColumn: reading.id,
    idOf: offers.idOf,
    rows,
    bids: new Float64Array(rows.length).map((_, k) => offers.bids?.[rows[k]] ?? 1),
    basis,
    skipped,
    joined: offers.joined,
    terms,
    ...(await readFeatures(inputs, columns, basis)),
    fingerprint: isPlanned ? fingerprintOf(offers, columns) : undefined,
    lottery,
    lines: settings.normalize === 'none' ? basis.map((row) => table.line(row)) : undefined,
  };
}

/** Throws if the column of the ids or of the bids also plays another part. */
export function checkUnused(table: Table, { id, bid, used }: Roles): void {
  if (id !== undefined && id === bid)
    throw new InputError('--id and --cost name the same column. Change one of them.');
  const taken = used.find((column) => column === id || column === bid);
  if (taken === undefined) return;
  const role = taken === id ? 'is the id' : 'holds the bids, so bidders could set their own value';
  throw new InputError(
    `${quote(table.names[taken])} ${role}. Leave it out of the features and terms.`,
  );
}

/** Describes the columns that vary, and reads the tables that share them. */
async function readFeatures(
  { tables, settings }: Inputs,
  all: readonly Column[],
  basis: readonly number[],
) {
  const { table, reading } = tables.data;
  const { focus, intercept = false, standardize = false } = settings;
  const described = all.map((column) => describeFeature(column, basis, standardize));
  const own = described.filter((feature) => feature !== undefined);
  if (own.length === 0 && !intercept) {
    throw new InputError(
      `${table.name} has no column that can be a feature. Add one that differs between people, ` +
        `or name one with --features. ${table.describeColumns()}`,
    );
  }
  const earlier = tables.have && (await readMatching(tables.have, own, settings));
  const constants = all.filter((_, k) => !described[k]);
  const kept = {
    columns: all.filter((_, k) => described[k]),
    features: earlier ? own.map((feature, k) => withLevelsOf(feature, earlier.columns[k])) : own,
    leftOut: [...reading.leftOut, ...constants.map(({ name }) => ({ name, reason: 'constant' }))],
  };
  const purpose = tables.target
    ? await readTarget(tables.target, kept.features, settings)
    : focus && readFocus(focus, { ...kept, basis, intercept });
  return { ...kept, earlier, purpose };
}

/** A level seen only among the rows already measured is still a coefficient of the model. */
function withLevelsOf(feature: Feature, column: Column): Feature {
  if (feature.kind !== 'levels' || column.kind !== 'levels') return feature;
  const shares = column.levels.map((_, k) => feature.shares.at(k) ?? 0);
  return { ...feature, levels: column.levels, shares };
}

function reportSkipped(table: Table, skipped: readonly Skipped[], remaining: number): void {
  // Totals and unreadable bids have warnings of their own.
  const rows = skipped.filter(
    ({ reason }) => remaining === 0 || ![TOTALS_ROW, UNREADABLE_BID].includes(reason),
  );
  const gaps = [...new Set(rows.map(({ reason }) => reason))].filter((reason) =>
    reason.startsWith('missing '),
  );
  const describe = (reason: string) => {
    if (gaps.includes(reason)) return `with a gap (${listSome(gaps, 3)}; see --missing)`;
    return reason === NO_BID ? 'with no bid' : `(${reason})`;
  };
  const counts = new Map<string, number>();
  for (const { reason } of rows) {
    const cause = describe(reason);
    counts.set(cause, (counts.get(cause) ?? 0) + 1);
  }
  const summary = [...counts]
    .map(([cause, count]) => `${counted(count, 'row')} ${cause}`)
    .join(' and ');
  if (remaining === 0)
    throw new InputError(`${table.name} has no complete row. Skipped ${summary}.`);
  if (rows.length > 0) table.warn(`Skipped ${summary}.`);
}

/** Hashes by which a plan can tell that its panel has changed. One for each column shows where. */
export interface Fingerprint {
  readonly people: number;
  readonly ids: string;
  readonly columns: readonly { readonly name: string; readonly sha256: string }[];
}

/**
 * Hashes the values and not the file, so a panel may be saved in another format, or gain columns.
 */
function fingerprintOf({ people, idOf }: Offers, columns: readonly Column[]): Fingerprint {
  const hash = (words: readonly string[], numbers = new Float64Array()) =>
    createHash('sha256').update(JSON.stringify(words).normalize()).update(numbers).digest('hex');
  return {
    people: people.length,
    ids: hash(people.map(idOf)),
    columns: columns.map((column) => {
      const numbers = new Float64Array(people.length);
      people.forEach((row, k) => {
        // Equal values must have equal bits, but NaN has many patterns. Adding 0 turns −0 into 0.
        const value = column.values[row];
        numbers[k] = Number.isNaN(value) ? Infinity : value + 0;
      });
      return {
        name: column.name,
        sha256: hash(column.kind === 'levels' ? column.levels : [], numbers),
      };
    }),
  };
}
