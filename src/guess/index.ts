import type { Warn } from '../errors.js';
import type { Settings } from '../settings/declarations.js';
import type { PerInput, ReadTable } from '../study/reading.js';
import { type Material, readMaterial } from '../study/study.js';
import type { Source } from '../table/source.js';
import { diagnose } from './diagnostics.js';
import { guessBids, guessMatching } from './other-tables.js';
import { type Costs, guessPanel, guessPanelTable } from './panel.js';
import { checkNoTotalsRemain } from './totals.js';

/** Reads tables that no result has a reading for, and warns of what looks unwise. */
export async function readAfresh(
  sources: PerInput<Source>,
  settings: Settings,
  costs: Costs,
  warn: Warn,
  isPlanned = false,
): Promise<Material> {
  const table = await guessPanelTable(sources.data, settings, warn);
  return readBeside(
    { table, reading: await guessPanel(table, costs, isPlanned) },
    sources,
    isPlanned,
  );
}

/** As `readAfresh`, once the reading of the panel is settled. */
export async function readBeside(
  data: ReadTable,
  sources: PerInput<Source>,
  isPlanned: boolean,
): Promise<Material> {
  const { table, reading } = data;
  const matching = (source: Source) => guessMatching(source, reading, table.settings, table.warn);
  const tables = {
    data,
    ...(sources.bids && { bids: await guessBids(sources.bids, data) }),
    ...(sources.have && { have: await matching(sources.have) }),
    ...(sources.target && { target: await matching(sources.target) }),
  };
  const material = await readMaterial(tables, isPlanned);
  if (reading.bid) checkNoTotalsRemain(table, material.rows, material.bids);
  diagnose(tables, material);
  return material;
}
