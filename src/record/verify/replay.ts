import { allocateWithBid } from '../../market/auction.js';
import { helperFor, paymentsOf } from '../../market/threads.js';
import { seededRandom } from '../../math/random.js';
import type { Allocation, BranchTest } from '../../mechanisms/mechanism.js';
import { isClosed } from '../../optimize/relaxation.js';
import type { AuctionOptions } from '../../settings/options.js';
import { counted, listSome, quote } from '../../text.js';
import { findDifference, isNear } from '../difference.js';
import { isSamePayment } from '../rerun.js';
import { type Audit, type Finding, finding } from './audit.js';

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
  const [dropped, added] = [
    idsOnlyIn(allocation.winners, winners),
    idsOnlyIn(winners, allocation.winners),
  ];
  if (dropped || added) {
    const parts = [dropped && `also selects ${dropped}`, added && `does not select ${added}`];
    return finding(`the winners differ: ${rule} ${parts.filter(Boolean).join(' and ')}`, '');
  }

  const amounts = await paymentsOf(market, options, allocation, winners);
  const wrong = result.selected.findIndex(
    ({ payment }, k) => !isSamePayment(market, payment, amounts[k]),
  );
  if (wrong >= 0) {
    const { id, payment } = result.selected[wrong];
    return finding(
      `the payment to ${quote(id)} is ${payment}, but ${rule} pays ${market.tariff.toMoney(amounts[wrong])}`,
      '',
    );
  }
  return finding(
    findDifference(result.branch, allocation.branch, 'branch') ??
      findBranchTestFault(result.branchTest, allocation.branchTest),
    'running the auction again gives the same winners and payments',
  );
}

/** Two solvers may stop at different bounds, but both must be narrow and hold the same L*. */
function findBranchTestFault(recorded?: BranchTest, computed?: BranchTest): string | undefined {
  if (!recorded || !computed) return findDifference(recorded, computed, 'branchTest');
  const [low, high] = [
    Math.max(recorded.lower, computed.lower),
    Math.min(recorded.upper, computed.upper),
  ];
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
  const affordable = Math.floor(PROBE_WORK / ((count + 30) * (dimension + 10) ** 2));
  const limit = most ?? Math.max(1, affordable);
  const random = seededRandom(parseInt(result.inputs.data.sha256.slice(0, 7), 16) || 0);
  const probed = winners
    .map((_, place) => ({ place, lot: random() }))
    .sort((a, b) => a.lot - b.lot)
    .slice(0, limit);

  const helper = helperFor(market);
  try {
    for (const [done, { place }] of probed.entries()) {
      progress?.('Probing payments', done / probed.length);
      const [{ id, payment }, bidder] = [result.selected[place], winners[place]];
      const below = Math.max(0, market.tariff.stepFrom(payment, -1));
      const above = Math.max(0, market.tariff.stepFrom(payment, 1));
      const winsAt = (bid: number) =>
        allocateWithBid(market, options, bidder, bid).winners.includes(bidder);
      const cost = market.tariff.costOf(above);
      const winsAbove = helper?.ask<boolean>({ task: 'probe', options, bidder, cost });
      if (!winsAt(below))
        return finding(`${quote(id)} loses with a bid just below the payment of ${payment}`, '');
      if (await (winsAbove ?? winsAt(above)))
        return finding(`${quote(id)} still wins with a bid above the payment of ${payment}`, '');
    }
  } finally {
    helper?.dismiss();
  }
  const who = probed.length < winners.length ? `a sample of ${probed.length} of the` : 'all';
  return finding(
    undefined,
    `a bid just below the payment wins and one just above loses (${who} ${counted(winners.length, 'winner')})`,
  );
}
