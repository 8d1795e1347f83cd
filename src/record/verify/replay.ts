// Checks who was chosen and what they are paid. An auction is run again, and a chosen list is
// ranked again. Any other design must be at least as good as the greedy choice.

import { allocateWithBid } from '../../market/auction.js';
import { inExactUnits } from '../../market/known-costs.js';
import { helperFor, paymentsOf } from '../../market/threads.js';
import { Information } from '../../math/information.js';
import { sumAt } from '../../math/pool.js';
import { seededRandom } from '../../math/random.js';
import type { Allocation, BranchTest } from '../../mechanisms/mechanism.js';
import { greedyChoice, repeatsLeft } from '../../optimize/local-search.js';
import { valueIn } from '../../optimize/problem.js';
import { isClosed } from '../../optimize/relaxation.js';
import { criterionOf } from '../../optimize/target-variance.js';
import type { AuctionOptions } from '../../settings/rules.js';
import { counted, listSome, quote } from '../../text.js';
import { findDifference, isNear } from '../difference.js';
import { rankingOf } from '../ranking.js';
import { isSamePayment } from '../rerun.js';
import { repeatsOf } from '../saved.js';
import type { Audit, Finding } from './audit.js';

/**
 * A probe is two whole auctions, each of about rows × features² multiplications. By default there
 * are as many as fit in this much work, which takes less time than starting Node, and at least one.
 */
const PROBE_WORK = 2e6;

export async function checkReplay(
  { result, study, market, winners }: Audit,
  options: AuctionOptions,
  allocation: Allocation,
): Promise<Finding> {
  const rule = `${result.mechanism} with these settings and a budget of ${result.budget}`;
  const idsOnlyIn = (some: readonly number[], others: readonly number[]) => {
    const excluded = new Set(others);
    const only = some.filter((bidder) => !excluded.has(bidder));
    return listSome(only.map((bidder) => quote(study.idOf(study.rows[bidder]))));
  };
  const dropped = idsOnlyIn(allocation.winners, winners);
  const added = idsOnlyIn(winners, allocation.winners);
  if (dropped || added) {
    const parts = [dropped && `also selects ${dropped}`, added && `does not select ${added}`];
    return { fault: `the winners differ: ${rule} ${parts.filter(Boolean).join(' and ')}` };
  }

  const amounts = await paymentsOf(market, options, allocation, winners);
  const wrong = result.selected.findIndex(
    ({ payment }, k) => !isSamePayment(market, payment, amounts[k]),
  );
  if (wrong >= 0) {
    const { id, payment } = result.selected[wrong];
    return {
      fault: `the payment to ${quote(id)} is ${payment}, but ${rule} pays ${market.tariff.toMoney(amounts[wrong])}`,
    };
  }
  return {
    fault:
      findDifference(result.branch, allocation.branch, 'branch') ??
      findBranchTestFault(result.branchTest, allocation.branchTest),
    claim: 'running the auction again gives the same winners and payments',
  };
}

/**
 * Proportional share picks its branch by the optimum of a relaxation, which a solver only brackets.
 * Two solvers may stop at different brackets, so the recorded one need only be narrow and overlap ours.
 */
function findBranchTestFault(recorded?: BranchTest, computed?: BranchTest): string | undefined {
  if (!recorded || !computed) return findDifference(recorded, computed, 'branchTest');
  const low = Math.max(recorded.lower, computed.lower);
  const high = Math.min(recorded.upper, computed.upper);
  const agree = (low <= high || isNear(low, high)) && isClosed(recorded, 2e-3);
  return findDifference(
    agree ? { target: recorded.target } : recorded,
    agree ? { target: computed.target } : computed,
    'branchTest',
  );
}

/** Each payment must be the threshold: a bid just under it wins, and one just over it loses. */
export async function checkThresholds(
  audit: Audit,
  options: AuctionOptions,
  most?: number,
): Promise<Finding> {
  const { result, market, winners, progress } = audit;
  const { count, dimension } = market.pool;
  // The 30 and the 10 stand for the overheads of a small auction.
  const affordable = Math.floor(PROBE_WORK / ((count + 30) * (dimension + 10) ** 2));
  const limit = most ?? Math.max(1, affordable);
  const random = seededRandom(parseInt(result.inputs.data.sha256.slice(0, 7), 16) || 0);
  const probed = winners
    .map((_, place) => ({ place, lot: random() }))
    .sort((a, b) => a.lot - b.lot)
    .slice(0, limit);

  // In a large market, a second thread tries the higher bid while this one tries the lower.
  const helper = helperFor(market);
  try {
    for (const [done, { place }] of probed.entries()) {
      progress?.('Probing payments', done / probed.length);
      const { id, payment } = result.selected[place];
      const bidder = winners[place];
      const below = Math.max(0, market.tariff.stepFrom(payment, -1));
      const above = Math.max(0, market.tariff.stepFrom(payment, 1));
      const winsAt = (bid: number) =>
        allocateWithBid(market, options, bidder, bid).winners.includes(bidder);
      const cost = market.tariff.costOf(above);
      const winsAbove = helper?.ask<boolean>({ task: 'probe', options, bidder, cost });
      if (!winsAt(below))
        return { fault: `${quote(id)} loses with a bid just below the payment of ${payment}` };
      if (await (winsAbove ?? winsAt(above)))
        return { fault: `${quote(id)} still wins with a bid above the payment of ${payment}` };
    }
  } finally {
    helper?.dismiss();
  }
  const who = probed.length < winners.length ? `a sample of ${probed.length} of the` : 'all';
  return {
    claim: `a bid just below the payment wins and one just above loses (${who} ${counted(winners.length, 'winner')})`,
  };
}

/** A smaller share of the value may be rounding error. */
const NOTICEABLE = 1e-8;
/** In nats: the error of a ratio of variances near 1. */
const NOISE = 1e-14;

export function checkCostsArePaid({ result, study, market, winners }: Audit): Finding {
  const wrong = result.selected.find(
    ({ payment }, k) => payment !== market.tariff.leastFor(study.bids[winners[k]]),
  );
  return {
    fault: wrong && `the payment to ${quote(wrong.id)} is not their cost`,
    claim: 'each person is paid their cost',
  };
}

export function checkList({ result, study, market, winners, progress }: Audit): Finding {
  const ranked = rankingOf(study, market.pool, progress).top(result.budget);
  const place = ranked.findIndex((person, k) => person !== winners[k]);
  const claim = 'ranking the panel again gives the same list, in the same order';
  if (place < 0) return { claim };
  return {
    fault: `place ${place + 1} on the list belongs to ${quote(study.idOf(study.rows[ranked[place]]))}`,
  };
}

/** A design is not run again, so that later releases may improve its search. Every search passes this. */
export function checkDesign({ result, study, market, winners }: Audit): Finding {
  const problem = inExactUnits(market, repeatsOf(result));
  const { pool, rows, costs, budget } = problem;
  const criterion = criterionOf(pool);
  const information = Information.of(pool, winners);
  const value = criterion.value(information);
  const margin = NOTICEABLE * value + NOISE;
  const greedy = valueIn(problem, greedyChoice(problem));
  if (greedy > value + margin) {
    return { fault: `the plain greedy choice is worth more: ${greedy}` };
  }
  // A search that ran out of time may hold a set with room to spare.
  if (result.settings.exact) return { claim: 'it is no worse than the greedy choice' };

  const left = repeatsLeft(problem, winners);
  const gauge = criterion.gauge(information);
  const isUseful = (row: number) => {
    const leverage = information.leverage(row);
    return criterion.gain(leverage, gauge.relevance(row, leverage)) > margin;
  };
  const spare = budget - sumAt(costs, winners);
  const fitting = rows.find((row) => costs[row] <= spare && left[row] > 0 && isUseful(row));
  return {
    fault:
      fitting === undefined
        ? undefined
        : `${quote(study.idOf(study.rows[fitting]))} is left out, but fits in the budget`,
    claim: 'it is no worse than the greedy choice, and nobody else fits',
  };
}
