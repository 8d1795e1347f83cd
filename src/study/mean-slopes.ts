// A column that enters a term has no one slope. With `age` and `age^2`, a year more adds
// β₁ + 2·age·β₂, and β₁ alone is the slope at age 0. So the effect that bfm reports is the mean slope
// over the panel, β₁ + 2·(mean age)·β₂. This file finds such means, which need no answers.
// A plan buys for that same effect, so saved results rest on these sums and their order.

import { mean } from '../math/pool.js';
import { type ColumnInTerms, entriesOf } from '../model/legend.js';
import type { FocusColumn } from '../model/targets.js';
import { parseDate } from '../table/cells/dates.js';
import { parseNumber } from '../table/cells/numbers.js';
import { counted, listSome } from '../text.js';
import type { Term, TermInput } from './columns.js';
import type { Encoding, Feature } from './encoding.js';

/** What one term does as one column changes, for each person of the panel. */
interface Sensitivity {
  readonly term: Term;
  /**
   * One function that gives a row's derivative. For a category, one for each level, giving the
   * term's value.
   */
  readonly byRow: readonly ((row: number) => number)[];
}

/** The parts of a study from which the means are found. `basis` holds the rows to average over. */
interface PanelWithTerms {
  readonly terms: readonly Term[];
  readonly encoding: Encoding;
  readonly basis: readonly number[];
}

/** Each column that enters a term of the model, whether or not it is a feature by itself. */
export function columnsInTerms({ terms, encoding, basis }: PanelWithTerms): ColumnInTerms[] {
  const { features } = encoding;
  // --standardize drops a term that is the same for everyone.
  const kept = terms.filter(({ column }) =>
    features.some(({ kind, name }) => kind === 'term' && name === column.name),
  );
  const names = new Set(kept.flatMap(({ inputs }) => inputs.map(({ reading }) => reading.name)));
  return [...names].map((name) => {
    const feature = features.find((one) => one.kind !== 'term' && one.name === name);
    const sensitivities = kept.flatMap((term) => sensitivityOf(term, name, feature) ?? []);
    return averageOverPanel(name, feature?.kind === 'levels', sensitivities, basis);
  });
}

/** The columns in focus, each with the terms through which it also acts. */
export function withTheirTerms(
  focus: readonly FocusColumn[],
  panel: PanelWithTerms,
): FocusColumn[] {
  const inTerms = columnsInTerms(panel);
  const entries = entriesOf(panel.encoding);
  return focus.map((column) => {
    const means = inTerms.find(({ name }) => name === column.name)?.means ?? [];
    const terms = [...means].map(([term, averages]) => {
      const position = entries.findLastIndex(({ name }) => name === term);
      // The means are in the term's and the column's own units, but a vector holds both standardized.
      const moves = averages.map((average) => (average * column.spread) / entries[position].spread);
      return { position, moves };
    });
    return { ...column, terms };
  });
}

/**
 * Undefined if the term does not use the column. `byRow` is empty if the term has no derivative by
 * it.
 */
function sensitivityOf(term: Term, name: string, feature?: Feature): Sensitivity | undefined {
  const place = term.inputs.findIndex(({ reading }) => reading.name === name);
  if (place < 0) return undefined;
  const inputs = term.inputs.map(({ values }) => values);
  if (feature?.kind === 'levels') {
    const byRow = feature.levels.map((level) => {
      const value = valueOfLevel(level, term.inputs[place]);
      return (row: number) => {
        const alone = inputs.map((input, k) => Float64Array.of(k === place ? value : input[row]));
        return term.formula(alone, 0);
      };
    });
    return { term, byRow };
  }
  const derivative = term.derivativeBy(place);
  return { term, byRow: derivative ? [(row) => derivative(inputs, row)] : [] };
}

/** The number that a term sees in a level, as after --categorical dose --term 'age*dose'. */
function valueOfLevel(level: string, { reading }: TermInput): number {
  if (reading.kind === 'date') return parseDate(level)?.days[reading.dateOrder] ?? NaN;
  const values = parseNumber(level)?.values;
  // A workbook's own numbers have a point, whatever the mark of those that are typed as text.
  return values?.[reading.decimalMark] ?? values?.['.'] ?? NaN;
}

function averageOverPanel(
  name: string,
  isCategory: boolean,
  sensitivities: readonly Sensitivity[],
  panel: readonly number[],
): ColumnInTerms {
  const hasValue = ({ term }: Sensitivity, row: number) => !Number.isNaN(term.column.values[row]);
  const isFinite = ({ byRow }: Sensitivity, row: number) =>
    byRow.length > 0 && byRow.every((valueAt) => Number.isFinite(valueAt(row)));
  const usable = sensitivities.filter((one) =>
    panel.some((row) => hasValue(one, row) && isFinite(one, row)),
  );
  // sqrt(income) is infinitely steep at an income of 0, so such people have no slope to average.
  const people = panel.filter((row) =>
    usable.every((one) => !hasValue(one, row) || isFinite(one, row)),
  );

  const means = new Map<string, number[]>();
  for (const sensitivity of usable) {
    // A gap that --missing mean filled is passed over, which gives it the mean of the others.
    const rows = people.filter((row) => hasValue(sensitivity, row));
    if (rows.length === 0) continue;
    const averages = sensitivity.byRow.map((valueAt) => mean(rows.map(valueAt)));
    means.set(sensitivity.term.column.name, averages);
  }
  const leftOut = sensitivities
    .map(({ term }) => term.column.name)
    .filter((term) => !means.has(term));
  const note = describe(isCategory, [...means.keys()], leftOut, panel.length - people.length);
  return { name, means, note };
}

/** Says what the effect is, and what it leaves out. */
function describe(
  isCategory: boolean,
  included: readonly string[],
  leftOut: readonly string[],
  peopleLeftOut: number,
): string {
  const measure = isCategory ? 'difference' : 'slope';
  const lack = isCategory ? 'cannot be computed at every level' : 'has no derivative';
  const parts = [
    included.length > 0 &&
      `the mean ${measure} over the panel, with what acts through ${listSome(included)}`,
    peopleLeftOut > 0 &&
      `leaves out ${counted(peopleLeftOut, 'person', 'people')} at whom the ${measure} is not finite`,
    ...leftOut.map((term) => `leaves out whatever acts through ${term}, which ${lack}`),
  ];
  return parts.filter((part) => part !== false).join('; ');
}
