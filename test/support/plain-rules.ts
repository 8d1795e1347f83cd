// The rules as their descriptions give them: every gain afresh at every step, and no shortcuts.

import {
  dot,
  eliminate,
  informationMatrix,
  type Matrix,
  normalized,
  setValue,
  times,
  total,
} from './definitions.js';
import type { TestMarket } from './markets.js';

/** A set that grows, with its inverse information kept by Sherman–Morrison. */
class Growing {
  readonly set: number[] = [];
  value = 0;
  private inverse: Matrix;
  readonly leverages: number[];

  constructor(
    private readonly vectors: Matrix,
    private readonly mu: number,
  ) {
    this.inverse = eliminate(informationMatrix(vectors, [], mu)).inverse;
    this.leverages = vectors.map((x) => mu * dot(x, x));
  }

  gain(row: number): number {
    return Math.log1p(this.leverages[row]) / 2;
  }

  add(row: number): void {
    const direction = times(this.inverse, this.vectors[row]);
    const scale = this.mu / (1 + this.leverages[row]);
    this.value += this.gain(row);
    this.set.push(row);
    this.inverse = this.inverse.map((line, r) =>
      line.map((entry, c) => entry - scale * direction[r] * direction[c]),
    );
    this.vectors.forEach((x, i) => (this.leverages[i] -= this.mu * scale * dot(x, direction) ** 2));
  }
}

/** The earliest of the rows that tie for the highest score. */
function argmax(rows: readonly number[], score: (row: number) => number): number {
  const best = rows.reduce((most, row) => Math.max(most, score(row)), -Infinity);
  return rows.find((row) => score(row) >= best * (1 - 1e-11)) ?? -1;
}

function eligible({ features, bids, budget }: TestMarket): number[] {
  return [...bids.keys()].filter((row) => bids[row] <= budget && features[row].some(Boolean));
}

/** The greedy branch of `proportional-share`: each winner's row and greedy threshold, in order. */
export function plainGreedy(market: TestMarket): [number, number][] {
  const { bids, budget, mu } = market;
  const vectors = normalized(market.features);
  const run = (absent: number) => {
    const state = new Growing(vectors, mu);
    const share = (row: number) =>
      ((budget / 2) * state.gain(row)) / (state.value + state.gain(row));
    let threshold = 0;
    for (let left = eligible(market).filter((row) => row !== absent); ;) {
      const best = argmax(left, (row) => state.gain(row) / bids[row]);
      if (absent >= 0) {
        const rival = best < 0 ? Infinity : (bids[best] * state.gain(absent)) / state.gain(best);
        threshold = Math.max(threshold, Math.min(rival, share(absent)));
      }
      if (best < 0 || bids[best] > share(best)) return { winners: state.set, threshold };
      state.add(best);
      left = left.filter((row) => row !== best);
    }
  };
  return run(-1).winners.map((row) => [row + 1, run(row).threshold]);
}

/** Iterative Pruning: each winner's row and last price, by row. */
export function plainPruning(market: TestMarket): [number, number][] {
  const { bids, budget, mu } = market;
  const vectors = normalized(market.features);
  const prices = new Map(eligible(market).map((row) => [row, budget]));
  const priceOf = (row: number) => prices.get(row) ?? NaN;
  const fits = (rows: number[]) => total(rows.map(priceOf)) <= budget;

  let current = new Growing(vectors, mu);
  current.add(argmax([...prices.keys()], (row) => current.gain(row)));
  let [previous, target] = [[] as number[], current.value];
  const unlisted = () =>
    [...prices.keys()].filter((row) => !previous.includes(row) && !current.set.includes(row));
  const offer = (row: number) => {
    prices.set(row, Math.min(priceOf(row), (budget * current.gain(row)) / target));
    if (bids[row] <= priceOf(row)) current.add(row);
    else prices.delete(row);
  };

  while (unlisted().length > 0) {
    [previous, current, target] = [current.set, new Growing(vectors, mu), 2 * target];
    while (current.value < target && unlisted().length > 0)
      offer(argmax(unlisted(), (row) => current.gain(row)));
  }
  if (!fits(previous)) offer(previous.splice(-1)[0]);
  const joined: number[] = [];
  for (const list of [current.set, previous]) {
    for (const row of list) {
      if (!fits([...joined, row])) break;
      joined.push(row);
    }
  }
  const winners =
    setValue(vectors, joined, mu) >= setValue(vectors, previous, mu) ? joined : previous;
  return winners.sort((a, b) => a - b).map((row) => [row + 1, priceOf(row)]);
}
