// A plan: the settings of an auction and a fingerprint of its panel, saved before there are bids.

import { createHash } from 'node:crypto';
import type { SettledColumns } from '../guess/panel.js';
import {
  asFlag,
  DECLARED,
  flagOf,
  type SettingName,
  type Settings,
} from '../settings/declarations.js';
import type { Fingerprint } from '../study/panel.js';
import type { PLAN_SCHEMA } from '../study/plan-rules.js';
import { type Marker, OTHER_INPUTS, type OtherInput } from '../study/reading.js';
import type { Study } from '../study/study.js';
import { counted, listSome, quote } from '../text.js';
import { findDifference } from './difference.js';
import type { Offer, SavedResult, Stamp } from './saved.js';

/** 80 bits: short enough to print in an advertisement, and too long to find a second plan for. */
const CODE_LENGTH = 20;

export interface PlannedPanel extends SettledColumns {
  readonly fingerprint: Fingerprint;
  /** The cells, such as "Survey Preview", for which rows were skipped. The oldest plans lack them. */
  readonly markers?: readonly Marker[];
  /** How many of its people have a value for every feature, and so can win. */
  readonly complete?: number;
  /** The panel's column that is named like the bids, if any. Before bidding, it can hold only estimates. */
  readonly estimates: string | null;
}

/** The part of a plan that binds an auction. */
export interface Plan {
  readonly kind: 'plan';
  readonly schema: 1 | 2 | 3 | 4 | typeof PLAN_SCHEMA;
  /** Of the bfm that wrote it. */
  readonly version: string;
  /** A hash of all else in the file. */
  readonly code: string;
  /** Whether ties are drawn by lot. Plans before schema 3 give them to the earlier row. */
  readonly lottery?: true;
  /** Without the files, which stand in `inputs`. */
  readonly settings: Settings;
  readonly inputs: Partial<Record<OtherInput, Stamp>>;
  /** Null if the plan was made before there was one. */
  readonly panel: PlannedPanel | null;
  /** With a cost of asking: the budget for asking and buying, of which the auction gets a part. */
  readonly asking?: { readonly total: number };
  /** An auction is not held to it. With no `typicalBid`, it was made from the estimates. */
  readonly forecast: {
    readonly typicalBid: number | null;
    readonly bidRate?: number;
    readonly budgets: readonly {
      readonly budget: number;
      readonly goingRate?: { readonly rate: number };
      readonly chosenList?: { readonly count: number };
    }[];
  } | null;
}

/** A plan as a purchase follows it. Only a chosen list has an offer. */
export type BindingPlan = Plan & { readonly offer?: Offer };

/** Keys are sorted, so a tool that saves the file again leaves the code as it was. */
export function codeOf(content: object): string {
  const sorted = (_: string, value: unknown) =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  const text = JSON.stringify({ ...content, code: undefined }, sorted);
  return createHash('sha256').update(text).digest('hex').slice(0, CODE_LENGTH);
}

/** These only say where a table is, so they may change. The table found there must still match the plan. */
const LOCATION_SETTINGS: readonly SettingName[] = [
  'sheet',
  'delimiter',
  'encoding',
  ...OTHER_INPUTS,
];

/** These describe a table of bids, which does not exist yet, so a plan may leave them open. */
const BID_TABLE_SETTINGS: readonly SettingName[] = ['cost', 'bidId', 'currency'];

/** These describe the panel, so a plan that was made without one may leave them open. */
const PANEL_SETTINGS: readonly SettingName[] = [
  'id',
  'repeatedRows',
  'decimalMark',
  'dateOrder',
  'missingCodes',
];

/** These are about the auction and its money. A chosen list takes every other setting from its plan. */
export const AUCTION_SETTINGS: readonly SettingName[] = [
  'mechanism',
  'threshold',
  'guarantee',
  'budget',
  'decimals',
  'minPayment',
  'maxPayment',
  'feePercent',
  'feeEach',
];

/** The plan as it binds a chosen list of so many people. */
export function planForList(plan: Plan, count: number | undefined): BindingPlan {
  const dropped = Object.fromEntries(AUCTION_SETTINGS.map((name) => [name, undefined]));
  return { ...plan, settings: { ...plan.settings, ...dropped, count }, offer: offerOf(plan) };
}

/** How many people the plan would put on a chosen list. A plan with no forecast does not say. */
export function listLengthOf(plan: Plan): number | undefined {
  return plan.forecast?.budgets.find(({ budget }) => budget === totalOf(plan))?.chosenList?.count;
}

/** The budget as the user gave it. With a cost of asking, the auction gets only a part of it. */
export function totalOf({ asking, settings }: Pick<Plan, 'asking' | 'settings'>): number {
  return asking?.total ?? settings.budget ?? NaN;
}

/** A list asks nobody for a bid, so it may spend the whole total. */
function offerOf(plan: Plan): Offer | undefined {
  const { decimals, feePercent, feeEach } = plan.settings;
  const rate = plan.forecast?.budgets.at(0)?.goingRate?.rate;
  const budget = totalOf(plan);
  if (rate === undefined || Number.isNaN(budget)) return undefined;
  return { rate, budget, decimals, feePercent, feeEach };
}

/** Whether a run that follows the plan may still choose this setting. */
export function isOpen(
  { settings, panel }: Pick<Plan, 'settings' | 'panel'>,
  name: SettingName,
): boolean {
  // The plan's --cost then named its estimates. The real bids may be called something else.
  if (name === 'cost' && panel && panel.estimates !== null) return true;
  const describesFutureTable =
    BID_TABLE_SETTINGS.includes(name) || (!panel && PANEL_SETTINGS.includes(name));
  return LOCATION_SETTINGS.includes(name) || (describesFutureTable && settings[name] === undefined);
}

/** The first of these settings that goes against the plan, in words. */
export function findContradiction(plan: Plan, settings: Settings): string | undefined {
  const comparable = (value: unknown) => JSON.stringify(value === false ? undefined : value);
  const show = (of: Settings, name: SettingName) => asFlag(name, of[name]) ?? `no ${flagOf(name)}`;
  for (const [name] of DECLARED) {
    if (isOpen(plan, name) || comparable(settings[name]) === comparable(plan.settings[name]))
      continue;
    return `${show(settings, name)} contradicts the plan, which has ${show(plan.settings, name)}`;
  }
  return undefined;
}

/** What a result's owner chose once the plan was fixed, and so perhaps with the bids in view. */
export function chosenLater(plan: Plan, result: SavedResult): string[] {
  const { model, reading } = result;
  const used: Settings = {
    ...result.settings,
    id: model.idColumn ?? undefined,
    cost: model.costColumn ?? undefined,
    bidId: reading?.bids?.id ?? undefined,
  };
  const planned = { ...plan.settings, count: listLengthOf(plan) };
  // The column of bids is always listed, even if it has the name that the plan gave.
  const flags = DECLARED.filter(([name]) => isOpen(plan, name) || name === 'count')
    .filter(([name]) => name === 'cost' || findDifference(used[name], planned[name]))
    .flatMap(([name]) => asFlag(name, used[name]) ?? []);
  return plan.panel ? flags : ['the panel', ...flags];
}

/** How a study's tables differ from those that the plan was made from, if they do. */
export function findChangedPanel(
  plan: Plan,
  study: Pick<Study, 'name' | 'fingerprint' | 'readings'>,
  stamps: Plan['inputs'],
): string | undefined {
  for (const name of OTHER_INPUTS.filter((name) => name !== 'bids')) {
    if (stamps[name]?.sha256 === plan.inputs[name]?.sha256) continue;
    const planned = plan.inputs[name];
    return planned
      ? `the file of --${name} is not the ${quote(planned.path)} that the plan was made with`
      : `the plan was made without --${name}`;
  }
  if (!plan.panel) return undefined;
  const planned = plan.panel.fingerprint;
  const found = study.fingerprint;
  const changed = `${study.name} has changed since the plan was made`;
  if (found?.people !== planned.people) {
    return `${changed}: it has ${counted(found?.people ?? 0, 'person', 'people')}, not ${planned.people}`;
  }
  if (found.ids !== planned.ids) return `${changed}: its ids, or their order, differ`;
  const hashesOf = ({ columns }: Fingerprint) =>
    new Map(columns.map(({ name, sha256 }) => [name, sha256]));
  const plannedHashes = hashesOf(planned);
  const foundHashes = hashesOf(found);
  const names = [...new Set([...plannedHashes.keys(), ...foundHashes.keys()])].filter(
    (name) => plannedHashes.get(name) !== foundHashes.get(name),
  );
  if (names.length > 0) return `${changed}: some value of ${listSome(names.map(quote))} differs`;
  // Of the reading, the plan fixes only the id and the columns that the model uses.
  const reading = study.readings.data;
  const { id, features, termInputs } = plan.panel;
  return findDifference(reading, { ...reading, id, features, termInputs }, 'reading');
}
