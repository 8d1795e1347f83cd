// Which way a plan advises, and what it forecasts for that way.

import { type BindingPlan, totalOf } from '../record/plan.js';
import { placesOf } from '../record/saved.js';
import type { Settings } from '../settings/declarations.js';
import { type Forecast, isListBetter, type Outlook } from './forecast.js';
import type { Precision } from './precision.js';

/** The parts of a plan that its advice rests on. */
interface Forecasting {
  readonly settings: Settings;
  readonly asking?: { readonly total: number };
  readonly forecast: Forecast | null;
}

/** What one way is likely to buy with one budget. */
export type WayOutlook = Precision & Pick<Outlook, 'budget' | 'people'>;

/** The forecast for the plan's own budget. */
export function plannedOutlook(plan: Forecasting): Outlook | undefined {
  return plan.forecast?.budgets.find(({ budget }) => budget === totalOf(plan));
}

/** Where the cost of asking is unknown, a list is advised only if it wins though asking is free. */
export function advisesList(plan: Forecasting): boolean {
  const outlook = plannedOutlook(plan);
  return outlook !== undefined && isListBetter(outlook);
}

/** The advised way, at each of the forecast's budgets. */
export function advisedOutlooks(plan: Forecasting): readonly WayOutlook[] {
  const { budgets = [] } = plan.forecast ?? {};
  if (!advisesList(plan)) return budgets;
  return budgets.map(({ budget, chosenList }) => ({ ...chosenList, budget }));
}

/** How many offers it should take to fill a plan's places. The rate is the median, so half who reply accept. */
export function offersExpected(plan: BindingPlan): number | undefined {
  const places = placesOf(plan);
  return places && Math.ceil((2 * places) / (plan.forecast?.bidRate ?? 1));
}
