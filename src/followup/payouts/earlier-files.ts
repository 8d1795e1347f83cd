// Reads the files of `payouts --except`.

import { InputError, type Warn } from '../../errors.js';
import { numberWithEitherMark } from '../../table/cells/numbers.js';
import { readGrid } from '../../table/formats/index.js';
import { filledRecords } from '../../table/layout.js';
import type { Source } from '../../table/source.js';
import { quote, withDecimals } from '../../text.js';

/** One line of an earlier payout file. */
export interface EarlierPayment {
  readonly recipient: string;
  readonly amount: number;
  /** Such as "line 3 of pay.csv". */
  readonly place: string;
}

export interface EarlierFile {
  readonly name: string;
  readonly payments: readonly EarlierPayment[];
}

/** The file may have been saved again by a spreadsheet, with other delimiters and decimal marks. */
export async function readEarlierFile(source: Source, warn: Warn): Promise<EarlierFile> {
  const { name } = source;
  if (source.bytes.toString().trim() === '') return { name, payments: [] };
  const { grid } = await readGrid(source, {}, { isKeyName: () => false, warn });
  const payments = filledRecords(grid).map((record) => {
    const [recipient, cell = ''] = grid.texts(record);
    const place = `line ${grid.line(record)} of ${name}`;
    const amount = numberWithEitherMark(cell);
    if (recipient !== '' && amount > 0) return { recipient, amount, place };
    throw new InputError(
      `${place} is not a recipient and an amount. Give --except a file as "bfm payouts" wrote it, with no header.`,
    );
  });
  return { name, payments };
}

/** Such as: 4.20 to "ann@example.org" (line 3 of pay.csv). */
export function describePayment({ recipient, amount, place }: EarlierPayment): string {
  return `${withDecimals(amount)} to ${quote(recipient)} (${place})`;
}
