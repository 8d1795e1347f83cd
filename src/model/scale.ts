import { squaredNorms, type Vectors } from '../math/pool.js';
import type { Normalization } from '../settings/declarations.js';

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
