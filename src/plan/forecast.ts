// What a plan is likely to buy, found by running it on estimated or invented bids.

import type { Progress } from '../errors.js';
import { allocate, openMarket } from '../market/auction.js';
import type { Bidders } from '../market/purchase.js';
import { Tariff } from '../market/tariff.js';
import { createPool, range, stack, sum, summarizeColumns, vectorAt } from '../math/pool.js';
import { cos, exp, log } from '../math/portable.js';
import { seededRandom } from '../math/random.js';
import { withoutWeights } from '../regression/sample.js';
import type { AuctionOptions } from '../settings/rules.js';
import type { Study } from '../study/study.js';
import { meanOf, precisionOf } from './precision.js';

const BUDGET_SHARES = [0.5, 1, 2];

/** Invented bids are log-normal: two in three lie within a factor of 1.8 of the typical one. */
const LOG_SPREAD = 0.6;

/** Small panels vary most from draw to draw, and are quick: so many people are drawn for in all. */
const DRAWS = { people: 20_000, peopleIfWide: 8000, most: 8 };
/** With more features than this, an auction takes several times as long for each person. */
const WIDE = 64;

export type Forecast = ReturnType<typeof forecast>;
export type Outlook = ReturnType<typeof outlookOf>;

/** What is expected of people. The rates are the shares who bid, and of winners who answer. */
export interface Expectations {
  readonly typicalBid?: number;
  readonly bidRate?: number;
  readonly answerRate?: number;
}

export function forecast(
  study: Study,
  bidders: Bidders,
  options: AuctionOptions,
  expected: Expectations,
  progress?: Progress,
) {
  const { typicalBid, bidRate = 1, answerRate = 1 } = expected;
  const isRandom = typicalBid !== undefined || bidRate < 1 || answerRate < 1;
  const { count, dimension } = bidders.pool;
  const people = dimension > WIDE ? DRAWS.peopleIfWide : DRAWS.people;
  const draws = Math.min(DRAWS.most, Math.ceil(people / (bidRate * count)));
  const turnouts = range(isRandom ? draws : 1).map((seed) =>
    drawTurnout(bidders, expected, seededRandom(seed + 1)),
  );
  const { floor, budget } = new Tariff(options);
  const shares = BUDGET_SHARES.filter((share) => share >= 1 || floor <= Math.floor(share * budget));
  return {
    /** Null where the costs were the panel's estimates. */
    typicalBid: typicalBid ?? null,
    bidRate,
    answerRate,
    /** What half-widths count in: the outcome's own units, as --sigma does, or its spread. */
    unit: options.sigma === undefined ? 'standard deviation' : 'outcome',
    budgets: shares.map((share, done) => {
      progress?.('Forecasting', done / BUDGET_SHARES.length);
      return outlookOf(study, turnouts, { ...options, budget: share * options.budget });
    }),
  };
}

type Turnout = ReturnType<typeof drawTurnout>;

/** Who bids, as rows of the study and as a market, and which rows would answer if they won. */
function drawTurnout(everyone: Bidders, expected: Expectations, uniform: () => number) {
  const { typicalBid, bidRate = 1, answerRate = 1 } = expected;
  const { pool } = everyone;
  const all = range(pool.count);
  const offers =
    typicalBid === undefined ? everyone.bids : inventBids(pool.count, typicalBid, uniform);
  const rows = all.filter(() => uniform() < bidRate);
  const wouldAnswer = all.map(() => uniform() < answerRate);
  if (rows.length === pool.count)
    return { rows, wouldAnswer, bidders: { ...everyone, bids: offers } };
  const vectors = { ...stack(rows.map((row) => vectorAt(pool, row))), dimension: pool.dimension };
  const bids = Float64Array.from(rows, (row) => offers[row]);
  const bidding = { ...createPool(vectors, pool.mu), targets: pool.targets };
  return { rows, wouldAnswer, bidders: { ...everyone, pool: bidding, bids } };
}

function inventBids(count: number, typical: number, uniform: () => number): Float64Array {
  const normal = () => Math.sqrt(-2 * log(1 - uniform())) * cos(2 * Math.PI * uniform());
  return new Float64Array(count).map(() => typical * exp(LOG_SPREAD * normal()));
}

/** As given, or as the prior implies: signal over noise is μ times the features' total variance. */
function expectedR2({ settings, vectors, weights, model }: Study): number {
  if (settings.r2 !== undefined) return settings.r2;
  const signal =
    model.mu * sum(summarizeColumns(withoutWeights(vectors, weights).vectors).variances);
  return signal / (1 + signal);
}

/** One auction: its payments, lowest first, and the rows that would then have an answer. */
function tryOut(study: Study, { rows, bidders, wouldAnswer }: Turnout, options: AuctionOptions) {
  const market = openMarket(bidders, options);
  const allocation = allocate(market, options);
  const { winners } = allocation;
  const payments = allocation.payments(winners).map((amount) => market.tariff.toMoney(amount));
  const { vectors, weights, measured } = study;
  const answered = winners.map((winner) => rows[winner]).filter((row) => wouldAnswer[row]);
  const earlier = measured?.rows.map((_, k) => vectorAt(measured.vectors, k)) ?? [];
  const sample = withoutWeights(
    stack([...answered.map((row) => vectorAt(vectors, row)), ...earlier]),
    weights &&
      Float64Array.from([...answered.map((row) => weights[row]), ...(measured?.weights ?? [])]),
  );
  payments.sort((a, b) => a - b);
  const spent = sum(payments) + market.tariff.feesOn(payments);
  return { payments, spent, answers: answered.length, sample };
}

/** Means over the draws, to the few digits that a forecast deserves. */
function outlookOf(study: Study, turnouts: readonly Turnout[], options: AuctionOptions) {
  const trials = turnouts.map((turnout) => tryOut(study, turnout, options));
  const samples = trials.map(({ sample }) => sample);
  const paid = trials.map(({ payments }) => payments).filter(({ length }) => length > 0);
  const quantile = (share: number) =>
    meanOf(paid, (payments) => payments[Math.floor(share * (payments.length - 1))], 6);
  const count = (values: readonly number[]) => Math.round(sum(values) / values.length);
  return {
    budget: options.budget,
    people: count(trials.map(({ payments }) => payments.length)),
    answers: count(trials.map(({ answers }) => answers)),
    payments:
      paid.length > 0 ? { least: quantile(0), median: quantile(0.5), most: quantile(1) } : null,
    /** Payments and fees. */
    spent: meanOf(trials, ({ spent }) => spent, 12),
    ...precisionOf(study, samples, options.sigma ?? Math.sqrt(1 - expectedR2(study))),
  };
}
