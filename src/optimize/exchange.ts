import { gainOf } from '../math/gain.js';
import { Information } from '../math/information.js';
import { vectorAt } from '../math/pool.js';
import { dot, sumAt } from '../math/sum.js';
import type { Problem } from './relaxation.js';

/** A move must add this share of the value, so that rounding error cannot make moves cycle. */
const MIN_IMPROVEMENT = 1e-11;

/** Adds rows and swaps one for one (Fedorov's exchange) until no such move raises the value. */
export function improveByExchanges(problem: Problem, start: readonly number[]): number[] {
  const { pool } = problem;
  let best = { chosen: [...start], information: Information.of(pool, start) };
  for (;;) {
    const chosen = sweep(problem, best.chosen, best.information.clone());
    const information = Information.of(pool, chosen);
    if (information.value <= best.information.value * (1 + MIN_IMPROVEMENT)) return best.chosen;
    best = { chosen, information };
  }
}

/** Gives each member its best swap, weakest first, then fills any money that is left. */
function sweep(problem: Problem, members: readonly number[], information: Information): number[] {
  const { pool, rows, costs, budget } = problem;
  const chosen = new Set(members);
  let spare = budget - sumAt(costs, members);
  const least = MIN_IMPROVEMENT * information.value;

  // Leverages go stale as swaps are made, but they only screen. The last sweep makes no swap.
  const leverages = information.leveragesByRow(rows);
  const weakestFirst = members.toSorted((a, b) => leverages[a] - leverages[b] || a - b);
  const weakest = leverages[weakestFirst[0]];
  const rivals = rows
    .filter((row) => leverages[row] > weakest && !chosen.has(row))
    .sort((a, b) => costs[a] - costs[b] || a - b);

  for (const member of weakestFirst) {
    const direction = information.solve(vectorAt(pool, member));
    const own = information.leverage(member);
    // Swapping i for j multiplies det A by 1 + q_j − q_i − q_i·q_j + q_ij², at most 1 + q_j − q_i.
    const growth = (row: number, leverage: number) =>
      leverage - own - own * leverage + (pool.mu * dot(direction, vectorAt(pool, row))) ** 2;
    let [bestRival, bestGrowth] = [-1, least];
    for (const row of rivals) {
      if (costs[row] > spare + costs[member]) break;
      if (leverages[row] - own <= bestGrowth || chosen.has(row)) continue;
      if (growth(row, leverages[row]) <= bestGrowth) continue;
      const fresh = growth(row, (leverages[row] = information.leverage(row)));
      if (fresh > bestGrowth) [bestRival, bestGrowth] = [row, fresh];
    }
    if (bestRival < 0) continue;
    information.add(bestRival);
    information.add(member, -1);
    chosen.add(bestRival).delete(member);
    spare += costs[member] - costs[bestRival];
  }

  for (;;) {
    const fitting = rows.filter((row) => costs[row] <= spare && !chosen.has(row));
    if (fitting.length === 0) return [...chosen];
    const ratios = information.leverages(fitting).map((q, k) => gainOf(q) / costs[fitting[k]]);
    const row = fitting[ratios.reduce((best, ratio, k) => (ratio > ratios[best] ? k : best), 0)];
    information.add(row);
    chosen.add(row);
    spare -= costs[row];
  }
}
