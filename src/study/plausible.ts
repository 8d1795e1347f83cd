// A guess may go either way, but no reading may go against the flags or the evidence. These checks
// are what stops a forged record from hiding a rival or rereading the bids.

import { InputError } from '../errors.js';
import { mayMean } from '../table/cells/currency.js';
import { settleDateOrder } from '../table/cells/dates.js';
import { checkMark, type Context } from '../table/cells/decimal-mark.js';
import { type NumberScan, scanNumbers } from '../table/cells/number-column.js';
import { parseNumber } from '../table/cells/numbers.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';
import { isCostName } from './named.js';
import type { BidReading, Reading, ReadTable } from './reading.js';
import { judgeTotals, MAX_TOTALS, type Roles } from './totals.js';

export function rolesOf(
  table: Table,
  reading: Pick<Reading, 'id' | 'bid' | 'features' | 'termInputs'>,
  wantedBy = 'the recorded reading',
): Roles {
  const locate = (name: string) => table.require(name, wantedBy);
  return {
    id: reading.id === null ? undefined : locate(reading.id),
    bid: reading.bid ? locate(reading.bid.name) : undefined,
    used: [
      ...new Set([...reading.features, ...reading.termInputs].map(({ name }) => locate(name))),
    ],
  };
}

export function contextOf(
  table: Table,
  numeric: readonly number[],
  people: readonly number[],
): Context {
  const { settings } = table;
  const scanOf = (column: number) => scanNumbers(table, column, people);
  const bid = table.columns.find((column) => isCostName(table.names[column], settings));
  const isEvidence = bid !== undefined && (settings.bidDecimalMark ?? settings.bids) === undefined;
  return { features: numeric.map(scanOf), bids: isEvidence ? scanOf(bid) : undefined };
}

/** Checks what every table has: its totals, and the notation of its columns among the `people`. */
export function checkReading({ table, reading }: ReadTable, people: readonly number[]): void {
  const roles = rolesOf(table, reading);
  checkTotals(table, reading.totals, roles);
  checkNobodyIsOutside(table, reading, roles);

  const columns = [...reading.features, ...reading.termInputs];
  const scanOf = ({ name }: { name: string }) =>
    scanNumbers(table, table.require(name, ''), people);
  const numeric = columns.filter(({ kind }) => kind === 'number');
  const context = contextOf(
    table,
    numeric.map(({ name }) => table.require(name, '')),
    people,
  );
  const { decimalMark, bidDecimalMark = decimalMark } = table.settings;
  for (const column of columns) {
    if (column.kind === 'date') {
      const order = settleDateOrder(table, table.require(column.name, ''), people);
      expectSame(`the order of the dates in ${quote(column.name)}`, column.dateOrder, order);
    } else if (column.kind === 'number' && decimalMark) {
      expectSame(`the decimal mark of ${quote(column.name)}`, column.decimalMark, decimalMark);
    } else if (column.kind === 'number' && column.decimalMark !== bidDecimalMark) {
      checkMark(scanOf(column), column.decimalMark, context);
    }
  }
  if (!reading.bid) return;
  const scan = scanOf(reading.bid);
  if (bidDecimalMark)
    expectSame('the decimal mark of the bids', reading.bid.decimalMark, bidDecimalMark);
  else checkMark(scan, reading.bid.decimalMark, context);
  checkCurrency(scan, reading.bid);
  if (!isCostName(reading.bid.name, table.settings)) {
    throw new InputError(
      `the bids are taken from ${quote(reading.bid.name)}, which --cost does not name.`,
    );
  }
}

export function expectSame(what: string, recorded: unknown, right: unknown): void {
  if (recorded === right) return;
  throw new InputError(
    `${what} is recorded as ${JSON.stringify(recorded)}, but must be ${JSON.stringify(right)}.`,
  );
}

function checkTotals(table: Table, totals: number, roles: Roles): void {
  const first = table.rowCount - totals;
  if (totals > MAX_TOTALS || first < 1)
    throw new InputError(`${table.name} cannot end in ${totals} totals rows.`);
  if (totals === 0 || judgeTotals(table, first, roles)) return;
  throw new InputError(
    `${table.name}, line ${table.line(first)}, is left out as a totals row, but it or a row below is a person.`,
  );
}

/** No title, header or footnote may be a line that would have been a complete bidder. */
function checkNobodyIsOutside(table: Table, reading: Reading, { id, bid, used }: Roles): void {
  const numeric = reading.features
    .filter(({ kind }) => kind === 'number')
    .map(({ name }) => table.find(name));
  const needed = [...(id === undefined ? [] : [id]), ...used];
  const isBidder = ({ cells }: { cells: (string | undefined)[] }) => {
    const fits = (column: number) =>
      numeric.includes(column) ? parseNumber(cells[column] ?? '') : cells[column];
    const present = needed.filter(fits).length;
    const isComplete =
      table.settings.missing === 'mean' ? 2 * present > needed.length : present === needed.length;
    return bid !== undefined && isComplete && parseNumber(cells[bid] ?? '');
  };
  const hidden = table.outside.find(isBidder);
  if (hidden) throw hiddenPerson(table, hidden.line);
}

export function hiddenPerson(table: Table, line: number): InputError {
  return new InputError(
    `${table.name}, line ${line}, reads as a bidder, but lies outside the rows under the header ` +
      `on line ${table.layout.headerLine}. Remove it, or move it among them.`,
  );
}

function checkCurrency(
  { table, column, formatted, numberCount }: NumberScan,
  { currency }: BidReading,
): void {
  const given = table.settings.currency?.toUpperCase();
  if (given) {
    expectSame('the currency', currency, given);
    return;
  }
  const signed = [...formatted].filter(([, { currencyAsWritten: sign }]) => sign && sign !== '¢');
  if (2 * signed.length <= numberCount) return;
  const rows = new Map(signed.map(([row, { currencyAsWritten = '' }]) => [currencyAsWritten, row]));
  if (currency !== null && [...rows.keys()].some((sign) => mayMean(sign, currency))) return;
  throw new InputError(
    `${table.name}: the currency is recorded as ${JSON.stringify(currency)}, but the bids are like ${table.sample(signed[0][0], column)}.`,
  );
}
