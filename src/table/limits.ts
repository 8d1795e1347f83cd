import { InputError } from '../errors.js';
import { grouped } from '../text.js';

export const LIMITS = {
  rows: 5_000_000,
  columns: 10_000,
  /** The entries of a person's vector. Each level of a category is one. */
  features: 2_000,
  /** Both rows × columns and rows × encoded features. */
  cells: 100_000_000,
  cellBytes: 100_000,
  lineBytes: 10_000_000,
  fileBytes: 1_000_000_000,
  /** Of a workbook once unzipped. Its XML takes many times this much memory to parse. */
  workbookBytes: 100_000_000,
} as const;

/** Lines allowed for beyond the rows: titles, the header, blank lines. */
export const SPARE_LINES = 1000;

const OVER_LIMIT: Record<keyof typeof LIMITS, [what: string, fix: string]> = {
  rows: ['rows', 'Use a sample of the rows'],
  columns: ['columns', 'Remove the columns that you do not need'],
  features: ['encoded features', 'Choose fewer with --features or --exclude'],
  cells: ['cells (rows × columns or features)', 'Use fewer rows or columns'],
  cellBytes: ['bytes in one cell', 'Shorten it, or look there for a quote that is never closed'],
  lineBytes: ['bytes in one line', 'Check that this is a table, with one row to a line'],
  fileBytes: ['bytes', 'Remove rows or columns that you do not need'],
  workbookBytes: ['bytes once unzipped', 'Save the sheet as CSV, which may be much larger'],
};

/** Throws if `amount` is over the limit. Infinity stands for an amount that is known only to be over. */
export function checkLimit(place: string, limit: keyof typeof LIMITS, amount: number): void {
  if (amount <= LIMITS[limit]) return;
  const [what, fix] = OVER_LIMIT[limit];
  throw new InputError(`${place} is over the limit of ${grouped(LIMITS[limit])} ${what}. ${fix}.`);
}
