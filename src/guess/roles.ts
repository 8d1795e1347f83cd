// Which column holds the ids and which the bids, going by their names, and which columns the flags
// name. The "cost column" is the column of bids, which --cost names.

import { InputError } from '../errors.js';
import type { Settings } from '../settings/declarations.js';
import { pasteable } from '../shell.js';
import { areMostlyProlificIds } from '../study/id-keys.js';
import { idFault } from '../study/ids.js';
import type { Reading } from '../study/reading.js';
import { nameKey, rejoined, suggestion, symbolKey } from '../table/names.js';
import { hasRole } from '../table/platforms.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';

/**
 * Names of id columns, as `symbolKey` spells them. An earlier pattern is preferred to a later one.
 */
const ID_NAMES = [
  /^id$/,
  /^((participant|respondent|subject|person|user|worker|bidder|panelist|prolific|patient|member|employee|student|customer|record)_?(id|no|number|code)|prolific_?pid|pid|uid|uuid|identifier)$/,
  /^(response_?id|participant|respondent|user|user_?name|person|bidder|worker)$/,
  /^(name|full_?name)$/,
  /^e_?mail(_address)?$/,
  /^(row_?names?|row_?id|unnamed_0)$/,
];

/** These could be features, so they name the id only in a first column with no repeats. */
const WEAK_ID_NAME = /^(subject|case|case_?id|record|index|no|nr)$/;

/** Such as `site_id` or `SiteID`: an identifier of something, perhaps not of the person. */
const OTHER_ID_NAME = /[ _.-](id|Id|ID)$|[a-z](Id|ID)$/;

/** Whether a name reads like a question for an id: "Your participant number", "RecipientEmail". */
export function asksForId(name: string): boolean {
  return /mail(_?address)?$|(participant|respondent|subject|person|user|student|member|employee|matrikel)_?(id|no|nr|number|nummer|code)$/.test(
    symbolKey(name),
  );
}

/**
 * The rows by which columns are judged: all the people, and those of them whose bid is not blank.
 */
export interface Crowd {
  readonly people: readonly number[];
  readonly bidders: readonly number[];
}

/** The column of bids, if the table has one. Throws if several are named like it. */
export function findCostColumn(table: Table, settings: Settings): number | undefined {
  if (settings.cost !== undefined) return table.require(settings.cost, '--cost');
  const matches = table.columns.filter((column) => isCostName(table.names[column], settings));
  const [first] = matches.map((column) => table.names[column]);
  const other = table.names.find(
    (name) => name !== first && /(^|_)(bid|ask|asking)(_|$)/.test(symbolKey(name)),
  );
  if (matches.length === 1 && other !== undefined) {
    table.warn(
      `Bids were read from ${quote(first)}. If they are in ${quote(other)}, give ${pasteable('--cost', other)}.`,
    );
  }
  if (matches.length <= 1) return matches.at(0);
  const names = matches.map((column) => quote(table.names[column])).join(' and ');
  throw new InputError(
    `${table.name} has several columns that could hold the bids: ${names}. ` +
      `Choose one with --cost. ${table.describeColumns()}`,
  );
}

/** The error for a table that has no column of bids. */
export function noCostColumn(table: Table, { cost }: Settings, isPanel = false): InputError {
  const like = table.names.find((name) => /cost|bid|price|wage|\b(ask|fee)/i.test(name));
  const fault =
    cost === undefined
      ? `called cost, bid, price or ask. Name the column of bids with --cost${like ? `, as in ${pasteable('--cost', like)}` : ''}.`
      : `${quote(cost)} (for --cost).${suggestion(cost, table.names)}`;
  const apart = isPanel ? ' If the bids are in another file, give --bids.' : '';
  return new InputError(`${table.name} has no column ${fault}${apart} ${table.describeColumns()}`);
}

/** The columns that are named like ids. The sure and possible ones are features only on request. */
export interface IdLikeColumns {
  /** Named as a person's id is, such as `participant_id` or `email`. The likeliest comes first. */
  readonly sure: number[];
  /** Named as an id of something, such as `site_id`, or a platform's token for the person. */
  readonly possible: number[];
  /** Questions such as "Your student number". They may join two tables, but may be features too. */
  readonly asking: number[];
}

export function idLikeColumns(table: Table): IdLikeColumns {
  const [first] = table.columns;
  const rank = (column: number) => {
    const name = table.names[column];
    if (column === first && (table.isUnnamed(column) || name === '#')) return ID_NAMES.length;
    return ID_NAMES.findIndex((pattern) => pattern.test(symbolKey(name)));
  };
  const sure = table.columns
    .filter((column) => rank(column) >= 0)
    .sort((a, b) => rank(a) - rank(b));
  const possible = table.columns.filter(
    (column) =>
      rank(column) < 0 &&
      (OTHER_ID_NAME.test(table.names[column]) ||
        hasRole('ownId', table.names[column], table.names)),
  );
  const asking = table.columns.filter((column) => asksForId(table.names[column]));
  return { sure, possible, asking };
}

/** The name of a column that looks like the ids, if row numbers had to serve instead. */
export function unusedIdColumn(data: Reading): string | undefined {
  const isSure = (name: string) =>
    /^(#|column 1)$/.test(name) || ID_NAMES.some((pattern) => pattern.test(symbolKey(name)));
  return data.id === null
    ? [...data.leftOut, ...data.features].find(({ name }) => isSure(name))?.name
    : undefined;
}

/**
 * The column that identifies the bidders, or undefined if row numbers must serve. `isFree` says that a
 * column has no other use. If ids are needed, a column with blank or repeated ones is still returned,
 * so that reading it gives an error that names the line.
 */
export function findIdColumn(
  table: Table,
  { people, bidders }: Crowd,
  isFree: (column: number) => boolean,
  isNeeded: boolean,
): number | undefined {
  const { sure, possible } = idLikeColumns(table);
  const column = sure.find(isFree);
  if (column === undefined) {
    const weak = table.columns
      .slice(0, 1)
      .filter((first) => WEAK_ID_NAME.test(symbolKey(table.names[first])));
    // Such a column may become a feature if it is not the id. So it is judged on all the people, or
    // one person could change the features by not bidding.
    return [...weak, ...possible].find((other) => isFree(other) && !idFault(table, other, people));
  }
  const fault = idFault(table, column, bidders);
  if (!fault || isNeeded) return column;
  table.warn(
    `Column ${quote(table.names[column])} cannot serve as the id: ${fault}. ` +
      'Row numbers are used instead. Correct it, or choose another with --id.',
  );
  return undefined;
}

/**
 * Whether a column is the row numbers that R or pandas wrote: it is named so, and holds only
 * numbers.
 */
export function countsRows(table: Table, column: number): boolean {
  return isRowNumberName(table.names[column]) && table.plain[column].count === table.rowCount;
}

/** Whether a column only numbers the rows of a table, or the responses to one survey. */
export function countsResponses(table: Table, column: number): boolean {
  return countsRows(table, column) || (isResponseId(table, column) && !holdsText(table, column));
}

/** Whether fewer than half of a column's cells are plain numbers. */
export function holdsText(table: Table, column: number): boolean {
  return table.plain[column].count < table.rowCount / 2;
}

export function isRowNumberName(name: string): boolean {
  return /^(row_?names?|row_?id|unnamed_0|index|column_\d+|)$/.test(symbolKey(name));
}

/** Whether a column identifies responses and not people, as Qualtrics's `ResponseId` does. */
export function isResponseId(table: Table, column: number): boolean {
  return hasRole('responseIds', table.names[column], table.names);
}

/**
 * Whether the panel's id may only number its responses, as `id` or `No.` may and `student_id` does
 * not.
 */
export function mayCountResponses(table: Table, id: number | undefined): boolean {
  if (id === undefined) return true;
  const name = table.names[id];
  return (
    isResponseId(table, id) ||
    isRowNumberName(name) ||
    /^(id|#)$/i.test(name) ||
    WEAK_ID_NAME.test(symbolKey(name))
  );
}

const COST_NAMES = ['cost', 'bid', 'price', 'ask'];

export function isCostName(name: string, { cost }: Settings): boolean {
  if (cost === undefined) return COST_NAMES.includes(nameKey(name));
  return (
    nameKey(name) === nameKey(cost) ||
    (symbolKey(cost) !== '' && symbolKey(name) === symbolKey(cost))
  );
}

/** What --features, --exclude, --categorical and --split say of a table's columns. */
export interface NamedColumns {
  readonly categorical: number[];
  readonly split: number[];
  /** The columns that the user asked for by name, with --features, --categorical or --split. */
  readonly asked: number[];
  /** The columns that may become features: all, or with --features those asked for, less --exclude. */
  readonly allowed: number[];
}

export function namedColumns(table: Table, settings: Settings): NamedColumns {
  const features = namedBy(table, 'features', settings.features);
  const exclude = namedBy(table, 'exclude', settings.exclude);
  const categorical = namedBy(table, 'categorical', settings.categorical);
  const split = namedBy(table, 'split', settings.split);
  const asked = [...new Set([...features, ...categorical, ...split])];
  const allowed = (settings.features ? asked : table.columns).filter(
    (column) => !exclude.includes(column),
  );
  return { categorical, split, asked, allowed };
}

/** `pieces` is the flag's value split at commas, which may have cut a column's name in two. */
function namedBy(table: Table, flag: string, pieces: readonly string[] = []): number[] {
  const isKnown = (name: string) => table.findAll(name).length > 0;
  return rejoined(pieces, isKnown).flatMap((name) =>
    isKnown(name) ? table.findAll(name) : table.require(name, `--${flag}`),
  );
}

/**
 * A column that would join a later survey better than `id`. It is the one that --bid-id names, or,
 * if `id` only numbers the responses, any that holds the person's own id, such as LimeSurvey's
 * `token`.
 */
export function findOwnId(
  table: Table,
  id: number | undefined,
  isFree: (column: number) => boolean,
  bidId?: string,
): number | undefined {
  const idNumbersResponses =
    id !== undefined && isResponseId(table, id) && table.plain[id].count === table.rowCount;
  const { sure, possible, asking } = idLikeColumns(table);
  const own = table.columns.filter((column) => hasRole('ownId', table.names[column], table.names));
  const candidates = [...own, ...possible, ...sure, ...asking];
  const namedByBidId = bidId
    ? table.findAll(bidId).filter((column) => candidates.includes(column))
    : [];
  // A few people leave it blank or take the survey twice, so not every cell need differ.
  const isPersonal = (column: number) =>
    table.distinct(column).texts.length > 0.75 * table.rowCount;
  return [...namedByBidId, ...(idNumbersResponses ? candidates : [])].find(
    (column) => isFree(column) && !isResponseId(table, column) && isPersonal(column),
  );
}

/**
 * Prolific puts each person's id in their link, and surveys record it as PROLIFIC_PID. Unlike a box
 * that people fill in, it has no typing errors. It is passed over if most links brought no id.
 */
export function findIdFromLink(
  table: Table,
  people: readonly number[],
  isFree: (column: number) => boolean,
): number | undefined {
  const holdsIds = (column: number) =>
    areMostlyProlificIds(people.map((row) => table.text(row, column)));
  return table.findAll('PROLIFIC_PID').filter(isFree).find(holdsIds);
}
