import { InputError } from '../errors.js';
import { scanNumbers } from '../table/cells/number-column.js';
import { idKey } from '../table/platforms.js';
import { counted, listSome, quote } from '../text.js';
import { NO_BID, readBids } from './bids.js';
import { findPeople } from './people.js';
import { ID_WORD } from './ids.js';
import type { BidReading, ReadTable } from './reading.js';

/** Throws unless the bids are joined by the column that the flag names, or that holds the panel's ids best. */
export function checkJoin(
  { table, reading }: ReadTable,
  panelId: string,
  keys: ReadonlySet<string>,
): void {
  const { bidId } = table.settings;
  const own = table.require(reading.id ?? '', '--bid-id');
  const matches = (column: number) =>
    table.distinct(column, 'unparsed').texts.filter((id) => keys.has(idKey(id))).length;
  const isNamed = (column: number) => ID_WORD.test(table.names[column]) && matches(column) > 0;
  const better = () =>
    table.columns.find((column) => column === table.find(panelId) && matches(column) > 0) ??
    (ID_WORD.test(table.names[own])
      ? own
      : table.columns.find((column) => isNamed(column) || matches(column) > matches(own)));
  const right = bidId === undefined ? (better() ?? own) : table.require(bidId, '--bid-id');
  if (right === own) return;
  throw new InputError(
    `${table.name} is joined by ${quote(table.names[own])}, but its ids seem to be in ${quote(table.names[right])}. Name their column with --bid-id.`,
  );
}

/** As `readBids`, for the `people` of a panel whose bids are in a second table. */
export function joinBids(
  { table, reading }: ReadTable,
  bid: BidReading,
  people: readonly number[],
  idOf: (row: number) => string,
  isInPanel: (key: string) => boolean,
) {
  const [id, column] = [
    table.require(reading.id ?? '', '--bid-id'),
    table.require(bid.name, '--cost'),
  ];
  const keyOf = (row: number) => idKey(table.text(row, id));
  const willing = findPeople(table, reading);
  const { others, formatted } = scanNumbers(table, column, willing.rows);
  const typed = new Set([...others, ...formatted.keys()]);
  // Someone who opened the survey twice and bid once has one bid.
  const offers = willing.rows.filter(
    (row) => typed.has(row) || !Number.isNaN(table.plain[column].values[row]),
  );

  const { repeatedBids = 'error' } = table.settings;
  const chosen = new Map<string, number>();
  const unknown = offers.filter((row) => !isInPanel(keyOf(row))).map((row) => table.text(row, id));
  const repeated = new Set<string>();
  for (const row of offers.filter((row) => isInPanel(keyOf(row)))) {
    const earlier = chosen.get(keyOf(row));
    if (earlier === undefined || repeatedBids === 'last') chosen.set(keyOf(row), row);
    if (earlier === undefined) continue;
    repeated.add(quote(table.text(row, id)));
    if (repeatedBids !== 'error') continue;
    throw new InputError(
      `${table.name}: ${quote(table.text(row, id))} bids twice, on lines ${table.line(earlier)} and ` +
        `${table.line(row)}. Give --repeated-bids first or --repeated-bids last.`,
    );
  }
  if (chosen.size === 0) {
    throw new InputError(
      `no bid in ${table.name} has an id of the panel. Its ids, in column ${quote(table.names[id])}, ` +
        `are like ${quote(unknown.at(0) ?? '')}, and the panel's like ${quote(idOf(people[0]))}. ` +
        'Name the right columns with --bid-id and --cost.',
    );
  }
  if (unknown.length > 0) {
    table.warn(
      `Ignored ${counted(unknown.length, 'bid')} from outside the panel: ${listSome(unknown.map(quote), 20)}.`,
    );
  }
  if (repeated.size > 0)
    table.warn(`Kept the ${repeatedBids} bid of ${listSome([...repeated], 20)}.`);
  if (willing.skipped.length > 0) {
    const causes = [...new Set(willing.skipped.map(({ reason }) => reason))];
    table.warn(
      `Ignored ${counted(willing.skipped.length, 'row')} of ${table.name}: ${causes.join(', ')}.`,
    );
  }

  const own = readBids(
    table,
    bid,
    [...chosen.values()].sort((a, b) => a - b),
  );
  const marked = new Map(willing.skipped.map(({ row, reason }) => [keyOf(row - 1), reason]));
  const bids = new Float64Array((people.at(-1) ?? 0) + 1);
  const reasons = new Map<number, string>();
  for (const person of people) {
    const key = idKey(idOf(person));
    const row = chosen.get(key);
    const reason = row === undefined ? (marked.get(key) ?? NO_BID) : own.reasons.get(row);
    if (reason !== undefined) reasons.set(person, reason);
    else bids[person] = own.bids[row ?? 0];
  }
  return { bids, reasons, unknown, rows: table.rowCount };
}
