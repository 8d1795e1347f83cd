import { bestSingle } from '../math/gain.js';
import { sumAt } from '../math/sum.js';
import { improveByExchanges } from './exchange.js';
import { greedyChoice } from './greedy.js';
import { isClosed, type Problem, solveRelaxation, valueIn } from './relaxation.js';

/**
 * A very good set for known costs. Starts from the greedy set, the best single row and the rounded
 * relaxation, improves each by exchanges, and keeps the best.
 */
export function findDesign(problem: Problem): number[] {
  const { pool, rows } = problem;
  if (rows.length === 0) return [];
  const greedy = greedyChoice(problem);
  const starts = [greedy, roundRelaxation(problem)];
  const single = [bestSingle(pool, rows)];
  // Exchanges grow a set one row at a time, so a lone row is a start only if it is in the running.
  if (greedy.length < 20 || valueIn(problem, single) > valueIn(problem, greedy))
    starts.push(single);

  const designs = starts.map((start) => improveByExchanges(problem, start));
  const values = designs.map((design) => valueIn(problem, design));
  return designs[values.indexOf(Math.max(...values))].sort((a, b) => a - b);
}

/** Rows in order of their relaxed weight, as far as they fit. */
function roundRelaxation(problem: Problem): number[] {
  const { costs, budget } = problem;
  const { weights } = solveRelaxation(problem, (bounds) => isClosed(bounds, 1e-3));
  const chosen: number[] = [];
  for (const [row] of [...weights].sort(([a, first], [b, second]) => second - first || a - b)) {
    if (sumAt(costs, chosen) + costs[row] <= budget) chosen.push(row);
  }
  return chosen;
}
