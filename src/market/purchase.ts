import { decimalSum } from '../math/decimal.js';
import { Information, successiveGains } from '../math/information.js';
import { type Pool, stack, sum, type Targets, vectorAt } from '../math/pool.js';
import { exp } from '../math/portable.js';
import { rankOf } from '../math/rank.js';
import type { Branch, BranchTest } from '../mechanisms/mechanism.js';
import type { MechanismName } from '../mechanisms/names.js';
import type { ProvenBounds, VarianceBound } from '../optimize/bounds.js';
import type { Weights } from '../optimize/problem.js';
import { varianceLeft } from '../optimize/target-variance.js';
import type { Tariff } from './tariff.js';

/** The people on offer, numbered from 0, with how the outside world knows them. */
export interface Bidders {
  readonly pool: Pool;
  readonly bids: Float64Array;
  rowOf(bidder: number): number;
  idOf(bidder: number): string;
}

export interface Winner {
  readonly id: string;
  /** Counts from 1. */
  readonly row: number;
  /** Their bid, as given. */
  readonly cost: number;
  readonly payment: number;
  /** What they add to those listed before them, in nats. */
  readonly gain: number;
}

export interface Certificate {
  /** On any market, the best choice is worth at most this times the mechanism's. Null: no promise. */
  readonly ratio: number | null;
  /** On this market, no choice within the budget is worth more. */
  readonly upperBound: number;
  /** value / upperBound, and 1 when both are 0. */
  readonly fraction: number;
  /** The number of directions that the bidders' vectors span. Older results lack it. */
  readonly rank?: number;
  /** A lower bound on the D-efficiency against the best choice. Older results lack it. */
  readonly efficiency?: number;
  /** Which argument gave `upperBound`. */
  readonly method: 'relaxation' | 'singles' | 'search';
  /** The weights whose duality gap proves a `relaxation` bound. */
  readonly weights: readonly { readonly row: number; readonly weight: number }[];
}

/** Who is bought, for how much, and how good that is. */
export interface Purchase {
  readonly mechanism: MechanismName | 'design';
  /** Of the mechanism's rule. */
  readonly revision: number;
  readonly budget: number;
  readonly mu: number;
  /** For `proportional-share` alone. */
  readonly branch?: Branch;
  readonly branchTest?: BranchTest;
  /** For an exact design alone: whether the search ran to its end. */
  readonly optimal?: boolean;
  readonly selected: readonly Winner[];
  /** V(S), in nats. */
  readonly value: number;
  readonly totalCost: number;
  readonly totalPayment: number;
  /** With fees alone. The budget covers these and the payments. */
  readonly totalFees?: number;
  readonly certificate: Certificate;
  /** With a focus or a target alone. `value` and `certificate` are still about V. */
  readonly variance?: CertifiedVariance;
}

/** How well the focus or the targets will be known. Variances are in units of the noise's. */
export interface Variance {
  /** Before anyone is bought. */
  readonly before: number;
  readonly left: number;
  /** No choice within the budget leaves less. */
  readonly lowerBound: number;
  /** √left: in the outcome's units if `sigma` is given, and otherwise in units of sigma. */
  readonly standardError: number;
  /** The same for `lowerBound`. */
  readonly leastStandardError: number;
  /** For a focus: each column's, per unit of it, or for a difference between its levels. */
  readonly effects?: readonly { readonly name: string; readonly standardError: number }[];
}

export interface CertifiedVariance extends Variance {
  /** Which argument gave `lowerBound`. */
  readonly method: VarianceBound['method'];
  /** The weights whose tangent plane proves a `relaxation` bound. */
  readonly weights: Certificate['weights'];
}

/** The part of a purchase that every rule shares. */
type Settlement = Pick<
  Purchase,
  'selected' | 'value' | 'totalCost' | 'totalPayment' | 'totalFees' | 'certificate' | 'variance'
>;

/** Lists the winners, adds up the money, and compares what they are worth with the bounds. */
export function settle(
  bidders: Bidders,
  deal: { winners: readonly number[]; payments: readonly number[]; tariff: Tariff },
  ratio: number | null,
  { value: bound, variance, rank }: ProvenBounds,
  sigma?: number,
): Settlement {
  const { pool } = bidders;
  const { winners, payments, tariff } = deal;
  const costs = winners.map((winner) => bidders.bids[winner]);
  // Theory rules both out. If theory and code ever part, no result is better than a wrong one.
  if (!payments.every((payment, k) => payment >= costs[k]))
    throw new Error('a payment is below its bid');
  const totalFees = tariff.hasFees ? tariff.feesOn(payments) : undefined;
  if (!tariff.covers(payments)) throw new Error('the payments exceed the budget');

  const gains = successiveGains(pool, winners);
  const value = sum(gains);
  const upperBound = Math.max(bound.value, value);
  return {
    selected: winners.map((winner, k) => ({
      id: bidders.idOf(winner),
      row: bidders.rowOf(winner),
      cost: costs[k],
      payment: payments[k],
      gain: gains[k],
    })),
    value,
    totalCost: decimalSum(costs),
    totalPayment: decimalSum(payments),
    ...(totalFees !== undefined && { totalFees }),
    certificate: {
      ratio,
      upperBound,
      fraction: fractionOf(value, upperBound),
      ...efficiencyOf(pool, upperBound - value, rank),
      method: bound.method,
      weights: listWeights(bidders, bound.weights),
    },
    ...(pool.targets &&
      variance && {
        variance: {
          ...describeVariance(Information.of(pool, winners), pool.targets, variance.value, sigma),
          method: variance.method,
          weights: listWeights(bidders, variance.weights),
        },
      }),
  };
}

export function describeVariance(
  information: Information,
  targets: Targets,
  bound: number,
  sigma = 1,
): Variance {
  const left = varianceLeft(information, targets);
  const lowerBound = Math.min(left, bound);
  const effects = targets.effects?.map(({ name, rows, unit }) => {
    const variance = varianceLeft(information, stack(rows.map((row) => vectorAt(targets, row))));
    return { name, standardError: sigma * unit * Math.sqrt(variance) };
  });
  return {
    before: varianceLeft(new Information(information.pool), targets),
    left,
    lowerBound,
    standardError: sigma * Math.sqrt(left),
    leastStandardError: sigma * Math.sqrt(lowerBound),
    ...(effects && { effects }),
  };
}

function listWeights(bidders: Bidders, weights: Weights): Certificate['weights'] {
  return [...weights]
    .sort(([a], [b]) => a - b)
    .map(([bidder, weight]) => ({ row: bidders.rowOf(bidder), weight }));
}

/** The ratio of determinants, to the power 1/rank, that a gap of so many nats allows. */
export function efficiencyOf(
  pool: Pool,
  gap: number,
  rank = rankOf(pool),
): { rank: number; efficiency: number } {
  return { rank, efficiency: exp((-2 * gap) / Math.max(1, rank)) };
}

export function fractionOf(value: number, upperBound: number): number {
  return upperBound === 0 ? 1 : value / upperBound;
}
