// Decides how to read each table of a study: the panel, and the files of --bids, --have and --target.
// The decisions for one table are its `Reading`, which a result records and study/ applies.

import { InputError } from '../errors.js';
import { dialectOf } from '../settings/declarations.js';
import { pasteable } from '../shell.js';
import { whoBids } from '../study/bids.js';
import { idKey, isProlificAddress, spellingKey } from '../study/id-keys.js';
import { idKeysIn } from '../study/ids.js';
import { type Panel, readPanel } from '../study/panel.js';
import { findPeople } from '../study/people.js';
import { rulesIn } from '../study/plan-rules.js';
import {
  type ColumnReading,
  type Inputs,
  type OtherInput,
  type PerInput,
  type Reading,
  type ReadTable,
  rolesOf,
} from '../study/reading.js';
import { nameKey } from '../table/names.js';
import type { Source } from '../table/source.js';
import { quote } from '../text.js';
import { warnIfNoDatesToOrder } from './date-order.js';
import { diagnose, warnOfCostlyControls } from './diagnostics.js';
import { doubtOf, requireJoin } from './join-checks.js';
import { findJoin, type Join, type Joining } from './join.js';
import { type Beside, checkNobodyIsOutside, openBeside } from './layout.js';
import { barringItsPeople } from './measured.js';
import { guessCurrency, type Guessers, guessMark, guessNotation } from './notation.js';
import { type Brief, guessPanel, guessPanelTable } from './panel.js';
import { findSupersededBids } from './repeats.js';
import { countsResponses, countsRows, findCostColumn, isCostName, noCostColumn } from './roles.js';
import { checkNoTotalsRemain, countTotals } from './totals.js';

/** Guesses how to read the files, reads them, and warns of anything that looks unintended. */
export async function readAfresh(
  sources: PerInput<Source>,
  brief: Brief,
  lottery?: string,
): Promise<Panel> {
  const inputs = await guessInputs(sources, brief);
  const panel = await readPanel(inputs, lottery);
  const { table, reading } = inputs.tables.data;
  if (reading.bid) checkNoTotalsRemain(table, panel.rows, panel.bids);
  diagnose(inputs.tables, panel);
  // A plan that is being followed has fixed its features, so it is too late to drop one.
  if (brief.planSchema === undefined) warnOfCostlyControls(panel, brief.warn);
  const tables = Object.values(inputs.tables).map((read) => read.table);
  warnIfNoDatesToOrder(tables, brief.settings.dateOrder);
  return panel;
}

/** Opens each file and guesses its reading. `verify` repeats this, to compare with a saved result. */
export async function guessInputs(sources: PerInput<Source>, brief: Brief): Promise<Inputs> {
  const { settings, warn, isPlanned = false } = brief;
  const table = await guessPanelTable(sources.data, brief);
  const panel = { table, reading: await guessPanel(table, brief) };

  // The panel's flags may serve the other files too. --sheet does so only if the panel is no workbook.
  const lent = table.layout.sheet
    ? { ...dialectOf(settings), sheet: undefined }
    : dialectOf(settings);
  const beside = (flag: OtherInput, source: Source) => ({ source, flag, settings, lent, warn });

  let tables: PerInput<ReadTable> = { data: panel };
  if (sources.bids) tables = await withBids(panel, beside('bids', sources.bids), brief);
  for (const flag of ['have', 'target'] as const) {
    const source = sources[flag];
    if (!source) continue;
    tables = { ...tables, [flag]: await guessMatching(beside(flag, source), tables.data.reading) };
  }
  const rules = rulesIn(brief);
  if (rules.barsMeasuredPeople && tables.have) {
    tables = { ...tables, have: barringItsPeople(tables.have, tables.data) };
  }
  if (rules.readsEveryClearBid) {
    const name = tables.bids ? 'bids' : 'data';
    tables = { ...tables, [name]: withEveryClearBid(tables.bids ?? tables.data, brief) };
  }
  for (const read of Object.values(tables)) checkNobodyIsOutside(read, settings);
  return { tables, settings, isPlanned, rules };
}

/**
 * A plan is made before anyone types a bid, and people type in their own ways. So every bid is read
 * that is clear by itself, as "9,00", "13.5" and "50 cents" are. Only one like "1,250" needs the plan's mark.
 */
function withEveryClearBid({ table, reading }: ReadTable, { settings }: Brief): ReadTable {
  if (!reading.bid) return { table, reading };
  const inWords = settings.currency === undefined ? undefined : true;
  return { table, reading: { ...reading, bid: { ...reading.bid, inWords, eitherMark: true } } };
}

/** The panel and the file of --bids, each with its reading. */
async function withBids(
  panel: ReadTable,
  file: Beside,
  brief: Brief,
): Promise<PerInput<ReadTable>> {
  const { settings } = brief;

  // 1. Open the file, and find its column of bids.
  const { table, markers, rows } = await openBeside(file, (name) => isCostName(name, settings));
  const bid = findCostColumn(table, settings);
  if (bid === undefined) throw noCostColumn(table, settings);

  // 2. Find whose bid each row is.
  const joining = { table, rows, flag: '--bid-id', named: settings.bidId, taken: [bid] };
  const join = joinBidsToPanel(panel, joining, whoBids(table, bid, rows), brief);

  // 3. Decide how to read the bids. Rows from outside the panel have no say in that.
  const matched = rows.filter(join.personOf);
  const ids = matched.map((row) => table.text(row, join.column));
  const notation = guessNotation(table, matched, { bid }, settings);
  const spare = findSupersededBids(table, bid, matched, join.personOf, settings);
  const reading: Reading = {
    layout: table.layout,
    totals: 0,
    markers,
    ...(spare.length > 0 ? { spare } : {}),
    id: table.names[join.column],
    ...(ids.some(isProlificAddress) ? { idsAsMail: true } : {}),
    ...notation,
    leftOut: [],
  };

  // 4. If the join went through another column of the panel, such as `email`, make that its id.
  const panelReading = join.via
    ? await guessPanel(panel.table, { ...brief, settings: { ...settings, id: join.via } })
    : panel.reading;
  return {
    data: withAddressesAsIds({ ...panel, reading: panelReading }, ids),
    bids: { table, reading },
  };
}

/** Notes in the panel's reading if it has ID@email.prolific.com for someone who is plain ID elsewhere. */
function withAddressesAsIds(panel: ReadTable, idsInBids: readonly string[]): ReadTable {
  const { table, reading } = panel;
  const own = [...idKeysIn(table, rolesOf(table, reading).id, spellingKey)];
  const addresses = own.filter(isProlificAddress);
  if (addresses.length === 0) return panel;
  const spellings = new Set([...own, ...idsInBids.map(spellingKey)]);
  const isNeeded = addresses.some((address) => spellings.has(idKey(address)));
  return isNeeded ? { table, reading: { ...reading, idsAsMail: true } } : panel;
}

/** Finds the join, and stops at any that could give one person's bid to another. */
function joinBidsToPanel(
  panel: ReadTable,
  joining: Joining,
  bidders: readonly number[],
  brief: Brief,
): Join {
  const { onDoubt = refuse } = brief;
  const { id } = rolesOf(panel.table, panel.reading);
  const roster = { idColumn: panel.reading.id, keys: idKeysIn(panel.table, id), panel };
  const found = findJoin(roster, joining);
  if (!found?.via) checkNotByRowNumbers(panel, joining, found, brief);

  const join = requireJoin(roster, joining, found);
  const doubt = doubtOf(roster, joining, join, bidders);
  if (doubt) onDoubt(doubt);
  if (join.via) checkIdMayChange(panel, joining, join.via, brief);
  else checkNotByResponseNumbers(panel, joining, join, brief);
  return join;
}

/**
 * Two files may list people in different orders, so row numbers must not join them. A column of
 * row numbers serves only if the user names it, and a panel with no column of ids never does.
 */
function checkNotByRowNumbers(
  panel: ReadTable,
  { table }: Joining,
  join: Join | undefined,
  brief: Brief,
): void {
  const { settings, settled } = brief;
  const { id } = rolesOf(panel.table, panel.reading);
  if (id !== undefined) {
    if (settings.bidId !== undefined) return;
    const panelUsesRowNumbers = !settings.id && countsRows(panel.table, id);
    const bidsUseRowNumbers = join !== undefined && countsRows(table, join.column);
    if (!panelUsesRowNumbers && !bidsUseRowNumbers) return;
  }
  refuse(
    `${panel.table.name} and ${table.name} would be joined by row numbers, which could give people each ` +
      `other's bids. Name the columns of ids with --id and --bid-id${settled ? ', in a new plan' : ''}.`,
  );
}

/** A `participant` of 3 in the bids need not be the third response to the panel's survey. */
function checkNotByResponseNumbers(
  panel: ReadTable,
  { table }: Joining,
  join: Join,
  brief: Brief,
): void {
  const { settings, settled, onDoubt = refuse } = brief;
  const { id } = rolesOf(panel.table, panel.reading);
  if (settings.id || id === undefined || !countsResponses(panel.table, id)) return;
  const idName = panel.reading.id ?? '';
  const hasSameName = table.findAll(idName).includes(join.column);
  if (hasSameName) return;
  const message =
    `${quote(table.names[join.column])} in ${table.name} is matched to ${quote(idName)}, which only numbers the ` +
    `responses in ${panel.table.name}. Name the column that people know themselves by with --id.`;
  // A plan has already fixed the id, so it is too late to ask for another.
  if (settled) table.warn(message);
  else onDoubt(message);
}

/** The column `via` is about to become the panel's id, which it cannot if a plan or --id has fixed that. */
function checkIdMayChange(panel: ReadTable, { table }: Joining, via: string, brief: Brief): void {
  if (!brief.settled && !brief.settings.id) return;
  refuse(
    `${table.name} knows people by ${quote(via)}, but the study knows them by ${quote(panel.reading.id ?? 'row number')}, ` +
      `which could give them each other's bids. ${brief.isPlanned ? 'Make the plan with' : 'Give'} ${pasteable('--id', via)}.`,
  );
}

function refuse(message: string): never {
  throw new InputError(message);
}

/** These skip the check that "1,3" may be two ticked boxes: the panel has shown which columns are numbers. */
const GUESSERS_FOR_KNOWN_KINDS: Guessers = { mark: guessMark, currency: guessCurrency };

/**
 * Guesses the reading of a second table that has the panel's features, as --have, --target and
 * --predict do. If it lacks one of them, the error comes later, when the features are read.
 */
export async function guessMatching(
  file: Beside,
  panel: Reading,
  guess = GUESSERS_FOR_KNOWN_KINDS,
): Promise<ReadTable> {
  // 1. Open the file, and find the panel's columns in it. Each keeps the kind that it has there.
  const keys = [...panel.features, ...panel.termInputs].map(({ name }) => nameKey(name));
  const { table, markers, rows } = await openBeside(file, (name) => keys.includes(nameKey(name)));
  const locate = ({ name, kind }: ColumnReading) =>
    table.findAll(name).map((column) => ({ column, kind }));
  // An export has a column of 0 and 1 for each tick box, and always writes decimal points.
  const { isExport } = table.layout;
  const settings = isExport ? { ...file.settings, decimalMark: '.' as const } : file.settings;
  const features = panel.features
    .filter(({ kind }) => !isExport || kind !== 'options')
    .flatMap(locate);
  const termInputs = panel.termInputs.flatMap(locate);
  const used = [...new Set([...features, ...termInputs].map(({ column }) => column))];

  // 2. Find the column that labels the rows. They need not be the panel's people, so the roster is empty.
  const nobody = { idColumn: panel.id, keys: new Set<string>() };
  const id = findJoin(nobody, { table, rows, taken: used })?.column;

  // 3. Leave out totals, and see how this file writes its numbers and dates.
  const totals = countTotals(table, { id, bid: undefined, used });
  const people = findPeople(table, { markers, totals }).rows;
  const notation = guessNotation(table, people, { features, termInputs }, settings, guess);
  const reading: Reading = {
    layout: table.layout,
    markers,
    totals,
    id: id === undefined ? null : table.names[id],
    ...notation,
    features: notation.features.map((feature) => withPanelsCategories(feature, panel)),
    leftOut: [],
  };
  return { table, reading };
}

/** Levels and tick boxes must be read just as in the panel, or they would not be the same features. */
function withPanelsCategories(feature: ColumnReading, panel: Reading): ColumnReading {
  const inPanel = panel.features.find(({ name }) => nameKey(name) === nameKey(feature.name));
  const isCategory = inPanel?.kind === 'levels' || inPanel?.kind === 'options';
  return isCategory ? { ...inPanel, name: feature.name } : feature;
}
