// What a plan is likely to buy, found by running it on estimated or invented bids, and what the same
// money would buy at a going rate, offered at random or down a chosen list.

import type { Progress } from '../errors.js';
import type { Bidders } from '../market/purchase.js';
import { Tariff } from '../market/tariff.js';
import { mean, range, stack, sum, summarizeColumns, vectorAt } from '../math/pool.js';
import { rankingOf } from '../record/ranking.js';
import { type Rows, withoutWeights } from '../regression/sample.js';
import type { Settings } from '../settings/declarations.js';
import type { AuctionOptions } from '../settings/rules.js';
import type { Study } from '../study/study.js';
import { GoingRate } from './going-rate.js';
import { Intervals, meanOf, type Precision } from './precision.js';
import { Shortlists, type Split } from './shortlist.js';
import { type Expectations, Simulation, type Trial } from './trial.js';
import { Yardstick } from './yardstick.js';

/** A forecast is made for these shares of the budget. */
const BUDGET_SHARES: readonly number[] = [0.5, 1, 2];

/** The search for the best shortlist starts from the third shortest. */
const FIRST_TRY = 2;

export interface Forecast {
  /** Null where the costs were the panel's estimates. */
  readonly typicalBid: number | null;
  readonly bidRate: number;
  readonly answerRate: number;
  /** The share of the outcome's variance that the features are taken to explain. Null under --sigma. */
  readonly r2: number | null;
  /** What half-widths count in: the outcome's own units, as --sigma does, or its spread. */
  readonly unit: 'standard deviation' | 'outcome';
  /** The better way to spend the plan's budget. Null unless the cost of asking for bids is known. */
  readonly best: 'auction' | 'chosen-list' | null;
  readonly budgets: readonly Outlook[];
}

/** What one budget is likely to buy in an auction, and in the two other ways. Each figure is a mean over the draws. */
export interface Outlook extends Precision {
  /** With a cost of asking, this is the total for asking and buying. */
  readonly budget: number;
  /** How many people are asked for a bid. */
  readonly asked: number;
  /** What is left for the auction once they have been asked. */
  readonly auctionBudget: number;
  readonly people: number;
  readonly answers: number;
  readonly payments: Readonly<Record<'least' | 'median' | 'most', number>> | null;
  /** Payments and fees. */
  readonly spent: number;
  /** One rate, paid to a random sample of those who accept it. */
  readonly goingRate: WithoutBids & Pick<Precision, 'effects'>;
  /** The same rate, offered down the ranking of the panel. */
  readonly chosenList: WithoutBids &
    Precision & {
      /** How many people the whole `budget` can pay. It is more than `people` if too few accept. */
      readonly places: number;
      /** How many people to put on the list. */
      readonly count: number;
    };
}

/** What a going rate buys. */
interface WithoutBids {
  readonly rate: number;
  /** How many people the whole `budget` buys at that rate. */
  readonly people: number;
  /** The budget at which it is as precise as the auction. Null if none is enough. */
  readonly equalBudget: number | null;
}

/** The least for which an auction can be matched with no bids. Infinity if no budget is enough. */
export function budgetWithoutBids({ goingRate, chosenList }: Outlook): number {
  return Math.min(goingRate.equalBudget ?? Infinity, chosenList.equalBudget ?? Infinity);
}

/** Whether a list is as precise for the same money, or could test a focus that the auction could not. */
export function isListBetter(outlook: Outlook): boolean {
  const canTest = ({ effects }: Precision) => effects.every(({ halfWidth }) => halfWidth !== null);
  if (canTest(outlook.chosenList) && !canTest(outlook)) return true;
  return budgetWithoutBids(outlook) <= outlook.budget;
}

export interface Assumptions extends Expectations {
  /** What it costs to ask one person for a bid. Without it, the whole panel is asked for nothing. */
  readonly askCost?: number;
  /** The flags as the user gave them, without the plan's defaults. */
  readonly given: Settings;
  /** The shares of the budget to forecast for, which must include 1. */
  readonly budgetShares?: readonly number[];
}

/** The forecast, and the best split of the plan's own budget between asking and buying. */
export function forecast(
  study: Study,
  panel: Bidders,
  options: AuctionOptions,
  assumed: Assumptions,
  progress?: Progress,
): { forecast: Forecast; split: Split } {
  const { typicalBid, bidRate = 1, answerRate = 1, askCost } = assumed;
  progress?.('Forecasting', 0);
  const simulation = new Simulation(panel, assumed);
  const yardstick = new Yardstick(study);
  const ranking = rankingOf(study, panel.pool, progress);
  const goingRate = new GoingRate(simulation, yardstick, ranking, options);
  const totals = totalsFor(options, assumed.budgetShares);
  const shortlists =
    askCost === undefined
      ? undefined
      : new Shortlists(simulation, ranking, goingRate, options, askCost);
  const r2 = assumedR2(study, assumed.given);
  const intervals = new Intervals(study, options.sigma ?? Math.sqrt(1 - (r2 ?? 0)));

  const tryOut = (split: Split): Tried => {
    const trials = simulation.auctions(split.asked, { ...options, budget: split.auctionBudget });
    const variances = trials.map(({ answered }) => yardstick.varianceAfter(answered));
    return { ...split, trials, variance: mean(variances) };
  };
  const chosen = totals
    .filter((total) => shortlists?.canSplit(total) ?? true)
    .map((total, done) => {
      progress?.('Forecasting', done / totals.length);
      const best = shortlists
        ? mostPrecise(shortlists.lengthsFor(total), (length) =>
            tryOut(shortlists.split(total, length)),
          )
        : tryOut({ asked: range(panel.pool.count), auctionBudget: total });
      return { total, ...best };
    });

  const budgets = chosen.map(({ total, asked, auctionBudget, trials, variance }) => ({
    budget: total,
    asked: asked.length,
    auctionBudget,
    ...purchasesIn(trials),
    ...waysWithoutBids(study, goingRate, intervals, total, variance),
    ...intervals.precisionOf(trials.map(({ answered }) => sampleOf(study, answered))),
  }));
  const unit = options.sigma === undefined ? 'standard deviation' : 'outcome';
  const planned = chosen.findIndex(({ total }) => total === options.budget);
  const better = isListBetter(budgets[planned]) ? 'chosen-list' : 'auction';
  const best = askCost === undefined ? null : better;
  return {
    forecast: { typicalBid: typicalBid ?? null, bidRate, answerRate, r2, unit, best, budgets },
    split: chosen[planned],
  };
}

/** What a going rate buys with this `total`. `toMatch` is the variance that an auction leaves with it. */
function waysWithoutBids(
  study: Study,
  goingRate: GoingRate,
  intervals: Intervals,
  total: number,
  toMatch: number,
): Pick<Outlook, 'goingRate' | 'chosenList'> {
  const offer = { rate: goingRate.rate, people: goingRate.peopleFor(total) };
  const equal = goingRate.budgetsFor(toMatch);
  const { atRandom, downTheList } = goingRate.answersFor(total, intervals.drawsFor(offer.people));
  const samplesOf = (draws: number[][]) => draws.map((answered) => sampleOf(study, answered));
  // Someone who takes a random sample fits it without the weights of --robust.
  const unweighted = samplesOf(atRandom).map(({ vectors }) => withoutWeights(vectors));
  return {
    goingRate: { ...offer, equalBudget: equal.atRandom, effects: intervals.effectsOf(unweighted) },
    chosenList: {
      ...offer,
      equalBudget: equal.downTheList,
      places: goingRate.placesFor(total),
      count: goingRate.listLengthFor(total),
      ...intervals.precisionOf(samplesOf(downTheList)),
    },
  };
}

/** A split of one total, with its imagined auctions and the mean variance that they leave. */
interface Tried extends Split {
  readonly trials: readonly Trial[];
  readonly variance: number;
}

/**
 * Longer lists help up to a point and then hurt. So the search starts from a middling list, and moves
 * to longer ones for as long as that helps, or else to shorter ones.
 */
function mostPrecise(lengths: readonly number[], tryOut: (length: number) => Tried): Tried {
  const start = Math.min(FIRST_TRY, lengths.length - 1);
  const first = tryOut(lengths[start]);
  const walk = (others: readonly number[]) => {
    let best = first;
    for (const length of others) {
      const tried = tryOut(length);
      if (tried.variance >= best.variance) break;
      best = tried;
    }
    return best;
  };
  const longer = walk(lengths.slice(start + 1));
  return longer === first ? walk(lengths.slice(0, start).reverse()) : longer;
}

/** The budgets to forecast for. Half the budget is left out if it could not pay one person. */
function totalsFor(options: AuctionOptions, shares = BUDGET_SHARES): number[] {
  const tariff = new Tariff(options);
  const totals = shares.map((share) => share * options.budget);
  return totals.filter((total) => total >= options.budget || tariff.couldPayOne(total));
}

/**
 * A plan's default of --r2 0.5 is a fair prior for choosing people, but a rash promise about noise:
 * the features explain far less of most real outcomes. So they are taken to explain nothing, unless
 * the user has given a prior.
 */
function assumedR2({ vectors, weights, model }: Study, given: Settings): number | null {
  if (given.sigma !== undefined) return null;
  if (given.mu === undefined) return given.r2 ?? 0;
  // Signal over noise is μ times the total variance of the features.
  const { variances } = summarizeColumns(withoutWeights(vectors, weights).vectors);
  const signal = model.mu * sum(variances);
  return signal / (1 + signal);
}

function purchasesIn(
  trials: readonly Trial[],
): Pick<Outlook, 'people' | 'answers' | 'payments' | 'spent'> {
  const paid = trials.map(({ payments }) => payments).filter(({ length }) => length > 0);
  const quantile = (share: number) =>
    meanOf(paid, (payments) => payments[Math.floor(share * (payments.length - 1))], 6);
  const count = (countIn: (trial: Trial) => number) => Math.round(meanOf(trials, countIn, 12));
  return {
    people: count(({ payments }) => payments.length),
    answers: count(({ answered }) => answered.length),
    payments:
      paid.length > 0 ? { least: quantile(0), median: quantile(0.5), most: quantile(1) } : null,
    spent: meanOf(trials, ({ spent }) => spent, 12),
  };
}

/** The rows that a fit would have: those of the people who answered, and those of --have. */
function sampleOf({ vectors, weights, measured }: Study, answered: readonly number[]): Rows {
  const earlier = measured?.rows.map((_, k) => vectorAt(measured.vectors, k)) ?? [];
  return withoutWeights(
    stack([...answered.map((person) => vectorAt(vectors, person)), ...earlier]),
    weights &&
      Float64Array.from([
        ...answered.map((person) => weights[person]),
        ...(measured?.weights ?? []),
      ]),
  );
}
