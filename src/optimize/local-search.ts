import { bestSingle, Information } from '../math/information.js';
import { range, sumAt } from '../math/pool.js';
import { log } from '../math/portable.js';
import { seededRandom } from '../math/random.js';
import { LOG_DETERMINANT } from './criterion.js';
import { fillGreedily } from './lazy-greedy.js';
import { byRow, type Problem, slopesAt, valueIn, type Weights } from './problem.js';
import { type Bounds, isClosed, solveRelaxation } from './relaxation.js';

// Tuned on bench/designs.js. They affect how good a design is, and never whether its bound holds.

/**
 * Each phase gets a `share` of the work. A step drops one row, and then each further one with the
 * chance `more`. The temperature follows the losses, so that the share `accepted` of them is kept.
 * Large steps rearrange a response surface; small ones find orthogonal arrays.
 */
const PHASES = [
  { share: 0.4, more: 0.75, accepted: 0.15 },
  { share: 0.6, more: 0, accepted: 0.05 },
];
const ADAPTATION = 0.05;
/** In multiplications, roughly, and never in time: the same input must give the same design. */
const MOST_WORK = 7e9;
/** What looking at a row costs besides its algebra. */
const ROW_OVERHEAD = 150;
/** All the work is spent only if the bound leaves room for this gain in efficiency. */
const WIDE_GAP = 0.005;
/** With fewer steps than this for each member, annealing gains next to nothing and is left out. */
const LEAST_STEPS_PER_MEMBER = 50;
/** A phase of a small problem ends after this many steps for each possible swap. */
const STEPS_PER_SWAP = 2;
/** In nats. A smaller gain is a tie, and leaves the earlier set in place. */
const NOTICEABLE = 1e-7;

/**
 * A very good set for known costs. Starts from the greedy set, the best single row and the rounded
 * relaxation, improves each by exchanges, and anneals the best.
 */
export function findDesign(problem: Problem): number[] {
  const { pool, rows } = problem;
  if (rows.length === 0) return [];
  const greedy = greedyChoice(problem);
  const { weights } = solveRelaxation(problem, (bounds) => isClosed(bounds, 1e-3));
  const starts = [greedy, round(problem, weights)];
  const single = [bestSingle(pool, rows)];
  // Exchanges grow a set one row at a time, so a lone row is a start only if it is in the running.
  if (greedy.length < 20 || valueIn(problem, single) > valueIn(problem, greedy))
    starts.push(single);

  const designs = starts.map((start) => improveByExchanges(problem, start));
  const values = designs.map((design) => valueIn(problem, design));
  const best = designs[values.indexOf(Math.max(...values))];
  return anneal(problem, best, weights).toSorted((a, b) => a - b);
}

/** Rows in order of their relaxed weight, as far as they fit. A weight of 2.3 counts as 1, 1, 0.3. */
function round({ costs, budget }: Problem, weights: Weights): number[] {
  const parts = [...weights].flatMap(([row, weight]) =>
    range(Math.ceil(weight)).map((before) => ({ row, part: Math.min(1, weight - before) })),
  );
  const chosen: number[] = [];
  let spent = 0;
  for (const { row } of parts.sort((a, b) => b.part - a.part || a.row - b.row)) {
    if (spent + costs[row] > budget) continue;
    chosen.push(row);
    spent += costs[row];
  }
  return chosen;
}

/**
 * Seeded simulated annealing, for the gains that no single swap reaches. Each step drops some rows
 * and refills the budget greedily. It returns `start` itself unless it finds something better.
 */
function anneal(problem: Problem, start: readonly number[], near: Weights) {
  const { pool, costs, criterion = LOG_DETERMINANT } = problem;
  let best = { set: start, value: valueIn(problem, start) };
  const isNear = ({ lower, upper }: Bounds) =>
    upper - lower <= Math.max(0.2 * (upper - best.value), 1e-4);
  const { upper, weights, shadowPrice } = solveRelaxation(problem, isNear, near, 'pairwise');
  const gap = upper - best.value;

  // Only these rows could be in a better set. Any other takes the tangent bound below the best.
  const slopes = slopesAt(problem, weights);
  const rows = problem.rows.filter((row) => shadowPrice * costs[row] - slopes[row] <= gap);
  const narrowed = { ...problem, rows };
  const efficiencyGap = (2 * gap) / (criterion.isSubmodular ? pool.dimension : 1);
  const work = MOST_WORK * Math.min(1, (efficiencyGap / WIDE_GAP) ** 2);
  const rowWork = pool.dimension ** 2 * (criterion.isSubmodular ? 1 : 2) + ROW_OVERHEAD;
  if (!(work > LEAST_STEPS_PER_MEMBER * start.length * rows.length * rowWork)) return start;
  const random = seededRandom(1);

  for (const { share, more, accepted } of PHASES) {
    let current = best;
    let temperature = gap / start.length;
    let workLeft = share * work;
    for (let steps = STEPS_PER_SWAP * rows.length * start.length; steps > 0; steps--) {
      const kept = [...current.set];
      const [dropped] = kept.splice(Math.floor(random() * kept.length), 1);
      while (kept.length > 0 && random() < more) kept.splice(Math.floor(random() * kept.length), 1);
      workLeft -= rowWork * (rows.length * (current.set.length - kept.length) + 8 * kept.length);
      if (workLeft < 0 || upper - best.value < NOTICEABLE) break;

      const information = Information.of(pool, kept);
      const set = fill(narrowed, kept, information, dropped);
      const value = criterion.value(information);
      const isAccepted = value >= current.value + temperature * log(random());
      if (value < current.value - NOTICEABLE) {
        temperature *= 1 + ADAPTATION * (accepted - Number(isAccepted));
      }
      if (isAccepted) current = { set, value };
      if (value > best.value + NOTICEABLE) best = { set, value };
    }
  }
  return best.set === start ? start : improveByExchanges(problem, best.set);
}

// The moves of a local search: filling the budget greedily, and swapping one row for another.

/** Takes the row with the most gain per cost, for as long as any fits. */
export function greedyChoice(problem: Problem): number[] {
  const { pool, criterion = LOG_DETERMINANT } = problem;
  return criterion.isSubmodular ? fillGreedily(problem) : fill(problem, [], new Information(pool));
}

/** For each row, how many more times it may be bought. */
export function repeatsLeft(
  { pool, repeats = 1 }: Problem,
  members: readonly number[],
): Int32Array {
  const left = new Int32Array(pool.count).fill(repeats);
  for (const row of members) left[row]--;
  return left;
}

/**
 * Extends a set greedily with any row but `barred`, weighing them all at each step. `information`
 * is the set's, and grows with it.
 */
export function fill(
  problem: Problem,
  members: readonly number[],
  information: Information,
  barred?: number,
): number[] {
  const { rows, costs, budget, criterion = LOG_DETERMINANT } = problem;
  const chosen = [...members];
  const left = repeatsLeft(problem, members);
  if (barred !== undefined) left[barred] = 0;
  let spare = budget - sumAt(costs, members);
  const fitting = rows.slice();
  for (;;) {
    let count = 0;
    for (const row of fitting) if (costs[row] <= spare && left[row] > 0) fitting[count++] = row;
    if (count === 0) return chosen;
    fitting.length = count;
    const leverages = information.leverages(fitting);
    const relevances = criterion.gauge(information).relevances(fitting, leverages);
    let leader = 0;
    let bestRatio = -Infinity;
    for (let k = 0; k < fitting.length; k++) {
      // A gain costs a logarithm, which a row that is no better and no cheaper can do without.
      const isNoBetter =
        relevances[k] < relevances[leader] && costs[fitting[k]] >= costs[fitting[leader]];
      if (isNoBetter && (criterion.isSubmodular || leverages[k] >= leverages[leader])) continue;
      const ratio = criterion.gain(leverages[k], relevances[k]) / costs[fitting[k]];
      if (ratio > bestRatio) {
        leader = k;
        bestRatio = ratio;
      }
    }
    const best = fitting[leader];
    information.add(best);
    chosen.push(best);
    left[best]--;
    spare -= costs[best];
  }
}

/** A move must add this share of the value, so that rounding error cannot make moves cycle. */
const MIN_IMPROVEMENT = 1e-11;

/** Adds rows and swaps one for one (Fedorov's exchange) until no such move raises the value. */
function improveByExchanges(problem: Problem, start: readonly number[]): number[] {
  const { pool, criterion = LOG_DETERMINANT } = problem;
  const appraise = (chosen: number[]) => {
    const information = Information.of(pool, chosen);
    return { chosen, information, value: criterion.value(information) };
  };
  for (let best = appraise([...start]); ;) {
    const information = best.information.clone();
    const swapped = sweep(problem, best.chosen, information, MIN_IMPROVEMENT * best.value);
    const next = appraise(fill(problem, swapped, information));
    if (next.value <= best.value * (1 + MIN_IMPROVEMENT)) return best.chosen;
    best = next;
  }
}

/** Gives each member its best swap, weakest first, if that gains more than `least`. */
function sweep(
  problem: Problem,
  members: readonly number[],
  information: Information,
  least: number,
): number[] {
  const { pool, rows, costs, budget, criterion = LOG_DETERMINANT } = problem;
  const chosen = [...members];
  const left = repeatsLeft(problem, members);
  let spare = budget - sumAt(costs, members);

  // These go stale as swaps are made, but they only screen. The last sweep makes no swap.
  const gauge = criterion.gauge(information);
  const measured = information.leverages(rows);
  const leverages = byRow(pool, rows, measured);
  const relevances = byRow(pool, rows, gauge.relevances(rows, measured));
  const weakestFirst = members.toSorted((a, b) => relevances[a] - relevances[b] || a - b);
  const weakest = relevances[weakestFirst[0]];
  const rivals = rows
    .filter((row) => relevances[row] > weakest && left[row] > 0)
    .sort((a, b) => costs[a] - costs[b] || a - b);

  for (const member of weakestFirst) {
    const own = gauge.relevance(member, information.leverage(member));
    const growth = gauge.swapsFor(member);
    let bestRival = -1;
    let bestGrowth = least;
    for (const row of rivals) {
      if (costs[row] > spare + costs[member]) break;
      if (relevances[row] - own <= bestGrowth || left[row] === 0) continue;
      if (growth(row, leverages[row], relevances[row]) <= bestGrowth) continue;
      leverages[row] = information.leverage(row);
      relevances[row] = gauge.relevance(row, leverages[row]);
      const fresh = growth(row, leverages[row], relevances[row]);
      if (fresh > bestGrowth) {
        bestRival = row;
        bestGrowth = fresh;
      }
    }
    if (bestRival < 0) continue;
    information.add(bestRival);
    information.add(member, -1);
    chosen.splice(chosen.indexOf(member), 1);
    chosen.push(bestRival);
    left[bestRival]--;
    left[member]++;
    spare += costs[member] - costs[bestRival];
  }
  return chosen;
}
