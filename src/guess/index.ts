// Every decision about the tables of a study: its panel, its bids and those with its features.

import { InputError } from '../errors.js';
import { dialectOf } from '../settings/declarations.js';
import { whoBids } from '../study/bids.js';
import { idKeysIn } from '../study/ids.js';
import { type Panel, readPanel } from '../study/panel.js';
import { findPeople } from '../study/people.js';
import {
  type Inputs,
  type OtherInput,
  type PerInput,
  type Reading,
  type ReadTable,
  rolesOf,
} from '../study/reading.js';
import { nameKey } from '../table/names.js';
import { idKey, PROLIFIC_MAILBOX } from '../table/platforms.js';
import type { Source } from '../table/source.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';
import { diagnose } from './diagnostics.js';
import { doubtOf, findJoin, requireJoin } from './join.js';
import { type Beside, checkNobodyIsOutside, openBeside } from './layout.js';
import { guessCurrency, type Guessers, guessMark, guessNotation } from './notation.js';
import { type Brief, guessPanel, guessPanelTable } from './panel.js';
import { findSupersededBids } from './repeats.js';
import { countsResponses, countsRows, findCostColumn, isCostName, noCostColumn } from './roles.js';
import { checkNoTotalsRemain, countTotals } from './totals.js';

/** Reads tables that no result has a reading for, and warns of what looks unwise. */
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
  return panel;
}

/** Every decision about a study's tables. `run` and `verify` both come here for them. */
export async function guessInputs(sources: PerInput<Source>, brief: Brief): Promise<Inputs> {
  const { settings, warn, isPlanned = false } = brief;
  const table = await guessPanelTable(sources.data, brief);
  // A sheet cannot have been meant for a panel that has none.
  const lent = { ...dialectOf(settings), ...(table.layout.sheet && { sheet: undefined }) };
  const beside = (flag: OtherInput, source: Source) => ({ source, flag, settings, lent, warn });

  const data = { table, reading: await guessPanel(table, brief) };
  let tables: PerInput<ReadTable> = sources.bids
    ? await withBids(data, beside('bids', sources.bids), brief)
    : { data };
  for (const flag of ['have', 'target'] as const) {
    const source = sources[flag];
    if (source)
      tables = {
        ...tables,
        [flag]: await guessMatching(beside(flag, source), tables.data.reading),
      };
  }
  for (const read of Object.values(tables)) checkNobodyIsOutside(read, settings);
  return { tables, settings, isPlanned };
}

/** Only the bids of the panel's people are evidence. They may show that it has better ids. */
async function withBids(panel: ReadTable, beside: Beside, brief: Brief) {
  const { settings, settled, onDoubt = refuse } = brief;
  const { table, markers, rows } = await openBeside(beside, (name) => isCostName(name, settings));
  const bid = findCostColumn(table, settings);
  if (bid === undefined) throw noCostColumn(table, settings);
  const { id: panelId } = rolesOf(panel.table, panel.reading);
  const roster = { idColumn: panel.reading.id, keys: idKeysIn(panel.table, panelId), panel };
  const joining = { table, rows, flag: '--bid-id', named: settings.bidId, taken: [bid] };
  const found = findJoin(roster, joining);
  const isCounted = (own: Table, column?: number) =>
    settings.bidId === undefined && column !== undefined && countsRows(own, column);
  if (
    !found?.via &&
    (panelId === undefined ||
      isCounted(table, found?.column) ||
      (!settings.id && isCounted(panel.table, panelId)))
  ) {
    refuse(
      `${panel.table.name} and ${table.name} would be joined by row numbers, which could give people each ` +
        `other's bids. Name the columns of ids with --id and --bid-id${settled ? ', in a new plan' : ''}.`,
    );
  }
  const join = requireJoin(roster, joining, found);
  const { column, personOf, via } = join;
  const doubt = doubtOf(joining, join, whoBids(table, bid, rows));
  if (doubt) onDoubt(doubt);
  const isOtherName = !table.findAll(roster.idColumn ?? '').includes(column);
  if (
    panelId !== undefined &&
    countsResponses(panel.table, panelId) &&
    isOtherName &&
    !via &&
    !settings.id
  ) {
    (settled ? table.warn : onDoubt)(
      `${quote(table.names[column])} in ${table.name} is matched to ${quote(roster.idColumn ?? '')}, which only numbers the ` +
        `responses in ${panel.table.name}. Name the column that people know themselves by with --id.`,
    );
  }
  if (via && (settled ?? settings.id)) {
    refuse(
      `${table.name} knows people by ${quote(via)}, but the study knows them by ${quote(roster.idColumn ?? 'row number')}, ` +
        `which could give them each other's bids. ${brief.isPlanned ? 'Make the plan with' : 'Give'} --id ${quote(via)}.`,
    );
  }
  const people = rows.filter(personOf);
  const hasMail = people.some((row) => PROLIFIC_MAILBOX.test(idKey(table.text(row, column))));
  const ids = { id: table.names[column], ...(hasMail && { idsAsMail: hasMail }) };
  const notation = guessNotation(table, people, { bid }, settings);
  const spare = findSupersededBids(table, bid, people, personOf, settings);
  const skips = { totals: 0, markers, ...(spare.length > 0 && { spare }) };
  const reading = { layout: table.layout, ...skips, ...ids, ...notation, leftOut: [] };
  const own = via
    ? await guessPanel(panel.table, { ...brief, settings: { ...settings, id: via } })
    : panel.reading;
  return { data: { ...panel, reading: own }, bids: { table, reading } };
}

function refuse(message: string): never {
  throw new InputError(message);
}

/** The panel has shown which columns are numbers, so "1,3" cannot be two ticked boxes. */
const SETTLED_KINDS: Guessers = { mark: guessMark, currency: guessCurrency };

/** A second table with the panel's features. Any that it lacks are missed when they are read. */
export async function guessMatching(beside: Beside, panel: Reading, guess = SETTLED_KINDS) {
  const keys = [...panel.features, ...panel.termInputs].map(({ name }) => nameKey(name));
  const { table, markers, rows } = await openBeside(beside, (name) => keys.includes(nameKey(name)));
  const [features, termInputs] = [panel.features, panel.termInputs].map((columns) =>
    columns.flatMap(({ name, kind }) => table.findAll(name).map((column) => ({ column, kind }))),
  );
  const used = [...new Set([...features, ...termInputs].map(({ column }) => column))];
  // These rows need be nobody's in the panel, so the join only finds the column that labels them.
  const id = findJoin(
    { idColumn: panel.id, keys: new Set() },
    { table, rows, taken: used },
  )?.column;
  const marked = { markers, totals: countTotals(table, { id, bid: undefined, used }) };
  const people = findPeople(table, marked).rows;
  const notation = guessNotation(table, people, { features, termInputs }, beside.settings, guess);
  const kept = notation.features.map((own) => {
    const like = panel.features.find(({ name }) => nameKey(name) === nameKey(own.name));
    return like?.kind === 'levels' || like?.kind === 'options' ? { ...like, name: own.name } : own;
  });
  const columns = {
    id: id === undefined ? null : table.names[id],
    ...notation,
    features: kept,
    leftOut: [],
  };
  return { table, reading: { layout: table.layout, ...marked, ...columns } satisfies Reading };
}
