import { parentPort, workerData } from 'node:worker_threads';
import type { Market } from '../mechanisms/mechanism.js';
import { allocate, proveBounds } from './auction.js';
import { claimPayments, type PaymentJob } from './threads.js';

const market = workerData as Market;
parentPort?.on('message', (job: PaymentJob | 'bounds') => {
  parentPort?.postMessage(
    job === 'bounds' ? proveBounds(market) : claimPayments(allocate(market, job.options), job),
  );
});
