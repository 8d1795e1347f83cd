// The decisions by which a table is read. guess/ makes them, a result records them, and this folder
// applies them. So the guesses may improve, but what is here is as frozen as a mechanism.

import type { DateOrder, DecimalMark, Settings } from '../settings/declarations.js';
import type { Layout } from '../table/layout.js';
import type { Table } from '../table/table.js';

export type ColumnReading = { readonly name: string } & (
  | { readonly kind: 'number'; readonly decimalMark: DecimalMark }
  | { readonly kind: 'date'; readonly dateOrder: DateOrder }
  /** `keeps` are levels that would usually mean missing, such as "-" beside "+". */
  | { readonly kind: 'levels'; readonly keeps?: readonly string[] }
  /** Tick boxes. With no separator, the column is one box. */
  | { readonly kind: 'options'; readonly separator?: string }
);

export interface BidReading {
  readonly name: string;
  readonly decimalMark: DecimalMark;
  /** The sign or code in which the bids are, if anything says. */
  readonly currency: string | null;
  /** Whether amounts such as "50 cents" are read. */
  readonly inWords?: true;
}

/** A cell by which a platform says that a row is no willing person. A null column means any. */
export interface Marker {
  readonly column: string | null;
  readonly cell: string;
}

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
   * Rows that are no further person: restarts, and under a plan those with no id. In a table of bids,
   * the bids that only their place in the file would have made the first or the last.
   */
  readonly spare?: readonly Skipped[];
  /** The column of ids. Null: row numbers serve. */
  readonly id: string | null;
  /** In a table of bids: whether Prolific's address for someone counts as their id. */
  readonly idsAsMail?: true;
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

/** A study's tables, and what they are read under. */
export interface Inputs {
  readonly tables: PerInput<ReadTable>;
  readonly settings: Settings;
  /** Under a plan the whole panel fixes the encoding, so that who bids moves nobody's vector. */
  readonly isPlanned: boolean;
}

/** The columns that a reading gives a part to. */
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

export function eachInput<Each>(inputs: Partial<PerInput<Each>>) {
  return Object.entries(inputs) as [name: keyof PerInput<Each>, each: Each][];
}
