import { InputError } from '../errors.js';
import type { Settings } from '../settings/declarations.js';
import { isMissingText } from '../table/cells/missing.js';
import { nameKey, symbolKey } from '../table/names.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';

const COST_NAMES = ['cost', 'bid', 'price', 'ask'];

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

export function isCostName(name: string, { cost }: Settings): boolean {
  if (cost === undefined) return COST_NAMES.includes(nameKey(name));
  return (
    nameKey(name) === nameKey(cost) ||
    (symbolKey(cost) !== '' && symbolKey(name) === symbolKey(cost))
  );
}

/** The cost column, if the table has one. */
export function findCostColumn(table: Table, options: Settings): number | undefined {
  if (options.cost !== undefined) return table.require(options.cost, '--cost');
  const matches = table.columns.filter((column) => isCostName(table.names[column], options));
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
export function unusedIdColumn(table: Table, idColumn: string | null): string | undefined {
  const column = idLikeColumns(table).sure.at(0);
  return idColumn === null && column !== undefined ? table.names[column] : undefined;
}

/** Why these rows cannot be told apart by this column, if they cannot. */
export function idFault(table: Table, column: number, rows: readonly number[]): string | undefined {
  const seen = new Map<string, number>();
  for (const row of rows) {
    const id = table.text(row, column);
    if (id === '' || (id === id.toUpperCase() && isMissingText(id))) {
      return `line ${table.line(row)} has no id`;
    }
    const earlier = seen.get(id);
    if (earlier !== undefined) {
      return `${quote(id)} is repeated, on lines ${table.line(earlier)} and ${table.line(row)}`;
    }
    seen.set(id, row);
  }
  return undefined;
}

/** The column that identifies the bidders in `rows`, or nothing if row numbers must serve. */
export function findIdColumn(
  table: Table,
  rows: readonly number[],
  given: string | undefined,
  isFree: (column: number) => boolean,
): number | undefined {
  if (given !== undefined) {
    const column = table.require(given, '--id');
    const fault = idFault(table, column, rows);
    if (!fault) return column;
    throw new InputError(
      `${table.name}, column ${quote(table.names[column])}: ${fault}. ` +
        'Give each bidder an id of their own, or money could go to the wrong person.',
    );
  }
  const { sure, possible } = idLikeColumns(table);
  const column = sure.find(isFree);
  if (column === undefined) {
    const weak = table.columns
      .slice(0, 1)
      .filter((first) => WEAK_ID_NAME.test(symbolKey(table.names[first])));
    return [...weak, ...possible].find((other) => isFree(other) && !idFault(table, other, rows));
  }
  const fault = idFault(table, column, rows);
  if (!fault) return column;
  table.warn(
    `Column ${quote(table.names[column])} cannot serve as the id: ${fault}. ` +
      'Row numbers are used instead. Correct it, or choose another with --id.',
  );
  return undefined;
}
