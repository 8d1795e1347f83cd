// The file of payments to upload to Prolific or PayPal.

import { InputError, type Warn } from '../../errors.js';
import { decimalSum, fromUnits, toUnits } from '../../math/decimal.js';
import { checkPlatformIds } from '../../record/platform-ids.js';
import { isChosenList, type SavedResult } from '../../record/saved.js';
import { idKey } from '../../study/id-keys.js';
import { warnOfLookalikes } from '../../study/ids.js';
import { decimalsOf } from '../../table/cells/currency.js';
import { counted, quote, withDecimals } from '../../text.js';
import { type Addresses, warnOfSharedAddresses, withAddresses } from './addresses.js';
import { amountsOwed, type Owed } from './amounts-owed.js';
import { describeBalance } from './balance.js';
import type { EarlierPayment } from './earlier-files.js';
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
} from './payers.js';

export interface PayoutOptions extends PayerOptions {
  /** Who is to be paid, if not every winner. */
  readonly only?: Payees;
  /** Where they are paid, if not at their ids. */
  readonly addresses?: Addresses;
  /** The lines of earlier payouts of the same result. */
  readonly earlier?: readonly EarlierPayment[];
}

export interface Payouts {
  /** The rows of each file to upload. There is always one file, and PayPal may need several. */
  readonly files: string[][][];
  /** How many people are paid, and how much in all. */
  readonly count: number;
  readonly total: string;
  /** The ids of those who are left out because an earlier file paid them. */
  readonly paidBefore: readonly string[];
  /** Says how much of the budget is left once these and the earlier payments are made. */
  readonly balance: string;
  readonly warnings: string[];
}

export function payouts(result: SavedResult, payer: Payer, options: PayoutOptions = {}): Payouts {
  const { baseReward = 0, only, addresses, earlier = [] } = options;
  const { currency, warnings: ofPayer } = checkForPayer(payer, result, options);
  const warnings = [...ofPayer];
  const warn: Warn = (message) => void warnings.push(message);
  const leaveOut = (some: readonly Owed[], why: string) => {
    if (some.length === 0) return;
    warn(
      `Left out ${counted(some.length, 'winner')} ${why}: ${listIds(some, only ? Infinity : 5)}.`,
    );
  };

  // 1. Work out what each winner is owed, and check that the platform could reach them.
  const decimals = decimalsOf(currency);
  const isList = isChosenList(result);
  const owed = amountsOwed(result, decimals);
  if (isList && !only) {
    throw new InputError(
      'only those on a chosen list who took part are paid. Name the table of their answers with --only.',
    );
  }
  const base = toUnits(baseReward, decimals, 'down');
  checkBaseReward(owed, base, baseReward);
  checkIds(result, options);
  if (addresses) warnOfSharedAddresses(owed, addresses, warn);
  else warnOfDoubtfulIds(payer, owed, warn);
  warnOfLookalikes(owed, ({ id }) => id, warn);

  // 2. Keep those who are due, and have not been paid. Whoever is in --only but not due has been warned of.
  const isDue = ({ id }: Owed) => only?.due.has(idKey(id)) ?? true;
  const lineAmount = ({ units }: Owed) => fromUnits(units - base, decimals);
  const claims = owed.map((person) => ({
    id: person.id,
    amount: lineAmount(person),
    isDue: isDue(person),
    recipients: addresses?.allOf(idKey(person.id)) ?? [person.id],
  }));
  const paidBefore = findPaid(earlier, claims, warn);
  const waiting = owed.filter(({ id }) => !paidBefore.has(id));
  const due = waiting.filter(isDue);
  const absent = waiting.filter(({ id }) => only && !only.present.has(idKey(id)));
  if (!isList) leaveOut(absent, 'not in --only');
  const settled = due.filter(({ units }) => units === base);
  leaveOut(
    settled,
    base > 0 ? 'whom the base reward pays in full' : 'who bid 0 and whose payment rounds to 0',
  );

  // 3. Write a row for each of the others who has an address.
  const unpaid = due.filter(({ units }) => units > base);
  const paid = addresses
    ? withAddresses(unpaid, addresses, warn)
    : unpaid.map((person) => ({ ...person, recipient: idForPayer(payer, person.id) }));
  // The column of --pay-to may itself be the ids.
  const atTheirIds = paid.filter(({ id, recipient }) => id === recipient);
  if (addresses) warnOfDoubtfulIds(payer, atTheirIds, warn);
  const amounts = paid.map(lineAmount);
  // PayPal's columns go on with a reference, a note and the wallet.
  const rest = currency ? [currency, '', '', 'PAYPAL'] : [];
  const rows = paid.map(({ recipient }, k) => [recipient, amounts[k].toFixed(decimals), ...rest]);
  const inMoney = ({ units }: Owed) => fromUnits(units, decimals);
  const ledger = {
    owed: owed.map(inMoney),
    paidEarlier: earlier.map(({ amount }) => decimalSum([amount, baseReward])),
    paidToday: [...settled, ...paid].map(inMoney),
  };
  return {
    files: inFiles(rows, payer, warn),
    count: rows.length,
    paidBefore: [...paidBefore],
    total: decimalSum(amounts).toFixed(decimals),
    balance: describeBalance(result, ledger, decimals),
    warnings: warnings.filter((warning) => warning !== false),
  };
}

/** `base` is the base reward in cents. */
function checkBaseReward(owed: readonly Owed[], base: number, baseReward: number): void {
  const short = owed.find(({ units }) => units < base);
  if (!short) return;
  const reward = withDecimals(baseReward);
  throw new InputError(
    `${quote(short.id)} is owed ${withDecimals(fromUnits(short.units, 2))}, less than the base reward of ${reward}, so paying that ` +
      `could exceed the budget. Lower the base reward, or run the auction with --min-payment ${reward}.`,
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
