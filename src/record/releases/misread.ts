// Stops at a result or a plan that rests on a file which its release misread, and names the cause.

import { type Brief, guessPanel, guessPanelTable } from '../../guess/panel.js';
import { eachInput, type Inputs } from '../../study/reading.js';
import type { Source } from '../../table/source.js';
import { VERSION } from '../../version.js';
import type { Plan } from '../plan.js';
import type { SavedResult } from '../saved.js';
import { releaseOfPlan } from './origin.js';
import { refuseCutText } from './v0.3.0.js';
import { refuseExportedWeights, refusePersonListedTwice, refuseRowKeptByPlace } from './v0.4.0.js';

/** `inputs` are the tables, read as the result records. */
export function refuseMisreadResult(result: SavedResult, inputs: Inputs): void {
  refusePersonListedTwice(result, inputs.tables.data);
  refuseRowKeptByPlace(result, inputs.tables.data, inputs);
  if (inputs.tables.have) refuseExportedWeights(result, inputs.tables.have);
  for (const [, read] of eachInput(inputs.tables)) refuseCutText(result, read);
}

/** For a panel that does not fit its plan: throws if that is because the plan misread it. */
export async function refuseMisreadPlan(plan: Plan, source: Source, brief: Brief): Promise<void> {
  if (!plan.panel || releaseOfPlan(plan) === VERSION) return;
  const quiet = { ...brief, warn: () => undefined };
  const table = await guessPanelTable(source, quiet);
  const reading = await guessPanel(table, quiet);
  const fix = ' Make a new plan, or run this one with the bfm that made it.';
  refusePersonListedTwice(plan, { table, reading }, fix);
  refuseRowKeptByPlace(plan, { table, reading }, quiet, fix);
  refuseCutText(plan, { table, reading: { ...reading, bid: null } }, fix);
}
