import { safeTotal } from '../../math/decimal.js';
import { log } from '../../math/portable.js';
import type { Guard } from './guard.js';
import { PriceList } from './price-list.js';
import type { Room } from './room.js';

/**
 * Lowers prices, round by round, until everyone still in can be paid. Returns false if it had to
 * stop short because the guard could not cover an offer.
 */
export function descend(room: Room, guard: Guard): boolean {
  const { budget, wholeUnits, floor = 0, ceiling = Infinity, progress } = room.market;
  const hasLimits = floor > 0 || ceiling < budget;
  const { prices } = room;
  const priceList = new PriceList(room);
  const openingTotal = room.total;

  // The prices that the guard would not let fall in the last round.
  for (let held = 0; ;) {
    const { total } = room;
    if (total <= budget && room.canAfford(room.bidders)) return true;
    progress?.('Lowering prices', 1 - log(total / budget) / log(openingTotal / budget));

    let excess = total - (wholeUnits ? budget : safeTotal(budget, 2 * room.size));
    // Prices at a limit often add up to the budget exactly. One more cut could lose a winner.
    const slack = hasLimits ? budget - safeTotal(budget, 4 * room.size) : 0;
    guard.startRound();
    const order = priceList.startRound(total, held);
    held = 0;
    for (let turn = 0; turn < order.length; turn++) {
      const bidder = order[turn];
      if (!room.has(bidder)) continue;
      const price = prices[bidder];
      const offer = Math.max(priceList.priceFor(bidder), price - excess);
      if (offer >= price) continue;

      const verdict = guard.review(bidder, offer);
      if (verdict === 'uncovered') return false;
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
  }
}
