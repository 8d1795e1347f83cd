import { biddersOf, provenanceOf } from '../record/saved.js';
import type { Settings } from '../settings/declarations.js';
import { resolveMu } from '../settings/options.js';
import { readStudy } from '../study/study.js';
import { readSource } from '../table/source.js';
import type { Reporter } from './reporter.js';

/** Reads a table of people as the flags describe it, and passes on any warnings. */
export async function loadStudy(
  path: string,
  settings: Settings,
  reporter: Reporter,
  needsCosts = true,
) {
  const mu = resolveMu(settings);
  const data = await readSource(path);
  const sources = {
    data,
    have: settings.have === undefined ? undefined : await readSource(settings.have),
  };
  const study = await readStudy(sources, settings, { needsCosts, progress: reporter.progress });
  reporter.warn(study.warnings);
  return {
    study,
    settings,
    bidders: biddersOf(study, mu),
    provenance: provenanceOf(study, sources),
  };
}
