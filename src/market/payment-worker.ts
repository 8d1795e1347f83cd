import { parentPort, workerData } from 'node:worker_threads';
import { allocate } from './auction.js';
import type { PaymentJob } from './threads.js';

const { market, options, winners } = workerData as PaymentJob;
parentPort?.postMessage(allocate(market, options).payments(winners));
