import type { Progress } from '../errors.js';
import { expm1 } from '../math/portable.js';
import { MECHANISMS } from '../mechanisms/index.js';
import type { Constants } from '../mechanisms/mechanism.js';
import { MECHANISM_NAMES, TAKE_TARGETS } from '../mechanisms/names.js';
import { type PaymentOptions, paymentOptionsOf } from '../settings/rules.js';
import { design } from './known-costs.js';
import type { Bidders, Purchase } from './purchase.js';
import { threadedAuction, type ThreadOptions } from './threads.js';

interface CompareOptions extends Constants, PaymentOptions, ThreadOptions {
  readonly budgets: readonly number[];
  readonly sigma?: number;
}

/** What each mechanism would buy at each budget, beside the design for known costs. */
export interface Comparison {
  readonly mu: number;
  /** Warns against choosing a mechanism on real bids. */
  readonly note: string;
  readonly budgets: readonly ComparisonAtBudget[];
}

interface ComparisonAtBudget {
  readonly budget: number;
  /** No choice within the budget is worth more. */
  readonly upperBound: number;
  /** How much narrower a choice worth `upperBound` would make the credible region. */
  readonly shrinkage: number;
  /** With a focus or a target: no choice within the budget gives it a smaller standard error. */
  readonly leastStandardError?: number;
  /** One for each mechanism, and then the design. */
  readonly plans: readonly Alternative[];
}

/** What one rule would buy. */
export interface Alternative {
  readonly mechanism: Purchase['mechanism'];
  /** How many are bought. */
  readonly people: number;
  readonly totalPayment: number;
  readonly totalFees: number | undefined;
  /** V(S), in nats. */
  readonly value: number;
  /** `value` as a share of the upper bound. */
  readonly fraction: number;
  /** The mechanism's worst-case ratio, or null if it promises none. */
  readonly ratio: number | null;
  /** How much narrower these people make the credible region. */
  readonly shrinkage: number;
  /** Of the focus or the target, if there is one. */
  readonly standardError?: number;
}

const NOTE =
  'This is for planning on estimated costs. Announce one mechanism before collecting bids: ' +
  'choosing the best on real bids is not truthful, and neither is design.';

export async function compare(
  bidders: Bidders,
  options: CompareOptions,
  progress?: Progress,
): Promise<Comparison> {
  const { mu, dimension, targets } = bidders.pool;
  const { threads, sigma } = options;
  const terms = paymentOptionsOf(options);
  const budgets = [];
  for (const budget of options.budgets) {
    const report: Progress = (task, done) => progress?.(`Budget ${budget}: ${task}`, done);
    const purchases = [];
    for (const mechanism of targets ? TAKE_TARGETS : MECHANISM_NAMES) {
      const constants = MECHANISMS[mechanism].constants(mu, options);
      const rule = { ...terms, budget, threads, sigma, mechanism, ...constants };
      purchases.push(await threadedAuction(bidders, rule, report));
    }
    purchases.push(design(bidders, { ...terms, budget, sigma }, report));
    const { certificate, variance } = purchases[0];
    budgets.push({
      budget,
      upperBound: certificate.upperBound,
      shrinkage: shrinkageOf(certificate.upperBound, dimension),
      ...(variance && { leastStandardError: variance.leastStandardError }),
      plans: purchases.map((purchase) => alternativeOf(purchase, dimension)),
    });
  }
  return { mu, note: NOTE, budgets };
}

function alternativeOf(
  { certificate, variance, ...purchase }: Purchase,
  dimension: number,
): Alternative {
  return {
    mechanism: purchase.mechanism,
    people: purchase.selected.length,
    totalPayment: purchase.totalPayment,
    totalFees: purchase.totalFees,
    value: purchase.value,
    fraction: certificate.fraction,
    ratio: certificate.ratio,
    shrinkage: shrinkageOf(purchase.value, dimension),
    ...(variance && { standardError: variance.standardError }),
  };
}

/** 1 − exp(−V/d): how much narrower the credible region is, as a geometric mean over its axes. */
function shrinkageOf(value: number, dimension: number): number {
  return -expm1(-value / dimension);
}
