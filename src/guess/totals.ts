// Finds rows such as "Total" or "Mean" at the bottom of a table, which are not people. A row is left out
// only for its label and its features. If bids could decide that, a person could be dropped for what
// they or others asked. So where only the bid suggests a total, bfm stops and asks.

import { InputError } from '../errors.js';
import { range, sum } from '../math/pool.js';
import { DECIMAL_MARKS, type DecimalMark } from '../settings/declarations.js';
import type { Roles } from '../study/reading.js';
import { numberWithEitherMark, parseNumber } from '../table/cells/numbers.js';
import { POINT } from '../table/cells/plain-numbers.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';

const MAX_TOTALS = 8;
/** Among this many people or fewer, a row may be the sum of the others by chance. */
const FEW = { underTotal: 3, underAnyLabel: 9 };

/** The word for a total, in several languages. */
export const TOTAL =
  /(^|\s)((grand|sub)[ -]?)?(total[set]?|totaal|(gesamt)?(summe|ergebnis)|gesamt|合计|合計|итого)(?!\p{L})/iu;

type Statistic = 'sum' | 'mean' | 'count' | 'min' | 'max' | 'median' | 'deviation';
type Statistics = readonly Statistic[];
/** What the cells of a row labelled "Total" may show. */
const OF_A_TOTAL: Statistics = ['sum', 'mean', 'count'];

/** These may also be names or answers, so they mark a summary only if the numbers agree. */
const LABELS: readonly [words: string, statistics: Statistics][] = [
  ['sum|suma|somme|overall|all', OF_A_TOTAL],
  ['average|avg|mean|mittelwert|moyenne', ['mean']],
  ['median', ['median']],
  ['count|n', ['count']],
  ['min(imum)?', ['min']],
  ['max(imum)?', ['max']],
  [String.raw`sd|st(an)?d(ard)?\.? ?dev\w*`, ['deviation']],
];

/** How many rows at the bottom sum up the others. Throws if only the bids could tell. */
export function countTotals(table: Table, roles: Roles): number {
  const { rowCount } = table;
  for (let first = Math.max(1, rowCount - MAX_TOTALS); first < rowCount; first++) {
    const verdict = judgeTotals(table, first, roles);
    if (verdict === 'doubtful') throw totalAmongPeople(table, first);
    if (verdict === undefined) continue;
    for (let row = first; row < rowCount; row++) {
      const { text } = labelOf(table, row, roles);
      table.warn(
        `Line ${table.line(row)} of ${table.name}${text && ` (${quote(text)})`} was read as a ` +
          'totals row and left out. If it is a person, move it to the top.',
      );
    }
    return rowCount - first;
  }
  return 0;
}

/** A row's label: its first cell that is not blank or the bid. */
interface RowLabel {
  /** Empty if that cell is a number. */
  readonly text: string;
  /** What the label says that the row shows, if it is a word such as "Total" or "Mean". */
  readonly statistics: Statistics | undefined;
  /** Whether it stands in the column of ids or of a feature. Other columns may not decide alone. */
  readonly isInUsedColumn: boolean;
  /** Whether no cell above it contains the same text. */
  readonly isUnique: () => boolean;
  /** Whether it is just "Total" or "Grand total", and unique. */
  readonly isPlainTotal: boolean;
}

function labelOf(table: Table, row: number, { id, bid, used }: Roles): RowLabel {
  const column = table.columns.find((column) => column !== bid && table.text(row, column) !== '');
  const cell = column === undefined ? '' : table.text(row, column);
  const text = parseNumber(cell) ? '' : cell.slice(0, 100);
  // A pattern for any letter is slow to build, so it is built only for a word that is really there.
  const named = LABELS.find(
    ([words]) =>
      new RegExp(`^(${words})`, 'iu').test(text) &&
      new RegExp(`^(${words})(?![\\p{L}\\d])\\D*$`, 'iu').test(text),
  );
  const isUnique = () =>
    range(row).every((above) => !table.text(above, column ?? 0).includes(text));
  return {
    text,
    statistics: TOTAL.test(text) ? OF_A_TOTAL : named?.[1],
    isInUsedColumn: column === id || used.some((other) => other === column),
    isUnique,
    isPlainTotal: /^(grand )?totals?:?$/i.test(text) && isUnique(),
  };
}

/**
 * Whether the rows from `first` on sum up those above. The answer is `doubtful` if only a bid or an
 * unused column says so. A new run then stops, but `verify` accepts a saved result that left them out.
 */
function judgeTotals(table: Table, first: number, roles: Roles): 'sure' | 'doubtful' | undefined {
  const below = range(table.rowCount - first - 1).map((k) => first + 1 + k);
  if (!below.every((row) => mayFollowSummary(table, row, first, roles))) return undefined;
  const verdict = judgeSummary(table, first, first, roles);
  if (verdict === 'sure') return 'sure';

  // "Min" alone could be a name, but not with "Max" below it.
  const { statistics, isInUsedColumn, isPlainTotal } = labelOf(table, first, roles);
  const namesStatistic = (row: number) => labelOf(table, row, roles).statistics !== undefined;
  const startsBlock = statistics !== undefined && isInUsedColumn && below.some(namesStatistic);
  if (verdict === 'possible' && startsBlock) return 'sure';
  if (isPlainTotal) return 'doubtful';
  if (verdict === undefined || roles.bid === undefined) return undefined;

  // The features leave it open, so see whether the bid sums up the other bids.
  const ofBids = statisticShown(table, first, roles.bid, first, statistics);
  const bidAgrees = statistics ? ofBids !== undefined : first > 3 && ofBids?.statistic === 'sum';
  return bidAgrees ? 'doubtful' : undefined;
}

/** Whether one row sums up the first `peopleCount` rows. The vaguer its label, the more must add up. */
function judgeSummary(
  table: Table,
  row: number,
  peopleCount: number,
  roles: Roles,
): 'sure' | 'possible' | undefined {
  const label = labelOf(table, row, roles);
  const { statistics, isPlainTotal, isInUsedColumn } = label;
  const isBlank = (column: number) => table.text(row, column) === '';
  const lacksId = roles.id !== undefined && isBlank(roles.id);
  const lacksFeature = roles.used.some(isBlank);

  // 1. The label "Total" is enough, in a column that the run uses or in a row with no id.
  if (isPlainTotal && (isInUsedColumn || lacksId)) return 'sure';

  // 2. A row with no features has only its label and its id to go by.
  const hasOnlyLabel = roles.used.every((column) =>
    ['', label.text].includes(table.text(row, column)),
  );
  if (hasOnlyLabel && lacksFeature) {
    if (!statistics && !lacksId) return undefined;
    return isInUsedColumn || lacksId || isPlainTotal ? 'sure' : 'possible';
  }

  // 3. Otherwise each number among its features must be a statistic of the column above.
  const numeric = roles.used.filter((column) => parseNumber(table.text(row, column)));
  if (peopleCount < (statistics ? 2 : 3) || numeric.length === 0) return undefined;
  const sums: Shown[] = [];
  for (const column of numeric) {
    const shown = statisticShown(table, row, column, peopleCount, statistics);
    if (!shown) return undefined;
    if (shown.statistic === 'sum') sums.push(shown);
  }

  // 4. A label such as "Mean" then settles it. But Max and Min are also names, and someone is the oldest.
  const mayBeName = /^(max|min)(?!\p{L})/iu.test(label.text) && !lacksFeature;
  if (statistics && isInUsedColumn && !mayBeName && label.isUnique()) return 'sure';
  if (sums.length === 0) return statistics ? 'possible' : undefined;

  // 5. Sums settle it if the row is odd enough for a person. Among few people, that takes one more point.
  const oddity =
    (lacksId ? 2 : 0) + (lacksFeature ? 1 : 0) + sum(sums.map((shown) => shown.oddity));
  const areFew = peopleCount <= (isPlainTotal ? FEW.underTotal : FEW.underAnyLabel);
  return oddity >= (areFew ? 3 : 2) ? 'sure' : 'possible';
}

/** Whether a row could be a further summary, or a note, below the first summary. */
function mayFollowSummary(table: Table, row: number, peopleCount: number, roles: Roles): boolean {
  const cells = roles.used.map((column) => table.text(row, column));
  if (labelOf(table, row, roles).statistics) return true;
  if (cells.includes('') && !cells.some(parseNumber)) return true;
  return judgeSummary(table, row, peopleCount, roles) !== undefined;
}

/** A statistic of its column that a cell equals. */
interface Shown {
  readonly statistic: Statistic;
  /** How odd the value would be for a person: a point if nobody has it, and one if it exceeds all. */
  readonly oddity: number;
}

/** Which statistic of the people above it a cell equals, of those that the row's label has `named`. */
function statisticShown(
  table: Table,
  row: number,
  column: number,
  peopleCount: number,
  named?: Statistics,
): Shown | undefined {
  // A spreadsheet rounds what it shows, and in a labelled row perhaps to whole numbers.
  const places = /[.,](\d+)\D*$/.exec(table.text(row, column))?.[1].length ?? (named ? 0 : 2);
  const tolerance = Number(`0.51e-${places}`);
  const { count, points } = table.plain[column];
  const isPlain = count === table.rowCount && points[row] === POINT.decimal;
  // The column's decimal mark is not known yet, so either may do.
  for (const mark of isPlain ? (['.'] as const) : DECIMAL_MARKS) {
    const shown = numberAt(table, row, column, mark);
    const values = numbersAbove(table, peopleCount, column, mark);
    const statistics = statisticsOf(values);
    const statistic = (named ?? OF_A_TOTAL).find((name) => {
      const exact = statistics[name]();
      return Math.abs(shown - exact) <= tolerance + 1e-9 * Math.abs(exact);
    });
    if (!statistic) continue;
    const isBeyondAll = values.every((value) => Math.abs(value) < Math.abs(shown));
    return { statistic, oddity: Number(isBeyondAll) + Number(!values.includes(shown)) };
  }
  return undefined;
}

function numbersAbove(table: Table, peopleCount: number, column: number, mark: DecimalMark) {
  const { values, count, points } = table.plain[column];
  const above = values.subarray(0, peopleCount);
  if (count === table.rowCount && (mark === '.' || !points.includes(POINT.ambiguous))) return above;
  return above
    .map((_, row) => numberAt(table, row, column, mark))
    .filter((value) => !Number.isNaN(value));
}

function numberAt(table: Table, row: number, column: number, mark: DecimalMark): number {
  const { values, points } = table.plain[column];
  if (!Number.isNaN(values[row]) && (mark === '.' || points[row] !== POINT.ambiguous))
    return values[row];
  return numberWithEitherMark(table.text(row, column), mark);
}

function statisticsOf(values: Float64Array): Record<Statistic, () => number> {
  const { length } = values;
  const mean = sum(values) / length;
  const at = (rank: number) => values.toSorted()[rank];
  return {
    sum: () => mean * length,
    mean: () => mean,
    count: () => length,
    min: () => at(0),
    max: () => at(length - 1),
    median: () => (at((length - 1) >> 1) + at(length >> 1)) / 2,
    deviation: () => Math.sqrt(sum(values.map((x) => (x - mean) * (x - mean))) / (length - 1)),
  };
}

function totalAmongPeople(table: Table, row: number): InputError {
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
  // One search of the whole column saves making a string of each id.
  const labels = table.extract(table.columns[0]);
  const mayHoldOne = TOTAL.test(labels.bytes.toString().replaceAll('"', ' '));
  for (let k = 0; mayHoldOne && k < rows.length; k++) {
    const label = labels.text(rows[k], 0);
    if (!TOTAL.test(label)) continue;
    if (/^(sub-?|grand )total:?$/i.test(label) || isSubtotal(bids, k))
      throw totalAmongPeople(table, rows[k]);
  }
  const last = rows.length - 1;
  const total = sum(bids.subarray(0, -1));
  if (last < 3 || !(total > 0 && Math.abs(bids[last] - total) <= 1e-9 * total)) return;
  table.warn(
    `The bid on line ${table.line(rows[last])} is the sum of all those above it. If that row is a total, remove it.`,
  );
}

/** Whether a bid is the sum of some run of the bids just above it. */
function isSubtotal(bids: Float64Array, last: number): boolean {
  let total = 0;
  for (let k = last - 1; k >= 0 && total < bids[last]; k--) {
    total += bids[k];
    if (Math.abs(total - bids[last]) <= 1e-9 * total) return true;
  }
  return false;
}

/** For `verify`: throws unless the rows that a saved result left out as totals could be totals. */
export function checkTotals(table: Table, totals: number, roles: Roles): void {
  const first = table.rowCount - totals;
  if (totals > MAX_TOTALS || first < 1)
    throw new InputError(`${table.name} cannot end in ${totals} totals rows.`);
  if (totals === 0 || judgeTotals(table, first, roles)) return;
  throw new InputError(
    `${table.name}, line ${table.line(first)}, is left out as a totals row, but it or a row below is a person.`,
  );
}
