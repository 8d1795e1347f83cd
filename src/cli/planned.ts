import { readUnder, settingsUnder } from '../plan/follow.js';
import { parsePlan } from '../record/plan-schema.js';
import { locate } from '../record/reopen.js';
import type { Settings } from '../settings/declarations.js';
import { OTHER_INPUTS } from '../study/reading.js';
import { readSource } from '../table/source.js';
import type { Read } from './inputs.js';

export async function loadPlan(path: string) {
  return parsePlan(await readSource(path, 'json'));
}

/** The settings of a run under a plan, with the plan's files found again, and how to read its tables. */
export async function underPlan(path: string, dataPath: string, given: Settings) {
  const plan = await loadPlan(path);
  let settings = settingsUnder(plan, given);
  for (const name of OTHER_INPUTS) {
    const stamp = plan.inputs[name];
    if (stamp)
      settings = { ...settings, [name]: given[name] ?? (await locate(name, stamp, dataPath)) };
  }
  const read: Read = (sources, warn) => readUnder(plan, sources, settings, warn);
  return { code: plan.code, settings, read };
}
