import { InputError } from '../errors.js';
import type { Settings } from '../settings/declarations.js';
import { idFault } from '../study/ids.js';
import type { Reading } from '../study/reading.js';
import { nameKey, rejoined, suggestion, symbolKey } from '../table/names.js';
import { hasRole } from '../table/platforms.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';

/** Names of identifiers, surest first, as `symbolKey` spells them. */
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

/** Such as "Your participant number" or "RecipientEmail". */
export function asksForId(name: string): boolean {
  return /mail(_?address)?$|(participant|respondent|subject|person|user|student|member|employee|matrikel)_?(id|no|nr|number|nummer|code)$/.test(
    symbolKey(name),
  );
}

/** The rows that are people, and those of them whose bid is not blank. */
export interface Crowd {
  readonly people: readonly number[];
  readonly bidders: readonly number[];
}

/** The cost column, if the table has one. */
export function findCostColumn(table: Table, settings: Settings): number | undefined {
  if (settings.cost !== undefined) return table.require(settings.cost, '--cost');
  const matches = table.columns.filter((column) => isCostName(table.names[column], settings));
  const [first] = matches.map((column) => table.names[column]);
  const other = table.names.find(
    (name) => name !== first && /(^|_)(bid|ask|asking)(_|$)/.test(symbolKey(name)),
  );
  if (matches.length === 1 && other !== undefined) {
    table.warn(
      `Bids were read from ${quote(first)}. If they are in ${quote(other)}, give --cost ${quote(other)}.`,
    );
  }
  if (matches.length <= 1) return matches.at(0);
  const names = matches.map((column) => quote(table.names[column])).join(' and ');
  throw new InputError(
    `${table.name} has several columns that could hold the bids: ${names}. ` +
      `Choose one with --cost. ${table.describeColumns()}`,
  );
}

export function noCostColumn(table: Table, { cost }: Settings, isPanel = false): InputError {
  const like = table.names.find((name) => /cost|bid|price|wage|\b(ask|fee)/i.test(name));
  const fault =
    cost === undefined
      ? `called cost, bid, price or ask. Name the column of bids with --cost${like ? `, as in --cost ${quote(like)}` : ''}.`
      : `${quote(cost)} (for --cost).${suggestion(cost, table.names)}`;
  const apart = isPanel ? ' If the bids are in another file, give --bids.' : '';
  return new InputError(`${table.name} has no column ${fault}${apart} ${table.describeColumns()}`);
}

/** Every column that is named like an identifier, surest first. No sure or possible one is a feature. */
export function idLikeColumns(table: Table) {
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
  // Questions may hold an id for a join, but do not keep a column from being a feature.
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
 * The column that identifies the bidders, or nothing if row numbers must serve. Where ids are
 * needed, faulty ones are left to be refused.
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
    // Such a column is a feature if it is not the id, so who bids must have no say.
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

/** Whether a column is only the row numbers of the program that wrote the table. */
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

/** Whether a platform gave this column to the responses of one survey, and not to people. */
export function isResponseId(table: Table, column: number): boolean {
  return hasRole('responseIds', table.names[column], table.names);
}

/** Whether nothing in its name shows that the panel's id, if any, is the person's own. */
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

/** The columns that each flag names, and all those that the flags allow as features. */
export function namedColumns(table: Table, settings: Settings) {
  const [features, exclude, categorical, split] = (
    ['features', 'exclude', 'categorical', 'split'] as const
  ).map((flag) => namedBy(table, flag, settings[flag]));
  const asked = [...new Set([...features, ...categorical, ...split])];
  const allowed = (settings.features ? asked : table.columns).filter(
    (column) => !exclude.includes(column),
  );
  return { categorical, split, asked, allowed };
}

function namedBy(table: Table, flag: string, pieces: readonly string[] = []): number[] {
  const isKnown = (name: string) => table.findAll(name).length > 0;
  return rejoined(pieces, isKnown).flatMap((name) =>
    isKnown(name) ? table.findAll(name) : table.require(name, `--${flag}`),
  );
}

/** A better id than `id`: the one that the bids will have, or any where `id` only numbers the responses. */
export function findOwnId(
  table: Table,
  id: number | undefined,
  isFree: (column: number) => boolean,
  bidId?: string,
) {
  const isCounter =
    id !== undefined && isResponseId(table, id) && table.plain[id].count === table.rowCount;
  const { sure, possible, asking } = idLikeColumns(table);
  const own = table.columns.filter((column) => hasRole('ownId', table.names[column], table.names));
  const candidates = [...own, ...possible, ...sure, ...asking];
  const shared = bidId ? table.findAll(bidId).filter((column) => candidates.includes(column)) : [];
  // Restarts and blanks are few.
  const isPersonal = (column: number) =>
    table.distinct(column).texts.length > 0.75 * table.rowCount;
  return [...shared, ...(isCounter ? candidates : [])].find(
    (column) => isFree(column) && !isResponseId(table, column) && isPersonal(column),
  );
}
