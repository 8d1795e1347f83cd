import { bestSingle, comparableGain, singleValue, valueOf } from '../../math/information.js';
import { LazyGreedy } from '../../optimize/lazy-greedy.js';
import type { Room } from './room.js';

/**
 * Iterative Pruning (Balkanski et al., arXiv 2107.09239), among those in the room. It returns early
 * with its current list as soon as that is affordable and worth `enough`.
 */
export function prune(room: Room, enough = Infinity): readonly number[] {
  const { pool, budget, progress } = room.market;
  const sameCosts = new Float64Array(pool.count).fill(1);
  const offerShare = (row: number, gain: number) => room.offer(row, budget * (gain / target));

  let previous: number[] = [];
  let current = [bestSingle(pool, room.bidders)];
  let target = singleValue(pool, current[0]);
  let greedy: LazyGreedy | undefined;
  if (target >= enough) return current;
  while (room.size > previous.length + current.length) {
    previous = current;
    current = [];
    target *= 2;
    const listed = new Set(previous);
    const unlisted = room.bidders.filter((row) => !listed.has(row));
    greedy = new LazyGreedy(pool, unlisted, sameCosts);
    while (greedy.value < target) {
      const best = greedy.pop();
      if (!best) break;
      if (!offerShare(best.row, best.gain)) {
        greedy.pass(best);
        progress?.('Pruning', 1 - room.size / pool.count);
        continue;
      }
      greedy.take(best);
      current.push(best.row);
      if (greedy.value >= enough && room.canAfford(current)) return current;
    }
  }

  if (greedy && !room.canAfford(previous)) {
    const [row] = previous.splice(-1);
    const gain = comparableGain(greedy.information.leverage(row));
    if (offerShare(row, gain)) current.push(row);
  }
  const joined = extendWhileAffordable(room, extendWhileAffordable(room, [], current), previous);
  return valueOf(pool, joined) >= valueOf(pool, previous) ? joined : previous;
}

/** `base` and the longest prefix of `more` that fits the budget with it. */
function extendWhileAffordable(room: Room, base: number[], more: number[]): number[] {
  let fits = 0;
  let tooMany = more.length + 1;
  while (tooMany - fits > 1) {
    const middle = (fits + tooMany) >> 1;
    if (room.canAfford(base.concat(more.slice(0, middle)))) fits = middle;
    else tooMany = middle;
  }
  return base.concat(more.slice(0, fits));
}
