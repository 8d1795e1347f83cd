// What a researcher does without bfm: offer one rate, and take a random sample of those who accept.

import { Tariff } from '../market/tariff.js';
import { mean, range } from '../math/pool.js';
import { log, pow } from '../math/portable.js';
import { seededRandom } from '../math/random.js';
import type { MoneyOptions } from '../settings/rules.js';
import type { Simulation, Turnout } from './trial.js';
import type { GrowingSample, Yardstick } from './yardstick.js';

/** Random samples are averaged: as many as this much work allows, at features³ for each. */
const SAMPLES = { work: 1e7, most: 32 };

/** The variance is measured at sizes this far apart, and is interpolated in between. */
const SIZE_STEP = 1.4;

/** The mean variance that the going rate's samples leave, once the budget covers so many people. */
interface Point {
  readonly people: number;
  readonly variance: number;
}

export class GoingRate {
  /** What each person gets: the median cost, kept within the payment limits. */
  readonly rate: number;
  /** The rate and its fee. */
  private readonly costEach: number;
  /** For each random sample: those who accept the rate, in the order in which they are taken. */
  private readonly queues: readonly { people: number[]; turnout: Turnout }[];
  private readonly samples: readonly GrowingSample[];
  private readonly curve: Point[] = [];

  constructor(simulation: Simulation, yardstick: Yardstick, options: MoneyOptions) {
    const { pool, bids } = simulation.panel;
    const tariff = new Tariff(options);
    const median = simulation.expected.typicalBid ?? medianOf(bids);
    const offer = Math.min(tariff.costOf(median), tariff.ceiling);
    this.rate = tariff.paymentFor(median, offer);
    this.costEach = this.rate + tariff.feesOn([this.rate]);

    const turnouts = simulation.turnoutsFor(pool.count);
    const accepting = turnouts.map(({ prices, wouldBid }) =>
      range(pool.count).filter((person) => wouldBid[person] && prices[person] <= this.rate),
    );
    const samples = Math.min(SAMPLES.most, Math.ceil(SAMPLES.work / pow(pool.dimension, 3)));
    this.queues = range(samples).map((k) => ({
      people: shuffled(accepting[k % turnouts.length], seededRandom(-1 - k)),
      turnout: turnouts[k % turnouts.length],
    }));
    this.samples = this.queues.map(() => yardstick.startSample());
    this.measureAt(0);
  }

  /** How many people this budget buys. It may be more than enough for all who accept. */
  peopleFor(budget: number): number {
    // Without the nudge, a budget of 0.3 would buy only two people at 0.1.
    const affordable = Math.floor(budget / this.costEach + 1e-9);
    return Math.round(mean(this.queues.map(({ people }) => Math.min(people.length, affordable))));
  }

  /** The budget at which the going rate leaves this variance. Null if too few people accept. */
  budgetFor(variance: number): number | null {
    const { curve } = this;
    const everyone = Math.max(...this.queues.map(({ people }) => people.length));
    for (let last = curve[curve.length - 1]; last.variance > variance;) {
      if (last.people === everyone) return null;
      last = this.measureAt(Math.min(everyone, Math.ceil(SIZE_STEP * last.people) || 1));
    }
    const reached = curve.findIndex((point) => point.variance <= variance);
    // The first two points are for 0 people and for 1, so there is nothing between them.
    const people = reached < 2 ? reached : between(curve[reached - 1], curve[reached], variance);
    return people * this.costEach;
  }

  /** Grows every sample to this size, and adds their mean variance to the curve. */
  private measureAt(size: number): Point {
    const taken = this.curve.at(-1)?.people ?? 0;
    const variances = this.queues.map(({ people, turnout }, k) =>
      this.samples[k].add(people.slice(taken, size).filter((one) => turnout.wouldAnswer[one])),
    );
    const point = { people: size, variance: mean(variances) };
    this.curve.push(point);
    return point;
  }
}

/** The number of people that leaves this variance, taking it to fall as a power of that number. */
function between(fewer: Point, more: Point, variance: number): number {
  const share = log(fewer.variance / variance) / log(fewer.variance / more.variance);
  return fewer.people * pow(more.people / fewer.people, share);
}

/** Fisher and Yates's shuffle. */
function shuffled(items: readonly number[], uniform: () => number): number[] {
  const result = [...items];
  for (let last = result.length - 1; last > 0; last--) {
    const other = Math.floor(uniform() * (last + 1));
    [result[last], result[other]] = [result[other], result[last]];
  }
  return result;
}

function medianOf(values: Float64Array): number {
  const sorted = values.toSorted();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
