import { warnIfOneEntryDominates } from '../guess/diagnostics.js';
import { readAfresh } from '../guess/index.js';
import type { Costs } from '../guess/panel.js';
import { biddersOf, provenanceOf, stampsOf } from '../record/saved.js';
import type { Settings } from '../settings/declarations.js';
import { checkModelOptions } from '../settings/options.js';
import { OTHER_INPUTS, type PerInput } from '../study/reading.js';
import { buildStudy, type Material } from '../study/study.js';
import { readSource, type Source } from '../table/source.js';
import type { Warn } from '../errors.js';
import { freeMemory } from './memory.js';
import type { Reporter } from './reporter.js';

const LARGE_BYTES = 500e6;

export type Read = (sources: PerInput<Source>, warn: Warn) => Promise<Material>;

/** Reads a table of people as the flags describe it, and passes on any warnings. */
export function loadStudy(
  path: string,
  settings: Settings,
  reporter: Reporter,
  costs: Costs = 'needed',
) {
  return loadWith(path, settings, reporter, (sources, warn) =>
    readAfresh(sources, settings, costs, warn),
  );
}

export async function loadWith(path: string, settings: Settings, reporter: Reporter, read: Read) {
  checkModelOptions(settings);
  const warnings = new Set<string>();
  const warn: Warn = (message) => void warnings.add(message);
  reporter.progress?.('Reading', 0);
  const { material, stamps } = await readFiles(path, settings, read, warn);
  reporter.progress?.('Reading', 0.8);
  if (process.memoryUsage.rss() > LARGE_BYTES) await freeMemory();
  const study = buildStudy(material);
  warnIfOneEntryDominates(study, warn);
  reporter.warn([...warnings]);
  return {
    study,
    settings,
    bidders: biddersOf(study),
    provenance: provenanceOf(study, stamps, warnings),
  };
}

/** A function of its own, so that the files' bytes can be freed once it returns. */
async function readFiles(path: string, settings: Settings, read: Read, warn: Warn) {
  let sources: PerInput<Source> = { data: await readSource(path) };
  for (const name of OTHER_INPUTS) {
    const other = settings[name];
    if (other !== undefined) sources = { ...sources, [name]: await readSource(other) };
  }
  return { material: await read(sources, warn), stamps: stampsOf(sources) };
}
