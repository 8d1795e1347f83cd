// Guesses how to read the panel, which is the table of people: which rows are people, and which
// columns hold their ids, their bids and their features.

import type { Warn } from '../errors.js';
import { range } from '../math/pool.js';
import { dialectOf, type Settings } from '../settings/declarations.js';
import { pasteable } from '../shell.js';
import { whoBids } from '../study/bids.js';
import { checkUnused } from '../study/panel.js';
import { findMarkers, findPeople } from '../study/people.js';
import { rulesIn } from '../study/plan-rules.js';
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
import { judgeOfColumns, type Kind, termInputsOf, withNaAsBlank } from './kinds.js';
import { guessTable } from './layout.js';
import { guessNotation } from './notation.js';
import { withoutRestarts } from './repeats.js';
import {
  type Crowd,
  findCostColumn,
  findIdColumn,
  findIdFromLink,
  findOwnId,
  idLikeColumns,
  isCostName,
  namedColumns,
  noCostColumn,
} from './roles.js';
import { countTotals } from './totals.js';

/** What the guesses are told: the flags, and what the command wants from the tables. */
export interface Brief {
  readonly settings: Settings;
  readonly warn: Warn;
  /** Whether the panel must hold bids, may hold estimates of them, or is wanted for its features alone. */
  readonly costs?: 'needed' | 'optional' | 'unused';
  /** Whether a plan is being made or followed. */
  readonly isPlanned?: boolean;
  /** The schema of a plan that is being followed. One that is being made has the newest. */
  readonly planSchema?: number;
  /** The id and the features, if a plan or a result has already chosen them. */
  readonly settled?: SettledColumns;
  /** With settled columns, the caller may decide which rows are no people. See record/releases/. */
  readonly setRowsAside?: (read: ReadTable) => Reading;
  /** Called where a guess is too unsure to go on without the user. By default, bfm stops there. */
  readonly onDoubt?: Warn;
}

/** What a plan keeps of the reading of its panel. */
export type SettledColumns = Pick<Reading, 'id' | 'features' | 'termInputs' | 'leftOut'>;

/** Finds the table in the panel's file. A header is easiest to spot by a name that it must hold. */
export function guessPanelTable(
  source: Source,
  { settings, warn, settled }: Brief,
): Promise<Table> {
  const settledNames = settled ? [settled.id, ...settled.features.map(({ name }) => name)] : [];
  const keys = [settings.id, ...settledNames].flatMap((name) => (name ? nameKey(name) : []));
  const mayLackBids = settings.bids !== undefined || settled !== undefined;
  const isKeyName = (name: string) =>
    isCostName(name, settings) || (mayLackBids && keys.includes(nameKey(name)));
  return guessTable(source, dialectOf(settings), settings, { isKeyName, warn });
}

export async function guessPanel(table: Table, brief: Brief): Promise<Reading> {
  const { settings, settled } = brief;
  const { bid, namedLikeBids } = findBids(table, brief);
  if (settled) return guessRowsAndBids(table, brief, settled, bid);
  const markers = findMarkers(table);
  const { totals, people, id, features, leftOut } = await guessColumns(table, brief, markers, {
    bid,
    namedLikeBids,
  });
  if (leftOut.length > 0) {
    const described = leftOut.map(({ name, reason }) => `${quote(name)} (${reason})`);
    table.warn(
      `Left out ${listSome(described, 8)}. To use such a column, list it in --features or --categorical.`,
    );
  }
  const termInputs = await termInputsOf(table, people, settings);
  const notation = guessNotation(table, people, { features, termInputs, bid }, settings);
  const reading = {
    layout: table.layout,
    totals,
    markers,
    id,
    ...notation,
    features: withNaAsBlank(table, notation.features, rulesIn(brief)),
    leftOut,
  };
  return withoutRestarts(table, reading, brief);
}

interface BidColumns {
  /** The column from which bids are read. There is none if they are elsewhere, or are not wanted. */
  readonly bid?: number;
  /** The columns named like bids, such as "cost". They are not features even if no bids are read. */
  readonly namedLikeBids: readonly number[];
}

function findBids(table: Table, { settings, costs = 'needed', isPlanned }: Brief): BidColumns {
  const namedLikeBids = table.columns.filter((column) => isCostName(table.names[column], settings));
  if (settings.bids !== undefined) return { namedLikeBids };
  if (namedLikeBids.length === 0 && costs === 'needed') throw noCostColumn(table, settings, true);
  // A plan's --cost may name a column that does not exist yet.
  if (namedLikeBids.length === 0 && isPlanned) return { namedLikeBids };
  const column = findCostColumn(table, settings);
  if (column === undefined) return { namedLikeBids: [] };
  const isEmpty =
    costs === 'optional' && whoBids(table, column, range(table.rowCount)).length === 0;
  return { bid: costs === 'unused' || isEmpty ? undefined : column, namedLikeBids: [column] };
}

async function guessColumns(
  table: Table,
  brief: Brief,
  markers: Marker[],
  { bid, namedLikeBids }: BidColumns,
) {
  const { settings, isPlanned = false } = brief;
  // `asked` are the columns that a flag names as features, and `allowed` all that may be features.
  const { asked, allowed } = namedColumns(table, settings);
  const hasTableOfBids = settings.bids !== undefined;
  const costColumn = hasTableOfBids ? undefined : namedLikeBids.at(0);
  const isFree = (column: number) => !namedLikeBids.includes(column) && !asked.includes(column);
  const givenId = settings.id === undefined ? undefined : table.require(settings.id, '--id');
  const unmarked = findPeople(table, { markers, totals: 0 }).rows;
  const inTerms = (await termInputsOf(table, [], settings)).map(({ column }) => column);
  if (costColumn !== undefined)
    checkUnused(table, { id: givenId, bid: costColumn, used: [...asked, ...inTerms] });

  const judge = judgeOfColumns(table, settings, rulesIn(brief));
  const chooseFeatures = (crowd: Crowd, id: number | undefined) => {
    const features: Kind[] = [];
    const leftOut: LeftOut[] = [];
    for (const column of allowed.filter((k) => asked.includes(k) || (isFree(k) && k !== id))) {
      const verdict = judge(column, crowd);
      if (typeof verdict === 'string') features.push({ column, kind: verdict });
      else leftOut.push({ name: table.names[column], ...verdict });
    }
    return { features, leftOut };
  };

  // A row of totals is spotted by the columns in use, but columns are judged without such rows.
  // So a draft of the columns comes first, from all the rows, and serves to find the totals.
  const draftId = givenId ?? idLikeColumns(table).sure.find(isFree);
  const draft = chooseFeatures({ people: unmarked, bidders: [] }, draftId);
  const used = [...new Set([...draft.features.map(({ column }) => column), ...inTerms])];
  const totals = countTotals(table, { id: draftId, bid: costColumn, used });
  const people = totals === 0 ? unmarked : findPeople(table, { markers, totals }).rows;
  const hasRealBids = bid !== undefined && brief.costs !== 'optional';
  const crowd = { people, bidders: hasRealBids ? whoBids(table, bid, people) : people };

  const id = givenId ?? guessId(table, brief, crowd, isFree);
  // Judging every column is slow, so the draft is kept if nothing that it rested on has changed.
  // A column that a flag asked for is tested for having no value among the bidders, and the draft had
  // no bidders. So if there is such a column, the columns are judged again to be safe.
  const isDraftRight = crowd.bidders === unmarked && id === draftId && asked.length === 0;
  const { features, leftOut } = isDraftRight ? draft : chooseFeatures(crowd, id);
  // This throws if another column has the same name as a feature.
  for (const { column } of features)
    table.find(table.names[column], ', or leave both out with --exclude');

  const areBidsElsewhere = hasTableOfBids || (isPlanned && bid === undefined);
  if (areBidsElsewhere) {
    for (const column of namedLikeBids.filter((k) => !asked.includes(k)))
      leftOut.push({ name: table.names[column], reason: 'named like the bids' });
  }
  return { totals, people, id: id === undefined ? null : table.names[id], features, leftOut };
}

/** The column of ids where --id names none. Undefined means that row numbers serve. */
function guessId(
  table: Table,
  brief: Brief,
  crowd: Crowd,
  isFree: (column: number) => boolean,
): number | undefined {
  const { settings, isPlanned = false } = brief;
  const hasTableOfBids = settings.bids !== undefined;
  const needsIds = isPlanned || hasTableOfBids || settings.repeatedRows !== undefined;
  const fromLink = rulesIn(brief).prefersIdFromLink && findIdFromLink(table, crowd.people, isFree);
  if (typeof fromLink === 'number') return fromLink;
  const id = findIdColumn(table, crowd, isFree, needsIds);
  // With a table of bids, the join itself shows which column the two share.
  if (hasTableOfBids) return id;

  // LimeSurvey's "id", for one, only numbers the responses. Its "token" follows a person to the next survey.
  const ownId = findOwnId(table, id, isFree, settings.bidId);
  if (ownId === undefined) return id;
  if (isPlanned) return ownId;
  table.warn(
    `The ids only number this survey's responses. To join a later survey, give ${pasteable('--id', table.names[ownId])}.`,
  );
  return id;
}

/** Once the id and the features are settled, only the rows and the notation of the bids are left to guess. */
function guessRowsAndBids(
  table: Table,
  brief: Brief,
  settled: SettledColumns,
  bidColumn: number | undefined,
): Reading {
  const { id, features, termInputs } = settled;
  const roles = { ...rolesOf(table, { ...settled, bid: null }, 'the plan'), bid: bidColumn };
  const totals = countTotals(table, roles);
  const markers = findMarkers(table);
  const people = findPeople(table, { totals, markers }).rows;
  const { bid } = guessNotation(table, people, { bid: bidColumn }, brief.settings);
  const reasons = new Map(settled.leftOut.map(({ name, reason }) => [name, reason]));
  const leftOut = namedColumns(table, brief.settings)
    .allowed.filter((column) => column !== bidColumn && column !== roles.id)
    .map((column) => table.names[column])
    .filter((name) => !features.some((feature) => nameKey(feature.name) === nameKey(name)))
    .map((name) => ({ name, reason: reasons.get(name) ?? 'not in the plan' }));
  const reading = { layout: table.layout, totals, markers, id, bid, features, termInputs, leftOut };
  if (brief.setRowsAside) return brief.setRowsAside({ table, reading });
  return withoutRestarts(table, reading, brief);
}
