// The steps from the files and flags of `bfm plan` to a plan: read the panel, forecast, and fix the rest.

import { InputError } from '../errors.js';
import { forecast } from '../plan/forecast.js';
import {
  describeUselessIds,
  makePlan,
  planSettings,
  type SavedPlan,
  withBidReading,
} from '../plan/make.js';
import type { Expectations } from '../plan/trial.js';
import { stampsOf } from '../record/saved.js';
import type { Settings } from '../settings/declarations.js';
import { withBudget } from './flags.js';
import { loadStudy, readOtherSources } from './inputs.js';
import type { Reporter } from './reporter.js';

/** Any other flag that is false, such as `robust` after --no-robust, turns that default off. */
export type PlanningFlags = Expectations & { readonly askCost?: number };

export interface DraftedPlan {
  readonly plan: SavedPlan;
  /** Whether the panel lacks ids by which people could be invited. */
  readonly lacksIds: boolean;
  /** With --ask-cost: the people to ask for a bid, the most useful first. Rows count from 1. */
  readonly shortlist: readonly { readonly id: string; readonly row: number }[];
}

/** `panel` is the path of the panel, if there is one yet. */
export async function draftPlan(
  panel: string | undefined,
  given: Settings,
  flags: PlanningFlags,
  reporter: Reporter,
): Promise<DraftedPlan> {
  const { typicalBid, bidRate, answerRate, askCost } = flags;

  // 1. Read the panel under the plan's defaults.
  const off = Object.entries<unknown>({ ...flags }).flatMap(([name, value]) =>
    value === false ? name : [],
  );
  const drafted = planSettings(withBudget(given), off);
  const costs = typicalBid === undefined ? 'optional' : 'unused';
  const loaded =
    panel === undefined
      ? undefined
      : await loadStudy(panel, drafted, reporter, { costs, isPlanned: true });
  const { inputs, warnings = [] } = loaded?.provenance ?? {
    inputs: stampsOf(await readOtherSources(drafted)),
  };
  const settings = withBidReading(drafted, given, loaded?.study.readings.data);

  // 2. Forecast, if anything says what people will ask.
  const outlook =
    loaded && (typicalBid ?? loaded.study.readings.data.bid)
      ? forecast(loaded.study, loaded.bidders, settings, { ...flags, given }, reporter.progress)
      : undefined;
  if (askCost !== undefined && !outlook) {
    throw new InputError(
      '--ask-cost needs a forecast, to weigh asking against buying. Say what people will ask, as in --typical-bid 3.',
    );
  }
  if (!outlook && (typicalBid ?? bidRate ?? answerRate)) {
    reporter.warn(
      'There is no forecast, so --typical-bid, --bid-rate and --answer-rate have no effect.',
    );
  }

  // 3. Take the cost of asking out of the auction's budget.
  const { asked = [], auctionBudget = settings.budget } = outlook?.split ?? {};
  const asking =
    askCost === undefined
      ? undefined
      : { cost: askCost, people: asked.length, total: settings.budget };
  const plan = makePlan(
    { ...settings, budget: auctionBudget },
    { study: loaded?.study, inputs, warnings, asking, forecast: outlook?.forecast },
  );
  plan.warnings.slice(warnings.length).forEach(reporter.warn);
  const bidders = asking && loaded?.bidders;
  const shortlist = bidders
    ? asked.map((one) => ({ id: bidders.idOf(one), row: bidders.rowOf(one) }))
    : [];
  const lacksIds = loaded !== undefined && describeUselessIds(loaded.study) !== undefined;
  return { plan, lacksIds, shortlist };
}
