import { Information } from '../../math/information.js';
import { log1p } from '../../math/portable.js';
import { BOUND_SLACK } from '../../optimize/lazy-greedy.js';
import type { Problem, Weights } from '../../optimize/problem.js';
import {
  type Bounds,
  isClosed,
  type Relaxation,
  solveRelaxation,
} from '../../optimize/relaxation.js';

/** The widest gap that may be put down to rounding error, when the solver can get no closer. */
const ROUNDING_GAP = 1e-8;

/** How precisely the branch threshold is found, relative to its size. */
const PRECISION = 1e-11;

/**
 * Whether L* ≥ target. It waits until both bounds agree, since a rule that stopped sooner would
 * not be monotone in the bids. The bounds are also taken to 0.1%, to be shown to the user.
 */
export function decideBranch(
  others: Problem,
  target: number,
): { passes: boolean; relaxation: Relaxation } {
  const isEnough = (bounds: Bounds) => isDecided(bounds, target) && isClosed(bounds, 1e-3);
  const relaxation = solveRelaxation(others, isEnough);
  return { passes: reaches(relaxation, target), relaxation };
}

function isDecided({ lower, upper }: Bounds, target: number): boolean {
  return lower >= target || upper < target;
}

function reaches(bounds: Bounds, target: number): boolean {
  if (!isDecided(bounds, target) && !isClosed(bounds, ROUNDING_GAP)) {
    throw new Error(`the relaxation stalled between ${bounds.lower} and ${bounds.upper}`);
  }
  return bounds.upper >= target;
}

/** Returns a function that lowers a payment to the highest bid at which L* ≥ target still holds. */
export function branchCap(
  others: Problem,
  target: number,
  { weights }: Relaxation,
): (row: number, payment: number) => number {
  const information = Information.at(others.pool, weights);
  const spare = information.value - target;
  let solver: ShortlistSolver | undefined;

  return (row: number, payment: number): number => {
    // Usually λ clears the test even if this row's money buys less of it, and then so does L*.
    const givenUp = payment > 0 ? (weights.get(row) ?? 0) * (1 - others.costs[row] / payment) : 0;
    const loss = -0.5 * log1p(-givenUp * information.leverage(row));
    if (loss * (1 + 1e-3) <= spare) return payment;

    const { optimum, solve } = (solver ??= shortlist(others, weights));
    const atPayment = solve(row, payment, optimum, (bounds) => isDecided(bounds, target));
    if (reaches(atPayment, target)) return payment;
    let start = optimum;
    return findCrossing(others.costs[row], payment, (bid) => {
      const { lower, shadowPrice, weights } = solve(row, bid, start);
      start = weights;
      return { height: lower - target, slope: -shadowPrice * (weights.get(row) ?? 0) };
    });
  };
}

/** Where a decreasing function crosses 0 in [low, high]: Newton's method, guarded by bisection. */
function findCrossing(
  low: number,
  high: number,
  evaluate: (at: number) => { height: number; slope: number },
): number {
  let at = low;
  for (let steps = 0; high - low > PRECISION * high; steps++) {
    const { height, slope } = evaluate(at);
    if (height >= 0) low = at;
    else high = at;
    const next = at - height / slope;
    if (Math.abs(next - at) <= PRECISION * at) return Math.min(high, Math.max(low, next));
    at = steps < 12 && next > low && next < high ? next : (low + high) / 2;
  }
  return low;
}

/** Rows whose slope per cost is within this factor of the shadow price are shortlisted. */
const REACH = 1.25;

interface ShortlistSolver {
  /** λ₀, the best weights at the costs as they were bid. */
  readonly optimum: Weights;
  /** The relaxation had `row` asked for `cost`. The search starts at the weights `from`. */
  readonly solve: (
    row: number,
    cost: number,
    from: Weights,
    isEnough?: (at: Bounds) => boolean,
  ) => Relaxation;
}

/**
 * Solves the relaxation again and again, with one row's cost raised. It looks only at
 * rows that nearly paid at the first optimum λ₀, and at all rows if it cannot prove that enough.
 */
export function shortlist(problem: Problem, start: Weights): ShortlistSolver {
  const { pool, rows, costs } = problem;
  const optimum = solveRelaxation(problem, undefined, start);
  const leverages = Information.at(pool, optimum.weights).leverages(rows);
  const listed: number[] = [];
  /** The best slope per cost at λ₀ of any row not on the list. */
  let bestLeftOut = 0;
  rows.forEach((row, k) => {
    const ratio = leverages[k] / 2 / costs[row];
    if (REACH * ratio >= optimum.shadowPrice || optimum.weights.has(row)) listed.push(row);
    else bestLeftOut = Math.max(bestLeftOut, ratio);
  });

  /**
   * A(λ₀) ≼ g·A(λ), where g is 1 plus the leverage of the weight given up, so no slope has grown
   * more than g times. A higher cost only helps. If that keeps every row left out below the shadow
   * price, the bounds are those of the whole problem.
   */
  const holdsForAll = ({ weights, shadowPrice }: Relaxation) => {
    const information = Information.at(pool, weights);
    let growth = 1;
    for (const [row, before] of optimum.weights) {
      const givenUp = before - (weights.get(row) ?? 0);
      if (givenUp > 0) growth += givenUp * information.leverage(row);
    }
    return growth * BOUND_SLACK * bestLeftOut <= shadowPrice;
  };

  const solve: ShortlistSolver['solve'] = (row, cost, from, isEnough) => {
    const changed = { ...problem, costs: costs.with(row, cost) };
    const near = solveRelaxation({ ...changed, rows: listed }, isEnough, from);
    return holdsForAll(near) ? near : solveRelaxation(changed, isEnough, near.weights);
  };
  return { optimum: optimum.weights, solve };
}
