import { advisesList } from '../plan/advice.js';
import type { SavedPlan } from '../plan/make.js';
import { totalOf } from '../record/plan.js';
import { asFlags, type SettingName } from '../settings/declarations.js';
import { asMoney, counted, grouped } from '../text.js';
import type { Facts, Report } from './blocks.js';
import { columnFacts, describeIds } from './facts.js';
import { forecastKey, ridgeTable } from './forecast-report.js';
import { type PlanPaths, verdictReport } from './verdict.js';

const NO_PANEL =
  'none. The code fixes the rules alone: it cannot prove that nobody was added, removed or changed once the bids were in.';

const NO_COSTS =
  'There is no forecast. For one, give --typical-bid, or add a column of estimated bids to the panel.';

/** A plan that advises a list still has these settings, but does not show them. */
const OF_BIDDING: readonly SettingName[] = [
  'mechanism',
  'threshold',
  'guarantee',
  'cost',
  'bidId',
  'repeatedBids',
  'unreadable',
  'bidDecimalMark',
];

/** What a terminal shows. The plan's page and its JSON have the rest. */
export function planReport(plan: SavedPlan, paths: PlanPaths): Report {
  const { forecast } = plan;
  const heading = { heading: `Plan ${plan.code}` };
  if (!forecast) return [heading, { facts: planFacts(plan) }, whyNoForecast(plan)];
  const showsRidge = forecast.budgets[0].effects.length === 0;
  return [
    heading,
    ...verdictReport(plan, paths),
    showsRidge && ridgeTable(plan),
    ...forecastKey(plan, forecast, showsRidge),
    { facts: { ...planFacts(plan), Settings: false } },
  ];
}

export function whyNoForecast({ panel }: SavedPlan): string {
  return panel ? NO_COSTS : 'There is no forecast, as there is no panel.';
}

export function planFacts(plan: SavedPlan): Facts {
  const { panel } = plan;
  const flags = describeSettings(plan);
  if (!panel) return { Settings: flags, Panel: NO_PANEL };
  const { people } = panel.fingerprint;
  const complete = panel.complete ?? people;
  const able =
    complete < people
      ? `, of whom ${grouped(complete)} have every feature filled in, and so can be chosen`
      : '';
  return {
    Asking: describeAsking(plan),
    Panel: `${counted(people, 'person', 'people')}${able}; ${describeIds(panel.id)}`,
    // A warning names the columns that were left out.
    ...columnFacts({ ...panel, leftOut: [] }),
    Settings: flags,
  };
}

function describeSettings(plan: SavedPlan): string {
  const paths = Object.entries(plan.inputs).map(([name, { path }]) => [name, path] as const);
  const all = { ...plan.settings, ...Object.fromEntries(paths) };
  if (!advisesList(plan)) return asFlags(all).join(' ');
  const hidden = Object.fromEntries(OF_BIDDING.map((name) => [name, undefined]));
  return asFlags({ ...all, ...hidden, budget: totalOf(plan) }).join(' ');
}

function describeAsking(plan: SavedPlan): string | false {
  const { asking, settings } = plan;
  if (!asking || advisesList(plan)) return false;
  return (
    `Ask ${counted(asking.people, 'person', 'people')} for a bid, and nobody else, since whoever bids can win. ` +
    `That leaves ${asMoney(settings.budget, settings.decimals)} to buy answers.`
  );
}
