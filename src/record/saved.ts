// A result as it is saved: what it holds, how it is put together, and how its settings are read back.

import type { Bidders, Purchase } from '../market/purchase.js';
import { Tariff } from '../market/tariff.js';
import { MECHANISMS } from '../mechanisms/index.js';
import type { MechanismName } from '../mechanisms/names.js';
import { poolGiven } from '../model/model.js';
import { DECLARED, type SettingName, type Settings } from '../settings/declarations.js';
import type { AuctionOptions, MoneyOptions } from '../settings/rules.js';
import type { Encoding } from '../study/encoding.js';
import { codeForLots } from '../study/lottery.js';
import {
  type LeftOut,
  OTHER_INPUTS,
  type PerInput,
  type Reading,
  type Skipped,
} from '../study/reading.js';
import type { Study } from '../study/study.js';
import { sha256, type Source } from '../table/source.js';
import { VERSION } from '../version.js';

/** The newest stored format. docs/formats.md says when it must change. */
export const SCHEMA = 5;

/** These settings are top-level fields of a result. */
const SAVED_APART: readonly SettingName[] = ['mechanism', 'budget', 'mu'];

/** The settings that are saved in a result's `settings`. Files are saved in its `inputs`. */
export const SAVED_SETTINGS = DECLARED.filter(
  ([name, { type }]) => !SAVED_APART.includes(name) && type !== 'file',
);

/** How the table became vectors. */
interface SavedModel extends Encoding {
  readonly costColumn: string | null;
  /** The sign or code with which the bids were written, if any. */
  readonly currency: string | null;
  /** Null when ids are row numbers. */
  readonly idColumn: string | null;
  readonly leftOut: readonly LeftOut[];
  /** Present only with --robust. */
  readonly weighted?: true;
}

type OtherFile = Stamp & { readonly rows: number };

/** How a result or a plan identifies a file. */
export interface Stamp {
  readonly sha256: string;
  readonly path: string;
}

export function stampsOf<Sources extends Partial<PerInput<Source>>>(
  sources: Sources,
): { [Name in keyof Sources]: Stamp } {
  const stamp = (source: Source) => ({ sha256: sha256(source), path: source.name });
  const stamps = Object.entries(sources).map(([name, source]) => [name, stamp(source)] as const);
  return Object.fromEntries(stamps) as { [Name in keyof Sources]: Stamp };
}

/** Where a command's figures came from: the files, how they were read, and what was skipped. */
export interface Provenance {
  readonly inputs: {
    readonly data: { readonly sha256: string; readonly rows: number; readonly bidders: number };
    readonly have?: OtherFile;
    readonly target?: OtherFile;
    /** `unknown` are its ids that are not in the panel. */
    readonly bids?: OtherFile & { readonly unknown: readonly string[] };
  };
  readonly model: SavedModel;
  /** How each table was read. Schema 1 has none. */
  readonly reading?: PerInput<Reading>;
  readonly skipped: readonly Skipped[];
  readonly warnings: readonly string[];
}

/** What a chosen list offers each person, and the budget and fees that limit how many may accept. */
export interface Offer extends Omit<MoneyOptions, 'minPayment' | 'maxPayment'> {
  readonly rate: number;
}

export interface SavedResult extends Purchase, Provenance {
  readonly schema: 1 | 2 | 3 | 4 | typeof SCHEMA;
  /** Of the bfm that wrote it. */
  readonly version: string;
  /** The code of the plan that it followed. */
  readonly plan?: string;
  /** Whether ties were drawn by lot, from the code of the plan. */
  readonly lottery?: true;
  /** For a chosen list whose plan has a going rate. */
  readonly offer?: Offer;
  readonly settings: Settings;
  /** Warnings about the choice itself, where `warnings` are about the data. */
  readonly advice?: readonly string[];
}

/** A study's people in the form that an auction or a design takes. */
export function biddersOf(study: Study): Bidders {
  return {
    pool: poolGiven(study.vectors, study.measured?.vectors, study.model.mu, study.targets),
    bids: study.bids,
    rowOf: (bidder) => study.rows[bidder] + 1,
    idOf: (bidder) => study.idOf(study.rows[bidder]),
  };
}

export function provenanceOf(
  study: Study,
  stamps: PerInput<Stamp>,
  warnings: Iterable<string>,
): Provenance {
  const { readings, encoding, leftOut, skipped, measured, joined, toPredict } = study;
  const { data, have, bids, target } = stamps;
  const bid = (readings.bids ?? readings.data).bid;
  const bidders = study.rows.length;
  return {
    inputs: {
      data: { sha256: data.sha256, rows: bidders + skipped.length, bidders },
      ...(have &&
        measured && { have: { sha256: have.sha256, rows: measured.rows.length, path: have.path } }),
      ...(bids && joined && { bids: { ...bids, ...joined } }),
      ...(target && toPredict && { target: { ...target, rows: toPredict.count } }),
    },
    reading: readings,
    model: {
      costColumn: bid?.name ?? null,
      currency: bid?.currency ?? null,
      idColumn: readings.data.id,
      ...encoding,
      leftOut,
      ...(study.weights && { weighted: true }),
    },
    skipped,
    warnings: [...warnings],
  };
}

/** The settings with their defaults written out, so that a file keeps its meaning if one changes. */
export function withDefaults(
  given: Settings,
  { mechanism, mu }: Pick<Purchase, 'mechanism' | 'mu'>,
): Settings {
  const constants = mechanism === 'design' ? {} : MECHANISMS[mechanism].constants(mu, given);
  const all = { ...given, ...constants };
  return Object.fromEntries(
    SAVED_SETTINGS.map(([name, setting]) => [name, all[name] ?? setting.default]),
  );
}

/** What a result keeps of the plan that it followed. */
interface FollowedPlan {
  readonly schema: SavedResult['schema'];
  readonly code: string;
  readonly lottery?: true;
  readonly offer?: Offer;
}

/** A result has its plan's schema. With an older plan or none it has 2, which earlier releases can open. */
export function schemaUnder(plan?: FollowedPlan): SavedResult['schema'] {
  return plan && plan.schema > 2 ? plan.schema : 2;
}

export function toSavedResult(
  purchase: Purchase,
  provenance: Provenance,
  given: Settings,
  plan?: FollowedPlan,
): SavedResult {
  const settings = withDefaults(given, purchase);
  return {
    schema: schemaUnder(plan),
    version: VERSION,
    ...purchase,
    plan: plan?.code,
    lottery: plan?.lottery,
    offer: plan?.offer,
    settings,
    ...provenance,
  };
}

/** The code from which a result's lots were drawn, or nothing if its ties went to the earlier row. */
export function lotteryOf({ lottery, plan, settings }: SavedResult): string | undefined {
  return lottery && plan !== undefined ? codeForLots(plan, settings) : undefined;
}

/** Whether a result is a list of people to offer a going rate to, as `design --plan` makes. */
export function isChosenList({ mechanism, plan, settings }: SavedResult): boolean {
  return mechanism === 'design' && plan !== undefined && settings.count !== undefined;
}

/** How many people on a chosen list its budget can pay. Nothing, if its plan had no going rate. */
export function placesOf({ offer }: Pick<SavedResult, 'offer'>): number | undefined {
  return offer && new Tariff(offer).placesAt(offer.rate);
}

/** Everything that the user chose, gathered from wherever a result holds it. */
export function settingsOf({ mechanism, budget, mu, settings, inputs }: SavedResult): Settings {
  return {
    ...settings,
    mechanism: mechanism === 'design' ? undefined : mechanism,
    // With --count the budget was worked out and not given. So was mu with --kappa or --r2.
    budget: settings.count === undefined ? budget : undefined,
    mu: settings.kappa === undefined && settings.r2 === undefined ? mu : undefined,
    ...Object.fromEntries(OTHER_INPUTS.map((name) => [name, inputs[name]?.path])),
  };
}

/** For each winner, their place among the study's bidders, or −1. */
export function locateWinners({ selected }: Pick<SavedResult, 'selected'>, study: Study): number[] {
  const places = new Map(selected.map(({ row }) => [row, -1]));
  study.rows.forEach((row, bidder) => {
    if (places.has(row + 1)) places.set(row + 1, bidder);
  });
  return selected.map(({ row }) => places.get(row) ?? -1);
}

/** How often one row may be listed. Only a design can repeat one. */
export function repeatsOf({ mechanism, settings }: SavedResult): number {
  return mechanism === 'design' ? (settings.repeats ?? 1) : 1;
}

/** The options that run a saved auction again; nothing for a design. */
export function auctionOptionsOf({
  mechanism,
  budget,
  settings,
}: SavedResult): (AuctionOptions & { readonly mechanism: MechanismName }) | undefined {
  return mechanism === 'design' ? undefined : { ...settings, mechanism, budget };
}
