import { InputError } from '../errors.js';
import { idFault } from '../study/ids.js';
import { isCostName } from '../study/named.js';
import type { Study } from '../study/study.js';
import { symbolKey } from '../table/names.js';
import { idKey } from '../table/platforms.js';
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

/** The cost column, if the table has one. */
export function findCostColumn(table: Table): number | undefined {
  const { settings } = table;
  if (settings.cost !== undefined) return table.require(settings.cost, '--cost');
  const matches = table.columns.filter((column) => isCostName(table.names[column], settings));
  if (matches.length === 1) warnOfOtherBids(table, matches[0]);
  if (matches.length <= 1) return matches.at(0);
  const names = matches.map((column) => quote(table.names[column])).join(' and ');
  throw new InputError(
    `${table.name} has several columns that could hold the bids: ${names}. ` +
      `Choose one with --cost. ${table.describeColumns()}`,
  );
}

function warnOfOtherBids(table: Table, chosen: number): void {
  const other = table.names.find(
    (name, column) => column !== chosen && /(^|_)(bid|ask|asking)(_|$)/.test(symbolKey(name)),
  );
  if (other === undefined) return;
  table.warn(
    `Bids were read from ${quote(table.names[chosen])}. If they are in ${quote(other)}, give --cost ${quote(other)}.`,
  );
}

export function noCostColumn(table: Table): InputError {
  const near = table.names.find((name) => /cost|bid|price|\bask|wage|fee/i.test(name));
  return new InputError(
    `${table.name} has no column called cost, bid, price or ask. Name the column of bids with ` +
      `--cost${near ? `, as in --cost ${quote(near)}` : ''}. ${table.describeColumns()}`,
  );
}

/** Every column that is named like an identifier, surest first. None of them is a feature. */
export function idLikeColumns(table: Table): { sure: number[]; possible: number[] } {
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
    (column) => rank(column) < 0 && OTHER_ID_NAME.test(table.names[column]),
  );
  return { sure, possible };
}

/** The name of a column that looks like the ids, if row numbers had to serve instead. */
export function unusedIdColumn({ readings: { data } }: Study): string | undefined {
  const isSure = (name: string) =>
    /^(#|column 1)$/.test(name) || ID_NAMES.some((pattern) => pattern.test(symbolKey(name)));
  return data.id === null
    ? [...data.leftOut, ...data.features].find(({ name }) => isSure(name))?.name
    : undefined;
}

/** The column that identifies the `bidders` among the `people`, or nothing if row numbers must serve. Where ids are needed, faulty ones are left to be refused. */
export function findIdColumn(
  table: Table,
  people: readonly number[],
  bidders: readonly number[],
  isFree: (column: number) => boolean,
  isNeeded: boolean,
): number | undefined {
  const { id: given } = table.settings;
  if (given !== undefined) return table.require(given, '--id');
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
  const isIndex =
    table.isUnnamed(column) ||
    /^(row_?names?|row_?id|unnamed_0|index|)$/.test(symbolKey(table.names[column]));
  return isIndex && table.plain[column].count === table.rowCount;
}

/** The column of a second table that holds a study's ids: one so named, or the one with most of them. */
export function matchIdColumn(
  table: Table,
  name: string | null,
  ids: ReadonlySet<string> = new Set(),
  taken?: number,
): number | undefined {
  const named = name === null ? undefined : table.find(name);
  // The row numbers that R and pandas add would match any people who are numbered.
  const likely =
    named ??
    idLikeColumns(table).sure.find(
      (column) => name === 'row' || name === null || !countsRows(table, column),
    );
  const matches = (column: number) => {
    let count = 0;
    for (let row = 0; row < table.rowCount; row++) {
      // Any column of small numbers would match numbered people.
      if (column !== likely && !Number.isNaN(table.plain[column].values[row])) continue;
      count += Number(ids.has(idKey(table.text(row, column))));
    }
    return count;
  };
  if (ids.size === 0 || (likely !== undefined && matches(likely) > 0)) return likely;
  const counts = table.columns.map((column) => (column === taken ? 0 : matches(column)));
  const most = Math.max(...counts);
  return most > 0 ? table.columns[counts.indexOf(most)] : likely;
}
