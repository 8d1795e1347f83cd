// From a panel and the flags to the plain decisions by which it is read.

import type { Warn } from '../errors.js';
import { range } from '../math/pool.js';
import { dialectOf, type Settings } from '../settings/declarations.js';
import { whoBids } from '../study/bids.js';
import { checkUnused } from '../study/panel.js';
import { findMarkers, findPeople } from '../study/people.js';
import {
  type LeftOut,
  type Marker,
  type Reading,
  type ReadTable,
  rolesOf,
} from '../study/reading.js';
import { nameKey } from '../table/names.js';
import type { Source } from '../table/source.js';
import type { Table } from '../table/table.js';
import { listSome, quote } from '../text.js';
import { judgeOfColumns, type Kind, termInputsOf } from './kinds.js';
import { guessTable } from './layout.js';
import { guessNotation } from './notation.js';
import { withoutRestarts } from './repeats.js';
import {
  type Crowd,
  findCostColumn,
  findIdColumn,
  findOwnId,
  idLikeColumns,
  isCostName,
  namedColumns,
  noCostColumn,
} from './roles.js';
import { countTotals } from './totals.js';

/** What the tables are wanted for. */
export interface Brief {
  readonly settings: Settings;
  readonly warn: Warn;
  /** Whether the panel must hold bids, may hold estimates of them, or is wanted for its features alone. */
  readonly costs?: 'needed' | 'optional' | 'unused';
  /** Whether a plan is being made or followed. */
  readonly isPlanned?: boolean;
  /** The columns, where a plan has settled them. */
  readonly settled?: SettledColumns;
  /** With settled columns, the caller may decide which rows are no people. See record/releases/. */
  readonly setRowsAside?: (read: ReadTable) => Reading;
  /** Told of what only the user can settle. By default that is an error. */
  readonly onDoubt?: Warn;
}

/** What a plan keeps of the reading of its panel. */
export type SettledColumns = Pick<Reading, 'id' | 'features' | 'termInputs' | 'leftOut'>;

export function guessPanelTable(source: Source, { settings, warn, settled }: Brief) {
  const known = settled ? [settled.id, ...settled.features.map(({ name }) => name)] : [];
  const keys = [settings.id, ...known].flatMap((name) => (name ? nameKey(name) : []));
  const hasBids = settings.bids === undefined && !settled;
  const isKeyName = (name: string) =>
    isCostName(name, settings) || (!hasBids && keys.includes(nameKey(name)));
  return guessTable(source, dialectOf(settings), settings, { isKeyName, warn });
}

export async function guessPanel(table: Table, brief: Brief): Promise<Reading> {
  const { settings, settled } = brief;
  const { bid, priced } = findBids(table, brief);
  if (settled) return guessRowsAndBids(table, brief, settled, bid);
  const markers = findMarkers(table);
  const { totals, people, id, features, leftOut } = await guessColumns(
    table,
    brief,
    markers,
    bid,
    priced,
  );
  if (leftOut.length > 0) {
    const described = leftOut.map(({ name, reason }) => `${quote(name)} (${reason})`);
    table.warn(
      `Left out ${listSome(described, 8)}. To use such a column, list it in --features or --categorical.`,
    );
  }
  const termInputs = await termInputsOf(table, people, settings);
  const notation = guessNotation(table, people, { features, termInputs, bid }, settings);
  const reading = { layout: table.layout, totals, markers, id, ...notation, leftOut };
  return withoutRestarts(table, reading, brief);
}

async function guessColumns(
  table: Table,
  brief: Brief,
  markers: Marker[],
  bid: number | undefined,
  priced: number[],
) {
  const { settings, isPlanned = false } = brief;
  const { asked, allowed } = namedColumns(table, settings);
  const isJoined = settings.bids !== undefined;
  const cost = isJoined ? undefined : priced.at(0);
  const isFree = (column: number) => !priced.includes(column) && !asked.includes(column);
  const named = settings.id === undefined ? undefined : table.require(settings.id, '--id');
  const everyone = findPeople(table, { markers, totals: 0 }).rows;
  const inTerms = (await termInputsOf(table, [], settings)).map(({ column }) => column);
  if (cost !== undefined)
    checkUnused(table, { id: named, bid: cost, used: [...asked, ...inTerms] });

  const judge = judgeOfColumns(table, settings);
  const sort = (crowd: Crowd, id: number | undefined) => {
    const [features, leftOut]: [Kind[], LeftOut[]] = [[], []];
    for (const column of allowed.filter((k) => asked.includes(k) || (isFree(k) && k !== id))) {
      const verdict = judge(column, crowd);
      if (typeof verdict === 'string') features.push({ column, kind: verdict });
      else leftOut.push({ name: table.names[column], ...verdict });
    }
    return { features, leftOut };
  };

  // Totals are told by the columns in use, and those by the rows that are not totals.
  const likelyId = named ?? idLikeColumns(table).sure.find(isFree);
  const likely = sort({ people: everyone, bidders: [] }, likelyId);
  const used = [...new Set([...likely.features.map(({ column }) => column), ...inTerms])];
  const totals = countTotals(table, { id: likelyId, bid: cost, used });
  const people = totals === 0 ? everyone : findPeople(table, { markers, totals }).rows;
  const isAuction = bid !== undefined && brief.costs !== 'optional';
  const crowd = { people, bidders: isAuction ? whoBids(table, bid, people) : people };

  const needsIds = isPlanned || isJoined || settings.repeatedRows !== undefined;
  let id = named ?? findIdColumn(table, crowd, isFree, needsIds);
  // With a table of bids, the join itself shows which column the two share.
  const own =
    isJoined || named !== undefined ? undefined : findOwnId(table, id, isFree, settings.bidId);
  if (isPlanned) id = own ?? id;
  else if (own !== undefined)
    table.warn(
      `The ids only number this survey's responses. To join a later survey, give --id ${quote(table.names[own])}.`,
    );
  const isAsLikely = crowd.bidders === everyone && id === likelyId && asked.length === 0;
  const { features, leftOut } = isAsLikely ? likely : sort(crowd, id);
  for (const { column } of features)
    table.find(table.names[column], ', or leave both out with --exclude');
  for (const column of isJoined || (isPlanned && bid === undefined) ? priced : []) {
    if (!asked.includes(column))
      leftOut.push({ name: table.names[column], reason: 'named like the bids' });
  }
  return { totals, people, id: id === undefined ? null : table.names[id], features, leftOut };
}

/** Once the columns are settled, only the rows and the bids are left to find. */
function guessRowsAndBids(table: Table, brief: Brief, settled: SettledColumns, column?: number) {
  const { id, features, termInputs } = settled;
  const roles = { ...rolesOf(table, { ...settled, bid: null }, 'the plan'), bid: column };
  const rows = {
    layout: table.layout,
    totals: countTotals(table, roles),
    markers: findMarkers(table),
  };
  const { bid } = guessNotation(
    table,
    findPeople(table, rows).rows,
    { bid: column },
    brief.settings,
  );
  const reasons = new Map(settled.leftOut.map(({ name, reason }) => [name, reason]));
  const leftOut = namedColumns(table, brief.settings)
    .allowed.filter((other) => other !== column && other !== roles.id)
    .map((other) => table.names[other])
    .filter((name) => !features.some((feature) => nameKey(feature.name) === nameKey(name)))
    .map((name) => ({ name, reason: reasons.get(name) ?? 'not in the plan' }));
  const reading = { ...rows, id, bid, features, termInputs, leftOut };
  if (brief.setRowsAside) return brief.setRowsAside({ table, reading });
  return withoutRestarts(table, reading, brief);
}

/** The panel's column of bids, if they are to be read, and all that are named like one. */
function findBids(table: Table, { settings, costs = 'needed', isPlanned }: Brief) {
  const priced = table.columns.filter((column) => isCostName(table.names[column], settings));
  if (settings.bids !== undefined) return { priced };
  if (priced.length === 0 && costs === 'needed') throw noCostColumn(table, settings, true);
  // A plan may name a column that is yet to come.
  const cost = isPlanned && priced.length === 0 ? undefined : findCostColumn(table, settings);
  if (cost === undefined) return { priced: [] };
  const isEmpty = costs === 'optional' && whoBids(table, cost, range(table.rowCount)).length === 0;
  return { bid: costs === 'unused' || isEmpty ? undefined : cost, priced: [cost] };
}
