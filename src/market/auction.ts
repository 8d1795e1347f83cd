import { InputError, type Progress } from '../errors.js';
import { eligibleRows } from '../math/pool.js';
import { MECHANISMS } from '../mechanisms/index.js';
import type { Allocation, Market } from '../mechanisms/mechanism.js';
import { draftRatio, type MechanismName, relaxationFactor } from '../mechanisms/names.js';
import { boundsOf, type ProvenBounds } from '../optimize/bounds.js';
import type { Problem } from '../optimize/problem.js';
import {
  type AuctionOptions,
  checkTakesTargets,
  type MechanismOptions,
  type MoneyOptions,
  muOf,
  resolveMechanism,
} from '../settings/rules.js';
import { type Bidders, type Purchase, settle } from './purchase.js';
import { Tariff } from './tariff.js';

/** A market as the mechanisms see it, with the tariff that turns its amounts back into money. */
export interface PricedMarket extends Market {
  readonly tariff: Tariff;
}

export function openMarket(
  { pool, bids }: Bidders,
  options: MoneyOptions,
  progress?: Progress,
): PricedMarket {
  const tariff = new Tariff(options);
  const { budget, floor, ceiling } = tariff;
  const wholeUnits = options.decimals !== undefined;
  const costs = bids.map((bid) => tariff.costOf(bid));
  return { pool, bids: costs, budget, wholeUnits, floor, ceiling, progress, tariff };
}

export function problemOf({ pool, bids, budget }: Market): Problem {
  return { pool, costs: bids, budget, rows: eligibleRows(pool, bids, budget) };
}

export function allocate(market: Market, options: AuctionOptions): Allocation {
  const mechanism = resolveMechanism(options);
  if (market.pool.targets) checkTakesTargets(mechanism);
  return MECHANISMS[mechanism].run(market, options);
}

/** The allocation had this one bidder asked for `bid`, in money. */
export function allocateWithBid(
  market: PricedMarket,
  options: AuctionOptions,
  bidder: number,
  bid: number,
): Allocation {
  const bids = market.bids.with(bidder, market.tariff.costOf(bid));
  return allocate({ ...market, bids, progress: undefined }, options);
}

export function auction(bidders: Bidders, options: AuctionOptions, progress?: Progress): Purchase {
  const market = openMarket(bidders, options, progress);
  const allocation = allocate(market, options);
  const amounts = allocation.payments(allocation.winners);
  return concludeAuction(bidders, options, market, allocation, amounts);
}

export function proveBounds(market: Market): ProvenBounds {
  market.progress?.('Proving the bound', 0);
  return boundsOf(problemOf(market));
}

/** Adds the totals and the certificate to an allocation and its payments, in the market's units. */
export function concludeAuction(
  bidders: Bidders,
  options: AuctionOptions,
  market: PricedMarket,
  allocation: Allocation,
  amounts: readonly number[],
  bounds = proveBounds(market),
): Purchase {
  const { mu } = bidders.pool;
  const mechanism = resolveMechanism(options);
  const { tariff } = market;
  const { branch, branchTest } = allocation;
  const deals = allocation.winners.map((winner, k) => ({
    winner,
    payment: tariff.paymentFor(bidders.bids[winner], amounts[k]),
  }));
  // Winners are listed by their row in the file, even where a lottery gave the bidders another
  // order. Only proportional-share, which has a branch, lists them in the order that it took them.
  if (!branch) deals.sort((a, b) => bidders.rowOf(a.winner) - bidders.rowOf(b.winner));
  const winners = deals.map(({ winner }) => winner);
  const payments = deals.map(({ payment }) => payment);
  const ratio = MECHANISMS[mechanism].ratio(mu, options);
  return {
    mechanism,
    revision: MECHANISMS[mechanism].revision,
    budget: options.budget,
    mu,
    ...(branch && { branch }),
    ...(branchTest && { branchTest }),
    ...settle(bidders, { winners, payments, tariff }, ratio, bounds, options.sigma),
  };
}

export interface Bound {
  readonly mechanism: MechanismName;
  readonly mu: number;
  /** C_μ = log(1+μ)/(2μ). */
  readonly cMu: number;
  /** The constant C of `proportional-share`; null for the others. */
  readonly threshold: number | null;
  /** The best choice is never worth more than this times the mechanism's. Null: no guarantee. */
  readonly ratio: number | null;
  /** What the authors' draft gives for `proportional-share`; null for the others. */
  readonly draftRatio: number | null;
}

/** A mechanism's worst-case ratio, which holds for every market. */
export function bound(options: MechanismOptions = {}): Bound {
  const mu = muOf(options);
  if (mu > 1e300)
    throw new InputError('mu is too large for its ratio to be a number. Use less than 1e300.');
  const mechanism = resolveMechanism(options);
  const constants = MECHANISMS[mechanism].constants(mu, options);
  return {
    mechanism,
    mu,
    cMu: relaxationFactor(mu),
    threshold: constants.threshold ?? null,
    ratio: MECHANISMS[mechanism].ratio(mu, constants),
    draftRatio: mechanism === 'proportional-share' ? draftRatio(mu) : null,
  };
}
