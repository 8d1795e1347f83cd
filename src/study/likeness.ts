// How like the panel a sample of its people is. Papers report this as a table of each number's mean
// and each level's share, so that a reader can judge for whom the results hold.

import { mean } from '../math/pool.js';
import type { Column } from './encoding.js';
import type { Panel } from './panel.js';

/** One number, tick box or level. For a date, the means are in days since 1970. */
export interface SampleRow {
  /** Such as "age", or "work=nights" for a level. */
  readonly name: string;
  readonly column: string;
  /** What `sample` and `panel` are. */
  readonly measure: 'mean' | 'share' | 'mean date';
  readonly sample: number;
  readonly panel: number;
  /** The sample's figure less the panel's, over the panel's standard deviation. Null if that is 0. */
  readonly standardizedDifference: number | null;
}

/** The people whom a sample is compared with are the panel's `basis`: all who could have been chosen. */
type Population = Pick<Panel, 'columns' | 'basis'>;

/** The columns of just these rows, in the form that `pairWithPanel` takes. */
export function columnsOfRows({ columns }: Population, rows: readonly number[]): Column[] {
  return columns.map((column) => ({
    ...column,
    values: Float64Array.from(rows, (row) => column.values[row]),
  }));
}

/** One column's values in a sample and in its panel, without the missing ones. */
export interface PairedColumn {
  readonly column: Column;
  readonly inSample: Float64Array;
  readonly inPanel: Float64Array;
}

/** The `sample` has the panel's columns, in the same order. */
export function pairWithPanel(sample: readonly Column[], panel: Population): PairedColumn[] {
  const present = ({ values }: Column) => values.filter((value) => !Number.isNaN(value));
  const everyone = columnsOfRows(panel, panel.basis);
  return sample.map((column, c) => ({
    column,
    inSample: present(column),
    inPanel: present(everyone[c]),
  }));
}

export function besidePanel(pairs: readonly PairedColumn[]): SampleRow[] {
  return pairs.flatMap(({ column, inSample, inPanel }) => {
    const { name, kind } = column;
    if (inSample.length === 0) return [];
    if (kind !== 'levels') {
      const measure = kind === 'option' ? 'share' : kind === 'date' ? 'mean date' : 'mean';
      return { name, column: name, measure, ...compareMeans(inSample, inPanel) };
    }
    return column.levels.map((level, k): SampleRow => {
      const flags = (values: Float64Array) => values.map((value) => Number(value === k));
      const shares = compareMeans(flags(inSample), flags(inPanel));
      return { name: `${name}=${level}`, column: name, measure: 'share', ...shares };
    });
  });
}

/** The features that differ between the panel's people, but not between the sample's. */
export function featuresAllAlike(pairs: readonly PairedColumn[]): string[] {
  const varies = (values: Float64Array) => values.some((value) => value !== values[0]);
  return pairs
    .filter(({ column }) => column.kind !== 'term')
    .filter(({ inSample, inPanel }) => varies(inPanel) && !varies(inSample))
    .map(({ column }) => column.name);
}

/** The numbers and dates, of more than two values, that are spread more widely in the sample than in the panel. */
export function featuresFromTheEnds(pairs: readonly PairedColumn[]): string[] {
  return pairs
    .filter(({ column }) => column.kind === 'number' || column.kind === 'date')
    .filter(({ inSample, inPanel }) => deviationOf(inSample) > deviationOf(inPanel))
    .filter(({ inPanel }) => new Set(inPanel).size > 2)
    .map(({ column }) => column.name);
}

function compareMeans(inSample: Float64Array, inPanel: Float64Array) {
  const sample = mean(inSample);
  const panel = mean(inPanel);
  const spread = deviationOf(inPanel);
  return { sample, panel, standardizedDifference: spread > 0 ? (sample - panel) / spread : null };
}

function deviationOf(values: Float64Array): number {
  // Measured from the first value, a constant column has a spread of exactly 0.
  const gaps = values.map((value) => value - values[0]);
  const center = mean(gaps);
  return Math.sqrt(mean(gaps.map((gap) => (gap - center) ** 2)));
}
