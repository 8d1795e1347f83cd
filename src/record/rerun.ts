import { allocate, type PricedMarket } from '../market/auction.js';
import type { Allocation } from '../mechanisms/mechanism.js';
import type { AuctionOptions } from '../settings/rules.js';
import { isNear } from './difference.js';
import { otherPowFunctions } from './releases/index.js';
import type { SavedResult } from './saved.js';

/** An auction that was run again, and the market in which it ran. */
export interface Rerun {
  readonly market: PricedMarket;
  readonly allocation: Allocation;
}

/** Runs a saved auction again, with the arithmetic that it was made with. `winners` are the result's. */
export function rerun(
  result: SavedResult,
  market: PricedMarket,
  options: AuctionOptions,
  winners: readonly number[],
): Rerun {
  const isRecorded = (allocation: Allocation) =>
    allocation.winners.join() === winners.join() &&
    allocation
      .payments(winners)
      .every((amount, k) => isSamePayment(market, result.selected[k].payment, amount));

  const first = { market, allocation: allocate(market, options) };
  const others = otherPowFunctions(result);
  if (others.length === 0 || isRecorded(first.allocation)) return first;
  for (const pow of others) {
    const allocation = allocate({ ...market, pow }, options);
    if (isRecorded(allocation)) return { market: { ...market, pow }, allocation };
  }
  return first;
}

/** Whether a recorded payment is this amount, which is in the market's units. */
export function isSamePayment(market: PricedMarket, payment: number, amount: number): boolean {
  const computed = market.tariff.toMoney(amount);
  return market.wholeUnits ? payment === computed : isNear(payment, computed, 1e-14 * amount);
}
