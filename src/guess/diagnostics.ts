// Warnings about data that bfm can read, but that are probably not what the user intended.

import type { Warn } from '../errors.js';
import { dot, sum } from '../math/pool.js';
import type { Settings } from '../settings/declarations.js';
import { asList, pasteable } from '../shell.js';
import { type Column, entryNames, summarize } from '../study/encoding.js';
import { warnOfLookalikes } from '../study/ids.js';
import type { Panel } from '../study/panel.js';
import type { ColumnReading, PerInput, ReadTable } from '../study/reading.js';
import type { Study } from '../study/study.js';
import { isYesOrNo, levelKey, SEPARATORS, ticksIn } from '../table/cells/levels.js';
import { parseNumber } from '../table/cells/numbers.js';
import { symbolKey } from '../table/names.js';
import type { Table } from '../table/table.js';
import { counted, listSome, quote } from '../text.js';
import { holdsBookkeeping } from './kinds.js';
import { warnIfAlreadyMeasured } from './measured.js';
import { namedColumns } from './roles.js';

const SAMPLE_ROWS = 500;
/** A rank correlation this high, on this many rows, is no accident. */
const RESTATES = { correlation: 0.99, rows: 8 };
const DOMINANT_SHARE = 0.9;
/** A control is worth a warning if its gaps lose this share of the people. */
const COSTLY_SHARE = 0.05;
const MANY_LEVELS = 200;
/** So many people, each with their own number of at least so many digits, are likely being identified. */
const LIKE_IDS = { people: 20, digits: 5 };
/**
 * A value is extreme if the gap to the others is over 3 times their range, and they are 5 or more.
 */
const EXTREME = { gap: 3, rows: 5 };

export function diagnose({ data, bids, have }: PerInput<ReadTable>, panel: Panel): void {
  const { table, reading } = data;
  const { asked, categorical } = namedColumns(table, panel.settings);
  for (const column of panel.columns) {
    if (column.kind === 'term' || column.kind === 'option') continue;
    const source = table.require(column.name, 'the features');
    if (column.kind === 'number') warnIfExtreme(table, source, column.values, panel);
    if (column.kind === 'number' && !asked.includes(source)) warnIfLikeIds(table, source, panel);
    if (column.kind !== 'levels') continue;
    if (!categorical.includes(source)) warnIfNotLevels(table, column);
    warnIfManyLevels(table, column);
  }
  warnOfBookkeeping(data, asked);
  for (const feature of reading.features) warnIfLabelIsCut(feature, panel, table.warn);
  const categories = reading.features.filter(({ kind }) => kind === 'levels' || kind === 'options');
  describeCodesInTerms(panel.settings, categories).forEach(table.warn);
  warnOfLookalikePeople(panel, table.warn);
  const hasBids = reading.bid !== null || bids !== undefined;
  if (hasBids) warnIfRestatingBids(panel, table.warn);
  if (have) warnIfAlreadyMeasured(have, data, panel);
}

/** Someone with a gap in any feature is skipped, so one patchy control can cost much of the panel. */
export function warnOfCostlyControls(panel: Panel, warn: Warn): void {
  const { columns, skipped, rows, purpose } = panel;
  const lost = skipped
    .filter(({ reason }) => reason.startsWith('missing '))
    .map(({ row }) => row - 1);
  const inFocus = purpose && 'effects' in purpose ? purpose.effects.map(({ name }) => name) : [];
  const isCostly = ({ values }: Column) =>
    lost.filter((row) => Number.isNaN(values[row])).length >=
    COSTLY_SHARE * (rows.length + lost.length);
  const names = columns
    .filter(
      (column) => column.kind !== 'term' && !inFocus.includes(column.name) && isCostly(column),
    )
    .map((column) => (column.kind === 'option' ? column.column : column.name));
  if (names.length === 0 || names.length === columns.length) return;
  warn(
    `To keep the people who have a gap, do without ${listSome([...new Set(names)].map(quote))}: ` +
      `give ${pasteable('--exclude', asList([...new Set(names)]))}.`,
  );
}

/** Someone who has no bid counts too, since a bid may have gone to the other spelling of their id. */
export function warnOfLookalikePeople(
  { idColumn, idOf, rows, skipped }: Pick<Panel, 'idColumn' | 'idOf' | 'rows' | 'skipped'>,
  warn: Warn,
): void {
  if (idColumn === null) return;
  warnOfLookalikes([...rows, ...skipped.map(({ row }) => row - 1)], idOf, warn);
}

/**
 * A term sees only numbers, so 'age*faculty' takes faculty 4 for twice faculty 2. This goes by names
 * alone, so that a plan with no panel can be warned too. `categories` are those beside --categorical.
 */
export function describeCodesInTerms(
  { terms = [], categorical = [] }: Settings,
  categories: readonly { readonly name: string }[] = [],
): string[] {
  const keys = [...categorical, ...categories.map(({ name }) => name)].map(symbolKey);
  return terms.flatMap((term) => {
    const code = term
      .match(/[\p{L}_][\p{L}\d_]*/gu)
      ?.find((word) => keys.includes(symbolKey(word)));
    if (code === undefined) return [];
    const isLevel = `max(0,1-abs(${code}-2))`;
    // The advised form picks out one level, and is what the user should have.
    if (term.replaceAll(' ', '').includes(`max(0,1-abs(${code}-`)) return [];
    const forLevel = term.replaceAll(
      new RegExp(`(?<![\\p{L}\\d_])${code}(?![\\p{L}\\d_])`, 'gu'),
      isLevel,
    );
    return (
      `${pasteable('--term', term)} uses the codes of the category ${quote(code)} as numbers, as if 4 were twice 2. ` +
      `Unless they are amounts, give a term for each level but one. For the level 2, write ${pasteable('--term', forLevel)}.`
    );
  });
}

/** A student number under an unknown name, such as "Matrikelnummer", is read as an amount. */
function warnIfLikeIds(table: Table, column: number, { rows }: Panel): void {
  const textOf = (row: number) => table.text(row, column);
  if (rows.length < LIKE_IDS.people) return;
  const { length } = textOf(rows[0]);
  const isCode = (row: number) => textOf(row).length === length && /^\d+$/.test(textOf(row));
  if (length < LIKE_IDS.digits || !rows.every(isCode)) return;
  if (new Set(rows.map(textOf)).size < rows.length) return;
  const name = table.names[column];
  table.warn(
    `Column ${quote(name)} is a feature, but it gives everyone a different number of ${length} digits, as ids do. ` +
      `If so, give ${pasteable('--id', name)} or ${pasteable('--exclude', name)}.`,
  );
}

function warnIfManyLevels(table: Table, { name, levels }: Column & { kind: 'levels' }): void {
  if (levels.length <= MANY_LEVELS) return;
  table.warn(
    `Column ${quote(name)} has ${counted(levels.length, 'level')}, and each is a ` +
      `feature, which is slow. Group its levels, or give ${pasteable('--exclude', name)}.`,
  );
}

/** Warns of features such as a survey's start time or duration, unless the user `asked` for them. */
function warnOfBookkeeping({ table, reading }: ReadTable, asked: readonly number[]): void {
  const names = reading.features
    .map(({ name }) => table.require(name, 'the features'))
    .filter((column) => !asked.includes(column) && holdsBookkeeping(table, column))
    .map((column) => quote(table.names[column]));
  if (names.length === 0) return;
  table.warn(
    `${listSome(names, 8)} ${names.length > 1 ? 'are features' : 'is a feature'}, but such ` +
      'columns seldom say anything of the outcome. Give --drop-bookkeeping, or --exclude.',
  );
}

/**
 * An age of 9999 is most often a slip or a code for missing. Unusual people look the most
 * informative, so that one row could be paid much of the budget.
 */
function warnIfExtreme(table: Table, column: number, values: Float64Array, panel: Panel): void {
  const rows = panel.basis;
  const { robust } = panel.settings;
  const { least, most } = summarize(values, rows);
  const middle = (least + most) / 2;
  // In most columns the first few rows show that the middle of the range is no gap.
  if (rows.some((row) => Math.abs(values[row] - middle) < (most - least) / 100)) return;
  const low = summarize(values, rows, [-Infinity, middle]);
  const high = summarize(values, rows, [middle, Infinity]);
  const areMostLow = low.count > high.count;
  const usual = areMostLow ? low : high;
  const extreme = areMostLow ? most : least;
  const { least: from, most: to, count } = usual;
  if (count < EXTREME.rows || to === from) return;
  if (high.least - low.most <= EXTREME.gap * (to - from)) return;
  const row = rows.find((row) => values[row] === extreme) ?? 0;
  table.warn(
    `In column ${quote(table.names[column])}, ${table.sample(row, column)} is far from the others ` +
      `(${from} to ${to})${robust ? '' : ', and that row could take much of the budget'}. If it is a slip, correct it; if it ` +
      `means missing, give --missing-codes ${extreme}${robust ? '' : '; if it is real, give --robust'}.`,
  );
}

/** Warns of a column read as levels that may really hold numbers, or lists of ticked boxes. */
function warnIfNotLevels(table: Table, { name, levels }: Column & { kind: 'levels' }): void {
  const word = levels.find((level) => !parseNumber(level));
  if (word !== undefined && levels.some(parseNumber) && !levels.every(isYesOrNo)) {
    table.warn(
      `Column ${quote(name)} holds some numbers but mostly text, such as ${quote(word)}, so each ` +
        'value is a level. If that is right, list it in --categorical.',
    );
  }
  const keys = new Set(levels.map(levelKey));
  const isList = (level: string) =>
    SEPARATORS.some(
      (mark) => level.includes(mark) && ticksIn(level, mark).some((box) => keys.has(levelKey(box))),
    );
  const list = levels.find(isList);
  if (list === undefined) return;
  table.warn(
    `Column ${quote(name)} seems to hold ticked boxes, such as ${quote(list)}, and each mix of them ` +
      `is a level. Give ${pasteable('--split', name)} to make each box a feature.`,
  );
}

/** Split at commas, the one box "Car (own, hired)" becomes two, which are always ticked together. */
function warnIfLabelIsCut(feature: ColumnReading, { columns, basis }: Panel, warn: Warn): void {
  if (feature.kind !== 'options' || feature.separator !== ',') return;
  const boxes = columns
    .filter((column) => column.kind === 'option')
    .filter(({ column }) => column === feature.name)
    .map(({ option, values }) => ({ option, ticks: basis.filter((row) => values[row] === 1) }));
  const timesSeen = new Map<string, number>();
  for (const { ticks } of boxes)
    timesSeen.set(ticks.join(), 1 + (timesSeen.get(ticks.join()) ?? 0));
  // One person alone may well tick two rare boxes.
  const pieces = boxes.filter(
    ({ option, ticks }) =>
      option.includes('(') !== option.includes(')') ||
      (ticks.length > 1 && timesSeen.get(ticks.join()) !== 1),
  );
  if (pieces.length < 2) return;
  warn(
    `In column ${quote(feature.name)}, ${listSome(
      pieces.map(({ option }) => quote(option)),
      10,
    )} always come together with ` +
      'another box, so they may be pieces of one label that holds a comma. Each is a feature. To mend that, take the comma out of the label.',
  );
}

/** A feature that follows the bid lets a bidder change their own value, which breaks truthfulness. */
function warnIfRestatingBids({ columns, rows, bids }: Panel, warn: Warn): void {
  const stride = Math.ceil(rows.length / SAMPLE_ROWS);
  const sample = Array.from({ length: Math.ceil(rows.length / stride) }, (_, k) => k * stride);
  for (const { kind, name, values } of columns) {
    const present = sample.filter((k) => !Number.isNaN(values[rows[k]]));
    if (kind === 'levels' || present.length < RESTATES.rows) continue;
    const feature = centeredRanks(present.map((k) => values[rows[k]]));
    const bid = centeredRanks(present.map((k) => bids[k]));
    const correlation = dot(feature, bid) / Math.sqrt(dot(feature, feature) * dot(bid, bid));
    if (!(Math.abs(correlation) >= RESTATES.correlation)) continue;
    warn(
      `Column ${quote(name)} restates the bid (rank correlation ${correlation.toFixed(3)}), so ` +
        `bidders could move their own value. Give ${pasteable('--exclude', name)}.`,
    );
  }
}

/** Twice the ranks, shifted to have mean 0. Equal values share the mean of their ranks. */
function centeredRanks(values: readonly number[]): Float64Array {
  const sorted = Float64Array.from(values).sort();
  const ranked = Array.from(sorted, (value, rank) => [value, rank] as const);
  const first = new Map(ranked.toReversed());
  const last = new Map(ranked);
  const twiceRank = (value: number) => (first.get(value) ?? 0) + (last.get(value) ?? 0);
  return Float64Array.from(values, (value) => twiceRank(value) - (values.length - 1));
}

/**
 * Unless they are standardized, an income in dollars outweighs an age in years by its units alone.
 */
export function warnIfOneEntryDominates({ vectors, encoding, settings }: Study, warn: Warn): void {
  if (settings.standardize) return;
  const { data, dimension } = vectors;
  const names = entryNames(encoding);
  const squares = new Float64Array(dimension);
  for (let at = 0; at < data.length;) {
    for (let entry = 0; entry < dimension; entry++, at++) squares[entry] += data[at] * data[at];
  }
  const largest = Math.max(...squares);
  const share = largest / sum(squares);
  if (dimension === 1 || !(share > DOMINANT_SHARE)) return;
  warn(
    `Column ${quote(names[squares.indexOf(largest)])} has far larger numbers than the other features, so people ` +
      'will be chosen almost by that column alone. If that is only because of its units, give --standardize.',
  );
}
