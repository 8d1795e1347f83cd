// The readings of the tables beside a panel, once its own is settled.

import { InputError, type Warn } from '../errors.js';
import type { Settings } from '../settings/declarations.js';
import { idKeysIn } from '../study/ids.js';
import { forOtherFile } from '../study/matching-table.js';
import { isCostName } from '../study/named.js';
import { findPeople } from '../study/people.js';
import type { Reading, ReadTable } from '../study/reading.js';
import { nameKey } from '../table/names.js';
import { idKey } from '../table/platforms.js';
import type { Source } from '../table/source.js';
import type { Kind } from './kinds.js';
import { guessTable } from './layout.js';
import { findMarkers } from '../study/markers.js';
import { guessNotation, type MarkGuess } from './notation.js';
import { countsRows, findCostColumn, matchIdColumn, noCostColumn } from './roles.js';
import { countTotals } from './totals.js';

/** A table of bids, to be joined to the panel by id. Only the bids of its people are evidence. */
export async function guessBids(source: Source, panel: ReadTable): Promise<ReadTable> {
  const settings = forOtherFile(panel.table.settings);
  const isKeyName = (name: string) => isCostName(name, settings);
  const table = await guessTable(source, settings, { isKeyName, warn: panel.table.warn });
  const bid = findCostColumn(table);
  if (bid === undefined) throw noCostColumn(table);
  const panelId = panel.reading.id === null ? undefined : panel.table.find(panel.reading.id);
  const ids = idKeysIn(panel.table, panelId);
  const id =
    settings.bidId === undefined
      ? matchIdColumn(table, panel.reading.id, ids, bid)
      : table.require(settings.bidId, '--bid-id');
  const isPanelCounted =
    panelId !== undefined && settings.id === undefined && countsRows(panel.table, panelId);
  if (
    settings.bidId === undefined &&
    id !== undefined &&
    (countsRows(table, id) || isPanelCounted)
  ) {
    throw new InputError(
      `${panel.table.name} and ${table.name} would be joined by row numbers, which could give people each ` +
        "other's bids. Name the columns of ids with --id and --bid-id.",
    );
  }
  if (id === undefined) {
    throw new InputError(
      `${table.name} has no column of the panel's ids. Name it with --bid-id. ${table.describeColumns()}`,
    );
  }
  const rows = { totals: 0, markers: findMarkers(table) };
  const people = findPeople(table, rows).rows.filter((row) => ids.has(idKey(table.text(row, id))));
  const notation = guessNotation(table, people, { features: [], termInputs: [], bid });
  return {
    table,
    reading: { layout: table.layout, ...rows, id: table.names[id], ...notation, leftOut: [] },
  };
}

/** A second table with the panel's features. Any that it lacks are missed when they are read. */
export async function guessMatching(
  source: Source,
  panel: Reading,
  settings: Settings,
  warn: Warn,
  markOf?: MarkGuess,
): Promise<ReadTable> {
  const keys = [...panel.features, ...panel.termInputs].map(({ name }) => nameKey(name));
  const isKeyName = (name: string) => keys.includes(nameKey(name));
  const table = await guessTable(source, forOtherFile(settings), { isKeyName, warn });
  const [features, termInputs] = [panel.features, panel.termInputs].map((columns) =>
    columns.flatMap(({ name, kind }): Kind[] =>
      table.findAll(name).map((column) => ({ column, kind })),
    ),
  );
  const id = matchIdColumn(table, panel.id);
  const used = [...new Set([...features, ...termInputs].map(({ column }) => column))];
  const rows = {
    markers: findMarkers(table),
    totals: countTotals(table, { id, bid: undefined, used }),
  };
  const notation = guessNotation(
    table,
    findPeople(table, rows).rows,
    { features, termInputs },
    markOf,
  );
  const kept = notation.features.map((own) => {
    const like = panel.features.find(({ name }) => nameKey(name) === nameKey(own.name));
    return like && (like.kind === 'levels' || like.kind === 'options')
      ? { ...like, name: own.name }
      : own;
  });
  const reading = {
    layout: table.layout,
    ...rows,
    id: id === undefined ? null : table.names[id],
    ...notation,
    features: kept,
    leftOut: [],
  };
  return { table, reading };
}
