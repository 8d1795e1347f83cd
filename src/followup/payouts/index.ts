// The file of payments to upload to Prolific or PayPal.

import { InputError } from '../../errors.js';
import { decimalSum, fromUnits, toUnits } from '../../math/decimal.js';
import type { SavedResult } from '../../record/saved.js';
import { idKey } from '../../study/id-keys.js';
import { decimalsOf } from '../../table/cells/currency.js';
import { counted, quote } from '../../text.js';
import { amountsOwed } from './amounts-owed.js';
import type { Payees } from './payees.js';
import {
  checkForPayer,
  listIds,
  type Payer,
  type PayerOptions,
  PAYPAL_ROWS_PER_FILE,
  PROLIFIC_ROWS_PER_REQUEST,
} from './payers.js';

export interface PayoutOptions extends PayerOptions {
  /** Who is to be paid, if not every winner. */
  readonly only?: Payees;
}

export interface Payouts {
  /** The rows of each file to upload. There is always one file, and PayPal may need several. */
  readonly files: string[][][];
  /** How many people are paid, and how much in all. */
  readonly count: number;
  readonly total: string;
  readonly warnings: string[];
}

export function payouts(
  result: SavedResult,
  platform: Payer,
  options: PayoutOptions = {},
): Payouts {
  const { baseReward = 0, only } = options;
  const { currency, warnings: platformWarnings } = checkForPayer(platform, result, options);
  const decimals = decimalsOf(currency);
  const owed = amountsOwed(result, decimals);
  const base = toUnits(baseReward, decimals, 'down');
  const short = owed.find(({ units }) => units < base);
  if (short) {
    throw new InputError(
      `${quote(short.id)} is owed ${fromUnits(short.units, 2)}, less than the base reward of ${baseReward}, so paying that ` +
        `could exceed the budget. Lower the base reward, or run the auction with --min-payment ${baseReward}.`,
    );
  }
  const isDue = ({ id }: { id: string }) => only?.due.has(idKey(id)) ?? true;
  const paid = owed.filter(isDue).filter(({ units }) => units > base);
  const amounts = paid.map(({ units }) => fromUnits(units - base, decimals));
  // PayPal's columns go on with a reference, a note and the wallet.
  const rest = currency ? [currency, '', '', 'PAYPAL'] : [];
  const rows = paid.map(({ id }, k) => [id, amounts[k].toFixed(decimals), ...rest]);

  // Those who are in the table but did not finish have had a warning of their own.
  const absent = owed.filter(({ id }) => only && !only.present.has(idKey(id)));
  const settled = owed.filter(isDue).filter(({ units }) => units === base);
  const leftOut = (some: typeof owed, why: string) =>
    some.length > 0 &&
    `Left out ${counted(some.length, 'winner')} ${why}: ${listIds(some, only ? Infinity : 5)}.`;
  const warnings = [
    ...platformWarnings,
    platform === 'prolific' &&
      rows.length > PROLIFIC_ROWS_PER_REQUEST &&
      `Prolific may take only ${PROLIFIC_ROWS_PER_REQUEST} rows at a time. If so, paste these in parts.`,
    leftOut(absent, 'not in --only'),
    base > 0 && leftOut(settled, 'whom the base reward pays in full'),
    base === 0 && leftOut(settled, 'who bid 0 and whose payment rounds to 0'),
  ].filter((warning) => warning !== false);
  const perFile = platform === 'paypal' ? PAYPAL_ROWS_PER_FILE : Infinity;
  const files = [rows.slice(0, perFile)];
  for (let at = perFile; at < rows.length; at += perFile) files.push(rows.slice(at, at + perFile));
  return { files, count: rows.length, total: decimalSum(amounts).toFixed(decimals), warnings };
}
