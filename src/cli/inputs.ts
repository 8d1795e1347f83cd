// Loads what a command is given: tables, a saved result, a plan.

import type { Warn } from '../errors.js';
import { warnIfOneEntryDominates } from '../guess/diagnostics.js';
import { readAfresh } from '../guess/index.js';
import type { Brief } from '../guess/panel.js';
import type { Bidders } from '../market/purchase.js';
import { readUnder } from '../plan/follow.js';
import type { Plan } from '../record/plan.js';
import { type OtherPaths, readSourcesOf } from '../record/reopen.js';
import {
  biddersOf,
  type Provenance,
  provenanceOf,
  type SavedResult,
  stampsOf,
} from '../record/saved.js';
import { dialectOf, type Settings } from '../settings/declarations.js';
import { checkModelOptions } from '../settings/rules.js';
import { CODE_TO_COME } from '../study/lottery.js';
import type { Panel } from '../study/panel.js';
import { OTHER_INPUTS, type OtherInput, type PerInput } from '../study/reading.js';
import { buildStudy, type Study } from '../study/study.js';
import { readSource, type Source } from '../table/source.js';
import type { Reporter } from './reporter.js';

const LARGE_BYTES = 500e6;

type Use = Pick<Brief, 'costs' | 'isPlanned'> & { readonly plan?: Plan };

/** A study, its bidders as a mechanism sees them, and what a result will say of its files. */
export interface LoadedStudy {
  readonly study: Study;
  readonly bidders: Bidders;
  readonly provenance: Provenance;
}

/** Reads a table of people as the flags describe it, and passes on any warnings. */
export async function loadStudy(
  ...how: Parameters<typeof loadPanelAndStudy>
): Promise<LoadedStudy> {
  // The panel's columns take as much memory as the vectors that replace them, so they are let go.
  const { study, bidders, provenance } = await loadPanelAndStudy(...how);
  return { study, bidders, provenance };
}

/** As `loadStudy`, for a command that also needs the features in their own units. */
export async function loadPanelAndStudy(
  path: string,
  settings: Settings,
  reporter: Reporter,
  use: Use = {},
): Promise<LoadedStudy & { readonly panel: Panel }> {
  checkModelOptions(settings);
  reporter.protect(OTHER_INPUTS.flatMap((name) => settings[name] ?? []));
  const warnings = new Set<string>();
  const warn: Warn = (message) => void warnings.add(message);
  reporter.progress?.('Reading', 0);
  const { panel, stamps } = await readFiles(path, { ...use, settings, warn }, use.plan);
  reporter.progress?.('Reading', 0.8);
  if (process.memoryUsage.rss() > LARGE_BYTES) await freeMemory();
  const study = buildStudy(panel);
  warnIfOneEntryDominates(study, warn);
  warnings.forEach(reporter.warn);
  for (const [name, value] of Object.entries(dialectOf(settings))) {
    const isUsed = Object.values(study.readings).some(({ layout }) => name in layout);
    if (value && !isUsed) reporter.warn(`--${name} has no effect on this kind of file.`);
  }
  return {
    panel,
    study,
    bidders: biddersOf(study),
    provenance: provenanceOf(study, stamps, warnings),
  };
}

/** A function of its own, so that the files' bytes can be freed once it returns. */
async function readFiles(path: string, brief: Brief, plan?: Plan) {
  const sources = { data: await readSource(path), ...(await readOtherSources(brief.settings)) };
  const lottery = brief.isPlanned ? CODE_TO_COME : undefined;
  const panel = await (plan
    ? readUnder(plan, sources, brief)
    : readAfresh(sources, brief, lottery));
  return { panel, stamps: stampsOf(sources) };
}

export async function readOtherSources(
  settings: Settings,
): Promise<Partial<Record<OtherInput, Source>>> {
  const sources: Partial<Record<OtherInput, Source>> = {};
  for (const name of OTHER_INPUTS) {
    const path = settings[name];
    if (path !== undefined) sources[name] = await readSource(path);
  }
  return sources;
}

/**
 * Collects garbage now. Left to itself, the engine may hold on to a table of hundreds of megabytes
 * while as much again is filled with its vectors.
 */
async function freeMemory(): Promise<void> {
  (await import('node:v8')).setFlagsFromString('--expose-gc');
  (await import('node:vm')).runInNewContext('gc()');
}

/** zod takes a while to load, and most runs open no saved file. */
const schemas = () => import('../record/schema.js');

export async function loadResult(path: string): Promise<SavedResult> {
  return (await schemas()).parseResult(await readSource(path, 'json'));
}

/** A saved result, and the bytes of the files that it was made from. */
export async function loadResultAndData(
  resultPath: string,
  dataPath: string,
  paths: OtherPaths,
  reporter: Reporter,
): Promise<{ result: SavedResult; sources: PerInput<Source> }> {
  const result = await loadResult(resultPath);
  const sources = await readSourcesOf(result, dataPath, paths);
  reporter.protect(Object.values(sources).map(({ name }) => name));
  return { result, sources };
}

export async function loadPlan(path: string): Promise<Plan> {
  return (await schemas()).parsePlan(await readSource(path, 'json'));
}
