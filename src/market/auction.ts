import { fromUnits, toUnits } from '../math/decimal.js';
import { eligibleRows } from '../math/pool.js';
import { MECHANISMS } from '../mechanisms/index.js';
import type { Allocation, Market } from '../mechanisms/mechanism.js';
import type { Problem } from '../optimize/relaxation.js';
import { upperBound } from '../optimize/upper-bound.js';
import type { Progress } from '../progress.js';
import {
  type AuctionOptions,
  checkMoney,
  checkTakesTargets,
  type MoneyOptions,
  resolveMechanism,
} from '../settings/options.js';
import { type Bidders, certifyVariance, type Purchase, settle } from './purchase.js';
import { varianceBound } from './variance.js';

/** A market as the mechanisms see it. With `decimals`, its money is counted in whole units. */
export interface PricedMarket extends Market {
  /** Turns an amount back into money, rounding down to a whole unit if there are units. */
  toMoney(amount: number): number;
}

export function openMarket(
  { pool, bids }: Bidders,
  options: MoneyOptions,
  progress?: Progress,
): PricedMarket {
  checkMoney(options);
  const { budget, decimals } = options;
  const inUnits = (amount: number, round: 'up' | 'down') =>
    decimals === undefined ? amount : toUnits(amount, decimals, round);
  const floor = inUnits(options.minPayment ?? 0, 'up');
  const ceiling = inUnits(options.maxPayment ?? Infinity, 'down');
  return {
    pool,
    bids: bids
      .map((bid) => Math.max(floor, inUnits(bid, 'up')))
      .map((bid) => (bid > ceiling ? Infinity : bid)),
    budget: inUnits(budget, 'down'),
    wholeUnits: decimals !== undefined,
    floor,
    ceiling,
    progress,
    toMoney(amount) {
      const capped = Math.min(amount, ceiling);
      return decimals === undefined ? capped : fromUnits(Math.floor(capped), decimals);
    },
  };
}

export function problemOf({ pool, bids, budget }: Market): Problem {
  return { pool, costs: bids, budget, rows: eligibleRows(pool, bids, budget) };
}

export function allocate(market: Market, options: AuctionOptions): Allocation {
  const mechanism = resolveMechanism(options);
  if (market.pool.targets) checkTakesTargets(mechanism);
  return MECHANISMS[mechanism].run(market, options);
}

/** The allocation had this one bidder asked for `bid`, in the market's units. */
export function allocateWithBid(
  market: Market,
  options: AuctionOptions,
  bidder: number,
  bid: number,
): Allocation {
  const bids = market.bids.slice();
  bids[bidder] = bid;
  return allocate({ ...market, bids, progress: undefined }, options);
}

export function auction(bidders: Bidders, options: AuctionOptions, progress?: Progress): Purchase {
  const market = openMarket(bidders, options, progress);
  const allocation = allocate(market, options);
  return concludeAuction(
    bidders,
    options,
    market,
    allocation,
    allocation.payments(allocation.winners),
  );
}

/** Adds the totals and the certificate to an allocation and its payments, in the market's units. */
export function concludeAuction(
  bidders: Bidders,
  options: AuctionOptions,
  market: PricedMarket,
  { winners, branch, branchTest }: Allocation,
  amounts: readonly number[],
): Purchase {
  const { budget } = options;
  const { mu } = bidders.pool;
  const mechanism = resolveMechanism(options);
  const payments = amounts.map((amount) => market.toMoney(amount));
  market.progress?.('Proving the bound', 0);
  const ratio = MECHANISMS[mechanism].ratio(mu, options);
  return {
    mechanism,
    revision: MECHANISMS[mechanism].revision,
    budget,
    mu,
    ...(branch && { branch }),
    ...(branchTest && { branchTest }),
    ...settle(bidders, { winners, payments, budget }, ratio, upperBound(problemOf(market))),
    ...certifyVariance(bidders, winners, varianceBound(problemOf(market)), options.sigma),
  };
}
