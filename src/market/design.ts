import { InputError } from '../errors.js';
import { toUnits } from '../math/decimal.js';
import { log10 } from '../math/portable.js';
import { searchForBest } from '../optimize/branch-and-bound.js';
import { findDesign } from '../optimize/design.js';
import type { Problem } from '../optimize/relaxation.js';
import { upperBound } from '../optimize/upper-bound.js';
import type { Progress } from '../progress.js';
import { checkEach } from '../settings/declarations.js';
import { checkMoney, type PriorOptions } from '../settings/options.js';
import { openMarket, type PricedMarket, problemOf } from './auction.js';
import {
  type Bidders,
  certifyVariance,
  type ProvenBound,
  type Purchase,
  settle,
} from './purchase.js';
import { aimed, boundBySearch, varianceBound } from './variance.js';

export const DEFAULT_TIME_LIMIT = 60;

export interface DesignOptions extends PriorOptions {
  /** Give this or `count`. */
  readonly budget?: number;
  /** Pick this many rows, whatever they cost. */
  readonly count?: number;
  /** Money comes in units of 10^−decimals, and costs are rounded up. Default: exact. */
  readonly decimals?: number;
  /** Search until the best set is proven, or `timeLimit` is reached. */
  readonly exact?: boolean;
  /** In seconds. Default: 60. */
  readonly timeLimit?: number;
}

/** Checks the options, and returns the budget. With `count` that is the count, and rows cost 1. */
export function designBudget({ budget, count, decimals, exact, timeLimit }: DesignOptions): number {
  checkEach({ count, timeLimit });
  if (timeLimit !== undefined && !exact) {
    throw new InputError('a time limit applies only to an exact design. Ask for that too.');
  }
  if (budget !== undefined && count === undefined) {
    checkMoney({ budget, decimals });
    return budget;
  }
  if (count !== undefined && budget === undefined && decimals === undefined) return count;
  throw new InputError('give either a budget (and perhaps decimals), or a count of rows to pick.');
}

/** The best set that we can find when costs are known and simply paid. It is not truthful. */
export function design(bidders: Bidders, options: DesignOptions, progress?: Progress): Purchase {
  const budget = designBudget(options);
  const { pool } = bidders;
  const { count, mu, targets } = pool;
  if (options.count !== undefined && options.count > count) {
    throw new InputError(`cannot pick ${options.count} rows out of ${count}. Lower the count.`);
  }
  const market = openMarket(bidders, { budget, decimals: options.decimals });
  const problem = inExactUnits(market);

  progress?.('Designing', 0);
  let winners: readonly number[] = findDesign(problem);
  let bound: ProvenBound = upperBound(problemOf(market));
  let leastVariance = varianceBound(problemOf(market));
  let optimal: boolean | undefined;
  if (options.exact) {
    const isOutOfTime = countdown(options.timeLimit ?? DEFAULT_TIME_LIMIT, progress);
    const search = searchForBest(problem, winners, isOutOfTime);
    winners = search.best.toSorted((a, b) => a - b);
    optimal = search.complete;
    if (targets && leastVariance) {
      const searched = boundBySearch(pool, targets, search.upperBound);
      if (searched.value > leastVariance.value) leastVariance = searched;
    } else if (search.upperBound < bound.value) {
      bound = { value: search.upperBound, method: 'search', weights: new Map() };
    }
  }

  if (options.count !== undefined) winners = toppedUp(winners, options.count);

  const payments = winners.map((winner) => market.toMoney(market.bids[winner]));
  return {
    mechanism: 'design',
    revision: 1,
    budget,
    mu,
    ...(optimal !== undefined && { optimal }),
    ...settle(bidders, { winners, payments, budget }, null, bound),
    ...certifyVariance(bidders, winners, leastVariance, options.sigma),
  };
}

/** Rows of zeros add nothing and are never chosen, but a count may leave no others. */
function toppedUp(winners: readonly number[], count: number): number[] {
  const rows = new Set(winners);
  for (let row = 0; rows.size < count; row++) rows.add(row);
  return [...rows].sort((a, b) => a - b);
}

/** Counts money in whole units of about 10⁻¹⁴ of the budget, so 0.1 + 0.2 fits in 0.3. */
export function inExactUnits(market: PricedMarket): Problem {
  const problem = aimed(problemOf(market));
  if (market.wholeUnits) return problem;
  const decimals = 14 - Math.ceil(log10(market.budget));
  const budget = toUnits(market.budget, decimals, 'down');
  const costs = market.bids.map((bid) => Math.min(budget, toUnits(bid, decimals, 'up')));
  return { ...problem, costs, budget };
}

/** Returns a function that says whether the time is up. */
export function countdown(seconds: number, progress?: Progress): () => boolean {
  const start = performance.now();
  return () => {
    const used = (performance.now() - start) / (1000 * seconds);
    progress?.('Searching', used);
    return used >= 1;
  };
}
