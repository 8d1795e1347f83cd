import { InputError } from '../errors.js';
import { quote } from '../text.js';
import { findCurrency } from '../table/cells/currency.js';
import { readNumbers, scanNumbers } from '../table/cells/number-column.js';
import type { Table } from '../table/table.js';
import { checkNoTotalsRemain } from '../table/totals.js';

/** Bids by row, with NaN where someone did not bid, and the currency if they are written in one. */
export function readBids(table: Table, column: number, rows: readonly number[]) {
  const scan = scanNumbers(table, column, rows);
  const fix = 'Write the bid as an amount of 0 or more, or leave it blank for no bid.';
  const isSecondHeader = scan.others.length === 1 && scan.others[0] === 0;
  const bids = readNumbers(
    scan,
    isSecondHeader ? `${fix} If this is a second header row, remove it.` : fix,
  );
  const refuse = (row: number, fault: string) =>
    new InputError(
      `${table.place(row, column)}: ${quote(table.text(row, column))} ${fault}. ${fix}`,
    );
  for (const row of rows) {
    if (bids[row] < 0) throw refuse(row, 'is negative');
  }
  for (const [row, { isPercent }] of scan.formatted) {
    if (isPercent) throw refuse(row, 'is a percentage');
  }
  if (scan.numberCount === 0) {
    throw new InputError(
      `${table.name}: column ${quote(table.names[column])} holds no bids. ` +
        'Fill it in, or name the right column with --cost.',
    );
  }
  const bidders = rows.filter((row) => !Number.isNaN(bids[row]));
  checkNoTotalsRemain(table, bidders, bids);
  return { bids, currency: findCurrency(scan, bidders) };
}
