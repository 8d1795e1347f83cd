// An auction that everybody wins, and fits to it, in this process.

import { fit, type FitOptions } from '../../src/followup/fit-answers.js';
import { rowsToCsv } from '../../src/output/csv-writer.js';
import { reopen } from '../../src/record/reopen.js';
import type { Settings } from '../../src/settings/declarations.js';
import { savedAuction, source } from './studies.js';

/** Gives a function that fits answers to the auction, and also returns the text of the export. */
export async function studyOf(panel: string, settings: Settings, have?: string) {
  const { result, sources } = await savedAuction(
    { data: source(panel), ...(have && { have: source(have, 'have.csv') }) },
    { budget: 1000, mechanism: 'uniform-price', ...settings },
  );
  const reopened = await reopen(result, sources);
  return async (answers: string, options: FitOptions = {}) => {
    let exported = '';
    const files = {
      outcomes: source(answers, 'answers.csv'),
      export: (rows: Parameters<typeof rowsToCsv>[0]) => void (exported = rowsToCsv(rows)),
    };
    return { ...(await fit(reopened, files, options)), exported, result, study: reopened.study };
  };
}

/** A header, and a line for each row. */
export function linesOf(header: string, rows: readonly (readonly (string | number)[])[]): string {
  return [header, ...rows.map((row) => row.join())].join('\n');
}
