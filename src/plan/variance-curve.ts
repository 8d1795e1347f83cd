// How the variance falls as a going rate buys more people, and how many it takes to reach a given one.

import { mean } from '../math/pool.js';
import { log, pow } from '../math/portable.js';
import type { GrowingSample, Yardstick } from './yardstick.js';

/** The variance is measured at sizes this far apart, and is interpolated in between. */
const SIZE_STEP = 1.4;

/** Those who would accept the rate, in one imagined study. */
export interface Queue {
  /** All of them, in any order. */
  readonly accepting: readonly number[];
  /** The first so many, in the order in which they are taken. */
  readonly first: (count: number) => readonly number[];
  /** By a person's place in the panel. */
  readonly wouldAnswer: readonly boolean[];
}

/** The mean variance that the queues leave, once the budget covers so many people. */
interface Point {
  readonly people: number;
  readonly variance: number;
}

export class VarianceCurve {
  private readonly samples: readonly GrowingSample[];
  private readonly points: Point[] = [];

  constructor(
    readonly queues: readonly Queue[],
    yardstick: Yardstick,
  ) {
    this.samples = queues.map(() => yardstick.startSample());
    this.measureAt(0);
  }

  /** How many people it takes to leave this variance, with a fraction. Null if too few accept. */
  peopleFor(variance: number): number | null {
    const { points } = this;
    const everyone = Math.max(...this.queues.map(({ accepting }) => accepting.length));
    for (let last = points[points.length - 1]; last.variance > variance;) {
      if (last.people === everyone) return null;
      last = this.measureAt(Math.min(everyone, Math.ceil(SIZE_STEP * last.people) || 1));
    }
    const reached = points.findIndex((point) => point.variance <= variance);
    // The first two points are for 0 people and for 1, so there is nothing between them.
    return reached < 2 ? reached : between(points[reached - 1], points[reached], variance);
  }

  /** Grows every sample to this size, and adds their mean variance to the curve. */
  private measureAt(size: number): Point {
    const taken = this.points.at(-1)?.people ?? 0;
    const variances = this.queues.map(({ first, wouldAnswer }, k) => {
      const newcomers = first(size).slice(taken);
      return this.samples[k].add(newcomers.filter((person) => wouldAnswer[person]));
    });
    const point = { people: size, variance: mean(variances) };
    this.points.push(point);
    return point;
  }
}

/** The number of people that leaves this variance, taking it to fall as a power of that number. */
function between(fewer: Point, more: Point, variance: number): number {
  const share = log(fewer.variance / variance) / log(fewer.variance / more.variance);
  return fewer.people * pow(more.people / fewer.people, share);
}
