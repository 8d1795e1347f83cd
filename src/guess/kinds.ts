// Whether a column holds numbers, dates, levels or tick boxes, or should be left out. Its kind is judged
// on all the people and not just the bidders, so that nobody can change it by bidding or not.

import { InputError } from '../errors.js';
import type { Settings } from '../settings/declarations.js';
import { pasteable } from '../shell.js';
import type { PlanRules } from '../study/plan-rules.js';
import type { ColumnReading } from '../study/reading.js';
import { compileTerm } from '../study/terms.js';
import { parseDate } from '../table/cells/dates.js';
import { isYesOrNo, levelKey, spellingsOf } from '../table/cells/levels.js';
import { type NumberScan, scanNumbers } from '../table/cells/number-column.js';
import { holdsTimestamps } from '../table/cells/timestamps.js';
import { isBookkeeping } from '../table/platforms.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';
import { type Crowd, idLikeColumns, namedColumns } from './roles.js';

/** A column, and the kind of values that it holds. */
export interface Kind {
  readonly column: number;
  readonly kind: ColumnReading['kind'];
}

/** A column's kind, or the reason why it is left out. */
type Verdict = Kind['kind'] | { readonly reason: string };

const FREE_TEXT_NAME =
  /(^|[ _.])(names?|surname|e-?mail|comments?|notes?|remarks?|feedback|address|phone|url)$/i;
const MINUS_SIGNS = ['-', '--', '–'];

/** Returns a function that judges any column. What the flags say of it comes before what its cells show. */
export function judgeOfColumns(
  table: Table,
  settings: Settings,
  rules: PlanRules,
): (column: number, crowd: Crowd) => Verdict {
  const { asked, categorical, split } = namedColumns(table, settings);
  const { sure, possible } = idLikeColumns(table);
  return (column, crowd) => {
    if (split.includes(column)) return 'options';
    if (categorical.includes(column))
      return levelsOf(table, column, crowd.people).length > 0 ? 'levels' : { reason: 'empty' };
    const isAskedFor = asked.includes(column);
    if (!isAskedFor && (sure.includes(column) || possible.includes(column)))
      return { reason: 'an identifier' };
    if (!isAskedFor && settings.dropBookkeeping && holdsBookkeeping(table, column))
      return { reason: 'bookkeeping' };
    // One person's remark in a box for comments is no tick.
    const mayBeBox =
      rules.takesOneValueForBox && (isAskedFor || !isNamedAsFreeText(table.names[column]));
    if (mayBeBox && holdsOneValueOrBlank(table, column, crowd.people, rules)) return 'options';
    return kindOf(table, column, crowd, isAskedFor);
  };
}

/** Whether a column describes the response and not the person, by its name or by holding timestamps. */
export function holdsBookkeeping(table: Table, column: number): boolean {
  return isBookkeeping(table.names[column], table.names) || holdsTimestamps(table, column);
}

/** Typeform, for one, writes "Bus" for those who ticked that box, and nothing for the others. */
function holdsOneValueOrBlank(
  table: Table,
  column: number,
  people: readonly number[],
  rules: PlanRules,
): boolean {
  // This spares making a string of each cell in a full column of numbers.
  if (table.plain[column].count === table.rowCount) return false;
  const values = new Set(spellingsOf(table, column, people).map(levelKey));
  const isBlank = (cell: string) =>
    cell === '' || (rules.takesNaForUnticked && table.missing.standsForBlank(cell));
  return values.size === 1 && people.some((row) => isBlank(table.text(row, column)));
}

/** The features, with a mark on each column of tick boxes in which NA must be read as a blank. */
export function withNaAsBlank(
  table: Table,
  features: readonly ColumnReading[],
  rules: PlanRules,
): ColumnReading[] {
  const hasNa = (name: string) =>
    table
      .distinct(table.require(name, 'the features'))
      .texts.some((cell) => table.missing.standsForBlank(cell));
  return features.map((feature) =>
    rules.takesNaForUnticked && feature.kind === 'options' && hasNa(feature.name)
      ? { ...feature, naIsBlank: true }
      : feature,
  );
}

/** SurveyMonkey gives each box a column, which holds its option or its code, or else nothing. */
export function isTickBox(table: Table, column: number): boolean {
  if (!table.layout.namesOptions || !table.names[column].includes(': ')) return false;
  return new Set(table.distinct(column).texts.filter(Boolean)).size === 1;
}

/**
 * The minus signs to keep as levels. "-" usually means missing, but not in a column that also has
 * "+".
 */
export function keptIn(table: Table, column: number): string[] | undefined {
  const { texts } = table.distinct(column, 'unparsed');
  const kept = MINUS_SIGNS.filter((sign) => texts.includes(sign));
  return kept.length > 0 && texts.includes('+') ? kept : undefined;
}

function levelsOf(table: Table, column: number, rows: readonly number[]): string[] {
  return spellingsOf(table, column, rows, { keeps: keptIn(table, column) });
}

/** Whether most cells are not numbers, and at least half of those are dates. */
function holdsDates(scan: NumberScan, isAskedFor: boolean): boolean {
  const { table, column, others: nonNumbers, numberCount } = scan;
  const sample = nonNumbers.slice(0, 200).map((row) => parseDate(table.text(row, column)));
  // A time with a named zone, such as "14:05 PST", is a platform's timestamp and seldom a feature.
  const dates = sample.filter((date) => date && (isAskedFor || !date.hasNamedZone));
  return nonNumbers.length > numberCount && dates.length >= sample.length / 2;
}

/** A column that a term uses must hold numbers, or dates. */
export function quantityIn(table: Table, column: number, people: readonly number[]): Kind {
  return { column, kind: holdsDates(scanNumbers(table, column, people), true) ? 'date' : 'number' };
}

/** The columns that the --term expressions use, each with its kind. */
export async function termInputsOf(
  table: Table,
  people: readonly number[],
  settings: Settings,
): Promise<Kind[]> {
  const columns: number[] = [];
  for (const term of settings.terms ?? [])
    columns.push(...(await compileTerm(table, term)).columns);
  return [...new Set(columns)].map((column) => quantityIn(table, column, people));
}

/** Judges a column by its cells. One that the user asked for by name is left out only if it is empty. */
export function kindOf(table: Table, column: number, crowd: Crowd, isAskedFor: boolean): Verdict {
  if (isTickBox(table, column)) return 'options';
  const { people } = crowd;
  const scan = scanNumbers(table, column, people);
  let kind: Kind['kind'] = 'levels';
  if (holdsNumbers(scan)) kind = 'number';
  else if (holdsDates(scan, isAskedFor)) kind = 'date';

  const filledAmong = (rows: readonly number[]) => {
    if (kind === 'levels') return countFilled(table, column, rows);
    const among = rows === people ? scan : scanNumbers(table, column, rows);
    return among.numberCount + among.others.length;
  };
  const filled = filledAmong(people);
  if (filled === 0 || isMostlyEmpty(table, column, crowd, filledAmong, isAskedFor)) {
    return { reason: 'mostly empty' };
  }
  if (kind !== 'levels' || isAskedFor) return kind;
  const levels = levelsOf(table, column, people);
  return isFreeText(table.names[column], levels, filled) ? { reason: 'free text' } : kind;
}

/** Whether at least half of the filled cells are numbers, and those do not just stand for levels. */
function holdsNumbers({
  table,
  column,
  rows,
  numberCount,
  others: nonNumbers,
}: NumberScan): boolean {
  if (nonNumbers.length === 0) return numberCount > 0;
  if (numberCount < nonNumbers.length) return false;
  const hasPlusAndMinus = keptIn(table, column) !== undefined;
  if (hasPlusAndMinus) return false;
  // In a column of 1, 0, "yes" and "no", the numbers are yeses and noes too.
  const isYesNoColumn =
    nonNumbers.every((row) => isYesOrNo(table.text(row, column))) &&
    !rows.some((row) => table.plain[column].values[row] > 1);
  return !isYesNoColumn;
}

function countFilled(table: Table, column: number, rows: readonly number[]): number {
  const { texts, entries } = table.distinct(column);
  const kept = keptIn(table, column) ?? [];
  const isFilled = texts.map((text) => Number(kept.includes(text) || !table.missing.hasText(text)));
  return rows.reduce((count, row) => count + isFilled[entries[row]], 0);
}

/**
 * Whether fewer than half of the bidders have a value. They are the ones counted, because a bidder
 * with a missing feature is skipped. Throws where a single bid would tip the decision.
 */
function isMostlyEmpty(
  table: Table,
  column: number,
  { people, bidders }: Crowd,
  filledAmong: (rows: readonly number[]) => number,
  isAskedFor: boolean,
): boolean {
  if (isAskedFor) return bidders.length > 0 && filledAmong(bidders) === 0;
  const filledLessEmpty = (rows: readonly number[]) => 2 * filledAmong(rows) - rows.length;
  const isEmptyForPanel = filledLessEmpty(people) < 0;
  if (bidders.length === 0 || bidders.length === people.length) return isEmptyForPanel;
  // At this balance the bidders overturn the whole panel's answer, and by just one person.
  const tippingPoint = isEmptyForPanel ? 0 : -1;
  const balance = filledLessEmpty(bidders);
  if (balance !== tippingPoint) return balance < 0;
  const name = table.names[column];
  throw new InputError(
    `${table.name}: column ${quote(name)} is filled for about half of the bidders. List it in --features, or give ${pasteable('--exclude', name)}.`,
  );
}

export function isNamedAsFreeText(name: string): boolean {
  return FREE_TEXT_NAME.test(name);
}

/** Text that names or describes each person, and so puts almost nobody in the same level. */
function isFreeText(name: string, spellings: readonly string[], filled: number): boolean {
  const levels = new Set(spellings.map(levelKey)).size;
  const levelsPerCell = levels / filled;
  // Up to 20 levels may be a real category in a small panel, unless no two people share one.
  const isTooVaried = levels > 20 ? levelsPerCell > 0.5 : levelsPerCell === 1 && filled >= 6;
  const isNamedAsComment = /^(comments?|notes?|remarks?)$/i.test(name);
  const isNamedAsText = isNamedAsFreeText(name) && levelsPerCell > 0.5;
  const isEmailOrLink = (level: string) => /^\S+@\S+$|^https?:/.test(level.slice(0, 200));
  return isTooVaried || isNamedAsComment || isNamedAsText || spellings.every(isEmailOrLink);
}
