// An earlier payment that cannot be traced went to somebody. That is harmless if they are not in
// today's payout, as when today's table holds only latecomers. But if they have changed their address
// since, they would be paid twice. This file stops the payout where that is likely.

import { InputError } from '../../errors.js';
import { differenceBetween, idKey, lookalikeAmong } from '../../study/id-keys.js';
import { quote } from '../../text.js';
import { describePayment, type EarlierPayment } from './earlier-files.js';

/** A person, as today's payout would treat them if nobody had been paid yet. */
export interface Claim {
  readonly id: string;
  /** What their line would say. */
  readonly amount: number;
  readonly isDue: boolean;
  /** Whether today's tables give a place to pay them. Without --pay-to, their id is one. */
  readonly hasAddress: boolean;
  /** Their id, and whatever today's tables give as their address. A line may name them by any. */
  readonly names: readonly string[];
}

/** What is known once the earlier payments have been traced as far as they can be. */
interface Tracing {
  readonly untraced: readonly EarlierPayment[];
  /** How many earlier payments there are in all. */
  readonly lines: number;
  readonly claims: readonly Claim[];
  /** The ids of those to whom a payment was traced. */
  readonly paid: ReadonlySet<string>;
}

export function refuseDoublePayments(tracing: Tracing): void {
  refuseDamagedRecipients(tracing);
  refuseChangedAddresses(tracing);
}

/** A spreadsheet may have turned the recipient 007 into 7. */
function refuseDamagedRecipients({ untraced, claims }: Tracing): void {
  const known = claims.flatMap(({ names }) => names.map(idKey));
  const lookalikeOf = lookalikeAmong(known);
  for (const { recipient, place } of untraced) {
    const likely = lookalikeOf(recipient);
    if (likely === undefined) continue;
    throw new InputError(
      `${quote(recipient)} on ${place} differs from ${quote(likely)} only in ${differenceBetween(recipient, likely)}, ` +
        'so they could be paid twice. Give --except the file as "bfm payouts" wrote it, before a spreadsheet changed it.',
    );
  }
}

/**
 * The amount is the only clue to whom an untraced payment of 4.20 went. It is harmless if someone is
 * owed 4.20 who could have been paid unseen, and each such person accounts for one payment. Failing
 * that, it may well have gone to someone who is about to get 4.20 today.
 */
function refuseChangedAddresses(tracing: Tracing): void {
  const { untraced, claims, paid } = tracing;
  const unseen = couldHaveBeenPaidUnseen(tracing);
  const paidToday = claims.filter(
    ({ id, isDue, hasAddress }) => !paid.has(id) && isDue && hasAddress,
  );
  for (const payment of untraced) {
    const isOwedThatMuch = ({ amount }: Claim) => amount === payment.amount;
    const place = unseen.findIndex(isOwedThatMuch);
    if (place >= 0) {
      unseen.splice(place, 1);
      continue;
    }
    const suspect = paidToday.find(isOwedThatMuch);
    if (!suspect) continue;
    throw new InputError(
      `an earlier payout gave ${describePayment(payment)}, who is nobody that bfm can find. ${quote(suspect.id)} is ` +
        'due that very amount, and could be paid twice. Give the same --pay-to as for that payout, with a table that ' +
        'still has the address. If the file belongs to another round or study, leave it out.',
    );
  }
}

/**
 * Those with no address in today's tables, to whom no payment could be traced even if one was made.
 * But if today's table holds all the answers so far, whoever is not due by it never took part.
 */
function couldHaveBeenPaidUnseen(tracing: Tracing): Claim[] {
  const { claims, paid } = tracing;
  const unseen = claims.filter(({ id, hasAddress }) => !paid.has(id) && !hasAddress);
  return holdsAllAnswersSoFar(tracing) ? unseen.filter(({ isDue }) => isDue) : unseen;
}

/**
 * An export of all the answers still shows those who were paid before, and one of latecomers does
 * not. It is taken for the first kind if it shows the people of at least half the earlier payments.
 */
function holdsAllAnswersSoFar({ lines, claims, paid }: Tracing): boolean {
  const stillShown = claims.filter(({ id, isDue }) => isDue && paid.has(id));
  return stillShown.length >= lines / 2;
}
