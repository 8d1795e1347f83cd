import { InputError, type Warn } from '../../errors.js';
import type { Grid } from '../grid.js';
import type { Source } from '../source.js';

/** How the bytes of a file become cells. Each format has some of these. */
export interface Dialect {
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly sheet?: string;
}

/** What helps a guess. */
export interface Hints {
  /** Knows a column that the table should have. */
  readonly isKeyName: (name: string) => boolean;
  readonly warn: Warn;
}

/** Guesses only what `given` leaves open, and returns a dialect that leaves nothing open. */
export type Reader = (
  source: Source,
  given: Dialect,
  hints: Hints,
) => Promise<{ grid: Grid; dialect: Dialect }>;

/** By the first bytes of a file, in hex. Each reader is loaded only when it is needed. */
const READERS: readonly [start: string, load: () => Promise<{ read: Reader }>][] = [
  ['504b0304', () => import('./workbook.js')],
  ['', () => import('./csv.js')],
];

export const readGrid: Reader = async (source, given, hints) => {
  const head = source.bytes.toString('hex', 0, 8);
  const reader = READERS.find(([start]) => head.startsWith(start));
  if (!reader || head.startsWith('d0cf11e0')) {
    throw new InputError(
      `${source.name} is an old or password-protected Excel file. Save it as plain .xlsx or CSV.`,
    );
  }
  return (await reader[1]()).read(source, given, hints);
};
