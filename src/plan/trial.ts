// One imagined study: who would bid, what they would ask, who would win, and who would answer.

import { allocate, openMarket } from '../market/auction.js';
import type { Bidders } from '../market/purchase.js';
import { createPool, gather, range, sum } from '../math/pool.js';
import { cos, exp, log } from '../math/portable.js';
import { seededRandom } from '../math/random.js';
import type { AuctionOptions } from '../settings/rules.js';

/** Invented bids are log-normal: two in three lie within a factor of 1.8 of the typical one. */
const LOG_SPREAD = 0.6;

/**
 * Small auctions vary most from draw to draw, and are quick. So draws are made until they hold this
 * many bidders in all, up to the `most` draws.
 */
const DRAWS = { bidders: 20_000, biddersIfWide: 8000, most: 8 };
/** With more features than this, an auction takes several times as long for each person. */
const WIDE = 64;

/** What the researcher expects of people. */
export interface Expectations {
  /** The median of invented bids. Without it, the panel's own estimates serve as the bids. */
  readonly typicalBid?: number;
  /** The share of those who are asked who name a price. */
  readonly bidRate?: number;
  /** The share of those who are bought who go on to answer. */
  readonly answerRate?: number;
}

/** One random draw of how people behave. Each list has an entry for everyone in the panel. */
export interface Turnout {
  readonly prices: Float64Array;
  readonly wouldBid: readonly boolean[];
  readonly wouldAnswer: readonly boolean[];
}

/** How one imagined auction ends. */
export interface Trial {
  /** Lowest first. */
  readonly payments: readonly number[];
  /** Payments and fees. */
  readonly spent: number;
  /** The winners who answer, by their place in the panel. */
  readonly answered: readonly number[];
}

/** A panel whose behaviour is drawn at random, with the same draws for every budget and shortlist. */
export class Simulation {
  private readonly drawn: Turnout[] = [];

  constructor(
    readonly panel: Bidders,
    readonly expected: Expectations,
  ) {}

  /** As many draws as an auction among so many people needs. One will do if nothing is random. */
  turnoutsFor(asked: number): Turnout[] {
    const { typicalBid, bidRate = 1, answerRate = 1 } = this.expected;
    const isRandom = typicalBid !== undefined || bidRate < 1 || answerRate < 1;
    const wanted = this.panel.pool.dimension > WIDE ? DRAWS.biddersIfWide : DRAWS.bidders;
    const draws = isRandom ? Math.min(DRAWS.most, Math.ceil(wanted / (bidRate * asked))) : 1;
    return range(draws).map((draw) => this.turnout(draw));
  }

  /** The auction among the people who are `asked`, once for each draw. */
  auctions(asked: readonly number[], options: AuctionOptions): Trial[] {
    const inPanelOrder = asked.toSorted((a, b) => a - b);
    return this.turnoutsFor(asked.length).map((turnout) => {
      const bidding = inPanelOrder.filter((person) => turnout.wouldBid[person]);
      return this.auction(bidding, turnout, options);
    });
  }

  private auction(bidding: readonly number[], turnout: Turnout, options: AuctionOptions): Trial {
    const whole = this.panel.pool;
    const pool =
      bidding.length === whole.count
        ? whole
        : { ...createPool(gather(whole, bidding), whole.mu), targets: whole.targets };
    const bids = Float64Array.from(bidding, (person) => turnout.prices[person]);
    const market = openMarket({ ...this.panel, pool, bids }, options);
    const allocation = allocate(market, options);
    const payments = allocation
      .payments(allocation.winners)
      .map((amount) => market.tariff.toMoney(amount))
      .sort((a, b) => a - b);
    const winners = allocation.winners.map((winner) => bidding[winner]);
    return {
      payments,
      spent: sum(payments) + market.tariff.feesOn(payments),
      answered: winners.filter((person) => turnout.wouldAnswer[person]),
    };
  }

  private turnout(draw: number): Turnout {
    return (this.drawn[draw] ??= drawTurnout(this.panel, this.expected, seededRandom(draw + 1)));
  }
}

function drawTurnout(panel: Bidders, expected: Expectations, uniform: () => number): Turnout {
  const { typicalBid, bidRate = 1, answerRate = 1 } = expected;
  const everyone = range(panel.pool.count);
  const normal = () => Math.sqrt(-2 * log(1 - uniform())) * cos(2 * Math.PI * uniform());
  return {
    prices:
      typicalBid === undefined
        ? panel.bids
        : panel.bids.map(() => typicalBid * exp(LOG_SPREAD * normal())),
    wouldBid: everyone.map(() => uniform() < bidRate),
    wouldAnswer: everyone.map(() => uniform() < answerRate),
  };
}
