import { precedes } from '../../math/heap.js';
import { comparableGain, gainOf, type Information } from '../../math/information.js';
import { vectorAt } from '../../math/pool.js';
import { errorOfOneStep } from '../../math/sparse.js';
import type { Watchlist } from '../../math/watchlist.js';
import { BOUND_SLACK, type Candidate } from '../../optimize/lazy-greedy.js';

/**
 * The rows that may soon be taken, each with a bound on its gain per cost that stays close.
 *
 * Taking t lowers the leverage of x by (μ·xᵀA⁻¹t)²/(1 + leverage(t)), which costs one product where
 * the leverage itself costs a triangular solve. A gain is concave in the leverage, so it falls by
 * at least that much times its slope at any earlier time.
 */
export class FrontRunners {
  private readonly rows: number[] = [];
  private readonly bounds: number[] = [];
  private readonly slopes: number[] = [];
  private readonly pull: Float64Array;
  /** The place of the likely leader, and at least every other bound. They spare each step two scans. */
  private favourite = 0;
  private runnerUp = Infinity;

  /** Empties the watchlist and takes it over, as its memory is dear to make. */
  constructor(
    private readonly information: Information,
    private readonly costs: Float64Array,
    private readonly vectors: Watchlist,
  ) {
    vectors.size = 0;
    this.pull = new Float64Array(information.pool.dimension);
  }

  get size(): number {
    return this.rows.length;
  }

  /** The leverage, and the bound that follows from it, may be too high but not too low. */
  add(row: number, leverage: number, bound: number): void {
    this.vectors.push(vectorAt(this.information.pool, row));
    this.appraise(this.rows.push(row) - 1, leverage, bound);
    if (bound > this.bounds[this.favourite]) this.favourite = this.size - 1;
    this.runnerUp = Infinity;
  }

  dropBelow(cutoff: number, onDrop: (row: number, bound: number) => void): void {
    for (let place = this.size - 1; place >= 0; place--) {
      if (this.bounds[place] >= cutoff) continue;
      onDrop(this.rows[place], this.bounds[place]);
      this.remove(place);
    }
  }

  /** The one with the most gain per cost, exactly; the earliest on a tie. */
  leader(): Candidate | undefined {
    const { bounds, favourite } = this;
    if (bounds.length === 0) return undefined;
    let best = this.measure(favourite);
    if (this.runnerUp < best.ratio) return best;
    for (let place = 0; place < bounds.length; place++) {
      if (bounds[place] < best.ratio || place === favourite) continue;
      const rival = this.measure(place);
      if (!precedes(rival.ratio, rival.row, best.ratio, best.row)) continue;
      best = rival;
      this.favourite = place;
    }
    this.runnerUp = Infinity;
    return best;
  }

  /** Call just before the leader is added to the information. Their twin, unless −1, replaces them. */
  makeWayFor(row: number, twin: number): void {
    const { information, bounds, slopes, costs } = this;
    if (this.size === 0) return;
    this.remove(this.favourite);
    if (twin >= 0) {
      const leverage = information.leverage(twin);
      this.add(twin, leverage, (gainOf(leverage) / costs[twin]) * BOUND_SLACK);
    }

    const products = this.vectors.productsWith(information.pullOf(row, this.pull));
    // A triangular factor has the square root of its matrix's condition.
    const growth = 1 + errorOfOneStep(information.pool, Math.sqrt(information.normBound));
    let favourite = 0;
    let highest = -Infinity;
    let runnerUp = -Infinity;
    for (let place = 0; place < bounds.length; place++) {
      const bound = bounds[place] * growth - slopes[place] * products[place] * products[place];
      bounds[place] = bound;
      if (bound <= runnerUp) continue;
      runnerUp = Math.min(bound, highest);
      if (bound <= highest) continue;
      highest = bound;
      favourite = place;
    }
    this.favourite = favourite;
    this.runnerUp = runnerUp;
  }

  /** Moves the last row into this place. */
  private remove(place: number): void {
    const { rows, bounds, slopes } = this;
    const last = rows.length - 1;
    rows[place] = rows[last];
    bounds[place] = bounds[last];
    slopes[place] = slopes[last];
    rows.pop();
    bounds.pop();
    slopes.pop();
    this.vectors.remove(place);
    this.favourite = 0;
    this.runnerUp = Infinity;
  }

  private measure(place: number): Candidate {
    const row = this.rows[place];
    const leverage = this.information.leverage(row);
    const gain = comparableGain(leverage);
    const ratio = gain / this.costs[row];
    this.appraise(place, leverage, ratio * BOUND_SLACK);
    return { row, gain, ratio };
  }

  private appraise(place: number, leverage: number, bound: number): void {
    const slope = 0.5 / (1 + leverage) / this.costs[this.rows[place]];
    this.bounds[place] = bound;
    this.slopes[place] = Number.isFinite(slope + bound) ? slope : 0;
  }
}
