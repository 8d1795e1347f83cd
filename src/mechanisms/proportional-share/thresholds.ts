import { comparableGain } from '../../math/gain.js';
import { Information } from '../../math/information.js';
import { log1p } from '../../math/portable.js';
import { BOUND_SLACK, type Candidate, LazyGreedy } from '../../optimize/lazy-greedy.js';
import type { Problem } from '../../optimize/relaxation.js';
import type { Market } from '../mechanism.js';
import { type Checkpoint, type Selection, shareOfBudget } from './greedy.js';

const ADMITTED_AT_ONCE = 8;

/** For each of `rows`, all winners, the highest bid with which the greedy rule still takes it. */
export function greedyThresholds(
  selection: Selection,
  rows: readonly number[],
  { wholeUnits, progress }: Market,
): number[] {
  const wanted = new Set(rows);
  const thresholds = new Map<number, number>();
  // Until a winner's turn comes the run without them is the same run, so replays fork from here.
  const main = Replay.start(selection);
  for (let step = 0; thresholds.size < wanted.size; step++) {
    const winner = main.pop();
    if (winner?.row !== selection.winners[step]) throw new Error('a replay left the greedy run');
    if (wanted.has(winner.row)) {
      const replay = main.without(winner);
      thresholds.set(winner.row, thresholdOf(winner.row, replay, selection.problem, wholeUnits));
      progress?.('Payments', 1 - (1 - thresholds.size / wanted.size) ** 2);
    }
    main.take(winner);
  }
  return rows.map((row) => thresholds.get(row) ?? NaN);
}

/** At each step of the run without them, a bidder must beat the best rival and fit their share. */
function thresholdOf(
  row: number,
  replay: Replay,
  { costs, budget }: Problem,
  wholeUnits: boolean,
): number {
  for (let threshold = 0; ;) {
    const gain = comparableGain(replay.absentLeverage);
    const share = shareOfBudget(budget, gain, replay.value);
    // The share only shrinks, so no later step can do better.
    if (share <= threshold) return threshold;
    const rival = replay.pop();
    if (!rival) return share;
    const level = costs[rival.row] * (gain / rival.gain);
    const toBeat = wholeUnits ? lastUnitAhead(level, { row, gain }, rival) : level;
    threshold = Math.max(threshold, Math.min(share, toBeat));
    if (costs[rival.row] > shareOfBudget(budget, rival.gain, replay.value)) return threshold;
    replay.take(rival);
  }
}

/**
 * The highest whole bid that goes before the rival. Paying for a tie that would be lost would let
 * someone whose cost lies just under it gain by bidding a unit less.
 */
function lastUnitAhead(
  level: number,
  { row, gain }: Omit<Candidate, 'ratio'>,
  rival: Candidate,
): number {
  const bid = Math.round(level);
  const isAhead = gain / bid > rival.ratio || (gain / bid === rival.ratio && row < rival.row);
  return isAhead ? bid : bid - 1;
}

/**
 * The greedy run again, perhaps with one bidder i absent, looking only at rows that could matter.
 *
 * Rows are admitted to its queue from a checkpoint's ranking. If the checkpoint's set lies within
 * S, a row's gain at S is at most its gain there. If it lies within S ∪ {i}, the gain is at most
 * 1 + leverage(i | S) times that, because A(S ∪ {i}) ≼ (1 + leverage(i | S))·A(S). Either way
 * every row not yet admitted is proven worse than the one we pick.
 */
class Replay {
  absentLeverage = 0;
  private absent = -1;
  /** How many of the original winners, in order, are all taken or absent. */
  private covered = 0;
  /** The checkpoint in use, the rank reached in it, and whether its set holds the absent row. */
  private source = { index: 0, rank: 0, holdsAbsent: false, absentLeverage: 0 };

  private constructor(
    private readonly selection: Selection,
    private readonly greedy: LazyGreedy,
    /** By the front of each chain of twins. */
    private readonly admitted: Set<number>,
    /** Rows taken ahead of the covered prefix. */
    private readonly ahead: Set<number>,
  ) {}

  static start(selection: Selection): Replay {
    const { pool, costs } = selection.problem;
    const { twins } = selection.checkpoints[0].greedy;
    const greedy = new LazyGreedy(new Information(pool), costs, twins);
    return new Replay(selection, greedy, new Set(), new Set());
  }

  get value(): number {
    return this.greedy.value;
  }

  /** A copy that goes on as if the row just popped had never bid. */
  without(candidate: Candidate): Replay {
    const { selection, greedy, admitted } = this;
    const fork = new Replay(selection, greedy.clone(), new Set(admitted), new Set());
    fork.greedy.pass(candidate);
    fork.absent = candidate.row;
    fork.absentLeverage = greedy.information.leverage(candidate.row);
    fork.covered = this.covered + 1;
    fork.source = { ...this.source, absentLeverage: fork.absentLeverage };
    return fork;
  }

  pop(): Candidate | undefined {
    while (this.admitAbove(this.greedy.bestRatio()));
    return this.greedy.pop();
  }

  take(candidate: Candidate): void {
    this.greedy.take(candidate);
    if (this.absent >= 0) this.absentLeverage = this.greedy.information.leverage(this.absent);
    this.ahead.add(candidate.row);
    while (this.ahead.delete(this.selection.winners[this.covered])) this.covered++;
    this.advanceCheckpoint();
  }

  private get slack(): number {
    return this.source.holdsAbsent ? 1 + this.absentLeverage : 1;
  }

  /** Admits a few rows whose bound reaches `ratio`, and says whether there were any. */
  private admitAbove(ratio: number): boolean {
    const { source, admitted, greedy } = this;
    const checkpoint = this.selection.checkpoints[source.index];
    const slack = this.slack * BOUND_SLACK;
    let count = 0;
    for (; count < ADMITTED_AT_ONCE; source.rank++) {
      const next = checkpoint.at(source.rank);
      if (!next || next.ratio * slack < ratio) break;
      const front = greedy.twins.front[next.row];
      if (admitted.has(front)) continue;
      admitted.add(front);
      greedy.enqueue(next.row, next.ratio * slack);
      count++;
    }
    return count > 0;
  }

  /** Any covered checkpoint is valid. A later one is tighter once gains have shrunk by its slack. */
  private advanceCheckpoint(): void {
    const { source, absentLeverage, selection } = this;
    let index = source.index;
    const isCovered = (checkpoint?: Checkpoint) => checkpoint && checkpoint.step <= this.covered;
    while (isCovered(selection.checkpoints.at(index + 1))) index++;
    if (index === source.index) return;
    const holdsAbsent = this.absent >= 0;
    const shrinkage = log1p(source.absentLeverage) / log1p(absentLeverage);
    if (holdsAbsent && shrinkage * this.slack < 1 + absentLeverage) return;
    this.source = { index, rank: 0, holdsAbsent, absentLeverage };
  }
}
