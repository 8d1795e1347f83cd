import { factorize, identityFactor, plainKernels, solveBackward } from '../math/factor.js';
import { Information } from '../math/information.js';
import { dot, type Pool } from '../math/pool.js';
import type { Criterion, Gauge } from './criterion.js';
import { setWeight, type Weights } from './problem.js';

/** Newton's step builds a dense system over the fractional weights, so their number is capped. */
const MAX_NEWTON_SIZE = 500;

/** Scales the Hessian up against an added identity, which makes a singular one solvable. */
const NEWTON_STIFFNESS = 1e11;

/** A feasible point λ of the relaxation, and the moves that improve it at the same total cost. */
export class Iterate {
  gauge: Gauge;
  private information: Information;

  constructor(
    private readonly pool: Pool,
    private readonly costs: Float64Array,
    private readonly criterion: Criterion,
    readonly weights: Weights,
  ) {
    this.information = Information.at(pool, weights);
    this.gauge = criterion.gauge(this.information);
  }

  get value(): number {
    return this.criterion.value(this.information);
  }

  weightOf(row: number): number {
    return this.weights.get(row) ?? 0;
  }

  /** Starts the factor afresh, so that no bound rests on a long chain of downdates. */
  rebuild(): void {
    this.information = Information.at(this.pool, this.weights);
    this.gauge = this.criterion.gauge(this.information);
  }

  /** Pairwise steps: money moves from the worst rows held to the best rows not yet full. */
  sweep(rows: readonly number[], slopes: Float64Array): void {
    const ratio = (row: number) => slopes[row] / this.costs[row];
    const paid = rows.filter((row) => this.costs[row] > 0).sort((a, b) => ratio(b) - ratio(a));
    const takers = paid.filter((row) => this.weightOf(row) < 1);
    const givers = paid.filter((row) => this.weightOf(row) > 0).reverse();
    for (let t = 0, g = 0; t < takers.length && g < givers.length;) {
      const taker = takers[t];
      const giver = givers[g];
      if (ratio(taker) <= ratio(giver)) break;
      this.transfer(taker, giver);
      const full = this.weightOf(taker) === 1;
      const empty = this.weightOf(giver) === 0;
      if (full || !empty) t++;
      if (empty || !full) g++;
    }
  }

  /** A pairwise step, with an exact line search. */
  private transfer(taker: number, giver: number): void {
    const { costs, information, weights } = this;
    const best = this.gauge.bestTransfer(taker, giver, costs);
    if (!(best > 0)) return;
    const room = (1 - this.weightOf(taker)) * costs[taker];
    const held = this.weightOf(giver) * costs[giver];
    const money = Math.min(room, held, best);
    information.add(taker, money / costs[taker]);
    information.add(giver, -money / costs[giver]);
    setWeight(weights, taker, money === room ? 1 : this.weightOf(taker) + money / costs[taker]);
    setWeight(weights, giver, money === held ? 0 : this.weightOf(giver) - money / costs[giver]);
  }

  /**
   * A damped Newton step on the fractional weights, which ends the slow zigzag of pairwise steps.
   * Damping by the strain that it puts on A guarantees progress without a line search.
   * Returns whether it stopped short at a bound, in which case another step is worthwhile.
   */
  correct(): boolean {
    const rows = [...this.weights.keys()].filter((row) => this.weightOf(row) < 1);
    if (rows.length < 3 || rows.length > MAX_NEWTON_SIZE) return false;
    const { direction, strain } = this.newtonDirection(rows);
    const limits = rows.map((row, k) => {
      const room = direction[k] > 0 ? 1 - this.weightOf(row) : this.weightOf(row);
      return room / Math.abs(direction[k]);
    });
    const length = Math.min(1 / (1 + strain), ...limits);
    if (!(length > 0)) return false;
    rows.forEach((row, k) => {
      const bound = direction[k] > 0 ? 1 : 0;
      const moved = this.weightOf(row) + length * direction[k];
      setWeight(this.weights, row, limits[k] === length ? bound : moved);
    });
    this.rebuild();
    return limits.includes(length);
  }

  private newtonDirection(rows: readonly number[]) {
    const curvature = this.gauge.curvature(rows);
    const { scales, gradient } = curvature;
    const hessian = identityFactor(rows.length);
    hessian.excess.fill(NEWTON_STIFFNESS);
    for (let c = 0, at = 0; c < rows.length; c++) {
      for (let r = c + 1; r < rows.length; r++) {
        hessian.lower[at++] = NEWTON_STIFFNESS * curvature.hessian(r, c);
      }
    }
    factorize(hessian);
    const solve = (vector: Float64Array) => {
      const solution = vector.map((entry) => entry * NEWTON_STIFFNESS);
      plainKernels.solveForward(hessian, solution);
      solveBackward(hessian, solution);
      return solution;
    };

    // Solve for the part of the gradient that keeps the total cost.
    const prices = Float64Array.from(rows, (row, k) => this.costs[row] / scales[k]);
    const alongPrices = solve(prices);
    const multiplier = dot(gradient, alongPrices) / dot(prices, alongPrices);
    const residual = prices.map((price, k) => gradient[k] - multiplier * price);
    const step = solve(residual);
    const drift = dot(prices, step) / dot(prices, prices);
    prices.forEach((price, k) => (step[k] -= drift * price));
    return {
      direction: step.map((entry, k) => entry / scales[k]),
      strain: curvature.strain(step, Math.sqrt(Math.max(0, dot(residual, step)))),
    };
  }
}
