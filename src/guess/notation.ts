// How the cells of each column are written.

import { InputError } from '../errors.js';
import type { DecimalMark } from '../settings/declarations.js';
import { contextOf } from '../study/plausible.js';
import type { BidReading, ColumnReading } from '../study/reading.js';
import { settleDateOrder } from '../table/cells/dates.js';
import { type Context, markOfContext, marksShown, unsettled } from '../table/cells/decimal-mark.js';
import { spellingsOf } from '../table/cells/levels.js';
import { type NumberScan, scanNumbers } from '../table/cells/number-column.js';
import { SEPARATORS } from '../table/cells/options.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';
import { guessCurrency } from './currency.js';
import { holdsDates, isTickBox, keptIn, type Kind } from './kinds.js';

export type MarkGuess = (scan: NumberScan, context: Context) => DecimalMark;

/** A column that a term uses must hold numbers, or dates. */
export function quantityIn(table: Table, column: number, people: readonly number[]): Kind {
  return { column, kind: holdsDates(scanNumbers(table, column, people), true) ? 'date' : 'number' };
}

/** No column that the run does not use is evidence. */
export function guessNotation(
  table: Table,
  people: readonly number[],
  columns: { features: readonly Kind[]; termInputs: readonly Kind[]; bid?: number },
  markOf: MarkGuess = guessMark,
) {
  const { decimalMark, bidDecimalMark = decimalMark } = table.settings;
  const numeric = [...columns.features, ...columns.termInputs].filter(
    ({ kind }) => kind === 'number',
  );
  const context = contextOf(
    table,
    numeric.map(({ column }) => column),
    people,
  );
  const describe = ({ column, kind }: Kind): ColumnReading => {
    const name = table.names[column];
    if (kind === 'levels') return { name, kind, keeps: keptIn(table, column) };
    if (kind === 'date') return { name, kind, dateOrder: settleDateOrder(table, column, people) };
    if (kind === 'options') return { name, kind, separator: separatorIn(table, column, people) };
    const scan =
      context.features.find((other) => other.column === column) ??
      scanNumbers(table, column, people);
    if (!decimalMark && markOf === guessMark) checkNotTicks(scan, context);
    return { name, kind, decimalMark: decimalMark ?? markOf(scan, context) };
  };
  const describeBid = (scan: NumberScan): BidReading => ({
    name: table.names[scan.column],
    decimalMark: bidDecimalMark ?? markOf(scan, context),
    currency: markOf === guessMark ? guessCurrency(scan) : null,
  });
  return {
    bid: columns.bid === undefined ? null : describeBid(scanNumbers(table, columns.bid, people)),
    features: columns.features.map(describe),
    termInputs: columns.termInputs.map(describe),
  };
}

export const guessMark: MarkGuess = (scan, context) => {
  const { table, column, marks } = scan;
  const [own, other] = marksShown([scan]) as (DecimalMark | undefined)[];
  if (own && other) {
    const samples = [own, other].map((mark) => table.sample(marks[mark].first, column));
    throw unsettled(scan, `it mixes decimal points and commas, in ${samples.join(' and ')}`);
  }
  if (marks.either.count === 0) return own ?? '.';
  if (own && marks[own].count > 1) return own;

  const doubtful = table.sample(marks.either.first, column);
  // One cell of a feature is evidence where nothing speaks against it. One bid never is.
  const isFeature = context.features.includes(scan);
  const mark = markOfContext(scan, context) ?? (isFeature ? own : undefined);
  if (!mark) {
    const lone = own
      ? `, and ${table.sample(marks[own].first, column)} alone cannot settle it`
      : '';
    throw unsettled(scan, `${doubtful} could be a decimal or a number of thousands${lone}`);
  }
  const text = table.text(marks.either.first, column);
  if (!own && !text.includes(mark) && !/[$£¥]/.test(text)) {
    table.warn(
      `In column ${quote(table.names[column])}, ${quote(text)} was read as thousands, to match ` +
        'the other columns. If it is a decimal, give --decimal-mark.',
    );
  }
  return own ?? mark;
};

/** "1,3" beside "2" and "2,4" is more likely two ticked boxes than a decimal. Halves are not. */
function mayBeTicks({ table, column, rows }: NumberScan): boolean {
  const cells = spellingsOf(table, column, rows);
  if (!cells.every((cell) => /^[1-9]\d?(,[1-9]\d?)?$/.test(cell))) return false;
  const lists = cells.map((cell) => cell.split(',').map(Number));
  const pairs = lists.filter((list) => list.length === 2);
  const boxes = new Set(lists.flat());
  return (
    pairs.every(([first, second]) => first < second) &&
    pairs.some(([, second]) => second !== 5 && second <= 2 * boxes.size)
  );
}

function checkNotTicks(scan: NumberScan, { features, bids }: Context): void {
  const { table, column, marks } = scan;
  if (marks[','].count === 0 || !mayBeTicks(scan)) return;
  if (bids && bids.marks[','].count > 1) return;
  if (features.some((other) => other.marks[','].count > 0 && !mayBeTicks(other))) return;
  const name = quote(table.names[column]);
  throw new InputError(
    `${table.name}, column ${name}: ${table.sample(marks[','].first, column)} could be a decimal or a ` +
      `list of ticked boxes. Give --split ${name} for boxes, or --decimal-mark , for a decimal.`,
  );
}

function separatorIn(table: Table, column: number, people: readonly number[]): string | undefined {
  if (isTickBox(table, column)) return undefined;
  const cells = spellingsOf(table, column, people);
  const separator = SEPARATORS.find((mark) => cells.some((cell) => cell.includes(mark)));
  return separator ?? (cells.every((cell) => /^\d+( \d+)*$/.test(cell)) ? ' ' : SEPARATORS[0]);
}
