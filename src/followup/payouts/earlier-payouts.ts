// Who has been paid already, according to the files of `payouts --except`. Such a file names only
// recipients and amounts, so each of its lines must be traced back to a winner.

import { InputError, type Warn } from '../../errors.js';
import { differenceBetween, idKey, lookalikeAmong } from '../../study/id-keys.js';
import { numberWithEitherMark } from '../../table/cells/numbers.js';
import { readGrid } from '../../table/formats/index.js';
import { filledRecords } from '../../table/layout.js';
import type { Source } from '../../table/source.js';
import { counted, listSome, quote, withDecimals } from '../../text.js';
import { listIds } from './payers.js';

/** One line of an earlier payout file. */
export interface EarlierPayment {
  readonly recipient: string;
  readonly amount: number;
  /** Such as "line 3 of pay.csv". */
  readonly place: string;
}

/** A winner, as today's payout would treat them if nobody had been paid yet. */
export interface Claim {
  readonly id: string;
  /** What their line would say. */
  readonly amount: number;
  readonly isDue: boolean;
  /** Their addresses, as far as today's tables show them. Without --pay-to, just their id. */
  readonly recipients: readonly string[];
}

/** The file may have been saved again by a spreadsheet, with other delimiters and decimal marks. */
export async function readEarlierPayments(source: Source, warn: Warn): Promise<EarlierPayment[]> {
  // A payout to nobody is an empty file, but so is one that was lost.
  if (source.bytes.toString().trim() === '') {
    warn(
      `${source.name} is empty, so it leaves nobody out. Check that its payout really paid nobody.`,
    );
    return [];
  }
  const { grid } = await readGrid(source, {}, { isKeyName: () => false, warn });
  return filledRecords(grid).map((record) => {
    const [recipient, cell = ''] = grid.texts(record);
    const place = `line ${grid.line(record)} of ${source.name}`;
    const amount = numberWithEitherMark(cell);
    if (recipient !== '' && amount > 0) return { recipient, amount, place };
    throw new InputError(
      `${place} is not a recipient and an amount. Give --except a file as "bfm payouts" wrote it, with no header.`,
    );
  });
}

/** The ids of the winners who have been paid. Throws where someone could be paid a second time. */
export function findPaid(
  payments: readonly EarlierPayment[],
  claims: readonly Claim[],
  warn: Warn,
): Set<string> {
  const owners = new Map<string, Claim[]>();
  for (const claim of claims) {
    for (const key of new Set([claim.id, ...claim.recipients].map(idKey))) {
      owners.set(key, [...(owners.get(key) ?? []), claim]);
    }
  }

  const paid = new Set<string>();
  const untraced: EarlierPayment[] = [];
  const repeated: EarlierPayment[] = [];
  const differences: string[] = [];
  const shared: (readonly Claim[])[] = [];
  for (const payment of payments) {
    const candidates = owners.get(idKey(payment.recipient));
    const owner = candidates && likeliestOwner(payment, candidates, paid);
    if (owner) paid.add(owner.id);
    else (candidates ? repeated : untraced).push(payment);
    if (candidates && candidates.length > 1) shared.push(candidates);
    if (owner && owner.amount !== payment.amount) {
      differences.push(
        `${describe(payment)}, where today's would be ${withDecimals(owner.amount)}`,
      );
    }
  }

  refuseLookalikes(untraced, [...owners.keys()]);
  refuseLikelyWinners(
    untraced,
    claims.filter(({ id }) => !paid.has(id)),
    2 * claims.filter(({ id, isDue }) => isDue && paid.has(id)).length >= payments.length,
  );
  // A line for a shared address was taken for someone who is due, but may have paid one who is not.
  const inDoubt = [...new Set(shared)]
    .filter((sharers) => sharers.some(({ id, isDue }) => !isDue && !paid.has(id)))
    .flatMap((sharers) => sharers.filter(({ id, isDue }) => isDue && paid.has(id)));
  const warnings = [
    inDoubt.length > 0 &&
      `An earlier payment to a shared address is taken for that of ${listIds(inDoubt, 20)}, ` +
        'but may have been for another winner. If so, give --only a table of all the answers so far.',
    differences.length > 0 &&
      `Some earlier amounts differ from today's: ${listSome(differences, 20)}. Those people are ` +
        'left out all the same, so settle any difference yourself.',
    repeated.length > 0 &&
      `The earlier files pay some people more than once: ${listSome(repeated.map(describe), 20)}.`,
    untraced.length > 0 &&
      `Could not trace ${counted(untraced.length, 'earlier payment')} to a winner: ${listSome(untraced.map(describe))}. ` +
        'They count against the budget. Check that none went to someone who is paid today at another address.',
  ];
  for (const warning of warnings) if (warning) warn(warning);
  return paid;
}

/**
 * Where winners share an address, one line pays only one of them. The amount may show which. If it
 * does not, the line is taken for someone who is due today, so that a mistake cannot pay them twice.
 */
function likeliestOwner(
  { amount }: EarlierPayment,
  candidates: readonly Claim[],
  paid: ReadonlySet<string>,
): Claim | undefined {
  const unpaid = candidates.filter(({ id }) => !paid.has(id));
  const fitting = unpaid.filter((claim) => claim.amount === amount);
  const likeliest = fitting.length > 0 ? fitting : unpaid;
  return likeliest.find(({ isDue }) => isDue) ?? likeliest.at(0);
}

function refuseLookalikes(untraced: readonly EarlierPayment[], keys: readonly string[]): void {
  const lookalikeOf = lookalikeAmong(keys);
  for (const { recipient, place } of untraced) {
    const likely = lookalikeOf(recipient);
    if (likely === undefined) continue;
    throw new InputError(
      `${quote(recipient)} on ${place} differs from the winner ${quote(likely)} only in ${differenceBetween(recipient, likely)}, ` +
        'so they could be paid twice. Give --except the file as "bfm payouts" wrote it, before a spreadsheet changed it.',
    );
  }
}

/**
 * An untraced payment of 4.20 may have gone to a winner who is owed 4.20 and has no address in today's
 * tables. If there is no such winner, but one who is due 4.20 today, it may well have gone to them.
 *
 * If most of those who were paid are due by today's table too, it `coversWholeStudy`. A winner who is
 * not due by it then never came, and so cannot be the one who was paid.
 */
function refuseLikelyWinners(
  untraced: readonly EarlierPayment[],
  unpaid: readonly Claim[],
  coversWholeStudy: boolean,
): void {
  const unreachable = unpaid.filter(
    ({ recipients, isDue }) => recipients.length === 0 && (isDue || !coversWholeStudy),
  );
  const payable = unpaid.filter(({ recipients, isDue }) => isDue && recipients.length > 0);
  for (const payment of untraced) {
    const isOwedThat = ({ amount }: Claim) => amount === payment.amount;
    const explained = unreachable.findIndex(isOwedThat);
    if (explained >= 0) {
      unreachable.splice(explained, 1);
      continue;
    }
    const suspect = payable.find(isOwedThat);
    if (!suspect) continue;
    throw new InputError(
      `an earlier payout gave ${describe(payment)}, who is no winner that bfm can find. ${quote(suspect.id)} is ` +
        'due that very amount, and could be paid twice. Give the same --pay-to as for that payout, with a table that ' +
        'still has the address. If the file belongs to another round or study, leave it out.',
    );
  }
}

function describe({ recipient, amount, place }: EarlierPayment): string {
  return `${withDecimals(amount)} to ${quote(recipient)} (${place})`;
}
