import type { Normalization } from '../math/normalize.js';

export const DECIMAL_MARKS = ['.', ','] as const;
export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export const MISSING_POLICIES = ['skip', 'mean', 'error'] as const;

export type DecimalMark = (typeof DECIMAL_MARKS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type MissingPolicy = (typeof MISSING_POLICIES)[number];

/** How a file is written. Whatever is left out is worked out from the file. */
export interface ReadOptions {
  readonly delimiter?: string;
  readonly encoding?: string;
  readonly sheet?: string;
  readonly decimalMark?: DecimalMark;
  readonly dateOrder?: DateOrder;
}

/** Which column is what, and how rows become vectors. */
export interface StudyOptions extends ReadOptions {
  readonly cost?: string;
  readonly id?: string;
  readonly features?: readonly string[];
  readonly exclude?: readonly string[];
  readonly categorical?: readonly string[];
  readonly terms?: readonly string[];
  readonly standardize?: boolean;
  readonly intercept?: boolean;
  readonly normalize?: Normalization;
  readonly missing?: MissingPolicy;
}

export type Warn = (message: string) => void;
