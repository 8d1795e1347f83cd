import { sortedByKey } from '../../math/heap.js';
import { comparable, Information } from '../../math/information.js';
import { log, pow } from '../../math/portable.js';
import type { Criterion, Gauge } from '../../optimize/criterion.js';
import { criterionOf } from '../../optimize/target-variance.js';
import type { Room } from './room.js';

// These constants decide who wins, so they are part of the rule's revision. They affect neither
// truthfulness nor the guarantee. docs/clock-rules.md gives the reason for each.

/** The share by which the rate falls in a round. */
const STEP = { first: 0.02, least: 0.002, most: 0.1, perLogExcess: 0.03 };
/** A round that loses this share of the room halves the step; a quieter one raises it by half. */
const BUSY_ROUND = 0.02;
/** Worth is recomputed when this share of the room has left: far from the budget, and near it. */
const REFRESH_AFTER = { far: 0.3, near: 0.03 };
/** Total price over budget beyond which the end is far; also the fall that forces a refresh. */
const FAR = 4;
/** Offers go to the least worthy first, except in a room this large, where row order is faster. */
const LARGE_ROOM = 20_000;
/** The exponent runs from `least`, for equal bids, towards 1; it is halfway at `midSpread`. */
const EXPONENT = { least: 0.25, midSpread: 0.2 };
/** Until people leave, the spread of log bids is taken from this many imagined refusals. */
const PRIOR_SPREAD = { count: 5, spread: 0.5 };
/** Whoever holds this much of some direction's information is appraised afresh for each offer. */
const INFLUENTIAL = 0.25;
/** A leaver whose leverage has outgrown the room's by this factor shows a group leaving together. */
const DRAINING = 1.2;
/** A lower offer than this share of the budget becomes 0, so that the descent always ends. */
const NEGLIGIBLE = 1e-15;
/** An offer waits at the minimum payment until the list price is this many times lower. */
const GRACE = 1.5;
/**
 * With targets, worth varies far more from person to person, and prices follow it by a smaller
 * `power`. The model's own variance is least near 0.7, but real errors are least near this, as the
 * model is less true of extreme rows. A little `leverage` is added so that no price starts at 0.
 */
const FOR_TARGETS = { power: 0.45, leverage: 0.01 };

/** The asking side of the descent: a bidder's price is rate × worth^exponent, and the rate falls. */
export class PriceList {
  private rate = Infinity;
  private step = STEP.first;
  private exponent = 1;
  private sizeAtLastRound: number;
  private readonly refusals = { count: 0, mean: 0, sumOfSquares: 0 };

  /** The information that the budget would buy: everyone still in, each counted `share` times. */
  private expected: Information;
  private gauge: Gauge;
  private readonly criterion: Criterion;
  private share = 1;
  private order: readonly number[] = [];
  private refreshAt = { size: Infinity, total: Infinity };
  private sizeAtRefresh = 0;
  private isDraining = false;

  // By bidder, as of their last appraisal: worth^exponent, their leverage, and the room's size.
  private readonly weights: Float64Array;
  private readonly leverages: Float64Array;
  private readonly appraisedAt: Int32Array;

  constructor(private readonly room: Room) {
    const { pool } = room.market;
    this.expected = new Information(pool);
    this.criterion = criterionOf(pool);
    this.gauge = this.criterion.gauge(this.expected);
    this.weights = new Float64Array(pool.count);
    this.leverages = new Float64Array(pool.count);
    this.appraisedAt = new Int32Array(pool.count);
    this.sizeAtLastRound = room.size;
  }

  /** Whether so many have left that the round should end here. */
  get isStale(): boolean {
    return this.room.size <= this.refreshAt.size;
  }

  /** Lowers the rate, and returns the bidders in the order of their offers. */
  startRound(total: number, held: number): readonly number[] {
    const { size, market } = this.room;
    if (this.isStale || total < this.refreshAt.total) this.refresh(total);
    const wasBusy = 1 - size / this.sizeAtLastRound >= BUSY_ROUND;
    // Steps get finer as the prices that may fall approach the money that is left for them.
    const overrun = held < market.budget ? (total - held) / (market.budget - held) : Infinity;
    const most = Math.min(STEP.most, STEP.perLogExcess * log(Math.max(1, overrun)));
    this.step = Math.max(STEP.least, Math.min(most, this.step * (wasBusy ? 0.5 : 1.5)));
    this.rate *= 1 - this.step;
    this.sizeAtLastRound = size;
    return this.order;
  }

  priceFor(bidder: number): number {
    const mayHaveRisen = this.isDraining || this.share * this.leverages[bidder] > INFLUENTIAL;
    if (mayHaveRisen && this.appraisedAt[bidder] > this.room.size) this.reappraise(bidder);
    const { budget, wholeUnits, floor } = this.room;
    const price = this.rate * this.weights[bidder];
    if (price < floor && price * GRACE >= floor) return floor;
    if (wholeUnits) return Math.floor(price);
    return price < budget * NEGLIGIBLE ? 0 : price;
  }

  recordExit(bidder: number): void {
    const { refusals, room, expected, share } = this;
    // Everyone refuses less than the minimum payment, so that says nothing about the bids.
    if (room.prices[bidder] > room.floor) {
      const logPrice = log(room.prices[bidder]);
      const deviation = logPrice - refusals.mean;
      refusals.mean += deviation / ++refusals.count;
      refusals.sumOfSquares += deviation * (logPrice - refusals.mean);
    }
    // Their substitutes are now worth more. A sole holder has none, and would downdate badly.
    const isSoleHolder =
      share * room.market.pool.priorLeverages[bidder] > 0.99 &&
      share * expected.leverage(bidder) >= 0.999;
    const leverage = isSoleHolder ? expected.leverage(bidder) : expected.add(bidder, -share);
    const evenGrowth = this.sizeAtRefresh / room.size;
    if (leverage > DRAINING * evenGrowth * this.leverages[bidder]) this.isDraining = true;
  }

  private refresh(total: number): void {
    const { room, weights } = this;
    const { pool, budget, floor } = room.market;
    const { bidders, prices, size } = room;
    this.sizeAtRefresh = size;
    this.isDraining = false;
    this.exponent = this.exponentForSpread() * (pool.targets ? FOR_TARGETS.power : 1);
    this.share = Math.min(1, budget / total);
    this.expected = Information.of(pool, bidders, () => this.share);
    this.gauge = this.criterion.gauge(this.expected);
    const leverages = this.expected.leverages(bidders);
    this.gauge.relevances(bidders, leverages).forEach((relevance, k) => {
      this.appraise(bidders[k], leverages[k], relevance);
    });

    // Start again from the highest rate at which no price changes.
    const listed = (row: number) => (prices[row] === floor ? prices[row] / GRACE : prices[row]);
    this.rate = bidders.reduce((rate, row) => Math.max(rate, listed(row) / weights[row]), 0);
    this.order =
      size > LARGE_ROOM ? bidders : sortedByKey(bidders, (row) => weights[row]).reverse();
    const exits = size * (total > FAR * budget ? REFRESH_AFTER.far : REFRESH_AFTER.near);
    this.refreshAt = { size: size - Math.max(1, Math.floor(exits)), total: total / FAR };
  }

  private reappraise(bidder: number): void {
    const leverage = this.expected.leverage(bidder);
    this.appraise(bidder, leverage, this.gauge.relevance(bidder, leverage));
  }

  /** Worth is their gain over the expected information, once their own share is taken out of it. */
  private appraise(bidder: number, leverage: number, relevance: number): void {
    const { priorLeverages, targets, dimension } = this.expected.pool;
    const without = Math.min(
      priorLeverages[bidder],
      leverage / Math.max(0, 1 - this.share * leverage),
    );
    const growth = without / leverage;
    const leverageShare = targets ? FOR_TARGETS.leverage / dimension : 0;
    const relevant = relevance * growth * growth + leverageShare * without;
    const worth = comparable(this.criterion.gain(without, relevant));
    this.weights[bidder] = (this.room.market.pow ?? pow)(worth, this.exponent);
    this.leverages[bidder] = leverage;
    this.appraisedAt[bidder] = this.room.size;
  }

  /** When bids are alike, paying more for more worth is wasted, so prices are kept alike too. */
  private exponentForSpread(): number {
    const { count, sumOfSquares } = this.refusals;
    const variance =
      (sumOfSquares + PRIOR_SPREAD.count * PRIOR_SPREAD.spread ** 2) / (count + PRIOR_SPREAD.count);
    const reach = variance / (variance + EXPONENT.midSpread ** 2);
    return EXPONENT.least + (1 - EXPONENT.least) * reach;
  }
}
