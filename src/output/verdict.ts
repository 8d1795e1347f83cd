// Answers a researcher's first question: should I hold an auction, or offer a going rate with no bids?

import { budgetWithoutBids, type Outlook } from '../plan/forecast.js';
import type { SavedPlan } from '../plan/make.js';
import { totalOf } from '../record/plan.js';
import { forShell } from '../shell.js';
import { asMoney, counted, grouped, withDecimals } from '../text.js';
import type { Report } from './blocks.js';

/** An auction that saves less than this share of the budget is too close to call. */
const CLOSE = 0.05;

/** The files that a printed command must name. */
export interface PlanPaths {
  readonly panel: string;
  readonly plan: string;
}

/** The top of a plan's report: what to do, and unless that is clearly the auction, how to make the list. */
export function verdictReport(plan: SavedPlan, paths: PlanPaths): Report {
  const outlook = plannedOutlook(plan);
  if (!outlook) return [];
  const verdict = { note: verdictOn(plan, outlook) };
  if (isClearlyForAuction(plan, outlook)) return [verdict];
  const files = `${forShell(paths.panel)} --plan ${forShell(paths.plan)}`;
  const command = `bfm design ${files} --count ${outlook.chosenList.count} --invite invite.txt -o list.json`;
  return [verdict, { command }];
}

function isClearlyForAuction({ forecast }: SavedPlan, outlook: Outlook): boolean {
  return forecast?.best === 'auction' && budgetWithoutBids(outlook) > (1 + CLOSE) * outlook.budget;
}

function verdictOn(plan: SavedPlan, outlook: Outlook): string {
  const { asking, settings } = plan;
  const { decimals } = settings;
  const rate = withDecimals(outlook.chosenList.rate, decimals);
  const rival = budgetWithoutBids(outlook);
  const { places, count } = outlook.chosenList;
  const offer =
    places < count
      ? `offer ${rate} to the people on the list that this command makes, from the top, until ${counted(places, 'person has', 'people have')} accepted.`
      : `offer ${rate} to everyone on the list that this command makes.`;
  const withAsking = asking
    ? `with asking at ${withDecimals(asking.cost, decimals)} each`
    : 'even if asking for bids costs nothing';

  if (rival <= outlook.budget) {
    return `A chosen list is the better buy, since ${withAsking} an auction is no more precise. So collect no bids, and ${offer}`;
  }
  if (isClearlyForAuction(plan, outlook)) {
    const comparison =
      rival === Infinity
        ? `Too few people would accept a going rate of ${rate} for any budget to match it.`
        : `To be as precise with no bids would take about ${roughly(rival, decimals)}, and not ${asMoney(outlook.budget, decimals)}.`;
    return `The auction is the better buy ${withAsking}. ${comparison}`;
  }
  if (asking) {
    return `The auction is the better buy ${withAsking}, but only just. For about the same precision with no bids, ${offer}`;
  }
  const condition =
    rival === Infinity
      ? `The auction is worth it if you can pay people to bid, since it is more precise than paying everyone who would accept ${rate}.`
      : `The auction is worth it if ${limitOnAsking(outlook, decimals)}.`;
  return `${condition} Otherwise, ${offer}`;
}

/** What each way would have to spend to be as precise as the auction, at each of the budgets. */
export function threeWaysReport(plan: SavedPlan): Report {
  const outlook = plannedOutlook(plan);
  if (!plan.forecast || !outlook) return [];
  const { budgets } = plan.forecast;
  const { decimals } = plan.settings;
  const totals = budgets.map(({ budget }) => asMoney(budget, decimals));
  const costs = (way: 'chosenList' | 'goingRate') =>
    budgets
      .map((each) => each[way].equalBudget)
      .map((amount) => (amount === null ? 'no amount' : roughly(amount, decimals)));
  const rows = [
    ['a chosen list must spend', ...costs('chosenList')],
    ['a random sample must spend', ...costs('goingRate')],
  ];
  const { rate, people } = outlook.goingRate;
  const rival = budgetWithoutBids(outlook);
  // With no --ask-cost, the verdict has given this limit already.
  const hasLimit = plan.asking !== undefined && rival > outlook.auctionBudget && rival < Infinity;
  return [
    { titles: ['to match an auction of', ...totals], rows, folds: true },
    `The list and the sample need no bids. Both pay a going rate of ${withDecimals(rate, decimals)}, at which ` +
      `${asMoney(outlook.budget, decimals)} buys ${counted(people, 'person', 'people')}. The list offers it to the most useful people first.` +
      (rows.flat().includes('no amount')
        ? ' "No amount" means that too few people would accept that rate.'
        : '') +
      (hasLimit ? ` The auction beats both if ${limitOnAsking(outlook, decimals)}.` : ''),
  ];
}

function limitOnAsking(outlook: Outlook, decimals?: number): string {
  const limit = budgetWithoutBids(outlook) - outlook.auctionBudget;
  return (
    `asking for bids costs less than about ${roughly(limit, decimals)} in all, or ` +
    `${roughly(limit / outlook.asked, decimals)} for each of the ${grouped(outlook.asked)} people asked`
  );
}

function plannedOutlook(plan: SavedPlan): Outlook | undefined {
  return plan.forecast?.budgets.find(({ budget }) => budget === totalOf(plan));
}

/** To two digits, since the comparison can be far off on any one table. */
function roughly(amount: number, decimals?: number): string {
  return asMoney(Number(amount.toPrecision(2)), decimals);
}
