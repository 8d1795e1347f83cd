import { precedes } from '../../math/heap.js';
import { comparableGain } from '../../math/information.js';
import { Watchlist } from '../../math/watchlist.js';
import type { Candidate } from '../../optimize/lazy-greedy.js';
import type { Market } from '../mechanism.js';
import { Checkpoints } from './checkpoints.js';
import { FrontRunners } from './front-runners.js';
import { levelAt, type Selection, shareOfBudget, Taken } from './selection.js';

/** With fewer winners, setting up SIMD for the replays takes longer than it saves. */
const WINNERS_FOR_SIMD = 50;

/**
 * Returns a function that gives a winner's highest bid with which the greedy rule still takes them.
 * It is quickest when asked in the order in which they were taken.
 */
export function greedyThresholds(
  selection: Selection,
  { wholeUnits, progress }: Market,
): (row: number) => number {
  const { problem, winners } = selection;
  // The replays share these, one after another.
  const checkpoints = new Checkpoints(selection);
  const watchlist = new Watchlist(problem.pool.dimension, winners.length >= WINNERS_FOR_SIMD);
  const bounds = new Float64Array(problem.pool.count);
  let taken = Taken.none(problem.pool);
  let step = 0;
  return (row: number): number => {
    const turn = winners.indexOf(row);
    if (turn < 0) throw new Error('a payment was asked for someone who did not win');
    if (turn < step) {
      taken = Taken.none(problem.pool);
      step = 0;
    }
    while (step < turn) taken.add(winners[step++]);
    progress?.('Payments', 1 - (1 - turn / winners.length) ** 2);
    // Until their turn the run without them is the same run, so the replay forks from here.
    const replay = new Replay(selection, turn, taken.clone(), checkpoints, bounds, watchlist);
    return replay.threshold(wholeUnits);
  };
}

/** About this many front runners are kept. More cost more at each step; fewer run out sooner. */
const FRONT_RUNNERS = 40;

/** In place of a bound, for a chain of twins that has never been looked at. */
const UNSEEN = 0;
/** In place of a bound, for a chain that needs no look, as it is in front or has no row left. */
const SETTLED = -1;

/**
 * The greedy run again from one winner's turn, had they never bid.
 *
 * Every row but the front runners is proven to offer less gain per cost than `cutoff`. When no front
 * runner reaches it, it is lowered, and the rows whose bounds it passes are looked at again.
 */
class Replay {
  private absentLeverage: number;
  private readonly absent: number;
  /** How many of the original winners, in order, are all taken or absent. */
  private covered: number;
  private readonly front: FrontRunners;
  private cutoff = Infinity;
  /** By what share the cutoff is next set below the best row. */
  private reach = 0.1;
  private highestBound: number;

  /** `taken` holds the first `step` winners, and is the replay's to change. */
  constructor(
    private readonly selection: Selection,
    private readonly step: number,
    private readonly taken: Taken,
    private readonly checkpoints: Checkpoints,
    /** By the first of each chain of twins: its last gain per cost, which only shrinks. */
    private readonly bounds: Float64Array,
    watchlist: Watchlist,
  ) {
    const { problem, winners } = selection;
    this.absent = winners[step];
    this.absentLeverage = taken.information.leverage(this.absent);
    taken.isGone[this.absent] = 1;
    this.covered = step + 1;
    this.front = new FrontRunners(taken.information, problem.costs, watchlist);
    this.highestBound = levelAt(selection, step);
    bounds.fill(UNSEEN);
  }

  /** At each step of the run without them, a bidder must beat the best rival and fit their share. */
  threshold(wholeUnits: boolean): number {
    const { costs, budget } = this.selection.problem;
    for (let threshold = 0; ;) {
      const gain = comparableGain(this.absentLeverage);
      const share = shareOfBudget(budget, gain, this.taken.value);
      // The share only shrinks, so no later step can do better.
      if (share <= threshold) return threshold;
      const rival = this.next();
      if (!rival) return share;
      let toBeat = costs[rival.row] * (gain / rival.gain);
      if (wholeUnits) {
        // The highest whole bid that goes before the rival. Paying for a tie that would be lost
        // would let someone whose cost lies just under it gain by bidding a unit less.
        toBeat = Math.round(toBeat);
        if (!precedes(gain / toBeat, this.absent, rival.ratio, rival.row)) toBeat--;
      }
      threshold = Math.max(threshold, Math.min(share, toBeat));
      if (costs[rival.row] > shareOfBudget(budget, rival.gain, this.taken.value)) return threshold;
      this.take(rival);
    }
  }

  /** The row with the most gain per cost; the earliest on a tie. */
  private next(): Candidate | undefined {
    const { winners, problem } = this.selection;
    // Free rows go first and in row order, whoever is absent.
    const row = winners.at(this.covered);
    if (this.cutoff === Infinity && row !== undefined && problem.costs[row] === 0) {
      return { row, gain: comparableGain(this.taken.information.leverage(row)), ratio: Infinity };
    }
    for (;;) {
      const leader = this.front.leader();
      const ratio = leader?.ratio ?? 0;
      if (ratio >= this.cutoff) return leader;
      this.regroup(Math.max(ratio, this.highestBound) / (1 + this.reach));
    }
  }

  private take({ row }: Candidate): void {
    const { taken, selection } = this;
    this.front.makeWayFor(row, selection.twins.next[row]);
    taken.add(row);
    this.absentLeverage = taken.information.leverage(this.absent);
    while (taken.isGone[selection.winners[this.covered]]) this.covered++;
  }

  private regroup(cutoff: number): void {
    const { front, checkpoints } = this;
    this.cutoff = cutoff;
    this.highestBound = 0;
    front.dropBelow(cutoff, (row, bound) => {
      this.setAside(row, bound);
    });
    const rows = this.rowsThatMayReach(cutoff);
    const leverages = this.taken.boundLeverages(rows);
    for (let k = 0; k < rows.length; k++) {
      const bound = checkpoints.boundOn(rows[k], leverages[k]);
      if (bound >= cutoff) front.add(rows[k], leverages[k], bound);
      else this.setAside(rows[k], bound);
    }
    this.reach =
      front.size < FRONT_RUNNERS
        ? Math.min(1, 1.25 * this.reach)
        : Math.max(1e-6, 0.7 * this.reach);
  }

  private setAside(row: number, bound: number): void {
    this.bounds[this.selection.twins.front[row]] = bound;
    this.highestBound = Math.max(this.highestBound, bound);
  }

  /** Those that neither their own bound nor a checkpoint's ranking rules out. */
  private rowsThatMayReach(cutoff: number): number[] {
    const { bounds, checkpoints, step, covered } = this;
    const { checkpoint, slack } = checkpoints.tightest(step, covered, 1 + this.absentLeverage);
    const count = checkpoints.rankDownTo(checkpoint, cutoff / slack);
    let highest = Math.max(this.highestBound, checkpoint.boundFrom(count) * slack);
    const rows: number[] = [];
    for (let rank = 0; rank < count; rank++) {
      const chain = checkpoint.chains[rank];
      if (bounds[chain] !== UNSEEN && bounds[chain] < cutoff) {
        if (bounds[chain] > highest) highest = bounds[chain];
        continue;
      }
      const row = this.taken.firstLeftOf(chain, this.selection.twins);
      if (row >= 0) rows.push(row);
      bounds[chain] = SETTLED;
    }
    this.highestBound = highest;
    return rows;
  }
}
