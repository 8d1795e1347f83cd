import { gainOf, Information } from '../math/information.js';
import { type Pool, range, sum } from '../math/pool.js';
import { seededRandom } from '../math/random.js';
import type { Criterion } from './criterion.js';
import { setWeight, type Weights, wholeRows } from './problem.js';

/** With up to this many fractional weights, expectations run over every subset. */
const MAX_EXACT = 14;
const SAMPLES = 400;
/** Caps the sampling behind one pipage move, so that hundreds of moves stay quick. */
const DRAWN_ROWS_PER_MOVE = 4000;

export interface Estimate {
  readonly value: number;
  /** 0 when the value is exact. */
  readonly standardError: number;
  readonly exact: boolean;
}

/** F(λ): the mean of V(S) when each row joins S independently with probability λᵢ. */
export function multilinearValue(pool: Pool, weights: Weights, seed: number): Estimate {
  const certain = Information.of(pool, wholeRows(weights));
  const uncertain = fractionalRows(weights);
  if (uncertain.length <= MAX_EXACT) {
    let value = 0;
    enumerate(certain, uncertain, weights, (drawn, chance) => (value += chance * drawn.value));
    return { value, standardError: 0, exact: true };
  }
  const random = seededRandom(seed);
  const values = range(SAMPLES).map(() => draw(certain, uncertain, weights, random).value);
  const value = sum(values) / SAMPLES;
  const variance = sum(values.map((sample) => (sample - value) ** 2)) / (SAMPLES - 1);
  return { value, standardError: Math.sqrt(variance / SAMPLES), exact: false };
}

/**
 * Pipage rounding: moves money between two fractional weights until one is 0 or 1, and repeats
 * until at most one is left. F is convex along each move, so its better end is no worse than the
 * start. That end is found exactly once few weights are fractional, and by sampling before then.
 */
export function pipageRound(
  pool: Pool,
  costs: Float64Array,
  start: Weights,
  seed: number,
): Weights {
  const random = seededRandom(seed);
  return pipage(costs, start, (weights, [first, second, ...rest]) => {
    const certain = Information.of(pool, wholeRows(weights));

    // As a function of the pair's weights (a, b), F is a constant + a·Δ₁ + b·Δ₂ − a·b·overlap.
    const mean = { first: 0, second: 0, overlap: 0 };
    const observe = (drawn: Information, chance: number) => {
      const secondGain = gainOf(drawn.leverage(second));
      const withFirst = drawn.clone();
      withFirst.add(first);
      mean.first += chance * gainOf(drawn.leverage(first));
      mean.second += chance * secondGain;
      mean.overlap += chance * (secondGain - gainOf(withFirst.leverage(second)));
    };
    if (rest.length + 2 <= MAX_EXACT) enumerate(certain, rest, weights, observe);
    else {
      const draws = Math.ceil(DRAWN_ROWS_PER_MOVE / rest.length);
      for (let k = 0; k < draws; k++) observe(draw(certain, rest, weights, random), 1 / draws);
    }
    return (a, b) => a * mean.first + b * mean.second - a * b * mean.overlap;
  });
}

/** The same moves, each to the end where the criterion is higher. That promises nothing. */
export function roundFor(
  criterion: Criterion,
  pool: Pool,
  costs: Float64Array,
  start: Weights,
): Weights {
  return pipage(costs, start, (weights, [first, second]) => (a, b) => {
    const moved = new Map(weights).set(first, a).set(second, b);
    return criterion.value(Information.at(pool, moved));
  });
}

/** Scores new weights for the first two of the rows that are still fractional. */
type Judge = (weights: Weights, uncertain: number[]) => (first: number, second: number) => number;

function pipage(costs: Float64Array, start: Weights, judge: Judge): Weights {
  const weights = new Map([...start].map(([row, weight]) => [row, costs[row] > 0 ? weight : 1]));
  for (;;) {
    const uncertain = fractionalRows(weights);
    if (uncertain.length < 2) return weights;
    const [first, second] = uncertain;
    const score = judge(weights, uncertain);
    const money =
      (weights.get(first) ?? 0) * costs[first] + (weights.get(second) ?? 0) * costs[second];
    const towardFirst = pour(money, costs[first], costs[second]);
    const towardSecond = pour(money, costs[second], costs[first]).reverse();
    const firstScore = score(towardFirst[0], towardFirst[1]);
    const secondScore = score(towardSecond[0], towardSecond[1]);
    const [a, b] = firstScore >= secondScore ? towardFirst : towardSecond;
    setWeight(weights, first, a);
    setWeight(weights, second, b);
  }
}

/** The weights when the money fills one row first and the other with what is left. */
function pour(money: number, cost: number, otherCost: number): number[] {
  return money < cost ? [money / cost, 0] : [1, Math.min(1, (money - cost) / otherCost)];
}

function fractionalRows(weights: Weights): number[] {
  return [...weights.keys()].filter((row) => weights.get(row) !== 1).sort((a, b) => a - b);
}

type Observer = (drawn: Information, chance: number) => void;

/** Shows `observe` each way in which some of `rows` may join `base`, with its chance. */
function enumerate(base: Information, rows: number[], weights: Weights, observe: Observer): void {
  const visit = (drawn: Information, next: number, chance: number) => {
    if (next === rows.length) {
      observe(drawn, chance);
      return;
    }
    const weight = weights.get(rows[next]) ?? 0;
    const withRow = drawn.clone();
    withRow.add(rows[next]);
    visit(withRow, next + 1, chance * weight);
    visit(drawn, next + 1, chance * (1 - weight));
  };
  visit(base, 0, 1);
}

function draw(base: Information, rows: number[], weights: Weights, random: () => number) {
  const drawn = base.clone();
  for (const row of rows) if (random() < (weights.get(row) ?? 0)) drawn.add(row);
  return drawn;
}
