import { type OtherPaths, readSourcesOf } from '../record/reopen.js';
import { parseResult } from '../record/schema.js';
import { readSource } from '../table/source.js';
import type { Reporter } from './reporter.js';

export async function loadResult(path: string) {
  return parseResult(await readSource(path, 'json'));
}

/** A saved result, and the bytes of the files that it was made from. */
export async function loadResultAndData(
  resultPath: string,
  dataPath: string,
  paths: OtherPaths,
  reporter: Reporter,
) {
  const result = await loadResult(resultPath);
  const sources = await readSourcesOf(result, dataPath, paths);
  await reporter.protect(Object.values(sources).map(({ name }) => name));
  return { result, sources };
}
