import { type Candidate, LazyGreedy } from '../../optimize/lazy-greedy.js';
import type { Problem } from '../../optimize/relaxation.js';

/** Each checkpoint is this much further along than the last, so there are few of them. */
const CHECKPOINT_GROWTH = 1.3;

export interface Selection {
  readonly problem: Problem;
  /** In the order in which they were taken. */
  readonly winners: readonly number[];
  readonly checkpoints: readonly Checkpoint[];
}

/** The most that a bidder may ask at this point: (B/2)·Δ/V(S ∪ {i}). */
export function shareOfBudget(budget: number, gain: number, valueBefore: number): number {
  return (budget / 2) * (gain / (valueBefore + gain));
}

/** Takes bidders by gain per bid, and stops at the first who asks for more than their share. */
export function selectGreedily(problem: Problem): Selection {
  const { pool, rows, costs, budget } = problem;
  const greedy = LazyGreedy.over(pool, rows, costs);
  const winners: number[] = [];
  const checkpoints: Checkpoint[] = [];
  for (let due = 0; ;) {
    if (winners.length >= due) {
      checkpoints.push(new Checkpoint(winners.length, greedy.clone()));
      due = Math.max(due + 8, due * CHECKPOINT_GROWTH);
    }
    const best = greedy.pop();
    if (!best || costs[best.row] > shareOfBudget(budget, best.gain, greedy.value)) break;
    greedy.take(best);
    winners.push(best.row);
  }
  return { problem, winners, checkpoints };
}

/** Everyone left after `step` winners, ranked by gain per bid as far down as anybody has asked. */
export class Checkpoint {
  private readonly ranking: Candidate[] = [];

  constructor(
    readonly step: number,
    readonly greedy: LazyGreedy,
  ) {}

  at(rank: number): Candidate | undefined {
    while (this.ranking.length <= rank) {
      const next = this.greedy.pop();
      if (!next) return undefined;
      this.ranking.push(next);
    }
    return this.ranking[rank];
  }
}
