import { Information } from '../math/information.js';
import { sumAt } from '../math/sum.js';
import { fillGreedily, LazyGreedy } from './lazy-greedy.js';
import { LOG_DETERMINANT } from './log-determinant.js';
import type { Problem } from './relaxation.js';

/** Takes the row with the most gain per cost, for as long as any fits. */
export function greedyChoice(problem: Problem): number[] {
  const { pool, rows, costs, budget, criterion = LOG_DETERMINANT } = problem;
  return criterion.isSubmodular
    ? fillGreedily(LazyGreedy.over(pool, rows, costs), budget)
    : fill(problem, [], new Information(pool));
}

/** Extends a set greedily, weighing every row at each step. `information` is the set's, and grows. */
export function fill(problem: Problem, members: readonly number[], information: Information) {
  const { rows, costs, budget, criterion = LOG_DETERMINANT } = problem;
  const chosen = [...members];
  const taken = new Set(members);
  let spare = budget - sumAt(costs, members);
  for (let fitting = rows; ;) {
    fitting = fitting.filter((row) => costs[row] <= spare && !taken.has(row));
    if (fitting.length === 0) return chosen;
    const leverages = information.leverages(fitting);
    const relevances = criterion.gauge(information).relevances(fitting, leverages);
    let [best, bestRatio] = [fitting[0], -Infinity];
    fitting.forEach((row, k) => {
      const ratio = criterion.gain(leverages[k], relevances[k]) / costs[row];
      if (ratio > bestRatio) [best, bestRatio] = [row, ratio];
    });
    information.add(best);
    chosen.push(best);
    taken.add(best);
    spare -= costs[best];
  }
}
