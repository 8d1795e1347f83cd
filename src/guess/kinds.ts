// What each column holds. It is judged on all the people, so that who bids has no say.

import { InputError } from '../errors.js';
import type { Settings } from '../settings/declarations.js';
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

export interface Kind {
  readonly column: number;
  readonly kind: ColumnReading['kind'];
}

type Verdict = Kind['kind'] | { readonly reason: string };

const FREE_TEXT_NAME =
  /(^|[ _.])(names?|surname|e-?mail|comments?|notes?|remarks?|feedback|address|phone|url)$/i;
const MINUS_SIGNS = ['-', '--', '–'];

/** Gives the kind of any column that the flags allow, or why it is left out. */
export function judgeOfColumns(table: Table, settings: Settings) {
  const { asked, categorical, split } = namedColumns(table, settings);
  const { sure, possible } = idLikeColumns(table);
  return (column: number, crowd: Crowd): Verdict => {
    if (split.includes(column)) return 'options';
    if (categorical.includes(column))
      return levelsOf(table, column, crowd.people).length > 0 ? 'levels' : { reason: 'empty' };
    if (asked.includes(column)) return kindOf(table, column, crowd, true);
    if (sure.includes(column) || possible.includes(column)) return { reason: 'an identifier' };
    if (settings.dropBookkeeping && holdsBookkeeping(table, column))
      return { reason: 'bookkeeping' };
    return kindOf(table, column, crowd, false);
  };
}

/** Whether a column describes the response and not the person, by its name or by holding timestamps. */
export function holdsBookkeeping(table: Table, column: number): boolean {
  return isBookkeeping(table.names[column], table.names) || holdsTimestamps(table, column);
}

/** SurveyMonkey gives each box a column, which holds its option or its code, or else nothing. */
export function isTickBox(table: Table, column: number): boolean {
  if (!table.layout.namesOptions || !table.names[column].includes(': ')) return false;
  return new Set(table.distinct(column).texts.filter(Boolean)).size === 1;
}

/** Beside "+", a minus sign is the low level of a factor. */
export function keptIn(table: Table, column: number): string[] | undefined {
  const { texts } = table.distinct(column, 'unparsed');
  const kept = MINUS_SIGNS.filter((sign) => texts.includes(sign));
  return kept.length > 0 && texts.includes('+') ? kept : undefined;
}

function levelsOf(table: Table, column: number, rows: readonly number[]): string[] {
  return spellingsOf(table, column, rows, { keeps: keptIn(table, column) });
}

function holdsDates({ table, column, others, numberCount }: NumberScan, isAskedFor: boolean) {
  const sample = others.slice(0, 200).map((row) => parseDate(table.text(row, column)));
  // The stamp on a response is seldom wanted as a feature.
  const dates = sample.filter((date) => date && (isAskedFor || !date.hasNamedZone));
  return others.length > numberCount && 2 * dates.length >= sample.length;
}

/** A column that a term uses must hold numbers, or dates. */
export function quantityIn(table: Table, column: number, people: readonly number[]): Kind {
  return { column, kind: holdsDates(scanNumbers(table, column, people), true) ? 'date' : 'number' };
}

export async function termInputsOf(table: Table, people: readonly number[], settings: Settings) {
  const columns: number[] = [];
  for (const term of settings.terms ?? [])
    columns.push(...(await compileTerm(table, term)).columns);
  return [...new Set(columns)].map((column) => quantityIn(table, column, people));
}

/** A column that the user did not ask for by name may be left out. */
export function kindOf(table: Table, column: number, crowd: Crowd, isAskedFor: boolean): Verdict {
  if (isTickBox(table, column)) return 'options';
  const { people } = crowd;
  const scan = scanNumbers(table, column, people);
  const { numberCount, others } = scan;
  // A 1 among yeses and noes is one of them, and "+" beside "-" makes a factor.
  const isCoded = () =>
    keptIn(table, column) !== undefined ||
    (others.every((row) => isYesOrNo(table.text(row, column))) &&
      people.every((row) => !(table.plain[column].values[row] > 1)));
  const isNumeric =
    others.length === 0 ? numberCount > 0 : numberCount >= others.length && !isCoded();
  const kind = isNumeric ? 'number' : holdsDates(scan, isAskedFor) ? 'date' : 'levels';

  const filledAmong = (rows: readonly number[]) => {
    if (kind === 'levels') return countFilled(table, column, rows);
    const among = rows === people ? scan : scanNumbers(table, column, rows);
    return among.numberCount + among.others.length;
  };
  const filled = filledAmong(people);
  if (filled === 0 || isSparse(table, column, crowd, filledAmong, isAskedFor)) {
    return { reason: 'mostly empty' };
  }
  if (kind !== 'levels' || isAskedFor) return kind;
  const isFree = isFreeText(table.names[column], levelsOf(table, column, people), filled);
  return isFree ? { reason: 'free text' } : kind;
}

function countFilled(table: Table, column: number, rows: readonly number[]): number {
  const { texts, entries } = table.distinct(column);
  const kept = keptIn(table, column) ?? [];
  const isFilled = texts.map((text) => Number(kept.includes(text) || !table.missing.hasText(text)));
  return rows.reduce((count, row) => count + isFilled[entries[row]], 0);
}

/** It is the bidders who would be skipped for a gap. Where one bid would decide, the user must. */
function isSparse(
  table: Table,
  column: number,
  { people, bidders }: Crowd,
  filledAmong: (rows: readonly number[]) => number,
  isAskedFor: boolean,
) {
  const leadAmong = (rows: readonly number[]) => 2 * filledAmong(rows) - rows.length;
  if (isAskedFor) return bidders.length > 0 && filledAmong(bidders) === 0;
  if (bidders.length === 0 || bidders.length === people.length) return leadAmong(people) < 0;
  const [lead, margin] = [leadAmong(bidders), leadAmong(people) < 0 ? 0 : -1];
  if (lead !== margin) return lead < margin;
  const name = quote(table.names[column]);
  throw new InputError(
    `${table.name}: column ${name} is filled for about half of the bidders. List it in --features, or give --exclude ${name}.`,
  );
}

/** Text that names or describes each person, and so puts almost nobody in the same level. */
function isFreeText(name: string, spellings: readonly string[], filled: number): boolean {
  const levels = new Set(spellings.map(levelKey)).size;
  const share = levels / filled;
  if (levels > 20 ? share > 0.5 : share === 1 && filled >= 6) return true;
  if (/^(comments?|notes?|remarks?)$/i.test(name) || (FREE_TEXT_NAME.test(name) && share > 0.5))
    return true;
  return spellings.every((level) => /^\S+@\S+$|^https?:/.test(level.slice(0, 200)));
}
