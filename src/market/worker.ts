import { parentPort, workerData } from 'node:worker_threads';
import type { Market } from '../mechanisms/mechanism.js';
import { allocate, proveBounds } from './auction.js';
import { claimPayments, type Job } from './threads.js';

const market = workerData as Market;
parentPort?.on('message', (job: Job) => parentPort?.postMessage(answer(job)));

function answer(job: Job) {
  switch (job.task) {
    case 'bounds':
      return proveBounds(market);
    case 'payments':
      return claimPayments(allocate(market, job.options), job);
    case 'probe': {
      const bids = market.bids.with(job.bidder, job.cost);
      return allocate({ ...market, bids }, job.options).winners.includes(job.bidder);
    }
  }
}
