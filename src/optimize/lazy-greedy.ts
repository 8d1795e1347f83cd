import { MaxHeap } from '../math/heap.js';
import { comparableGain, gainOf, Information, singleValues } from '../math/information.js';
import { oncePerPool, type Pool, vectorAt } from '../math/pool.js';
import { LeverageCeilings } from '../math/sparse.js';
import type { Problem } from './problem.js';

/** Widens every bound on a gain, so that rounding error never hides the true best row. */
export const BOUND_SLACK = 1 + 1e-9;

const BATCH = 8;
const keys = new Float64Array(BATCH);
const leverages = new Float64Array(BATCH);

export interface Candidate {
  readonly row: number;
  readonly gain: number;
  /** Gain per unit of cost; infinite for a free row. */
  readonly ratio: number;
}

/**
 * A growing set, and a queue that yields the outside row with the most gain per cost (the earliest
 * on a tie). Gains only shrink as the set grows, so an old ratio is an upper bound, and a row is
 * looked at again only when that bound could still win.
 */
export class LazyGreedy {
  /** Rows whose key is their exact ratio for the present set. */
  private readonly fresh = new MaxHeap();
  /** The gain of the top of `fresh`, when it is at hand. */
  private leaderGain: number | undefined;

  /** Rows whose key is only an upper bound on their ratio. */
  private readonly stale: MaxHeap;
  /** They spare most exact gains when rows are sparse. */
  private ceilings: LeverageCeilings | undefined;
  readonly information: Information;
  readonly twins: Twins;
  private readonly leastCost: number;
  /** The sum of the gains taken so far. */
  value = 0;

  /** Starts from the empty set, with `rows` to choose from. */
  constructor(
    pool: Pool,
    rows: readonly number[],
    private readonly costs: Float64Array,
  ) {
    this.information = new Information(pool);
    this.ceilings = LeverageCeilings.at(pool);
    this.twins = chainTwins(pool, rows, costs);
    this.leastCost = rows.reduce((least, row) => Math.min(least, costs[row]), Infinity);
    const values = singleValues(pool);
    this.stale = MaxHeap.from(this.twins.fronts, (row) => values[row] / costs[row]);
  }

  /** Lowers each of the first stale bounds to its ceiling or, failing that, makes it exact. */
  private tightenBatch(maxCost: number): void {
    const { stale, fresh, costs, ceilings, information } = this;
    const rows: number[] = [];
    while (rows.length < BATCH && stale.size > 0) {
      keys[rows.length] = stale.topKey;
      const row = stale.pop();
      if (costs[row] <= maxCost) rows.push(row);
    }
    (ceilings ?? information).leverages(rows, leverages);
    for (let k = 0; k < rows.length; k++) {
      const bound = ceilings ? gainOf(leverages[k]) / costs[rows[k]] : Infinity;
      if (bound < keys[k]) stale.push(rows[k], bound);
      else {
        const gain = comparableGain(ceilings ? information.leverage(rows[k]) : leverages[k]);
        fresh.push(rows[k], gain / costs[rows[k]]);
        if (fresh.topId === rows[k]) this.leaderGain = gain;
      }
    }
  }

  /**
   * Takes the best row off the queue, and drops for good any met that cost more than `maxCost`.
   * Follow with `take` or `pass` to queue its next twin.
   */
  pop(maxCost = Infinity): Candidate | undefined {
    const { stale, fresh } = this;
    if (maxCost < this.leastCost) return undefined;
    while (stale.size > 0 && stale.topKey * BOUND_SLACK >= fresh.topKey) {
      // Free rows go in row order whatever their gain, so a later one cannot overtake.
      if (fresh.topKey === Infinity && stale.topId > fresh.topId) break;
      this.tightenBatch(maxCost);
    }
    if (fresh.size === 0) return undefined;
    const ratio = fresh.topKey;
    const row = fresh.pop();
    const gain = this.leaderGain ?? comparableGain(this.information.leverage(row));
    this.leaderGain = undefined;
    return { row, ratio, gain };
  }

  /** Adds a popped row to the set. With `again`, it goes back on the queue. */
  take(candidate: Candidate, again = false): void {
    this.information.add(candidate.row);
    this.ceilings = this.ceilings?.after(candidate.row);
    this.value += candidate.gain;
    this.fresh.drainInto(this.stale);
    if (again) this.stale.push(candidate.row, candidate.ratio);
    else this.pass(candidate);
  }

  /** Leaves a popped row out for good. */
  pass({ row, gain }: Candidate): void {
    const twin = this.twins.next[row];
    if (twin >= 0) this.stale.push(twin, gain / this.costs[twin]);
  }
}

/** Takes rows by gain per cost, passing over any that no longer fit, until the value is `enough`. */
export function fillGreedily(problem: Problem, enough = Infinity): number[] {
  const { pool, rows, costs, budget, repeats = 1 } = problem;
  const greedy = new LazyGreedy(pool, rows, costs);
  const taken: number[] = [];
  const times = new Map<number, number>();
  let spent = 0;
  while (greedy.value < enough) {
    const best = greedy.pop(budget - spent);
    if (!best) break;
    const time = 1 + (times.get(best.row) ?? 0);
    times.set(best.row, time);
    greedy.take(best, time < repeats);
    taken.push(best.row);
    spent += costs[best.row];
  }
  return taken;
}

/**
 * Rows with identical vectors, chained from the cheapest to the dearest. A greedy rule takes them
 * in that order, so it only needs to look at the front of each chain.
 */
export interface Twins {
  /** The first row of each chain. A row with no twin is a chain by itself. */
  readonly fronts: readonly number[];
  /** For each row, the next in its chain or −1. */
  readonly next: Int32Array;
  /** For each row, the first in its chain. */
  readonly front: Int32Array;
}

function chainTwins(pool: Pool, rows: readonly number[], costs: Float64Array): Twins {
  const originals = originalsOf(pool);
  const next = new Int32Array(pool.count).fill(-1);
  const front = new Int32Array(pool.count);
  const fronts: number[] = [];
  const chains = new Map<number, number[]>();
  for (const row of rows) {
    if (originals[row] < 0) fronts.push((front[row] = row));
    else if (!chains.get(originals[row])?.push(row)) chains.set(originals[row], [row]);
  }
  for (const chain of chains.values()) {
    fronts.push(chain.sort((a, b) => costs[a] - costs[b] || a - b)[0]);
    chain.forEach((row, place) => {
      front[row] = chain[0];
      next[row] = chain.at(place + 1) ?? -1;
    });
  }
  return { fronts, next, front };
}

/** For each row, the first with the same vector, or −1 if there is no other. */
const originalsOf = oncePerPool((pool) => {
  const { data, count, dimension, priorLeverages } = pool;
  const originals = new Int32Array(count).fill(-1);
  // Only a row that is exactly as long as another needs to be read.
  const repeated = new Set(priorLeverages.toSorted().filter((own, k, all) => own === all[k + 1]));
  const words = new Int32Array(data.buffer, data.byteOffset, 2 * data.length);
  const hashes = new Int32Array(count);
  const mask = -1 >>> Math.clz32(2 * count + 1);
  const slots = new Int32Array(mask + 1).fill(-1);
  const isCopy = (row: number, other: number) =>
    hashes[row] === hashes[other] &&
    vectorAt(pool, row).every((entry, k) => entry === data[other * dimension + k]);

  for (let row = 0; row < count; row++) {
    if (!repeated.has(priorLeverages[row])) continue;
    hashes[row] = hash(words, 2 * dimension * row, 2 * dimension * (row + 1));
    let slot = hashes[row] & mask;
    while (slots[slot] >= 0 && !isCopy(row, slots[slot])) slot = (slot + 1) & mask;
    const first = slots[slot];
    if (first < 0) slots[slot] = row;
    else originals[row] = originals[first] = first;
  }
  return originals;
});

function hash(words: Int32Array, start: number, end: number): number {
  let state = 0x811c9dc5 | 0;
  for (let at = start; at < end; at += 2) {
    state = Math.imul(state ^ words[at] ^ Math.imul(words[at + 1], 0x85ebca6b), 0x9e3779b1);
    state ^= state >>> 15;
  }
  return state;
}
