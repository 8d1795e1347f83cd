import { safeTotal } from '../../math/decimal.js';
import { valueOf } from '../../math/information.js';
import { log } from '../../math/portable.js';
import type { Allocation, Market } from '../mechanism.js';
import { Guard } from './guard.js';
import { PriceList } from './price-list.js';
import { prune } from './pruning.js';
import { type Room, runClock } from './room.js';

export function clock(market: Market, guarantee: number): Allocation {
  const openingPrice = Math.min(market.budget, market.ceiling ?? Infinity);
  return runClock(market, (room) => guardedClock(room, guarantee), openingPrice);
}

/** docs/clock-rules.md proves that each way out is within a factor `guarantee` of the best. */
function guardedClock(room: Room, guarantee: number): readonly number[] {
  const { pool } = room.market;
  const enough = valueOf(pool, room.bidders) / guarantee;

  // Lower the prices, for as long as some reserve outweighs everyone who has left.
  if (descend(room, Guard.rising(room, enough, guarantee))) return room.bidders;

  // No such reserve was found. Let Iterative Pruning secure one, and go on with it as the bar.
  const reserve = prune(room.reopen(), enough);
  descend(room, new Guard(room, reserve, Math.min(enough, valueOf(pool, reserve))));
  return room.bidders;
}

/**
 * Lowers prices, round by round, until everyone still in can be paid. Returns false if it had to
 * stop short because the guard could not cover an offer.
 */
function descend(room: Room, guard: Guard): boolean {
  const { budget, wholeUnits, floor = 0, ceiling = Infinity, progress } = room.market;
  const hasLimits = floor > 0 || ceiling < budget;
  const priceList = new PriceList(room);
  const openingTotal = room.total;

  // The sum of the prices that the guard would not let fall in the last round.
  for (let held: number | undefined = 0; ;) {
    const { total } = room;
    if (total <= budget && room.canAfford(room.bidders)) return true;
    progress?.('Lowering prices', 1 - log(total / budget) / log(openingTotal / budget));

    // A round ends early once prices have fallen by all but `slack` of `excess`.
    const excess = total - (wholeUnits ? budget : safeTotal(budget, 2 * room.size));
    // Prices at a limit often add up to the budget exactly. One more cut could lose a winner.
    const slack = hasLimits ? budget - safeTotal(budget, 4 * room.size) : 0;
    const order = priceList.startRound(total, held);
    guard.startRound();
    held = offerInTurn(order, room, priceList, guard, excess, slack);
    if (held === undefined) return false;
  }
}

/**
 * One round of offers. Returns the sum of the prices that the guard would not let fall, or nothing if
 * it could not cover an offer.
 */
function offerInTurn(
  order: readonly number[],
  room: Room,
  priceList: PriceList,
  guard: Guard,
  excess: number,
  slack: number,
): number | undefined {
  let held = 0;
  for (let turn = 0; turn < order.length; turn++) {
    const bidder = order[turn];
    if (!room.has(bidder)) continue;
    const price = room.prices[bidder];
    const offer = Math.max(priceList.priceFor(bidder), price - excess);
    if (offer >= price) continue;

    const verdict = guard.review(bidder, offer);
    if (verdict === 'uncovered') return undefined;
    if (verdict === 'needed') {
      held += price;
      continue;
    }

    const stays = room.offer(bidder, offer);
    if (!stays) {
      guard.recordExit(bidder);
      priceList.recordExit(bidder);
    }
    excess -= stays ? price - offer : price;
    if (excess <= slack || priceList.isStale) break;
  }
  return held;
}
