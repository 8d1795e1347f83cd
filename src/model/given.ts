import { Information } from '../math/information.js';
import {
  createPool,
  type Pool,
  range,
  shareableArray,
  type Targets,
  vectorAt,
  type Vectors,
} from '../math/pool.js';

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
    const whitened = { ...rows, data: shareableArray(rows.data.length) };
    for (let row = 0; row < rows.count; row++) {
      known.whiten(vectorAt(rows, row), vectorAt(whitened, row));
    }
    return whitened;
  };
  return { ...createPool(given(vectors), mu), ...(targets && { targets: given(targets) }) };
}
