// Answers a researcher's first question: should I hold an auction, or offer a going rate with no bids?

import { advisesList, plannedOutlook } from '../plan/advice.js';
import { budgetWithoutBids, type Outlook } from '../plan/forecast.js';
import type { SavedPlan } from '../plan/make.js';
import { forShell } from '../shell.js';
import { asMoney, counted, grouped, withDecimals } from '../text.js';
import type { Report, TableBlock } from './blocks.js';
import { effectRows } from './forecast-report.js';
import { fileOfStudy } from './list-steps.js';

/** An auction that saves less than this share of the budget is too close to call. */
const CLOSE = 0.05;

/** The files that a printed command must name. */
export interface PlanPaths {
  readonly panel: string;
  readonly plan: string;
  /** Whether the panel lacks ids that a platform would know, so that nobody can be invited. */
  readonly lacksIds?: boolean;
}

/** The top of a plan's report: what to do, the figures that show why, and how to make a list if one may be needed. */
export function verdictReport(plan: SavedPlan, paths: PlanPaths): Report {
  const outlook = plannedOutlook(plan);
  if (!outlook) return [];
  const mayNeedList = advisesList(plan) || !plan.asking;
  return [
    { note: verdictOn(plan, outlook) },
    threeWaysTable(plan, outlook),
    mayNeedList && { lead: 'To make the list:', commands: [designCommand(paths)] },
  ];
}

function designCommand({ panel, plan, lacksIds }: PlanPaths): string {
  const invite = lacksIds ? '' : ` --invite ${fileOfStudy(plan, 'wave.txt')} --waves`;
  return `bfm design ${forShell(panel)} --plan ${forShell(plan)}${invite} -o ${fileOfStudy(plan, 'list.json')}`;
}

function verdictOn(plan: SavedPlan, outlook: Outlook): string {
  const { asking, settings } = plan;
  const { decimals } = settings;
  const { places, count } = outlook.chosenList;
  const rate = withDecimals(outlook.chosenList.rate, decimals);
  const offer =
    places < count
      ? `offer ${rate} to the most useful people first, until ${counted(places, 'person has', 'people have')} accepted.`
      : `offer ${rate} to everyone.`;
  const withAsking = asking
    ? `with asking at ${withDecimals(asking.cost, decimals)} each`
    : 'even if asking for bids costs nothing';
  if (advisesList(plan)) {
    return `A chosen list is the better buy ${withAsking}. Collect no bids, and ${offer}`;
  }

  const rival = budgetWithoutBids(outlook);
  const isCheaper = (outlook.payments?.median ?? Infinity) < outlook.chosenList.rate;
  const onLowPay = isCheaper
    ? ` The auction gains by paying most people less than the typical bid. If that is too little, ${settings.minPayment === undefined ? 'give' : 'raise'} --min-payment.`
    : '';
  if (asking) {
    const isClose = rival <= (1 + CLOSE) * outlook.budget;
    return `The auction is the better buy ${withAsking}${isClose ? ', but only just' : ''}.${onLowPay}`;
  }
  const limit = rival - outlook.auctionBudget;
  const condition =
    rival === Infinity
      ? `you can pay people to bid, since it is more precise than paying everyone who would accept ${rate}`
      : `asking for bids costs less than about ${roughly(limit, decimals)} in all, or ` +
        `${roughly(limit / outlook.asked, decimals)} for each of the ${grouped(outlook.asked)} people asked`;
  return `The auction is worth it if ${condition}. Otherwise use a chosen list: ${offer}${onLowPay}`;
}

/** The three ways to spend the plan's budget, with the advised one first. */
function threeWaysTable(plan: SavedPlan, outlook: Outlook): TableBlock {
  const { decimals } = plan.settings;
  const money = (amount?: number) => amount?.toFixed(decimals ?? 2) ?? '';
  const withoutBids = (title: string, way: Outlook['goingRate']) => ({
    ...way,
    title,
    payment: money(way.rate),
    toMatch: way.equalBudget === null ? 'no amount' : roughly(way.equalBudget, decimals),
  });
  const budget = asMoney(outlook.budget, decimals);
  const payment = money(outlook.payments?.median);
  const auction = { ...outlook, title: 'auction', payment, toMatch: budget };
  const list = withoutBids('chosen list', outlook.chosenList);
  const ways = [
    ...(advisesList(plan) ? [list, auction] : [auction, list]),
    withoutBids('random sample', outlook.goingRate),
  ];
  return {
    titles: [`with a budget of ${budget}`, ...ways.map(({ title }) => title)],
    rows: [
      ...effectRows(ways),
      ['people', ...ways.map(({ people }) => grouped(people))],
      ['median payment', ...ways.map((way) => way.payment)],
      ['budget to match the auction', ...ways.map(({ toMatch }) => toMatch)],
    ],
    folds: true,
  };
}

/** To two digits, since the comparison can be far off on any one table. */
function roughly(amount: number, decimals?: number): string {
  return asMoney(Number(amount.toPrecision(2)), decimals);
}
