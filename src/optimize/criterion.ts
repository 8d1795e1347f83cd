import type { Information } from '../math/information.js';
import type { Pool } from '../math/pool.js';
import { LOG_DETERMINANT } from './log-determinant.js';
import { VarianceCriterion } from './variance.js';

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
export interface Curvature {
  /** By how much each weight is multiplied. */
  readonly scales: Float64Array;
  readonly gradient: Float64Array;
  hessian(first: number, second: number): number;
  /** At least the share by which a step changes A in any direction, given its Newton decrement. */
  strain(step: Float64Array, decrement: number): number;
}

export function criterionOf({ targets }: Pool): Criterion {
  return targets ? new VarianceCriterion(targets) : LOG_DETERMINANT;
}
