import { InputError, type Progress } from '../errors.js';
import { toUnits } from '../math/decimal.js';
import { log10 } from '../math/portable.js';
import { aimed, boundBySearch, boundsOf } from '../optimize/bounds.js';
import { searchForBest } from '../optimize/branch-and-bound.js';
import { findDesign, repeatsLeft } from '../optimize/local-search.js';
import type { Problem } from '../optimize/problem.js';
import { checkEach } from '../settings/declarations.js';
import {
  checkMoney,
  type PaymentOptions,
  paymentOptionsOf,
  type PriorOptions,
} from '../settings/rules.js';
import { openMarket, type PricedMarket, problemOf } from './auction.js';
import { type Bidders, type Purchase, settle } from './purchase.js';

export const DEFAULT_TIME_LIMIT = 60;

/** An exact search holds every possible repeat as a row of its own. */
const MOST_COPIES = 1e6;

export interface DesignOptions extends PriorOptions, PaymentOptions {
  /** Give this or `count`. */
  readonly budget?: number;
  /** Pick this many rows, whatever they cost. */
  readonly count?: number;
  /** A row may be bought up to this many times, and is listed once for each. Default: 1. */
  readonly repeats?: number;
  /** Search until the best set is proven, or `timeLimit` is reached. */
  readonly exact?: boolean;
  /** In seconds. Default: 60. */
  readonly timeLimit?: number;
}

/** Checks the options, and returns the budget. With `count` that is the count, and rows cost 1. */
export function designBudget(options: DesignOptions): number {
  const { budget, count, exact, timeLimit, repeats } = options;
  checkEach({ count, timeLimit, repeats });
  if (timeLimit !== undefined && !exact) {
    throw new InputError(
      'a time limit applies only to an exact design. Add the option exact, or leave out the time limit.',
    );
  }
  if (budget !== undefined && count === undefined) {
    checkMoney({ ...options, budget });
    return budget;
  }
  const isUnpaid = Object.values(paymentOptionsOf(options)).every((value) => value === undefined);
  if (count !== undefined && budget === undefined && isUnpaid) return count;
  throw new InputError(
    'give either a budget or a count of rows to pick, but not both. ' +
      'Decimals, limits on payments and fees go only with a budget.',
  );
}

/** The best set that we can find when costs are known and simply paid. It is not truthful. */
export function design(bidders: Bidders, options: DesignOptions, progress?: Progress): Purchase {
  const budget = designBudget(options);
  const { pool } = bidders;
  const { count, mu, targets } = pool;
  const { repeats = 1 } = options;
  if (options.count !== undefined && options.count > count * repeats) {
    throw new InputError(
      `cannot pick ${options.count} rows out of ${count}. Lower the count, or allow more repeats.`,
    );
  }
  if (options.exact && repeats > 1 && count * repeats > MOST_COPIES) {
    throw new InputError(
      `${count} rows with ${repeats} repeats are too many for an exact design. Allow fewer repeats.`,
    );
  }
  const market = openMarket(bidders, { ...options, budget });
  const problem = inExactUnits(market, repeats);

  progress?.('Designing', 0);
  let winners = findDesign(problem);
  let bounds = boundsOf({ ...problemOf(market), repeats });
  let optimal: boolean | undefined;
  if (options.exact) {
    const isOutOfTime = countdown(options.timeLimit ?? DEFAULT_TIME_LIMIT, progress);
    const search = searchForBest(problem, winners, isOutOfTime);
    winners = [...search.best];
    optimal = search.complete;
    if (targets && bounds.variance) {
      const variance = boundBySearch(pool, targets, search.upperBound);
      if (variance.value > bounds.variance.value) bounds = { ...bounds, variance };
    } else if (search.upperBound < bounds.value.value) {
      const value = { value: search.upperBound, method: 'search', weights: new Map() } as const;
      bounds = { ...bounds, value };
    }
  }

  // Rows of zeros add nothing and are never chosen, but a count may leave no others.
  repeatsLeft(problem, winners).forEach((left, row) => {
    for (; left > 0 && winners.length < (options.count ?? 0); left--) winners.push(row);
  });
  winners.sort((a, b) => a - b);

  const { tariff } = market;
  const payments = winners.map((winner) => tariff.leastFor(bidders.bids[winner]));
  return {
    mechanism: 'design',
    revision: 1,
    budget,
    mu,
    ...(optimal !== undefined && { optimal }),
    ...settle(bidders, { winners, payments, tariff }, null, bounds, options.sigma),
  };
}

/** Counts money in whole units of about 10⁻¹⁴ of the budget, so 0.1 + 0.2 fits in 0.3. */
export function inExactUnits(market: PricedMarket, repeats?: number): Problem {
  const problem = aimed({ ...problemOf(market), repeats });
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
