// A reading is the list of decisions by which a table is read: where its header is, which column holds
// the ids, which decimal mark each column has, and so on. guess/ makes a reading, a result records it,
// and this folder applies it. The guesses may improve, but what a reading means must never change, or
// saved results would no longer verify.

import type { DateOrder, DecimalMark, Settings } from '../settings/declarations.js';
import type { Layout } from '../table/layout.js';
import type { Table } from '../table/table.js';
import type { PlanRules } from './plan-rules.js';

export type ColumnReading = { readonly name: string } & (
  | { readonly kind: 'number'; readonly decimalMark: DecimalMark }
  | { readonly kind: 'date'; readonly dateOrder: DateOrder }
  /** `keeps` are levels that would usually mean missing, such as "-" beside "+". */
  | { readonly kind: 'levels'; readonly keeps?: readonly string[] }
  /** Tick boxes. With no separator, the column is one box. `naIsBlank` says that NA ticks none. */
  | { readonly kind: 'options'; readonly separator?: string; readonly naIsBlank?: true }
);

export interface BidReading {
  readonly name: string;
  readonly decimalMark: DecimalMark;
  /** The sign or code in which the bids are, if anything says. */
  readonly currency: string | null;
  /** Whether amounts such as "50 cents" are read. */
  readonly inWords?: true;
  /** Whether a bid that only the other mark can read, as 9,00 beside a `decimalMark` of ".", is read so. */
  readonly eitherMark?: true;
}

/**
 * A cell by which a platform marks a row to skip, such as "Survey Preview". A null column means
 * any.
 */
export interface Marker {
  readonly column: string | null;
  readonly cell: string;
}

/** A column that is not a feature, and why. */
export interface LeftOut {
  readonly name: string;
  readonly reason: string;
}

export interface Reading {
  readonly layout: Layout;
  /** How many rows at the bottom are totals or other summaries. */
  readonly totals: number;
  readonly markers: readonly Marker[];
  /**
   * Rows to skip because the same person has a better one, and under a plan, rows with no id. In a table
   * of bids, these are a person's other bids where timestamps overrule the order of the rows.
   */
  readonly spare?: readonly Skipped[];
  /** The column of ids. Null: row numbers serve. */
  readonly id: string | null;
  /** Whether ID@email.prolific.com in this table counts as ID, where the bids are joined to the panel. */
  readonly idsAsMail?: true;
  /** In the table of --have: whether its people are barred from taking part again. */
  readonly barsItsPeople?: true;
  readonly bid: BidReading | null;
  readonly features: readonly ColumnReading[];
  /** The columns that terms use. */
  readonly termInputs: readonly ColumnReading[];
  readonly leftOut: readonly LeftOut[];
}

/** The tables beside the panel. Each is named by the setting of the same name. */
export const OTHER_INPUTS = ['have', 'bids', 'target'] as const;

export type OtherInput = (typeof OTHER_INPUTS)[number];

/** One of something for each table of a study. */
export type PerInput<Each> = { readonly data: Each } & { readonly [Name in OtherInput]?: Each };

export interface ReadTable {
  readonly table: Table;
  readonly reading: Reading;
}

/** A study's tables with their readings, and its settings. */
export interface Inputs {
  readonly tables: PerInput<ReadTable>;
  readonly settings: Settings;
  /** Under a plan, means and scales come from the whole panel, so who bids changes nobody's vector. */
  readonly isPlanned: boolean;
  readonly rules: PlanRules;
}

/** The positions of the columns that a reading uses. */
export interface Roles {
  readonly id: number | undefined;
  readonly bid: number | undefined;
  /** The columns of features and of terms. */
  readonly used: readonly number[];
}

export function rolesOf(
  table: Table,
  reading: Pick<Reading, 'id' | 'bid' | 'features' | 'termInputs'>,
  wantedBy = 'the recorded reading',
): Roles {
  const locate = (name: string) => table.require(name, wantedBy);
  return {
    id: reading.id === null ? undefined : locate(reading.id),
    bid: reading.bid ? locate(reading.bid.name) : undefined,
    used: [
      ...new Set([...reading.features, ...reading.termInputs].map(({ name }) => locate(name))),
    ],
  };
}

/** A row that takes no part. `row` counts data rows from 1. */
export interface Skipped {
  readonly row: number;
  readonly reason: string;
}

/** The inputs that are present, each with its name. */
export function eachInput<Each>(
  inputs: Partial<PerInput<Each>>,
): [name: keyof PerInput<Each>, each: Each][] {
  return Object.entries(inputs) as [keyof PerInput<Each>, Each][];
}
