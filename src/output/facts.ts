// What several reports say: which columns were used and how, and what a focus or a target gains.

import type { Variance } from '../market/purchase.js';
import type { Provenance } from '../record/saved.js';
import { rulesOfPlan } from '../study/plan-rules.js';
import type { ColumnReading, LeftOut, Reading } from '../study/reading.js';
import { counted, listSome, quote } from '../text.js';
import type { Facts } from './blocks.js';
import { atLeast, figure } from './figures.js';

/** The columns, as they entered the vectors. */
export function modelFacts({ model, reading, skipped }: Provenance): Facts {
  const joined = reading?.bids?.id;
  const { features, leftOut, costColumn, idColumn, normalize, scale } = model;
  const names = features.map((feature) => {
    if (feature.kind === 'levels')
      return `${feature.name} (${counted(feature.levels.length, 'level')})`;
    return feature.kind === 'date' ? `${feature.name} (as days)` : feature.name;
  });
  const isStandardized = features.some(
    (feature) => feature.kind !== 'levels' && (feature.center !== 0 || feature.spread !== 1),
  );
  const steps = [
    listSome(model.intercept ? ['an intercept', ...names] : names, 30),
    isStandardized && 'numbers standardized',
    model.weighted && 'people with unusual features count less (--robust)',
    normalize === 'row' && 'each vector scaled to length 1',
    scale !== 1 && `all divided by ${figure(scale)}, so that no vector is longer than 1`,
  ];
  const roles = [
    costColumn !== null && `bids from ${costColumn}${joined ? `, joined by ${joined}` : ''}`,
    describeIds(idColumn),
    leftOut.length > 0 && `left out ${listSome(leftOut.map(describeLeftOut))}`,
    skipped.length > 0 && `${counted(skipped.length, 'row')} skipped`,
  ];
  return { Features: steps.filter(Boolean).join('; '), Columns: roles.filter(Boolean).join('; ') };
}

/** The columns, as they are read from the file. */
export function columnFacts(read: Pick<Reading, 'features' | 'termInputs' | 'leftOut'>): Facts {
  return {
    Features: read.features.map(describeColumn).join(', '),
    'In terms': read.termInputs.map(describeColumn).join(', '),
    'Left out': read.leftOut.map(describeLeftOut).join(', '),
  };
}

export function describeIds(column: string | null): string {
  return column === null ? 'ids are row numbers' : `ids from ${column}`;
}

function describeLeftOut({ name, reason }: LeftOut): string {
  return `${name} (${reason})`;
}

function describeColumn(column: ColumnReading): string {
  const { name } = column;
  switch (column.kind) {
    case 'number':
      return column.decimalMark === '.' ? name : `${name} (decimal commas)`;
    case 'date':
      return `${name} (dates; any like 01/02/2024 are read ${column.dateOrder === 'dmy' ? 'day' : 'month'} first)`;
    case 'levels':
      return `${name} (levels${column.keeps ? `, with ${column.keeps.map(quote).join(' and ')}` : ''})`;
    case 'options':
      return column.separator
        ? `${name} (tick boxes, split at ${quote(column.separator)})`
        : `${name} (a tick box: a blank${column.naIsBlank ? ' or NA' : ''} means no)`;
  }
}

/** `scope` says which choices the bound covers, such as "within this budget". */
export function varianceFacts(
  {
    variance,
    inputs,
    model,
    reading,
    schema,
  }: Provenance & { variance?: Variance; schema?: number },
  sigma: number | undefined,
  scope: string,
): Facts {
  if (!variance) return {};
  const { before, left, standardError, leastStandardError, effects } = variance;
  const unit = sigma === undefined ? ' sigma' : '';
  const isCategory = (name: string) =>
    model.features.some((feature) => feature.name === name && feature.kind === 'levels');
  const isMeanSlope = (name: string) =>
    rulesOfPlan(schema).focusesOnMeanSlope &&
    reading?.data.termInputs.some((input) => input.name === name);
  const described = effects?.map(({ name, standardError }) => {
    const what = isCategory(name)
      ? `differences between the levels of ${name}`
      : `the ${isMeanSlope(name) ? 'mean slope' : 'coefficient'} of ${name}`;
    return effects.length > 1 ? `${what} (standard error ${figure(standardError)}${unit})` : what;
  });
  const count = effects?.length ?? inputs.target?.rows ?? 1;
  return {
    Focus: described?.join('; '),
    Target:
      !effects && `predictions for the ${counted(count, 'row')} of ${inputs.target?.path ?? ''}`,
    'Std. error':
      `${figure(standardError)}${unit}${count > 1 ? ' (root mean square)' : ''}, down from ` +
      `${figure(standardError * Math.sqrt(before / left))}; no choice ${scope} gets below ` +
      `${atLeast(leastStandardError)}${unit && '. Sigma is the standard deviation of the noise'}`,
  };
}
