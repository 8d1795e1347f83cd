import { InputError } from '../errors.js';
import { range } from '../math/pool.js';
import { sum } from '../math/sum.js';
import { DECIMAL_MARKS, type DecimalMark } from '../settings/declarations.js';
import { quote } from '../text.js';
import { parseNumber } from './cells/numbers.js';
import type { Table } from './table.js';

const TOTAL =
  /(^|\s)((grand|sub)[ -]?)?(total[set]?|totaal|(gesamt)?(summe|ergebnis)|gesamt|合计|合計|итого)(?!\p{L})/iu;
/** These may also be names or answers, so they mark a summary only if the numbers agree. */
const STATISTIC =
  /^(sum|suma|somme|overall|all|average|avg|mean|mittelwert|moyenne|median|count|n|min(imum)?|max(imum)?|sd|st(an)?d(ard)?\.? ?dev\w*)(?!\p{L})/iu;
const MAX_SUMMARY_ROWS = 8;

/** The rows that are people: all but the summary rows, such as a total, at the bottom. */
export function rowsAboveTotals(
  table: Table,
  costColumn: number | undefined,
  isPerson: (row: number) => boolean = () => false,
): number[] {
  const rows = range(table.rowCount);
  const tail = rows.slice(Math.max(1, rows.length - MAX_SUMMARY_ROWS));
  const last = tail.slice(tail.findLastIndex(isPerson) + 1);
  const goesWithSummary = (row: number, people: number) =>
    TOTAL.test(labelOf(table, row)) ||
    STATISTIC.test(labelOf(table, row)) ||
    (costColumn !== undefined && table.text(row, costColumn) === '') ||
    isSummary(table, row, people, costColumn);
  const first = last.find(
    (row) =>
      isSummary(table, row, row, costColumn) &&
      last.every((below) => below <= row || goesWithSummary(below, row)),
  );
  for (const row of rows.splice(first ?? rows.length)) {
    const label = labelOf(table, row);
    table.warn(
      `Line ${table.line(row)} of ${table.name}${label && ` (${quote(label)})`} was read as a ` +
        'totals row and left out. If it is a person, move it to the top.',
    );
  }
  return rows;
}

/** A total that stayed in would be a bidder with an enormous vector, and could win the budget. */
export function checkNoTotalsRemain(
  table: Table,
  rows: readonly number[],
  bids: Float64Array,
): void {
  const [labelColumn] = table.columns;
  let [sinceTop, count] = [0, 0];
  for (const row of rows) {
    const isText = Number.isNaN(table.plain[labelColumn].values[row]);
    const label = isText ? table.text(row, labelColumn) : '';
    const isSum = count > 1 && sinceTop > 0 && Math.abs(bids[row] - sinceTop) <= 1e-9 * sinceTop;
    if (
      /^(sub-?|grand )total:?$/i.test(label) ||
      (TOTAL.test(label) && endsARun(rows, row, bids))
    ) {
      throw new InputError(
        `${table.place(row, labelColumn)}: ${quote(label)} looks like a totals row among the ` +
          'people. Remove it, or rename it if it is a person.',
      );
    }
    if (isSum && count > 2 && row === rows.at(-1)) {
      table.warn(
        `The bid on line ${table.line(row)} is the sum of all those above it. If that row is a total, remove it.`,
      );
    }
    [sinceTop, count] = [sinceTop + bids[row], count + 1];
  }
}

/** Whether a row's bid is the sum of some run of the bids just above it. */
function endsARun(rows: readonly number[], row: number, bids: Float64Array): boolean {
  let total = 0;
  for (let at = rows.indexOf(row) - 1; at >= 0 && total < bids[row]; at--) {
    total += bids[rows[at]];
    if (Math.abs(total - bids[row]) <= 1e-9 * total) return true;
  }
  return false;
}

/** The first cell that is not blank, unless that is a number. */
function labelOf(table: Table, row: number): string {
  const text = table.columns.map((column) => table.text(row, column)).find(Boolean) ?? '';
  return parseNumber(text) ? '' : text.slice(0, 100);
}

/** Whether a row summarises the first `people` rows. The vaguer its label, the more must add up. */
function isSummary(
  table: Table,
  row: number,
  people: number,
  costColumn: number | undefined,
): boolean {
  const label = labelOf(table, row);
  const isUnique = () =>
    range(people).every((above) => !table.text(above, table.columns[0]).includes(label));
  if (/^(grand )?totals?:?$/i.test(label) && isUnique()) return true;

  const isLabelled = TOTAL.test(label) || STATISTIC.test(label);
  if (people < (isLabelled ? 2 : 3)) return false;
  const numeric = table.columns.filter((column) => parseNumber(table.text(row, column)));
  const summed: number[] = [];
  for (const column of numeric) {
    const statistic = statisticIn(table, row, column, people, isLabelled ? label : '');
    if (statistic === undefined) return false;
    if (statistic === 'sum') summed.push(column);
  }
  if (isLabelled) return numeric.length > 0;
  if (costColumn !== undefined && !summed.includes(costColumn)) return false;
  const gaps = table.columns.filter((column) => !table.text(row, column) && table.text(0, column));
  const lacksLabel = gaps.includes(table.columns[0]);
  const standsOut =
    people > 9 || (label === '' ? people > 3 : gaps.length > 0 && !/\d/.test(label));
  const isBeyondChance = numeric.length > 1 && standsOut;
  return summed.length > 0 && (lacksLabel || isBeyondChance);
}

/** Which statistic of the rows above a cell shows, if any. Some count only under a `label`. */
function statisticIn(table: Table, row: number, column: number, people: number, label: string) {
  // Max and Min are also names, so they must be just what they say.
  const only = /^(max|min)$/i.exec(label)?.[0].toLowerCase();
  // A spreadsheet rounds what it shows.
  const places = /[.,](\d+)\D*$/.exec(table.text(row, column))?.[1].length ?? 2;
  const isPlain =
    !Number.isNaN(table.plain[column].values[row]) && table.plain[column].mayGroup < 0;
  for (const mark of isPlain ? (['.'] as const) : DECIMAL_MARKS) {
    const shown = numberAt(table, row, column, mark);
    let [total, count] = [0, 0];
    const values: number[] = [];
    for (let above = 0; above < people; above++) {
      const value = numberAt(table, above, column, mark);
      if (Number.isNaN(value)) continue;
      total += value;
      count++;
      if (label) values.push(value);
    }
    const statistics = {
      sum: total,
      mean: total / count,
      count,
      ...(label && spreadOf(values)),
    };
    const match = Object.entries(statistics).find(
      ([name, exact]) =>
        name === (only ?? name) &&
        Math.abs(shown - exact) <= 0.51 * 10 ** -places + 1e-9 * Math.abs(exact),
    );
    if (match) return match[0];
  }
  return undefined;
}

function numberAt(table: Table, row: number, column: number, mark: DecimalMark): number {
  const { values, mayGroup } = table.plain[column];
  if (!Number.isNaN(values[row]) && (mark === '.' || mayGroup < 0)) return values[row];
  const readings = parseNumber(table.text(row, column))?.values;
  return readings?.[mark] ?? readings?.['.'] ?? readings?.[','] ?? NaN;
}

function spreadOf(values: readonly number[]) {
  const sorted = Float64Array.from(values).sort();
  const { length } = sorted;
  const mean = sum(values) / length;
  return {
    min: sorted[0],
    max: sorted[length - 1],
    median: (sorted[(length - 1) >> 1] + sorted[length >> 1]) / 2,
    deviation: Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / (length - 1)),
  };
}
