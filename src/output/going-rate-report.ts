// Answers a researcher's first question: is an auction worth it, beside paying a going rate?

import type { Outlook } from '../plan/forecast.js';
import type { SavedPlan } from '../plan/make.js';
import { counted, grouped } from '../text.js';

/** The budget as the user gave it. With a cost of asking, the auction gets only a part of it. */
export function totalOf({ asking, settings }: SavedPlan): number {
  return asking?.total ?? settings.budget;
}

/** To two digits, since the comparison can be far off on any one table. */
export function roughly(amount: number): string {
  return String(Number(amount.toPrecision(2)));
}

function plannedOutlook(plan: SavedPlan): Outlook | undefined {
  return plan.forecast?.budgets.find(({ budget }) => budget === totalOf(plan));
}

/** The verdict for the top of a report, if the same money would do as much without an auction. */
export function goingRateWins(plan: SavedPlan): string | false {
  const outlook = plannedOutlook(plan);
  const equalBudget = outlook?.goingRate.equalBudget ?? Infinity;
  if (!outlook || equalBudget > outlook.budget) return false;
  const { rate, people } = outlook.goingRate;
  return (
    `A going rate wins: an auction is not worth it here. Offer ${rate} to anyone in the panel, and take ` +
    `${counted(people, 'person', 'people')} at random from those who accept. That should be at least ` +
    `as precise for the same ${outlook.budget}, and nobody has to be asked for a bid.`
  );
}

/** Says what the going rate is, and the most that asking for bids may cost. */
export function comparisonWithGoingRate(plan: SavedPlan): string | undefined {
  const outlook = plannedOutlook(plan);
  if (!outlook) return undefined;
  const meaning =
    'Without an auction, you would offer one going rate and take a random sample of those who accept.';
  const isWorthIt = plan.asking !== undefined && !goingRateWins(plan);
  const verdict = isWorthIt ? ` At ${plan.asking.cost} each, the auction is the better buy.` : '';
  return `${meaning} ${limitOnAsking(outlook)}${verdict}`;
}

function limitOnAsking({ goingRate, auctionBudget, asked }: Outlook): string {
  if (goingRate.equalBudget === null) {
    return 'Too few people would accept it for any budget to be as precise as the auction.';
  }
  const limit = goingRate.equalBudget - auctionBudget;
  if (limit <= 0) return 'The auction would be no better even if asking for bids cost nothing.';
  return (
    `The auction is worth it if asking for bids costs less than about ${roughly(limit)} in all, ` +
    `or ${roughly(limit / asked)} for each of the ${grouped(asked)} people asked.`
  );
}
