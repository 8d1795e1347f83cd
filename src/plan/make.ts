import { InputError } from '../errors.js';
import { describeCodesInTerms } from '../guess/diagnostics.js';
import { isCostName, isRowNumberName } from '../guess/roles.js';
import { Tariff } from '../market/tariff.js';
import { INTERCEPT_NAME } from '../model/legend.js';
import { codeOf, isOpen, type Plan, type PlannedPanel } from '../record/plan.js';
import { areRowNumbers } from '../record/platform-ids.js';
import { type Stamp, withDefaults } from '../record/saved.js';
import { flagOf, PLAN_DEFAULTS, type Settings } from '../settings/declarations.js';
import {
  type AuctionOptions,
  checkAuctionOptions,
  resolveMechanism,
  resolveMu,
} from '../settings/rules.js';
import { PLAN_SCHEMA } from '../study/plan-rules.js';
import { OTHER_INPUTS, type OtherInput, type Reading } from '../study/reading.js';
import type { Study } from '../study/study.js';
import { codeFor, decimalsOf } from '../table/cells/currency.js';
import { symbolKey } from '../table/names.js';
import { hasRole } from '../table/platforms.js';
import { quote } from '../text.js';
import { VERSION } from '../version.js';
import { advisesList } from './advice.js';
import type { Forecast } from './forecast.js';

/** So many of a panel's ids show whether they only count its rows. */
const ENOUGH_IDS = 1000;

/** How a total budget was split. The plan's `settings.budget` is what is left for the auction. */
export interface Asking {
  /** What it costs to ask one person for a bid. */
  readonly cost: number;
  /** How many people are to be asked. */
  readonly people: number;
  /** The budget for asking and buying together. */
  readonly total: number;
}

/** A plan as it is saved. */
export interface SavedPlan extends Plan {
  readonly settings: Settings & AuctionOptions;
  /** As given, or as --r2 gives it for the panel. Null if that must wait for one. */
  readonly mu: number | null;
  readonly asking?: Asking;
  readonly forecast: Forecast | null;
  readonly warnings: readonly string[];
}

/** The given settings over the defaults, less those that are turned `off` or that the given ones rule out. */
export function planSettings(
  given: Settings & { budget: number },
  off: readonly string[],
): Settings & AuctionOptions {
  const { mechanism = PLAN_DEFAULTS.mechanism, normalize = 'max', mu, kappa, currency } = given;
  const isRuledOut: Partial<Record<string, boolean>> = {
    guarantee: mechanism !== 'clock',
    r2: (mu ?? kappa) !== undefined,
    robust: normalize !== 'max',
  };
  const defaults = Object.entries({
    ...PLAN_DEFAULTS,
    decimals: decimalsOf(currency?.toUpperCase()),
  }).filter(([name]) => !off.includes(name) && !isRuledOut[name]);
  const settings = { ...Object.fromEntries(defaults), ...given };
  checkAuctionOptions(settings);
  // Making the tariff throws if the fees and the limits on payments are impossible.
  new Tariff(settings);
  return settings;
}

/** Fixes how the bids will be read. What the flags leave open follows the panel. */
export function withBidReading(
  settings: Settings & AuctionOptions,
  given: Settings,
  data: Pick<Reading, 'features' | 'bid'> = { features: [], bid: null },
): Settings & AuctionOptions {
  const hasCommas = [...data.features, data.bid].some(
    (column) => column && 'decimalMark' in column && column.decimalMark === ',',
  );
  const written = data.bid?.currency ?? undefined;
  return {
    ...settings,
    bidDecimalMark: settings.bidDecimalMark ?? settings.decimalMark ?? (hasCommas ? ',' : '.'),
    currency: settings.currency?.toUpperCase() ?? codeFor(written),
    // The panel's currency sets the decimals, unless --decimals or --no-decimals was given.
    decimals:
      written && settings.decimals !== undefined
        ? (given.decimals ?? decimalsOf(written))
        : settings.decimals,
  };
}

/** What a plan is made from, beside its settings. */
export interface Basis {
  readonly study?: Study;
  readonly inputs: Partial<Record<OtherInput, Stamp>>;
  readonly warnings: readonly string[];
  readonly asking?: Asking;
  readonly forecast?: Forecast;
}

export function makePlan(settings: Settings & AuctionOptions, basis: Basis): SavedPlan {
  const { study, inputs, warnings, asking, forecast = null } = basis;
  const { budget, kappa, r2, threshold } = settings;
  if (!study) checkWithoutPanel(settings);
  const mechanism = resolveMechanism(settings);
  const mu = study?.model.mu ?? (r2 === undefined ? resolveMu(settings) : null);
  const stamps = OTHER_INPUTS.flatMap((name) => {
    const file = inputs[name];
    return file ? [[name, { sha256: file.sha256, path: file.path }] as const] : [];
  });
  const head = { kind: 'plan', schema: PLAN_SCHEMA, version: VERSION } as const;
  const content = {
    lottery: true as const,
    settings: {
      mechanism,
      budget,
      mu: (kappa ?? r2) === undefined ? resolveMu(settings) : undefined,
      ...withDefaults(settings, { mechanism, mu: mu ?? 1 }),
      // The default threshold depends on mu. While mu is unknown, only a given threshold is saved.
      ...(mu === null && { threshold }),
    },
    mu,
    inputs: Object.fromEntries(stamps),
    panel: study ? plannedPanel(study) : null,
    asking,
    forecast,
  };
  const all = {
    ...content,
    warnings: [...warnings, ...warningsOf(content, study && describeUselessIds(study))],
  };
  return { ...head, code: codeOf({ ...head, ...all }), ...all };
}

function plannedPanel({ readings, basis, fingerprint, settings }: Study): PlannedPanel {
  const { id, features, termInputs, leftOut, bid, markers } = readings.data;
  if (!fingerprint) throw new Error('the panel was not read for a plan');
  const estimates = (bid ?? leftOut.find(({ name }) => isCostName(name, settings)))?.name ?? null;
  const columns = { features, termInputs, leftOut, markers };
  return { id, ...columns, complete: basis.length, fingerprint, estimates };
}

/** With no panel to try them on, the names can only be held against each other. */
function checkWithoutPanel(settings: Settings): void {
  const { features = [], categorical = [], split = [], terms = [], focus = [] } = settings;
  if (features.length === 0) {
    throw new InputError(
      'a plan with no panel needs its features. Name them, as in --features Age,Sex.',
    );
  }
  const columns = [...features, ...categorical, ...split];
  const priced = columns.find((name) => isCostName(name, settings));
  if (priced !== undefined) {
    throw new InputError(
      `${quote(priced)} will hold the bids, so bidders could set their own value. Leave it out of the features.`,
    );
  }
  const known = [...columns, ...terms, INTERCEPT_NAME].map(symbolKey);
  const stray = focus.find(
    (name) => ![name, name.split('=')[0]].some((part) => known.includes(symbolKey(part))),
  );
  if (stray !== undefined) {
    throw new InputError(
      `--focus names ${quote(stray)}, which is not a feature. Add it to --features.`,
    );
  }
}

/** How people are known, if that is by nothing that a platform or another survey could know them by. */
export function describeUselessIds({ readings, basis, idOf }: Study): string | undefined {
  const { id, features, leftOut } = readings.data;
  const people = basis.slice(0, ENOUGH_IDS).map((row) => ({ id: idOf(row), row: row + 1 }));
  if (id === null || areRowNumbers(people, id)) return 'row number';
  const names = [id, ...[...features, ...leftOut].map(({ name }) => name)];
  const isPerSurvey = isRowNumberName(id) || hasRole('responseIds', id, names);
  return isPerSurvey ? `${quote(id)}, which is new in each survey` : undefined;
}

/** What is cheap to mend now, and dear once bids have been paid for. */
function warningsOf(
  plan: Pick<SavedPlan, 'settings' | 'inputs' | 'panel' | 'asking' | 'forecast'>,
  uselessIds: string | undefined,
): string[] {
  const { estimates = null } = plan.panel ?? {};
  const open = (['cost', 'bidId'] as const).filter((name) => isOpen(plan, name)).map(flagOf);
  const mayHoldAuction = !advisesList(plan);
  return [
    mayHoldAuction &&
      plan.settings.features === undefined &&
      'bfm guessed the features. Check that bidders control none of them, as they do the time taken on ' +
        'a survey, or name them with --features.',
    ...(plan.panel ? [] : describeCodesInTerms(plan.settings)),
    uselessIds !== undefined &&
      `People are known only by ${uselessIds}. Both a chosen list and an auction need each person's own id, ` +
        'to invite them, to pay them, and to join their answers to the panel. Name its column with --id.',
    plan.inputs.have !== undefined &&
      typeof plan.forecast?.typicalBid === 'number' &&
      'If the people of --have were bought in an earlier round, the cheap people may be gone, and the rest ' +
        "will ask for more. So give a higher --typical-bid than that round's, or the forecast will promise too many people.",
    mayHoldAuction &&
      open.length > 0 &&
      `This plan leaves ${open.join(' and ')} open, so a column could be chosen once the bids are seen. ` +
        (estimates === null
          ? `If you will hold an auction, give ${open.join(' and ')} now, as the file of bids will name ${open.length > 1 ? 'those columns' : 'that column'}.`
          : `To fix ${open.length > 1 ? 'them' : 'it'}, take the estimates in ${quote(estimates)} out of the panel, and give ${open.join(', ')} and --typical-bid.`),
  ].filter((warning) => warning !== false);
}
