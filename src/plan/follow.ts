// Following a plan: an auction takes its settings from the plan, and must have the plan's panel.

import { InputError } from '../errors.js';
import { readAfresh } from '../guess/index.js';
import type { Brief } from '../guess/panel.js';
import { findChangedPanel, findContradiction, type Plan } from '../record/plan.js';
import {
  refuseMisreadPlan,
  releaseOfPlan,
  retryWithEarlyTimes,
  setRowsAsideAsPlanned,
  sourcesAsPlanned,
} from '../record/releases/index.js';
import { locate } from '../record/reopen.js';
import { stampsOf } from '../record/saved.js';
import type { Settings } from '../settings/declarations.js';
import { codeForLots } from '../study/lottery.js';
import type { Panel } from '../study/panel.js';
import { OTHER_INPUTS, type PerInput } from '../study/reading.js';
import type { Source } from '../table/source.js';
import { quote } from '../text.js';

/** The plan's settings, with whatever it left open taken from the flags, and its files found again. */
export async function settingsUnder(plan: Plan, given: Settings, dataPath = ''): Promise<Settings> {
  let settings = { ...plan.settings, ...given };
  const contradiction = findContradiction(plan, settings);
  if (contradiction) {
    throw new InputError(
      `${contradiction}. Leave the flag out: a plan cannot change once it is made.`,
    );
  }
  for (const name of OTHER_INPUTS) {
    const stamp = plan.inputs[name];
    if (stamp && !given[name])
      settings = { ...settings, [name]: await locate(name, stamp, dataPath) };
  }
  // A column of estimates in the panel says nothing of what the bids are called in another table.
  const hasEstimates = typeof plan.panel?.estimates === 'string';
  return given.bids !== undefined && hasEstimates ? { ...settings, cost: given.cost } : settings;
}

/** Reads the tables of an auction that follows a plan. Throws if the panel is not the plan's. */
export async function readUnder(
  plan: Plan,
  sources: PerInput<Source>,
  { settings, warn, costs }: Brief,
): Promise<Panel> {
  const brief = briefUnder(plan, { settings, warn, costs });
  const lotteryCode = plan.lottery ? codeForLots(plan.code, settings) : undefined;
  const asPlanned = sourcesAsPlanned(plan, sources);
  const panel = await retryWithEarlyTimes(releaseOfPlan(plan), asPlanned, async (files) => {
    const found = await readAfresh(files, brief, lotteryCode);
    const change = findChangedPanel(plan, found, stampsOf(files));
    if (!change) return found;
    await refuseMisreadPlan(plan, files.data, brief);
    throw new InputError(`${change}. Use the files that the plan was made from.`);
  });
  if (plan.lottery && !plan.panel && panel.idColumn === null) {
    warn(
      `Ties are drawn by lot from people's ids, but ${panel.name} has only row numbers, so sorting it ` +
        'could change the winners. Name a column of ids with --id.',
    );
  }
  const estimates = plan.panel?.estimates;
  // A forecast with no typical bid was made from the panel's column of estimates.
  const usedEstimates = plan.forecast?.typicalBid === null;
  if (estimates && usedEstimates && panel.readings.data.bid?.name === estimates) {
    warn(
      `Bids were read from ${quote(estimates)}, which the plan took for estimates. If the real bids are in another table, give --bids.`,
    );
  }
  return panel;
}

/** A plan that has a panel has settled its columns, so they are not guessed again. */
function briefUnder(plan: Plan, given: Brief): Brief {
  const { panel } = plan;
  const brief = { ...given, isPlanned: true, planSchema: plan.schema };
  if (!panel) return brief;
  return {
    ...brief,
    settled: panel,
    setRowsAside: (read) => setRowsAsideAsPlanned(plan, read, brief),
  };
}
