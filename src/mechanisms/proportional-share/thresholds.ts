import { comparableGain } from '../../math/gain.js';
import { Watchlist } from '../../math/watchlist.js';
import type { Candidate } from '../../optimize/lazy-greedy.js';
import type { Problem } from '../../optimize/relaxation.js';
import type { Market } from '../mechanism.js';
import { Checkpoints } from './checkpoints.js';
import { type Selection, shareOfBudget } from './greedy.js';
import { Replay } from './replay.js';
import { Taken } from './taken.js';

/** With fewer winners, setting up SIMD for the replays takes longer than it saves. */
const WINNERS_FOR_SIMD = 50;

/** For each of `rows`, all winners, the highest bid with which the greedy rule still takes it. */
export function greedyThresholds(
  selection: Selection,
  rows: readonly number[],
  { wholeUnits, progress }: Market,
): number[] {
  const wanted = new Set(rows);
  const thresholds = new Map<number, number>();
  const { problem, winners } = selection;
  const workspace = {
    checkpoints: new Checkpoints(selection),
    watchlist: new Watchlist(problem.pool.dimension, winners.length >= WINNERS_FOR_SIMD),
    bounds: new Float64Array(problem.pool.count),
  };
  // Until a winner's turn comes the run without them is the same run, so replays fork from here.
  const taken = Taken.none(problem.pool);
  for (const [step, row] of winners.entries()) {
    if (wanted.has(row)) {
      const replay = new Replay(selection, step, taken.clone(), workspace);
      thresholds.set(row, thresholdOf(row, replay, problem, wholeUnits));
      progress?.('Payments', 1 - (1 - thresholds.size / wanted.size) ** 2);
    }
    taken.add(row);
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
    const share = shareOfBudget(budget, gain, replay.taken.value);
    // The share only shrinks, so no later step can do better.
    if (share <= threshold) return threshold;
    const rival = replay.next();
    if (!rival) return share;
    const level = costs[rival.row] * (gain / rival.gain);
    const toBeat = wholeUnits ? lastUnitAhead(level, { row, gain }, rival) : level;
    threshold = Math.max(threshold, Math.min(share, toBeat));
    if (costs[rival.row] > shareOfBudget(budget, rival.gain, replay.taken.value)) return threshold;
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
