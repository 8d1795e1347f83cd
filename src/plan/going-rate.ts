// The two ways to buy answers with no bids. Both offer everyone the same going rate, until the budget
// is spent. One makes its offers at random, as a researcher would without bfm. The other makes them
// down a chosen list, which is the ranking of the panel.

import { Tariff } from '../market/tariff.js';
import { mean, range } from '../math/pool.js';
import { pow } from '../math/portable.js';
import { seededRandom } from '../math/random.js';
import type { Ranking } from '../optimize/ranking.js';
import type { MoneyOptions } from '../settings/rules.js';
import type { Simulation, Turnout } from './trial.js';
import { type Queue, VarianceCurve } from './variance-curve.js';
import type { Yardstick } from './yardstick.js';

/** Random samples are averaged: as many as this much work allows, at features³ for each. */
const SAMPLES = { work: 1e7, most: 32 };

/**
 * A list is this many times as long as the forecast needs. On real prices, the unusual people at its
 * top accept less often than the rest, and names that are never reached cost nothing.
 */
const SPARE_LENGTH = 3;

/** The budget at which each way is as precise as an auction. Null if too few people would accept. */
export interface EqualBudgets {
  readonly atRandom: number | null;
  readonly downTheList: number | null;
}

export class GoingRate {
  /** What each person gets: the median cost, kept within the payment limits. */
  readonly rate: number;
  private readonly tariff: Tariff;
  /** The rate and its fee. */
  private readonly costEach: number;
  private readonly panelSize: number;
  /** How many people would accept the rate, in each random sample. */
  private readonly willing: readonly number[];
  private readonly atRandom: VarianceCurve;
  private readonly downTheList: VarianceCurve;

  constructor(
    simulation: Simulation,
    yardstick: Yardstick,
    ranking: Ranking,
    options: MoneyOptions,
  ) {
    const { pool, bids } = simulation.panel;
    const tariff = new Tariff(options);
    this.tariff = tariff;
    const median = simulation.expected.typicalBid ?? medianOf(bids);
    const offer = Math.min(tariff.costOf(median), tariff.ceiling);
    this.rate = tariff.paymentFor(median, offer);
    this.costEach = this.rate + tariff.feesOn([this.rate]);
    this.panelSize = pool.count;

    const turnouts = simulation.turnoutsFor(pool.count);
    const samples = Math.min(SAMPLES.most, Math.ceil(SAMPLES.work / pow(pool.dimension, 3)));
    const randomQueues = range(samples).map((k) =>
      randomQueue(turnouts[k % turnouts.length], this.rate, seededRandom(-1 - k)),
    );
    this.willing = randomQueues.map(({ accepting }) => accepting.length);
    this.atRandom = new VarianceCurve(randomQueues, yardstick);

    // A list reaches only a part of a large panel, so it needs more draws than the whole panel does.
    const listQueues = simulation
      .turnoutsFor(this.listLengthFor(options.budget))
      .slice(0, samples)
      .map((turnout) => listQueue(turnout, this.rate, ranking));
    this.downTheList = new VarianceCurve(listQueues, yardstick);
  }

  /** How many people this budget can pay. */
  placesFor(budget: number): number {
    return this.tariff.placesAt(this.rate, budget);
  }

  /** How many people this budget buys. It may be more than enough for all who accept. */
  peopleFor(budget: number): number {
    return Math.round(mean(this.willing.map((count) => Math.min(count, this.placesFor(budget)))));
  }

  /** How many people to put on the chosen list, so that it does not run out before the budget does. */
  listLengthFor(budget: number): number {
    const offersForEachPlace = this.panelSize / Math.max(1, mean(this.willing));
    const offers = offersForEachPlace * Math.max(1, this.placesFor(budget));
    return Math.min(this.panelSize, Math.ceil(SPARE_LENGTH * offers));
  }

  /** Who answers if this budget is spent in each way, for at most so many draws. */
  answersFor(budget: number, draws: number): Record<keyof EqualBudgets, number[][]> {
    const places = this.placesFor(budget);
    const answersIn = ({ queues }: VarianceCurve) =>
      queues.slice(0, draws).map(({ accepting, first, wouldAnswer }) => {
        // If there is a place for everyone, their order does not matter, and nobody need be ranked.
        const taken = accepting.length <= places ? accepting : first(places);
        return taken.filter((person) => wouldAnswer[person]);
      });
    return { atRandom: answersIn(this.atRandom), downTheList: answersIn(this.downTheList) };
  }

  budgetsFor(variance: number): EqualBudgets {
    const budgetOn = (curve: VarianceCurve) => {
      const people = curve.peopleFor(variance);
      // A forecast deserves no more digits than these.
      return people === null ? null : Number((people * this.costEach).toPrecision(3));
    };
    const atRandom = budgetOn(this.atRandom);
    // If all who accept are too few, their order cannot help, and the whole panel need not be ranked.
    return { atRandom, downTheList: atRandom === null ? null : budgetOn(this.downTheList) };
  }
}

function whoAccepts(
  people: readonly number[],
  { prices, wouldBid }: Turnout,
  rate: number,
): number[] {
  return people.filter((person) => wouldBid[person] && prices[person] <= rate);
}

function randomQueue(turnout: Turnout, rate: number, uniform: () => number): Queue {
  const { prices, wouldAnswer } = turnout;
  const people = shuffled(whoAccepts(range(prices.length), turnout, rate), uniform);
  return { accepting: people, first: (count) => people.slice(0, count), wouldAnswer };
}

/** Ranking is slow, so the list is read no further than it must be. */
function listQueue(turnout: Turnout, rate: number, ranking: Ranking): Queue {
  const { prices, wouldAnswer } = turnout;
  const people: number[] = [];
  let offers = 0;
  const first = (count: number) => {
    while (people.length < count && offers < prices.length) {
      const wave = ranking.top(offers + count - people.length).slice(offers);
      offers += wave.length;
      for (const person of whoAccepts(wave, turnout, rate)) people.push(person);
    }
    return people.slice(0, count);
  };
  return { accepting: whoAccepts(range(prices.length), turnout, rate), first, wouldAnswer };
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
