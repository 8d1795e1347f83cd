// What each person asks, from a column of the panel or from a table of bids.

import { InputError } from '../errors.js';
import type { DecimalMark, Settings } from '../settings/declarations.js';
import { mayMean, parseTyped } from '../table/cells/currency.js';
import {
  checkOneUnit,
  isHundredths,
  misfitFault,
  type NumberScan,
  scanNumbers,
  unreadable,
  valuesWith,
} from '../table/cells/number-column.js';
import type { Table } from '../table/table.js';
import { counted, listSome, quote } from '../text.js';
import { idKey, spellingKey } from './id-keys.js';
import { checkIdsAreAsShown, idKeysIn, idsOf } from './ids.js';
import { findPeople } from './people.js';
import { type BidReading, type Inputs, type ReadTable, rolesOf, type Skipped } from './reading.js';

/**
 * The people of a panel, each with their bid or the reason why they have none. Rows count from 0.
 */
export interface Offers {
  readonly people: readonly number[];
  /** The rows that are not people: totals, previews and the like. */
  readonly absent: readonly Skipped[];
  readonly idOf: (row: number) => string;
  /** By row, if the study has bids. */
  readonly bids?: Float64Array;
  /** Why a person has no bid, or may not make one. */
  readonly reasons: ReadonlyMap<number, string>;
  /** By row: the line of the table of bids that the bid is on. */
  readonly lines?: Int32Array;
  /** Of a table of bids: its rows, and its ids that are not in the panel. */
  readonly joined?: { readonly rows: number; readonly unknown: readonly string[] };
}

export function readOffers(inputs: Inputs): Offers {
  const offers = readBidsOfPanel(inputs);
  const { have } = inputs.tables;
  if (!have?.reading.barsItsPeople) return offers;
  const measured = idKeysOfPeople(have);
  const barred = offers.people.filter((row) => measured.has(idKey(offers.idOf(row))));
  const reasons = new Map(offers.reasons);
  for (const row of barred) reasons.set(row, ALREADY_MEASURED);
  return { ...offers, reasons };
}

/** The `idKey` of each person in a table. It is empty if the table has no column of ids. */
function idKeysOfPeople({ table, reading }: ReadTable): Set<string> {
  const { id } = rolesOf(table, reading);
  if (id === undefined) return new Set();
  const ids = findPeople(table, reading).rows.map((row) => table.text(row, id));
  return new Set(ids.filter(Boolean).map(idKey));
}

function readBidsOfPanel({ tables: { data, bids }, settings }: Inputs): Offers {
  const { table, reading } = data;
  const { rows: people, skipped: absent } = findPeople(table, reading);
  const { id } = rolesOf(table, reading);
  if (id !== undefined) checkIdsAreAsShown(table, id, people);
  const idOf = idsOf(table, id);
  const everyone = { people, absent, idOf, reasons: new Map<number, string>() };
  if (!bids?.reading.bid) {
    return { ...everyone, ...(reading.bid && readBids(table, reading.bid, people, settings)) };
  }

  const keyOf = reading.idsAsMail ? idKey : spellingKey;
  const { chosen, unknown, skipReasons } = chooseOffers(bids, idKeysIn(table, id, keyOf), settings);
  // A bid from outside the panel may be from someone whose row was taken for a title or a footnote.
  const unknownKeys = new Set(unknown.filter(Boolean).map(keyOf));
  const hidden = table.outside.find(({ cells }) => unknownKeys.has(keyOf(cells.at(id ?? 0) ?? '')));
  if (hidden) throw hiddenPerson(table, hidden.line);

  const rows = [...chosen.values()].sort((a, b) => a - b);
  const own = readBids(bids.table, bids.reading.bid, rows, settings);
  const amounts = new Float64Array(table.rowCount);
  const lines = new Int32Array(table.rowCount);
  for (const person of people) {
    const key = keyOf(idOf(person));
    const row = chosen.get(key) ?? -1;
    const reason = row < 0 ? (skipReasons.get(key) ?? NO_BID) : own.reasons.get(row);
    if (reason === undefined) {
      amounts[person] = own.bids[row];
      lines[person] = bids.table.line(row);
    } else {
      everyone.reasons.set(person, reason);
    }
  }
  return { ...everyone, bids: amounts, lines, joined: { rows: bids.table.rowCount, unknown } };
}

/**
 * Chooses the row of a table of bids that counts for each of the panel's `keys`. It also returns
 * the ids that are not in the panel, and by key, why a row was skipped, as a preview is.
 */
function chooseOffers(
  { table, reading }: ReadTable,
  keys: ReadonlySet<string>,
  settings: Settings,
) {
  const { repeatedBids = 'error' } = settings;
  const { id = 0, bid = 0 } = rolesOf(table, reading);
  const idAt = (row: number) => table.text(row, id);
  const keyOf = (row: number) => {
    const spelling = spellingKey(idAt(row));
    return reading.idsAsMail && !keys.has(spelling) ? idKey(spelling) : spelling;
  };
  const { rows, skipped } = findPeople(table, reading);
  const chosen = new Map<string, number>();
  const unknown: string[] = [];
  const repeated = new Set<string>();
  // Someone who opened the survey twice and bid once has one bid.
  for (const row of whoBids(table, bid, rows)) {
    const key = keyOf(row);
    const earlier = chosen.get(key);
    if (!keys.has(key)) unknown.push(idAt(row));
    else if (earlier === undefined || repeatedBids === 'last') chosen.set(key, row);
    if (earlier === undefined) continue;
    repeated.add(quote(idAt(row)));
    if (repeatedBids !== 'error') continue;
    throw new InputError(
      `${table.name}: ${quote(idAt(row))} bids twice, on lines ${table.line(earlier)} and ` +
        `${table.line(row)}. Give --repeated-bids first or --repeated-bids last.`,
    );
  }
  const { warn, name } = table;
  const causes = new Set(skipped.map(({ reason }) => reason));
  if (unknown.length > 0)
    warn(
      `Ignored ${counted(unknown.length, 'bid')} from outside the panel: ${listSome(unknown.map(quote), 20)}.`,
    );
  if (repeated.size > 0) warn(`Kept the ${repeatedBids} bid of ${listSome([...repeated], 20)}.`);
  if (causes.size > 0)
    warn(`Ignored ${counted(skipped.length, 'row')} of ${name}: ${[...causes].join(', ')}.`);
  return {
    chosen,
    unknown,
    skipReasons: new Map(skipped.map(({ row, reason }) => [keyOf(row - 1), reason])),
  };
}

/** The error for a bidder whose line was taken for a title, a header or a footnote. */
export function hiddenPerson(table: Table, line: number): InputError {
  return new InputError(
    `${table.name}, line ${line}, reads as a bidder, but lies outside the rows under the header ` +
      `on line ${table.layout.headerLine}. Remove it, or move it among them.`,
  );
}

export const NO_BID = 'no bid';
export const UNREADABLE_BID = 'unreadable bid';
const ALREADY_MEASURED = 'already in --have';

const FIX =
  'Write the bid as an amount of 0 or more, leave it blank for no bid, or give --unreadable skip.';

/** Bids by row, and for each of `rows` that has none, the reason. Each cell is read on its own. */
function readBids(table: Table, reading: BidReading, rows: readonly number[], settings: Settings) {
  const column = table.require(reading.name, 'the bids');
  table.checkCalculated(column, rows);
  const all = scanNumbers(table, column, rows);
  const inWords = reading.inWords ? typedAmounts(all, reading) : new Map<number, number>();
  const plain = inWords.size === 0 ? rows : rows.filter((row) => !inWords.has(row));
  const scan = plain === rows ? all : scanNumbers(table, column, plain);
  const amounts = scan.numberCount + inWords.size;
  if (amounts === 0 && (scan.others.length === 0 || settings.unreadable === 'skip')) {
    throw new InputError(
      `${table.name}: column ${quote(reading.name)} holds no bids. ` +
        'Fill it in, or name the right column with --cost.',
    );
  }
  // Misfits are numbers that cannot be read with this decimal mark, as "1,5" cannot with a point.
  const { values, misfits } = amountsIn(scan, reading);
  const bids = inWords.size === 0 ? values : values.map((value, row) => inWords.get(row) ?? value);
  const faults = new Map(
    misfits.map((row) => [row, `${misfitFault(scan, row, reading.decimalMark)}.`]),
  );
  const reasons = new Map<number, string>();
  const faultOf = amountChecker(scan, settings);
  for (const row of rows) {
    // Of the --missing-codes, only a negative one such as -99 means no bid, since 9 could be a real bid.
    const isNone =
      Number.isNaN(bids[row]) || (bids[row] < 0 && table.missing.numbers.has(bids[row]));
    const fault = isNone ? undefined : faultOf(row, bids[row]);
    if (isNone) reasons.set(row, NO_BID);
    if (fault) faults.set(row, `${fault}. ${FIX}`);
  }

  const bad = [...scan.others, ...faults.keys()].sort((a, b) => a - b);
  if (bad.length > 0 && settings.unreadable !== 'skip')
    throw refusal(scan, bad[0], faults.get(bad[0]));
  if (2 * misfits.length > amounts) {
    throw new InputError(
      `${table.name}: most bids, such as ${table.sample(misfits[0], column)}, are not written with "${reading.decimalMark}" as ` +
        'their decimal mark. Correct them, or give the other --bid-decimal-mark if no plan has fixed it.',
    );
  }
  if (bad.length > 0)
    table.warn(
      `Skipped ${counted(bad.length, 'unreadable bid')}: ${table.samples(bad, column, 20)}.`,
    );
  for (const row of bad) reasons.set(row, UNREADABLE_BID);
  const readable = new Map([...scan.formatted].filter(([row]) => !faults.has(row)));
  if (settings.currency === undefined) checkOneUnit({ ...scan, formatted: readable });
  return { bids, reasons };
}

/** As `valuesWith`. With `eitherMark`, a bid that does not fit the decimal mark is tried with the other. */
function amountsIn(scan: NumberScan, { decimalMark, eitherMark }: BidReading) {
  const own = valuesWith(scan, decimalMark);
  if (!eitherMark || own.misfits.length === 0) return own;
  const other = valuesWith(scan, otherMark(decimalMark)).values;
  const values = own.values.slice();
  for (const row of own.misfits) values[row] = other[row];
  return { values, misfits: own.misfits.filter((row) => Number.isNaN(other[row])) };
}

function otherMark(mark: DecimalMark): DecimalMark {
  return mark === '.' ? ',' : '.';
}

/** By row, the amounts of the bids that are written in words, such as "2 dollars" or "50 cents". */
export function typedAmounts(
  { table, column, others, formatted }: NumberScan,
  bid: BidReading,
): Map<number, number> {
  const cents = [...formatted.keys()].filter((row) => formatted.get(row)?.currency === '¢');
  const amounts = new Map<number, number>();
  for (const row of [...others, ...cents]) {
    const readWith = (mark: DecimalMark) =>
      parseTyped(table.text(row, column), bid.currency ?? '', mark);
    const amount =
      readWith(bid.decimalMark) ?? (bid.eitherMark && readWith(otherMark(bid.decimalMark)));
    if (amount !== undefined) amounts.set(row, amount);
  }
  return amounts;
}

/** Returns a function that says why a row's number cannot be a bid, or undefined if it can. */
function amountChecker({ table, column, formatted }: NumberScan, settings: Settings) {
  const currency = settings.currency?.toUpperCase();
  const signs = new Set([...formatted.values()].map((reading) => reading.currencyAsWritten));
  const foreign = [...signs].filter((sign) => sign && currency && !mayMean(sign, currency));
  const currencyColumn = currency === undefined ? undefined : table.find('currency');
  const labels = currencyColumn === undefined ? [] : table.distinct(currencyColumn).texts;
  const foreignLabels = labels.filter(
    (label) => label && currency && !mayMean(label.toUpperCase(), currency),
  );
  return (row: number, amount: number): string | undefined => {
    if (currencyColumn !== undefined && foreignLabels.includes(table.text(row, currencyColumn)))
      return `is not in ${currency ?? ''}, according to the currency column`;
    if (amount < 0) return 'is negative';
    const unit = table.remarkOn(row, column)?.unit;
    if (unit !== undefined)
      return `is shown with ${quote(unit)}, which is no currency that bfm knows`;
    const reading = formatted.size > 0 ? formatted.get(row) : undefined;
    if (!reading) return undefined;
    if (isHundredths(reading)) return reading.isPercent ? 'is a percentage' : 'is in cents';
    return foreign.includes(reading.currencyAsWritten) ? `is not in ${currency ?? ''}` : undefined;
  };
}

function refusal(scan: NumberScan, row: number, fault: string | undefined): InputError {
  const { table, column, others } = scan;
  if (fault) return table.fault(row, column, fault);
  const hint =
    others.length === 1 && row === 0 ? ' If this is a second header row, remove it.' : '';
  return unreadable(scan, FIX + hint);
}

/** The rows whose bid is not blank, be it readable or not. */
export function whoBids(
  table: Table,
  column: number,
  people: readonly number[],
): readonly number[] {
  const { count, values } = table.plain[column];
  if (count === table.rowCount) return people;
  return people.filter(
    (row) => !Number.isNaN(values[row]) || !table.missing.hasWord(table.text(row, column)),
  );
}
