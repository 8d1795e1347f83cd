import { MaxHeap } from '../../math/heap.js';
import { gainOf } from '../../math/information.js';
import { BOUND_SLACK } from '../../optimize/lazy-greedy.js';
import { levelAt, type Selection, Taken } from './selection.js';

/** Each checkpoint is this much further along than the last, so there are few of them. */
const GROWTH = 1.05;
/** A ranking is prepared this much deeper than was asked, as the next replay may ask for more. */
const MARGIN = 1.06;

/** Bounds on the gain per bid of everyone left after `step` winners, by chain of twins. */
class Checkpoint {
  /** From the best down, as far as anybody has asked. A chain goes by its first row. */
  readonly chains: number[] = [];
  readonly bounds: number[] = [];
  /** Measured, but not yet ranked. */
  readonly queue = new MaxHeap();
  /** Every chain that has not been measured is at most this. */
  depth = Infinity;

  constructor(
    readonly step: number,
    readonly taken: Taken,
    /** About the best gain per bid. */
    readonly top: number,
  ) {}

  /** At least the bound of every chain from this rank on. */
  boundFrom(rank: number): number {
    return rank < this.bounds.length ? this.bounds[rank] : Math.max(this.queue.topKey, this.depth);
  }
}

/** What the greedy run knew along the way, which every replay shares. */
export class Checkpoints {
  private readonly all: Checkpoint[] = [];
  private readonly priorBounds: Float64Array;
  /** By chain: the tightest bound from before the checkpoint at `inheritedAt`. */
  private readonly inherited: Float64Array;
  private inheritedAt = 0;

  constructor(private readonly selection: Selection) {
    const { problem, twins, winners } = selection;
    const taken = Taken.none(problem.pool);
    for (let step = 0, due = 0; step < winners.length; step++) {
      if (step >= due) {
        this.all.push(new Checkpoint(step, taken.clone(), levelAt(selection, step)));
        due = Math.max(due + 8, due * GROWTH);
      }
      taken.add(winners[step]);
    }
    this.priorBounds = new Float64Array(problem.pool.count).fill(-1);
    for (const row of twins.fronts)
      this.priorBounds[row] = this.boundOn(row, problem.pool.priorLeverages[row]);
    this.inherited = this.priorBounds.slice();
  }

  boundOn(row: number, leverage: number): number {
    return (gainOf(leverage) / this.selection.problem.costs[row]) * BOUND_SLACK;
  }

  /**
   * The tightest for a replay that forked at `step`, without i, and has since covered more winners.
   * If a checkpoint's set lies within the replay's set S, a row's gain is at most its gain there.
   * If it lies within S ∪ {i}, the gain is at most `slack` = 1 + leverage(i | S) times that, because
   * A(S ∪ {i}) ≼ (1 + leverage(i | S))·A(S).
   */
  tightest(
    step: number,
    covered: number,
    slack: number,
  ): { checkpoint: Checkpoint; slack: number } {
    const lastBy = (most: number) => this.all[this.all.findLastIndex((one) => one.step <= most)];
    const within = lastBy(step);
    const later = lastBy(covered);
    return later.top * slack < within.top
      ? { checkpoint: later, slack }
      : { checkpoint: within, slack: 1 };
  }

  /** Ranks every chain whose bound reaches `least`, and counts them. */
  rankDownTo(checkpoint: Checkpoint, least: number): number {
    const { chains, bounds, queue } = checkpoint;
    if (least <= checkpoint.depth) this.measureDownTo(checkpoint, least / MARGIN);
    while (queue.topKey >= least) {
      bounds.push(queue.topKey);
      chains.push(queue.pop());
    }
    let count = 0;
    while (count < bounds.length && bounds[count] >= least) count++;
    return count;
  }

  private measureDownTo(checkpoint: Checkpoint, least: number): void {
    const { twins } = this.selection;
    const inherited = this.inheritedBy(checkpoint);
    const rows: number[] = [];
    let depth = -1;
    for (let chain = 0; chain < inherited.length; chain++) {
      const bound = inherited[chain];
      if (bound < least && bound > depth) depth = bound;
      // What lies above the old depth has been measured already.
      if (bound < least || bound > checkpoint.depth) continue;
      const row = checkpoint.taken.firstLeftOf(chain, twins);
      if (row >= 0) rows.push(row);
    }
    const leverages = checkpoint.taken.boundLeverages(rows);
    for (let k = 0; k < rows.length; k++) {
      checkpoint.queue.push(twins.front[rows[k]], this.boundOn(rows[k], leverages[k]));
    }
    checkpoint.depth = depth;
  }

  /** Gains only shrink, so whatever was measured at an earlier checkpoint is a bound here. */
  private inheritedBy(checkpoint: Checkpoint): Float64Array {
    const { inherited, all } = this;
    const index = all.indexOf(checkpoint);
    if (index < this.inheritedAt) {
      inherited.set(this.priorBounds);
      this.inheritedAt = 0;
    }
    const tighten = (chain: number, bound: number) => {
      if (bound < inherited[chain]) inherited[chain] = bound;
    };
    for (; this.inheritedAt < index; this.inheritedAt++) {
      const { chains, bounds, queue } = all[this.inheritedAt];
      for (let rank = 0; rank < chains.length; rank++) tighten(chains[rank], bounds[rank]);
      queue.forEach(tighten);
    }
    return inherited;
  }
}
