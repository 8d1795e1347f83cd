import type { Warn } from '../errors.js';
import type { Settings } from '../settings/declarations.js';
import { readLevels } from '../table/cells/levels.js';
import { nameKey } from '../table/names.js';
import type { Source } from '../table/source.js';
import { readTable } from '../table/table.js';
import { rowsAboveTotals } from '../table/totals.js';
import { counted } from '../text.js';
import { type Column, readQuantity } from './columns.js';
import type { Feature } from './encoding.js';
import { handleMissing } from './features.js';
import { readTerm } from './terms.js';

/** Reads a study's features from a second table: rows already measured, or rows to predict for. */
export async function readOtherTable(
  source: Source,
  features: readonly Feature[],
  options: Settings,
  warn: Warn,
) {
  const names = new Set(features.map(({ name }) => nameKey(name)));
  const table = await readTable(
    source,
    optionsForOtherFile(options),
    (name) => names.has(nameKey(name)),
    warn,
  );
  const allRows = rowsAboveTotals(table, undefined);

  const columns: Column[] = [];
  for (const feature of features) {
    const { name } = feature;
    if (feature.kind === 'term') {
      columns.push(await readTerm(table, name, allRows));
      continue;
    }
    const column = table.require(name, 'the features of the study');
    columns.push(
      feature.kind === 'levels'
        ? { kind: 'levels', name, ...readLevels(table, column, allRows, feature.levels) }
        : {
            kind: feature.kind,
            name,
            values: readQuantity(table, column, allRows, 'Correct it, or leave it blank.'),
          },
    );
  }
  const { kept, skipped } = handleMissing(table, columns, allRows, options.missing ?? 'skip');
  if (skipped.length > 0) {
    warn(`Skipped ${counted(skipped.length, 'row')} of ${source.name} with a missing feature.`);
  }
  return { table, columns, rows: kept };
}

/** Notation carries over to a second file. Its sheet and its delimiter are its own. */
export function optionsForOtherFile({ encoding, decimalMark, dateOrder }: Settings) {
  return { encoding, decimalMark, dateOrder };
}
