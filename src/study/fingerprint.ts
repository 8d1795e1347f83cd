import { createHash } from 'node:crypto';
import type { Panel } from './panel.js';

/** What a plan pins down of a panel. One hash for each column lets a change be named. */
export interface Fingerprint {
  readonly people: number;
  readonly ids: string;
  readonly columns: readonly { readonly name: string; readonly sha256: string }[];
}

/** Of the values as they are read, so a panel may be saved again, or gain columns. */
export function fingerprintOf({ people, columns, idOf }: Panel): Fingerprint {
  const hash = (words: readonly string[], numbers = new Float64Array()) =>
    createHash('sha256').update(JSON.stringify(words).normalize()).update(numbers).digest('hex');
  return {
    people: people.length,
    ids: hash(people.map(idOf)),
    columns: columns.map((column) => {
      const numbers = new Float64Array(people.length);
      // NaN has many bit patterns, and 0 has two.
      people.forEach(
        (row, k) =>
          (numbers[k] = Number.isNaN(column.values[row]) ? Infinity : column.values[row] + 0),
      );
      return {
        name: column.name,
        sha256: hash(column.kind === 'levels' ? column.levels : [], numbers),
      };
    }),
  };
}
