import { comparableGain, Information } from '../../math/information.js';
import type { Pool } from '../../math/pool.js';
import { LeverageCeilings } from '../../math/sparse.js';
import { LazyGreedy, type Twins } from '../../optimize/lazy-greedy.js';
import type { Problem } from '../../optimize/problem.js';

/** One run of the greedy rule: who won, and what is needed to replay it for their payments. */
export interface Selection {
  readonly problem: Problem;
  readonly twins: Twins;
  /** In the order in which they were taken. */
  readonly winners: readonly number[];
  /** The best gain per bid at each step, including the step at which the run stopped. */
  readonly ratios: readonly number[];
}

/** The most that a bidder may ask at this point: (B/2)·Δ/V(S ∪ {i}). */
export function shareOfBudget(budget: number, gain: number, valueBefore: number): number {
  return (budget / 2) * (gain / (valueBefore + gain));
}

/** Takes bidders by gain per bid, and stops at the first who asks for more than their share. */
export function selectGreedily(problem: Problem): Selection {
  const { pool, rows, costs, budget } = problem;
  const greedy = new LazyGreedy(pool, rows, costs);
  const winners: number[] = [];
  const ratios: number[] = [];
  for (;;) {
    const best = greedy.pop();
    ratios.push(best?.ratio ?? 0);
    if (!best || costs[best.row] > shareOfBudget(budget, best.gain, greedy.value)) break;
    greedy.take(best);
    winners.push(best.row);
  }
  return { problem, twins: greedy.twins, winners, ratios };
}

/** About how high a replay must look at this step. Free rows need no looking for. */
export function levelAt({ ratios }: Selection, step: number): number {
  return ratios.slice(step).find(Number.isFinite) ?? 0;
}

/** The rows that a greedy run has taken so far. */
export class Taken {
  constructor(
    readonly information: Information,
    private ceilings: LeverageCeilings | undefined,
    /** By row: whether it has been taken, or has left the run in some other way. */
    readonly isGone = new Uint8Array(information.pool.count),
    /** The sum of their gains. */
    public value = 0,
  ) {}

  static none(pool: Pool): Taken {
    return new Taken(new Information(pool), LeverageCeilings.at(pool));
  }

  add(row: number): void {
    this.value += comparableGain(this.information.add(row));
    this.isGone[row] = 1;
    this.ceilings = this.ceilings?.after(row);
  }

  /** The first row of a chain of twins that is not gone, or −1. */
  firstLeftOf(chain: number, { next }: Twins): number {
    let row = chain;
    while (row >= 0 && this.isGone[row]) row = next[row];
    return row;
  }

  /** The leverages of these rows, or a little more. */
  boundLeverages(rows: readonly number[]): Float64Array {
    return (this.ceilings ?? this.information).leverages(rows);
  }

  clone(): Taken {
    const { information, ceilings, isGone, value } = this;
    return new Taken(information.clone(), ceilings?.clone(), isGone.slice(), value);
  }
}
