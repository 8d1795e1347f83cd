// The best that any choice within the budget could do: the most value, and the least variance.

import { gainOf, Information } from '../math/information.js';
import { type Pool, sum, type Targets } from '../math/pool.js';
import { exp } from '../math/portable.js';
import { rankOf } from '../math/rank.js';
import { fractionalKnapsack, type Problem, type Weights } from './problem.js';
import { type Bounds, isClosed, type Relaxation, solveRelaxation } from './relaxation.js';
import { criterionOf, varianceLeft } from './target-variance.js';

/**
 * How near a relaxation's bound comes to its best: as a share of L* for the value, and for the
 * variance in nats, or as a share of them when fewer than 1.
 */
const RELAXATION_GAP = 1e-3;

/** These move a computed bound clear of its own rounding error. */
const VALUE_MARGIN = 1 + 1e-10;
const VARIANCE_MARGIN = 1 - 1e-9;

/** No set within the budget passes `value`. */
export interface ProvenBound<Method = 'relaxation' | 'singles' | 'search'> {
  readonly value: number;
  readonly method: Method;
  /** The λ whose tangent plane proves a `relaxation` bound. */
  readonly weights: Weights;
}

export type VarianceBound = ProvenBound<'relaxation' | 'search'>;

/** What a purchase is compared with. */
export interface ProvenBounds {
  /** The most value that the budget could buy. */
  readonly value: ProvenBound;
  /** The least variance that it could leave on the targets, if the pool has any. */
  readonly variance: VarianceBound | undefined;
  /** The number of directions over which a gap in value is spread. */
  readonly rank: number;
}

export function boundsOf(problem: Problem): ProvenBounds {
  const { pool } = problem;
  const isNear = ({ lower, upper }: Bounds) => upper - lower <= RELAXATION_GAP * Math.min(1, lower);
  return {
    value: upperBound(problem),
    variance:
      pool.targets && boundByTangent(pool, pool.targets, solveRelaxation(aimed(problem), isNear)),
    rank: rankOf(pool),
  };
}

function upperBound(problem: Problem): ProvenBound {
  const singles = singlesBound(problem);
  const { upper, weights } = solveRelaxation(
    problem,
    (bounds) => isClosed(bounds, RELAXATION_GAP) || bounds.lower >= singles,
  );
  return upper < singles
    ? { value: upper * VALUE_MARGIN, method: 'relaxation', weights }
    : { value: singles * VALUE_MARGIN, method: 'singles', weights: new Map() };
}

/**
 * V(S) ≤ Σ V({i}), and that sum is bounded both by a fractional knapsack and by the number of rows
 * that can be afforded. This beats L* when μ is large and there are fewer winners than features.
 */
function singlesBound({ pool, rows, costs, budget, repeats = 1 }: Problem): number {
  const values = pool.priorLeverages.map(gainOf);
  const most = (profits: Float64Array) =>
    repeats * fractionalKnapsack(rows, profits, costs, budget / repeats).profit;
  const mostRows = Math.floor(most(new Float64Array(pool.count).fill(1)) + 1e-6);
  const ascending = Float64Array.from(rows, (row) => values[row]).sort();
  const firstFull = rows.length - Math.floor(mostRows / repeats);
  const partial = firstFull > 0 ? (mostRows % repeats) * ascending[firstFull - 1] : 0;
  const byCount = repeats * sum(ascending.subarray(firstFull)) + partial;
  return Math.min(most(values), byCount);
}

/** The problem, judged by what its pool is wanted for. */
export function aimed(problem: Problem): Problem {
  return { ...problem, criterion: criterionOf(problem.pool) };
}

/** 1/variance is concave in the weights, so its tangent plane bounds it from above. */
export function boundByTangent(pool: Pool, targets: Targets, near: Relaxation): VarianceBound {
  const { weights, lower, upper } = near;
  const variance = varianceLeft(Information.at(pool, weights), targets);
  const value = (VARIANCE_MARGIN * variance) / (1 + 2 * (upper - lower));
  return { value, method: 'relaxation', weights };
}

/** From a bound on the criterion's value, ½·log(before / left). */
export function boundBySearch(pool: Pool, targets: Targets, mostValue: number): VarianceBound {
  const value =
    VARIANCE_MARGIN * varianceLeft(new Information(pool), targets) * exp(-2 * mostValue);
  return { value, method: 'search', weights: new Map() };
}
