import type { StudyOptions } from '../table/options.js';
import { readSource } from '../table/source.js';
import { readStudy } from '../study/study.js';
import { biddersOf, provenanceOf } from '../record/saved.js';
import { type PriorOptions, resolveMu } from '../settings/checks.js';
import type { OutputFlags, Reporter } from './reporter.js';

export interface StudyFlags extends Omit<StudyOptions, 'terms'>, PriorOptions, OutputFlags {
  readonly term?: readonly string[];
  readonly have?: string;
}

/** Reads a table of people as the flags describe it, and passes on any warnings. */
export async function loadStudy(
  path: string,
  flags: StudyFlags,
  reporter: Reporter,
  needsCosts = true,
) {
  const mu = resolveMu(flags);
  const settings = { ...flags, terms: flags.term };
  const data = await readSource(path);
  const sources = {
    data,
    have: flags.have === undefined ? undefined : await readSource(flags.have),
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
