import { InputError } from '../errors.js';
import { range } from '../math/pool.js';
import { judgeTotals, labelOf, MAX_TOTALS, type Roles, TOTAL } from '../study/totals.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';

/** How many rows at the bottom sum up the others. Where only the bids could tell, it refuses. */
export function countTotals(
  table: Table,
  roles: Roles,
  isPerson: (row: number) => boolean = () => false,
): number {
  const { rowCount } = table;
  const tail = range(Math.min(MAX_TOTALS, rowCount - 1))
    .map((k) => rowCount - 1 - k)
    .reverse();
  const last = tail.slice(tail.findLastIndex(isPerson) + 1);
  for (const row of last) {
    const verdict = judgeTotals(table, row, roles);
    if (verdict === 'doubtful') throw amongPeople(table, row);
    if (verdict === undefined) continue;
    for (const summary of last.filter((other) => other >= row)) warnOfTotals(table, summary, roles);
    return rowCount - row;
  }
  return 0;
}

function warnOfTotals(table: Table, row: number, roles: Roles): void {
  const { text } = labelOf(table, row, roles);
  table.warn(
    `Line ${table.line(row)} of ${table.name}${text && ` (${quote(text)})`} was read as a ` +
      'totals row and left out. If it is a person, move it to the top.',
  );
}

function amongPeople(table: Table, row: number): InputError {
  const label = table.text(row, table.columns[0]);
  return new InputError(
    `${table.name}, line ${table.line(row)}: ${quote(label)} looks like a totals row among the ` +
      'people. Remove it, or if it is a person, rename it or move it to the top.',
  );
}

/** A total that stayed in would be a bidder with an enormous vector, and could win the budget. */
export function checkNoTotalsRemain(
  table: Table,
  rows: readonly number[],
  bids: Float64Array,
): void {
  const [labelColumn] = table.columns;
  // One search of the whole column saves making a string of each id.
  const labels = table.extract(labelColumn);
  const hasLabels = TOTAL.test(labels.bytes.toString().replaceAll('"', ' '));
  let total = 0;
  rows.forEach((row, k) => {
    const label = hasLabels ? labels.text(row, 0) : '';
    if (
      hasLabels &&
      TOTAL.test(label) &&
      (/^(sub-?|grand )total:?$/i.test(label) || endsARun(bids, k))
    )
      throw amongPeople(table, row);
    if (k > 2 && k === rows.length - 1 && total > 0 && Math.abs(bids[k] - total) <= 1e-9 * total) {
      table.warn(
        `The bid on line ${table.line(row)} is the sum of all those above it. If that row is a total, remove it.`,
      );
    }
    total += bids[k];
  });
}

/** Whether a bid is the sum of some run of the bids just above it. */
function endsARun(bids: Float64Array, last: number): boolean {
  let total = 0;
  for (let k = last - 1; k >= 0 && total < bids[last]; k--) {
    total += bids[k];
    if (Math.abs(total - bids[last]) <= 1e-9 * total) return true;
  }
  return false;
}
