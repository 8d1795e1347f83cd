// Why one person won or lost, and what they would have had to bid. The auction is run again to find out.

import { InputError } from '../errors.js';
import { allocateWithBid, openMarket, type PricedMarket } from '../market/auction.js';
import type { Tariff } from '../market/tariff.js';
import { gainOf, Information } from '../math/information.js';
import { isInformative } from '../math/pool.js';
import type { Allocation } from '../mechanisms/mechanism.js';
import { varianceLeft } from '../optimize/target-variance.js';
import { isNear } from '../record/difference.js';
import { inconsistent } from '../record/reopen.js';
import { rerun } from '../record/rerun.js';
import { auctionOptionsOf, biddersOf, locateWinners, type SavedResult } from '../record/saved.js';
import { differenceBetween, idKey, lookalikeKey } from '../study/id-keys.js';
import type { Study } from '../study/study.js';
import { suggestion } from '../table/names.js';
import { quote } from '../text.js';

/** The amounts are null for someone whose row was skipped. */
export interface Explanation {
  readonly id: string;
  /** Counts from 1. */
  readonly row: number;
  readonly selected: boolean;
  readonly bid: number | null;
  /** Null for someone who lost. */
  readonly payment: number | null;
  /** Lower bids win and higher bids lose, all else equal. Null where no bid wins. */
  readonly criticalBid: number | null;
  /** The information that their answer adds to those of the (other) winners, in nats. */
  readonly gain: number | null;
  /** With --focus or --target: the share of the variance left by those others that they remove. */
  readonly varianceRemoved: number | undefined;
  readonly reason: string;
}

const TOOK_NO_PART = { selected: false, bid: null, payment: null, criticalBid: null, gain: null };

export function explain(result: SavedResult, study: Study, id: string): Explanation {
  const options = auctionOptionsOf(result);
  if (!options) {
    throw new InputError(
      'a design is not an auction, so there is no winning bid to explain. Use a result of "bfm run".',
    );
  }
  const row = findRow(study, id);
  const bidder = study.rows.indexOf(row - 1);
  if (bidder < 0) {
    const cause = study.skipped.find((skipped) => skipped.row === row)?.reason ?? '';
    const reason = `Their row was skipped (${cause}), so they took no part in the auction.`;
    return { id, row, ...TOOK_NO_PART, varianceRemoved: undefined, reason };
  }

  const bid = study.bids[bidder];
  const opened = openMarket(biddersOf(study), options);
  const { market, allocation } = rerun(result, opened, options, locateWinners(result, study));
  const { pool, tariff } = market;
  const selected = allocation.winners.includes(bidder);
  // A truthful auction pays every winning bid the same threshold, so a bid of 0 reveals it.
  // The threshold is the critical bid as the mechanism counts it: with any fee, and perhaps in cents.
  const atZero = selected ? allocation : allocateWithBid(market, options, bidder, 0);
  const threshold = atZero.winners.includes(bidder) ? atZero.payments([bidder])[0] : null;
  const payment = selected && threshold !== null ? tariff.paymentFor(bid, threshold) : null;
  const recorded = result.selected.find((winner) => winner.row === row);
  if (selected !== (recorded !== undefined) || !isNear(recorded?.payment ?? 0, payment ?? 0)) {
    throw inconsistent(`running it again treats ${quote(id)} differently`);
  }

  // When bids are in whole cents, one of exactly the threshold may lose a tie. Then a cent less wins.
  const highestWinningBid = (amount: number) =>
    !market.wholeUnits || allocateWithBid(market, options, bidder, amount).winners.includes(bidder)
      ? amount
      : tariff.stepFrom(amount, -1);
  const others = allocation.winners.filter((winner) => winner !== bidder);
  const before = Information.of(pool, others);
  const after = () => Information.of(pool, [...others, bidder]);
  const { targets } = pool;
  const { won, lost } = reasonsOf(result, allocation, threshold !== null)[options.mechanism];
  return {
    id,
    row,
    selected,
    bid,
    payment,
    criticalBid: threshold === null ? null : highestWinningBid(tariff.toMoney(threshold)),
    gain: gainOf(before.leverage(bidder)),
    varianceRemoved:
      targets && Math.max(0, 1 - varianceLeft(after(), targets) / varianceLeft(before, targets)),
    reason: selected
      ? won + limitOnPayment(result, tariff, payment)
      : (findObstacle(result, market, bidder, bid, threshold) ?? lost),
  };
}

/** Counts from 1. Someone who bid is preferred to a skipped row with the same id. */
function findRow(study: Study, id: string): number {
  const rows = [...study.rows, ...study.skipped.map(({ row }) => row - 1)];
  const row =
    rows.find((row) => study.idOf(row) === id) ??
    rows.find((row) => idKey(study.idOf(row)) === idKey(id));
  if (row !== undefined) return row + 1;
  const { name, idColumn } = study;
  const where = idColumn === null ? 'row numbers here' : `in column ${quote(idColumn)}`;
  const ids = rows.map(study.idOf);
  const alike = ids.find((other) => lookalikeKey(other) === lookalikeKey(id));
  const hint = alike
    ? ` It differs from ${quote(alike)} only in ${differenceBetween(id, alike)}.`
    : suggestion(id, ids);
  throw new InputError(`${name} has nobody with the id ${quote(id)}.${hint} Ids are ${where}.`);
}

function limitOnPayment({ settings }: SavedResult, tariff: Tariff, payment: number | null): string {
  if (settings.maxPayment !== undefined && payment === tariff.toMoney(tariff.ceiling))
    return ' Their payment is the maximum.';
  if (settings.minPayment && payment === tariff.leastFor(0))
    return ' Their payment is the minimum.';
  return '';
}

/** Why each mechanism takes or leaves someone. `couldWin` is whether a bid of 0 would have won. */
function reasonsOf({ variance }: SavedResult, { branch }: Allocation, couldWin: boolean) {
  // Only an auction with --focus or --target records a variance.
  const merit = variance ? 'would add to the focus or target' : 'adds';
  const clock = {
    won: 'They accepted every price that they were offered, and are paid the last.',
    lost: couldWin
      ? `Prices fell, according to what each person ${merit}, and theirs fell below their bid.`
      : 'Even had they accepted every price, the auction would have ended on a list without them.',
  };
  const single = {
    won: 'They are the most informative bidder within the budget, and the others together were not worth enough more to be bought instead.',
    lost: 'The whole budget went to the most informative bidder, as the others together were not worth enough more.',
  };
  const greedy = {
    won: 'They offered the most new information per unit of money at their turn, and asked no more than their share of the budget.',
    lost: 'Others offered more new information per unit of money, or their bid was above their share of the budget.',
  };
  return {
    clock,
    pruning: clock,
    'proportional-share': branch === 'single' ? single : greedy,
    'uniform-price': {
      won: 'Their bid was among the lowest, and all winners get one price.',
      lost: 'Everyone is paid one price, and the budget ran out before it reached their bid.',
    },
  };
}

/** A cause of losing that is the same under every mechanism. */
function findObstacle(
  { budget, settings, lottery }: SavedResult,
  market: PricedMarket,
  bidder: number,
  asked: number,
  threshold: number | null,
): string | undefined {
  const { tariff } = market;
  if (!isInformative(market.pool, bidder))
    return 'Their features are all zero, so their answer would teach the model nothing.';
  // What the mechanism counts for the amount `asked`. It is Infinity for a bid over --max-payment.
  const cost = market.bids[bidder];
  if (cost === Infinity)
    return `They asked for more than the maximum payment of ${settings.maxPayment ?? ''}.`;
  if (cost > market.budget) {
    if (tariff.hasFees)
      return `With its fee, their bid is more than the whole budget of ${budget}.`;
    return market.wholeUnits
      ? `Their bid, rounded up to ${tariff.leastFor(asked)}, is more than the whole budget, rounded down to ${tariff.toMoney(market.budget)}.`
      : `They asked for more than the whole budget of ${budget}.`;
  }
  if (settings.minPayment && threshold === null) {
    return `No winner gets less than the minimum payment of ${settings.minPayment}, so every bid counts as at least that, and even at that price others were chosen.`;
  }
  if (threshold === cost) {
    return lottery
      ? 'They tied with another bidder, and lost the draw by lot.'
      : 'They tied with another bidder, and a tie goes to the earlier row.';
  }
  return undefined;
}
