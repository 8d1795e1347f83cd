import type { Normalization } from '../settings/declarations.js';

export const INTERCEPT_NAME = '(intercept)';

/** One entry of a vector, (value − center) / spread. */
export interface Scalar {
  readonly kind: 'number' | 'date' | 'term' | 'option';
  readonly name: string;
  readonly center: number;
  readonly spread: number;
}

/** One 0/1 entry for each level. */
export interface Category {
  readonly kind: 'levels';
  readonly name: string;
  readonly levels: readonly string[];
  /** How common each level is. */
  readonly shares: readonly number[];
}

/** What the entries of a vector stand for. A study's encoding is one. */
export interface Legend {
  readonly features: readonly (Scalar | Category)[];
  /** Whether a last entry of 1 follows the features. */
  readonly intercept: boolean;
  /** With `row`, that entry is no longer the same in every vector. */
  readonly normalize?: Normalization;
  /** What every vector is divided by. */
  readonly scale: number;
}

/** A column that enters terms, and how those move with it on average over the panel. */
export interface ColumnInTerms {
  readonly name: string;
  /** By term: its mean derivative. For a category, its mean with everyone at each level in turn. */
  readonly means: ReadonlyMap<string, readonly number[]>;
  /** Says what the column's effect includes, and what it leaves out. */
  readonly note: string;
}

/** One entry of a vector, which holds (value − center) / spread. */
interface VectorEntry {
  /** The feature's name. For a level of a category it is both names, as in "work=shifts". */
  readonly name: string;
  readonly center: number;
  readonly spread: number;
  /** Whether it is a level or a tick box, and so 0 or 1. */
  readonly isFlag: boolean;
}

/** One for each entry of a vector but the constant. */
export function entriesOf({ features }: Pick<Legend, 'features'>): VectorEntry[] {
  return features.flatMap((feature): VectorEntry[] =>
    feature.kind === 'levels'
      ? feature.levels.map((level) => ({
          name: `${feature.name}=${level}`,
          center: 0,
          spread: 1,
          isFlag: true,
        }))
      : [{ ...feature, isFlag: feature.kind === 'option' }],
  );
}
