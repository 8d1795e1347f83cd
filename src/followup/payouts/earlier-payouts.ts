// Who has been paid already. An earlier payout file holds only recipients and amounts, so each of its
// lines must be traced back to a person, by their id or by an address that today's tables give them.

import type { Warn } from '../../errors.js';
import { idKey } from '../../study/id-keys.js';
import { counted, listSome, withDecimals } from '../../text.js';
import { describePayment, type EarlierPayment } from './earlier-files.js';
import { listIds } from './payers.js';
import { type Claim, refuseDoublePayments } from './untraced-payments.js';

/** A line of an earlier payout, and whom it paid. */
interface Trace {
  readonly payment: EarlierPayment;
  /** Everyone who is known by the line's recipient. That is one person, unless some share an address. */
  readonly candidates: readonly Claim[];
  /** Undefined if there is no candidate, or if other lines have paid them all already. */
  readonly owner: Claim | undefined;
}

/** The ids of the people who have been paid. Throws where someone could be paid a second time. */
export function findPaid(
  payments: readonly EarlierPayment[],
  claims: readonly Claim[],
  warn: Warn,
): Set<string> {
  const traces = traceEach(payments, claims);
  const paid = new Set(traces.flatMap(({ owner }) => owner?.id ?? []));
  const untraced = traces
    .filter(({ candidates }) => candidates.length === 0)
    .map(({ payment }) => payment);
  refuseDoublePayments({ untraced, lines: payments.length, claims, paid });

  warnOfSharedLines(traces, paid, warn);
  warnOfOtherAmounts(traces, warn);
  warnOfRepeats(traces, warn);
  if (untraced.length > 0) {
    warn(
      `Could not trace ${counted(untraced.length, 'earlier payment')} to anyone: ${listSome(untraced.map(describePayment))}. ` +
        'They count against the budget. Check that none went to someone who is paid today at another address.',
    );
  }
  return paid;
}

/** Takes the lines in order, and gives each to a person who has no line yet. */
function traceEach(payments: readonly EarlierPayment[], claims: readonly Claim[]): Trace[] {
  const byRecipient = new Map<string, Claim[]>();
  for (const claim of claims) {
    for (const key of new Set(claim.names.map(idKey))) {
      byRecipient.set(key, [...(byRecipient.get(key) ?? []), claim]);
    }
  }
  const taken = new Set<Claim>();
  return payments.map((payment) => {
    const candidates = byRecipient.get(idKey(payment.recipient)) ?? [];
    const free = candidates.filter((claim) => !taken.has(claim));
    const owner = likeliestOwner(payment, free);
    if (owner) taken.add(owner);
    return { payment, candidates, owner };
  });
}

/**
 * Suppose that a couple share a mailbox, and are owed 2.00 and 3.00. A line of 3.00 paid the second.
 * If the amount does not tell them apart, the line goes to whoever is due today. That may leave them
 * unpaid, which a warning says, but it cannot pay them twice.
 */
function likeliestOwner(payment: EarlierPayment, free: readonly Claim[]): Claim | undefined {
  const owedThatMuch = free.filter(({ amount }) => amount === payment.amount);
  const likeliest = owedThatMuch.length > 0 ? owedThatMuch : free;
  return likeliest.find(({ isDue }) => isDue) ?? likeliest.at(0);
}

/** A line for a shared address was taken for someone who is due, but may have paid another who is not. */
function warnOfSharedLines(traces: readonly Trace[], paid: ReadonlySet<string>, warn: Warn): void {
  const inDoubt = traces
    .filter(({ candidates }) => candidates.some(({ id, isDue }) => !isDue && !paid.has(id)))
    .flatMap(({ candidates }) => candidates.filter(({ id, isDue }) => isDue && paid.has(id)));
  if (inDoubt.length === 0) return;
  warn(
    `An earlier payment to a shared address is taken for that of ${listIds([...new Set(inDoubt)], 20)}, ` +
      'but may have been for someone else. If so, give --only a table of all the answers so far.',
  );
}

function warnOfOtherAmounts(traces: readonly Trace[], warn: Warn): void {
  const differences = traces.flatMap(({ payment, owner }) =>
    owner && owner.amount !== payment.amount
      ? `${describePayment(payment)}, where today's would be ${withDecimals(owner.amount)}`
      : [],
  );
  if (differences.length === 0) return;
  warn(
    `Some earlier amounts differ from today's: ${listSome(differences, 20)}. Those people are ` +
      'left out all the same, so settle any difference yourself.',
  );
}

function warnOfRepeats(traces: readonly Trace[], warn: Warn): void {
  const repeats = traces
    .filter(({ candidates, owner }) => candidates.length > 0 && !owner)
    .map(({ payment }) => describePayment(payment));
  if (repeats.length === 0) return;
  warn(`The earlier files pay some people more than once: ${listSome(repeats, 20)}.`);
}
