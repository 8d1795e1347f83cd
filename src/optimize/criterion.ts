import { gainOf, type Information } from '../math/information.js';
import { dot, vectorAt } from '../math/pool.js';

/** What a purchase is for. The greedy, the exchanges and Frank–Wolfe know it only by this. */
export interface Criterion {
  /** Whether a row's gain can only shrink as the set grows. */
  readonly isSubmodular: boolean;
  /** In nats: 0 for the empty set, concave in the weights, and never growing faster than V. */
  value(information: Information): number;
  /** What adding a row is worth: about its nats, and in the right order among rows on one gauge. */
  gain(leverage: number, relevance: number): number;
  gauge(information: Information): Gauge;
}

/**
 * The criterion near one information matrix. It follows later changes to that matrix, but keeps the
 * units that it started with.
 *
 * A row's relevance is the part of its leverage that bears on the criterion: twice the slope of
 * `value` in the row's weight. Leverages are passed in where the caller has them anyway.
 */
export interface Gauge {
  relevance(row: number, leverage: number): number;
  relevances(rows: readonly number[], leverages?: Float64Array): Float64Array;
  /** The share by which swapping a member for a row improves things. At most the gap in relevance. */
  swapsFor(member: number): (row: number, leverage: number, relevance: number) => number;
  /** The best amount of money to move from one row to another, were their weights unbounded. */
  bestTransfer(taker: number, giver: number, costs: Float64Array): number;
  curvature(rows: readonly number[]): Curvature;
}

/** What Newton's step needs, with each weight in the unit that gives the Hessian a diagonal of 1. */
interface Curvature {
  /** By how much each weight is multiplied. */
  readonly scales: Float64Array;
  readonly gradient: Float64Array;
  hessian(first: number, second: number): number;
  /** At least the share by which a step changes A in any direction, given its Newton decrement. */
  strain(step: Float64Array, decrement: number): number;
}

/** V itself: every direction counts alike, so all of a row's leverage is relevant. */
export const LOG_DETERMINANT: Criterion = {
  isSubmodular: true,
  value: (information) => information.value,
  gain: gainOf,
  gauge: determinantGauge,
};

function determinantGauge(information: Information): Gauge {
  const { pool } = information;
  const whitened = (row: number) => information.whiten(vectorAt(pool, row));
  return {
    relevance: (_row, leverage) => leverage,
    relevances: (rows, leverages) => leverages ?? information.leverages(rows),

    // Swapping i for j multiplies det A by 1 + q_j − q_i − q_i·q_j + q_ij².
    swapsFor(member) {
      const direction = information.solve(vectorAt(pool, member));
      const own = information.leverage(member);
      return (row, leverage) =>
        leverage - own - own * leverage + (pool.mu * dot(direction, vectorAt(pool, row))) ** 2;
    },

    // det A is a quadratic in the money moved.
    bestTransfer(taker, giver, costs) {
      const up = whitened(taker);
      const down = whitened(giver);
      const upScale = pool.mu / costs[taker];
      const downScale = pool.mu / costs[giver];
      const upRate = upScale * dot(up, up);
      const downRate = downScale * dot(down, down);
      if (upRate <= downRate) return 0;
      const curvature = upRate * downRate - upScale * downScale * dot(up, down) ** 2;
      return (upRate - downRate) / Math.max(0, 2 * curvature);
    },

    // In units of weight × leverage, the gradient is all ones and the Hessian is squared cosines.
    curvature(rows) {
      const vectors = rows.map(whitened);
      const lengths = Float64Array.from(vectors, (vector) => dot(vector, vector));
      return {
        scales: lengths.map((length) => pool.mu * length),
        gradient: lengths.map(() => 1),
        hessian: (r, c) => dot(vectors[r], vectors[c]) ** 2 / (lengths[r] * lengths[c]),
        strain: (_step, decrement) => decrement,
      };
    },
  };
}
