// The bounds and each payment follow from the market alone, so any thread may compute them.
// What another thread fails to do is done on this one, to the same bits.

import { on } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Progress } from '../errors.js';
import type { Allocation, Market } from '../mechanisms/mechanism.js';
import type { ProvenBounds } from '../optimize/bounds.js';
import type { AuctionOptions } from '../settings/rules.js';
import { allocate, concludeAuction, openMarket, proveBounds } from './auction.js';
import type { Bidders, Purchase } from './purchase.js';

/** A thread must start up and repeat the selection, so it needs about this much work to pay. */
const MICROSECONDS_PER_THREAD = 3e5;
/** An auction or a bound takes longer than starting a thread once rows × features² is this large. */
const LARGE_POOL = 2e8;
const MOST_THREADS = 8;

export interface ThreadOptions {
  readonly threads?: number;
}

export type Job =
  | { task: 'bounds' }
  // Whether a bidder wins at this cost, in the market's units.
  | { task: 'probe'; options: AuctionOptions; bidder: number; cost: number }
  | PaymentJob;

interface PaymentJob {
  readonly task: 'payments';
  readonly options: AuctionOptions;
  readonly winners: readonly number[];
  /** Shared by all the threads: how many winners they have claimed, and the payments. */
  readonly claimed: Int32Array;
  readonly payments: Float64Array;
}

/** Another thread, which holds the market and does one job at a time. */
interface HelperThread {
  /** What `answer` gives for this job. If the thread dies, the job is done on this one. */
  ask<Answer>(job: Job): Promise<Answer>;
  /** Ends the thread, and abandons any job that it has not finished. */
  dismiss(): void;
}

/** As `auction`, with the work shared among threads where that is faster. */
export async function threadedAuction(
  bidders: Bidders,
  options: AuctionOptions & ThreadOptions,
  progress?: Progress,
): Promise<Purchase> {
  const market = openMarket(bidders, options, progress);
  const prover = helperFor(market, options);
  try {
    const bounds = prover?.ask<ProvenBounds>({ task: 'bounds' });
    const allocation = allocate(market, options);
    const [proven, payments] = await Promise.all([
      bounds,
      paymentsOf(market, options, allocation, allocation.winners, prover),
    ]);
    return concludeAuction(bidders, options, market, allocation, payments, proven);
  } finally {
    prover?.dismiss();
  }
}

export async function paymentsOf(
  market: Market,
  options: AuctionOptions & ThreadOptions,
  allocation: Allocation,
  winners: readonly number[],
  firstHelper?: HelperThread,
): Promise<number[]> {
  // Only the greedy branch needs a replay for each winner; elsewhere payments are already known.
  const wanted =
    allocation.branch === 'greedy' ? (options.threads ?? usefulThreads(market, allocation)) : 1;
  const threads = Math.min(wanted, winners.length);
  if (threads <= 1) return allocation.payments(winners);

  const claimed = new Int32Array(new SharedArrayBuffer(4));
  const payments = new Float64Array(new SharedArrayBuffer(8 * winners.length)).fill(NaN);
  const job: PaymentJob = { task: 'payments', options, winners, claimed, payments };
  const hired = Array.from({ length: threads - (firstHelper ? 2 : 1) }, () => hire(market));
  try {
    const shares = [firstHelper, ...hired].flatMap((helper) => helper?.ask<number>(job) ?? []);
    if (claimPayments(allocation, job) < winners.length) await Promise.all(shares);
    // A thread may have died between claiming a winner and writing the payment.
    return winners.map((winner, k) =>
      Number.isNaN(payments[k]) ? allocation.payments([winner])[0] : payments[k],
    );
  } finally {
    for (const helper of hired) helper?.dismiss();
  }
}

/** Takes the next winner that no thread has, until none is left. Returns how many it took. */
function claimPayments(allocation: Allocation, job: PaymentJob): number {
  for (let count = 0; ; count++) {
    const place = Atomics.add(job.claimed, 0, 1);
    if (place >= job.winners.length) return count;
    job.payments.set(allocation.payments([job.winners[place]]), place);
  }
}

/** One more thread, if the pool is large enough to repay starting it. */
export function helperFor(
  market: Market,
  { threads }: ThreadOptions = {},
): HelperThread | undefined {
  const { count, dimension } = market.pool;
  const useful = count * dimension ** 2 < LARGE_POOL ? 1 : availableParallelism();
  // A function cannot be sent to another thread.
  return (threads ?? useful) > 1 && !market.pow ? hire(market) : undefined;
}

/** Starts a thread that runs worker.ts on this market. Returns nothing where none may start. */
function hire(market: Market): HelperThread | undefined {
  const { pool, bids, budget, wholeUnits, floor, ceiling } = market;
  const workerData: Market = { pool, bids, budget, wholeUnits, floor, ceiling };
  let worker: Worker;
  try {
    worker = new Worker(new URL('worker.js', import.meta.url), { workerData });
  } catch {
    // As under a limit on processes, or Node's permission model.
    return undefined;
  }
  const answers = on(worker, 'message', { close: ['exit'] }) as AsyncIterator<unknown[], undefined>;
  let isDismissed = false;
  return {
    async ask<Answer>(job: Job) {
      worker.postMessage(job);
      const reply = await answers.next().catch(() => undefined);
      return (reply?.value?.[0] ?? (isDismissed ? undefined : answer(market, job))) as Answer;
    },
    dismiss() {
      isDismissed = true;
      void worker.terminate();
    },
  };
}

/** Does a job. Gives the bounds, the number of payments worked out, or whether the bidder wins. */
export function answer(market: Market, job: Job): ProvenBounds | number | boolean {
  if (job.task === 'bounds') return proveBounds(market);
  if (job.task === 'payments') return claimPayments(allocate(market, job.options), job);
  const bids = market.bids.with(job.bidder, job.cost);
  return allocate({ ...market, bids }, job.options).winners.includes(job.bidder);
}

function usefulThreads({ pool }: Market, { winners }: Allocation): number {
  // A rough fit to the benchmark: k²/2 replayed steps, each dearer with the square of the width.
  const microseconds = (winners.length ** 2 / 2) * (6 + pool.dimension ** 2 / 1500);
  const repaid = Math.floor(microseconds / MICROSECONDS_PER_THREAD);
  return Math.min(repaid, availableParallelism(), MOST_THREADS);
}
