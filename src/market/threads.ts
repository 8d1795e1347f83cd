import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Allocation, Market } from '../mechanisms/mechanism.js';
import type { Progress } from '../progress.js';
import type { AuctionOptions } from '../settings/options.js';
import { allocate, concludeAuction, openMarket } from './auction.js';
import type { Bidders, Purchase } from './purchase.js';

/** A thread must start up and repeat the selection, so it needs about this much work to pay. */
const MICROSECONDS_PER_THREAD = 1.5e6;
const MOST_THREADS = 8;

export interface ThreadOptions {
  readonly threads?: number;
}

/** What a worker is sent. It answers with the payments of `winners`. */
export interface PaymentJob {
  readonly market: Market;
  readonly options: AuctionOptions;
  readonly winners: readonly number[];
}

/** As `auction`, with the payments shared among threads where that is faster. */
export async function threadedAuction(
  bidders: Bidders,
  options: AuctionOptions & ThreadOptions,
  progress?: Progress,
): Promise<Purchase> {
  const market = openMarket(bidders, options, progress);
  const allocation = allocate(market, options);
  const payments = await paymentsOf(market, options, allocation, allocation.winners);
  return concludeAuction(bidders, options, market, allocation, payments);
}

/** Each payment is computed from the market alone, so it does not matter which thread does it. */
export async function paymentsOf(
  market: Market,
  options: AuctionOptions & ThreadOptions,
  allocation: Allocation,
  winners: readonly number[],
): Promise<number[]> {
  // Only the greedy branch needs a replay for each winner; elsewhere payments are already known.
  const wanted =
    allocation.branch === 'greedy' ? (options.threads ?? usefulThreads(market, allocation)) : 1;
  const threads = Math.min(wanted, winners.length);
  if (threads <= 1) return allocation.payments(winners);

  const { pool, bids, budget, wholeUnits } = market;
  const data = new Float64Array(new SharedArrayBuffer(pool.data.byteLength));
  data.set(pool.data);
  const shareOf = (thread: number) => winners.filter((_, place) => place % threads === thread);
  const others = Array.from({ length: threads - 1 }, async (_, k) => {
    const workerData: PaymentJob = {
      market: { pool: { ...pool, data }, bids, budget, wholeUnits },
      options,
      winners: shareOf(k + 1),
    };
    const worker = new Worker(new URL('payment-worker.js', import.meta.url), { workerData });
    const [payments] = (await once(worker, 'message')) as [number[]];
    return payments;
  });
  const shares = [allocation.payments(shareOf(0)), ...(await Promise.all(others))];
  return winners.map((_, place) => shares[place % threads][Math.floor(place / threads)]);
}

function usefulThreads({ pool }: Market, { winners }: Allocation): number {
  // A rough fit to the benchmark: k²/2 replayed steps, each dearer with the square of the width.
  const microseconds = (winners.length ** 2 / 2) * (12 + pool.dimension ** 2 / 800);
  return Math.min(
    availableParallelism(),
    MOST_THREADS,
    Math.floor(microseconds / MICROSECONDS_PER_THREAD),
  );
}
