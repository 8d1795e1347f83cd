import { bestSingle, singleValues, valueOf } from '../../math/information.js';
import { fillGreedily } from '../../optimize/lazy-greedy.js';
import { PRUNING_RATIO } from '../names.js';
import type { Room } from './room.js';

/** A new reserve is filled this far above the bar, so that it outlasts many exits. */
const HEADROOM = 3;
/** In a large room a reserve is first sought among about this many, which nearly always does. */
const FIRST_LOOK = 2000;

/** `needed`: leave this bidder's price alone. `uncovered`: no reserve can justify this offer. */
type Verdict = 'safe' | 'needed' | 'uncovered';

/**
 * Keeps a reserve alive: bidders still in, affordable at their present prices, and worth at least
 * the bar. An offer is safe only if a reserve would survive its refusal.
 */
export class Guard {
  private members: Set<number>;
  /** At most the members' value. Each exit takes off the most that it can have cost. */
  private worth: number;
  private searchFailed = false;
  private readonly singleValues: Float64Array;

  constructor(
    private readonly room: Room,
    reserve: readonly number[],
    private bar: number,
    /** The bar never rises above this. */
    private readonly enough = bar,
    /** How many times the bar those who left may be worth. */
    private readonly allowance = Infinity,
  ) {
    const { pool } = room.market;
    this.singleValues = singleValues(pool);
    this.members = new Set(reserve);
    this.worth = Math.max(bar, valueOf(pool, reserve));
  }

  /**
   * Starts from the best single bidder. Those who left could be worth at most B times their best
   * value per refused price, so the bar rises with that figure until it is `enough`.
   */
  static rising(room: Room, enough: number, guarantee: number): Guard {
    const { pool } = room.market;
    const star = bestSingle(pool, room.bidders);
    const allowance = guarantee / PRUNING_RATIO - 1;
    return new Guard(room, [star], singleValues(pool)[star], enough, allowance);
  }

  startRound(): void {
    this.searchFailed = false;
  }

  review(bidder: number, offer: number): Verdict {
    const bar = this.barIfRefused(bidder, offer);
    if (this.worth - this.singleValues[bidder] >= bar) return 'safe';
    if (this.worth >= bar && !this.members.has(bidder)) return 'safe';
    return this.findReserveWithout(bidder, bar);
  }

  private findReserveWithout(bidder: number, bar: number): Verdict {
    const isMember = this.members.has(bidder);
    const others = [...this.members].filter((member) => member !== bidder);
    if (this.adoptIfWorth(others, bar)) return 'safe';
    // A search may read the whole room, so a round stops trying after its first failure.
    if (this.searchFailed && isMember) return 'needed';
    for (const stride of new Set([Math.ceil(this.room.size / FIRST_LOOK), 1])) {
      if (this.adoptIfWorth(this.searchWithout(bidder, bar, stride), bar)) return 'safe';
    }
    this.searchFailed = true;
    return isMember ? 'needed' : 'uncovered';
  }

  recordExit(bidder: number): void {
    this.bar = this.barIfRefused(bidder, this.room.prices[bidder]);
    if (this.members.delete(bidder)) this.worth -= this.singleValues[bidder];
  }

  private barIfRefused(bidder: number, offer: number): number {
    if (this.bar >= this.enough) return this.bar;
    const { budget, floor } = this.room;
    const valuePerPrice = this.singleValues[bidder] / Math.max(offer, floor);
    return Math.max(this.bar, Math.min(this.enough, (budget * valuePerPrice) / this.allowance));
  }

  /** Fills the budget by gain per price, from every `stride`-th bidder. */
  private searchWithout(bidder: number, bar: number, stride: number): number[] {
    const { room } = this;
    const { bidders } = room;
    const others: number[] = [];
    for (let k = 0; k < bidders.length; k += stride)
      if (bidders[k] !== bidder) others.push(bidders[k]);
    const { pool, budget } = room.market;
    const found = fillGreedily({ pool, rows: others, costs: room.prices, budget }, HEADROOM * bar);
    // The greedy's running total can differ from the exact one in its last digit.
    while (!room.canAfford(found)) found.pop();
    return found;
  }

  private adoptIfWorth(reserve: readonly number[], bar: number): boolean {
    const worth = valueOf(this.room.market.pool, reserve);
    if (worth < bar) return false;
    this.members = new Set(reserve);
    this.worth = worth;
    return true;
  }
}
