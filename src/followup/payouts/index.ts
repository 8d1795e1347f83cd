// The file of payments to upload to Prolific or PayPal.

import { InputError, type Warn } from '../../errors.js';
import { decimalSum, fromUnits, toUnits } from '../../math/decimal.js';
import { checkPlatformIds } from '../../record/platform-ids.js';
import type { SavedResult } from '../../record/saved.js';
import { idKey } from '../../study/id-keys.js';
import { warnOfLookalikes } from '../../study/ids.js';
import { decimalsOf } from '../../table/cells/currency.js';
import { counted, quote, withDecimals } from '../../text.js';
import { type Chosen, chosenIn } from '../chosen.js';
import { type Addresses, warnOfSharedAddresses, withAddresses } from './addresses.js';
import { amountsOwed, type Owed } from './amounts-owed.js';
import { describeBalance } from './balance.js';
import type { EarlierFile } from './earlier-files.js';
import { findPaid } from './earlier-payouts.js';
import type { Payees } from './payees.js';
import {
  checkForPayer,
  idForPayer,
  listIds,
  type Payer,
  type PayerOptions,
  PAYPAL_ROWS_PER_FILE,
  PROLIFIC_ROWS_PER_REQUEST,
  warnOfDoubtfulIds,
  warnOfNumbers,
} from './payers.js';

export interface PayoutOptions extends PayerOptions {
  /** Who is to be paid, if not every winner. */
  readonly only?: Payees;
  /** Where they are paid, if not at their ids. */
  readonly addresses?: Addresses;
  /** The files of earlier payouts of the same result. */
  readonly earlier?: readonly EarlierFile[];
}

export interface Payouts {
  /** The rows of each file to upload. There is always one file, and PayPal may need several. */
  readonly files: string[][][];
  /** What the files pay in all. */
  readonly total: string;
  /** The ids of those who are left out because an earlier file paid them. */
  readonly paidBefore: readonly string[];
  /** Says how many are paid, and how much of the budget is then left. */
  readonly summary: string;
  readonly warnings: string[];
}

export function payouts(result: SavedResult, payer: Payer, options: PayoutOptions = {}): Payouts {
  const { baseReward = 0, only, addresses, earlier = [] } = options;
  const { currency, warnings: ofPayer } = checkForPayer(payer, result, options);
  const warnings = [...ofPayer];
  const warn: Warn = (message) => void warnings.push(message);
  const chosen = chosenIn(result);
  const leaveOut = (some: readonly Owed[], why: string) => {
    if (some.length === 0) return;
    warn(`Left out ${chosen.count(some.length)} ${why}: ${listIds(some, only ? Infinity : 5)}.`);
  };

  // 1. Work out what each person is owed, and check that the platform could reach them.
  const decimals = decimalsOf(currency);
  const owed = amountsOwed(result, decimals);
  if (!chosen.areAllExpected && !only) {
    throw new InputError(
      'only those on a chosen list who took part are paid. Name the table of their answers with --only.',
    );
  }
  const base = toUnits(baseReward, decimals, 'down');
  checkBaseReward(owed, base, baseReward, chosen);
  checkIds(result, options);
  const isDue = ({ id }: Owed) => only?.due.has(idKey(id)) ?? true;
  const expected = chosen.areAllExpected ? owed : owed.filter(isDue);
  if (addresses) warnOfSharedAddresses(expected, addresses, warn);
  else warnOfDoubtfulIds(payer, expected, warn);
  warnOfLookalikes(owed, ({ id }) => id, warn);

  // 2. Keep those who are due, and have not been paid. Whoever is in --only but not due has been warned of.
  const needsLine = ({ units }: Owed) => units > base;
  const lineAmount = ({ units }: Owed) => fromUnits(units - base, decimals);
  const claims = owed.map((person) => ({
    id: person.id,
    amount: lineAmount(person),
    isDue: isDue(person),
    hasAddress: addresses?.hasAny(idKey(person.id)) ?? true,
    names: [person.id, ...(addresses?.cellsOf(idKey(person.id)) ?? [])],
  }));
  if (owed.some(needsLine)) warnOfEmptyFiles(earlier, warn);
  const earlierLines = earlier.flatMap(({ payments }) => payments);
  const paidBefore = findPaid(earlierLines, claims, warn);
  const waiting = expected.filter(({ id }) => !paidBefore.has(id));
  const due = waiting.filter(isDue);
  leaveOut(
    waiting.filter(({ id }) => only && !only.present.has(idKey(id))),
    'not in --only',
  );
  const settled = due.filter((person) => !needsLine(person));
  if (base === 0) leaveOut(settled, 'who bid 0 and whose payment rounds to 0');

  // 3. Write a row for each of the others who has an address.
  const unpaid = due.filter(needsLine);
  const paid = addresses
    ? withAddresses(unpaid, addresses, chosen, warn)
    : unpaid.map((person) => ({ ...person, recipient: idForPayer(payer, person.id) }));
  if (addresses)
    warnOfNumbers(
      payer,
      paid.map(({ recipient }) => recipient),
      addresses.column,
      warn,
    );
  const amounts = paid.map(lineAmount);
  // PayPal's columns go on with a reference, a note and the wallet.
  const rest = currency ? [currency, '', '', 'PAYPAL'] : [];
  const rows = paid.map(({ recipient }, k) => [recipient, amounts[k].toFixed(decimals), ...rest]);

  // 4. Say what that comes to.
  const inMoney = ({ units }: Owed) => fromUnits(units, decimals);
  const paidEarlier = earlierLines.map(({ amount }) => decimalSum([amount, baseReward]));
  const ledger = {
    paidEarlier,
    paidToday: [...settled, ...paid].map(inMoney),
    promised: chosen.areAllExpected ? owed.map(inMoney) : [...paidEarlier, ...due.map(inMoney)],
    mayLackPayments: base > 0 && owed.some((person) => !needsLine(person) && !isDue(person)),
  };
  const balance = describeBalance(result, ledger, decimals);
  const total = decimalSum(amounts).toFixed(decimals);
  const rewarded = base > 0 ? settled.length : 0;
  return {
    files: inFiles(rows, payer, warn),
    paidBefore: [...paidBefore],
    total,
    summary:
      rewarded > 0 && rewarded === due.length && earlierLines.length === 0
        ? nothingToUpload(rewarded)
        : `${describePayments(rows.length, total, rewarded)} ${balance}`,
    warnings: warnings.filter((warning) => warning !== false),
  };
}

/** The usual case on Prolific, where the going rate is the study's own reward. */
function nothingToUpload(rewarded: number): string {
  const who = rewarded > 1 ? `all ${counted(rewarded, 'person', 'people')}` : 'the one person';
  return `The base reward pays ${who} in full, so there is nothing to upload.`;
}

/** `rewarded` counts those whom the base reward pays in full. */
function describePayments(lines: number, total: string, rewarded: number): string {
  const others = ` The base reward pays another ${counted(rewarded, 'person', 'people')} in full.`;
  return `${counted(lines, 'payment')}, ${total} in all.${rewarded > 0 ? others : ''}`;
}

/** A payout to nobody is an empty file, but so is one that was lost. */
function warnOfEmptyFiles(earlier: readonly EarlierFile[], warn: Warn): void {
  for (const { name } of earlier.filter(({ payments }) => payments.length === 0)) {
    warn(`${name} is empty, so it leaves nobody out. Check that its payout really paid nobody.`);
  }
}

/** `base` is the base reward in cents. */
function checkBaseReward(
  owed: readonly Owed[],
  base: number,
  baseReward: number,
  chosen: Chosen,
): void {
  const short = owed.find(({ units }) => units < base);
  if (!short) return;
  const reward = withDecimals(baseReward);
  throw new InputError(
    `${quote(short.id)} is owed ${withDecimals(fromUnits(short.units, 2))}, less than the base reward of ${reward}, so paying that ` +
      `could exceed the budget. Lower the base reward, or ${chosen.toPayAtLeast} ${reward}.`,
  );
}

/** With addresses, the ids are not written, but they must still find the right rows of --only. */
function checkIds({ selected, model }: SavedResult, { only, addresses }: PayoutOptions): void {
  if (addresses && (model.idColumn !== null || !only)) return;
  checkPlatformIds(selected, model.idColumn, 'run the auction');
}

function inFiles(rows: string[][], payer: Payer, warn: Warn): string[][][] {
  if (payer === 'prolific' && rows.length > PROLIFIC_ROWS_PER_REQUEST) {
    warn(
      `Prolific may take only ${PROLIFIC_ROWS_PER_REQUEST} rows at a time. If so, paste these in parts.`,
    );
  }
  const perFile = payer === 'paypal' ? PAYPAL_ROWS_PER_FILE : Infinity;
  const files = [rows.slice(0, perFile)];
  for (let at = perFile; at < rows.length; at += perFile) files.push(rows.slice(at, at + perFile));
  return files;
}
