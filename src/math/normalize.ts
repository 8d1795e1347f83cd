import { Information } from './information.js';
import {
  createPool,
  type Pool,
  range,
  squaredNorms,
  type Targets,
  vectorAt,
  type Vectors,
} from './pool.js';

export const NORMALIZATIONS = ['max', 'row', 'none'] as const;
export type Normalization = (typeof NORMALIZATIONS)[number];

/** What `max` divides every vector by; 1 for the other normalizations. */
export function commonScale(vectors: Vectors, normalization: Normalization): number {
  if (normalization !== 'max') return 1;
  return Math.sqrt(squaredNorms(vectors).reduce((largest, norm) => Math.max(largest, norm), 1));
}

/** Rescales the vectors in place. */
export function normalize(vectors: Vectors, normalization: Normalization, scale: number): void {
  const { data, count, dimension } = vectors;
  const norms = normalization === 'row' ? squaredNorms(vectors) : undefined;
  for (let row = 0, at = 0; row < count; row++) {
    const divisor = norms ? Math.sqrt(norms[row]) || 1 : scale;
    for (const end = at + dimension; at < end; at++) data[at] /= divisor;
  }
}

/** The first vector longer than 1 by more than rounding error, or −1. */
export function findTooLong(vectors: Vectors): number {
  return squaredNorms(vectors).findIndex((norm) => norm > 1 + 1e-12);
}

/**
 * The pool in which a set's value is what it adds to the rows already `measured`: each x becomes
 * A₀^(−1/2)·x. Since A₀ ≽ I no vector grows, so every guarantee carries over.
 */
export function poolGiven(
  vectors: Vectors,
  measured: Vectors | undefined,
  mu: number,
  targets?: Targets,
): Pool {
  const known = measured && Information.of(createPool(measured, mu), range(measured.count));
  const given = <Rows extends Vectors>(rows: Rows): Rows => {
    if (!known) return rows;
    const whitened = { ...rows, data: new Float64Array(rows.data.length) };
    for (let row = 0; row < rows.count; row++) {
      known.whiten(vectorAt(rows, row), vectorAt(whitened, row));
    }
    return whitened;
  };
  return { ...createPool(given(vectors), mu), ...(targets && { targets: given(targets) }) };
}
