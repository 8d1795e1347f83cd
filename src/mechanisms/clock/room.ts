import { fitsBudget } from '../../math/decimal.js';
import { isInformative, range } from '../../math/pool.js';
import type { Allocation, Market } from '../mechanism.js';

/** Who is still in, and at what price. Prices only fall, and whoever refuses one is out for good. */
export class Room {
  readonly prices: Float64Array;
  /** How many are still in. */
  size = 0;
  /** Copied from the market, whose varying shape makes it slow to read for every offer. */
  readonly budget: number;
  readonly floor: number;
  readonly wholeUnits: boolean;
  private readonly present: Uint8Array;
  private listed: readonly number[];

  /** Opens by offering one price to everyone whose answer is worth anything. */
  constructor(
    readonly market: Omit<Market, 'bids'>,
    /** All that a clock auction may learn of a bid. */
    private readonly accepts: (bidder: number, price: number) => boolean,
    openingPrice = market.budget,
  ) {
    const { pool, budget, floor = 0, wholeUnits } = market;
    this.budget = budget;
    this.floor = floor;
    this.wholeUnits = wholeUnits;
    this.prices = new Float64Array(pool.count).fill(openingPrice);
    this.present = new Uint8Array(pool.count);
    this.listed = range(pool.count).filter(
      (row) => isInformative(pool, row) && accepts(row, openingPrice),
    );
    for (const row of this.listed) this.present[row] = 1;
    this.size = this.listed.length;
  }

  /** Those still in, in row order. */
  get bidders(): readonly number[] {
    const { listed, present, size } = this;
    if (listed.length === size) return listed;
    // Array.filter showed in the profile.
    const remaining = new Array<number>(size);
    for (let from = 0, to = 0; to < size; from++) {
      remaining[to] = listed[from];
      to += present[listed[from]];
    }
    return (this.listed = remaining);
  }

  /** The sum of their prices, in row order. */
  get total(): number {
    const { prices, present } = this;
    // Adding zeros for a few who have left is cheaper than listing the others anew in every round.
    const rows = this.listed.length > 1.25 * this.size ? this.bidders : this.listed;
    let total = 0;
    for (let k = 0; k < rows.length; k++) total += present[rows[k]] * prices[rows[k]];
    return total;
  }

  has(bidder: number): boolean {
    return this.present[bidder] === 1;
  }

  /** Offers the lower of `price` and the bidder's present price; returns whether they stay. */
  offer(bidder: number, price: number): boolean {
    if (!this.has(bidder)) return false;
    if (price >= this.prices[bidder]) return true;
    this.prices[bidder] = price;
    if (this.accepts(bidder, price)) return true;
    this.present[bidder] = 0;
    this.size--;
    return false;
  }

  /** A new auction among those still in, with its prices back at B. Its offers also bind here. */
  reopen(): Room {
    const round = this.market.wholeUnits ? Math.floor : Number;
    return new Room(this.market, (bidder, price) => this.offer(bidder, round(price)));
  }

  canAfford(bidders: readonly number[]): boolean {
    const prices = bidders.toSorted((a, b) => a - b).map((bidder) => this.prices[bidder]);
    return fitsBudget(prices, this.market.budget);
  }
}

/**
 * Runs a clock rule on sealed bids, answering each offer on the bidder's behalf. The rule returns its
 * winners, who must still be in. It is never given the bids, so nobody gains by lying to it.
 */
export function runClock(
  { bids, ...market }: Market,
  rule: (room: Room) => readonly number[],
  openingPrice?: number,
): Allocation {
  const room = new Room(market, (bidder, price) => bids[bidder] <= price, openingPrice);
  const winners = room.size === 0 ? [] : rule(room).toSorted((a, b) => a - b);
  return { winners, payments: (rows) => rows.map((row) => room.prices[row]) };
}
