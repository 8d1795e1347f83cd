import { type Factor, type Kernels, solveBackward } from './factor.js';
import { vectorAt } from './pool.js';

/** The kernels by their definitions. They run wherever WebAssembly cannot. */
export const plainKernels: Kernels = {
  solveForward,

  solveRoughly(factor, vector) {
    const form = solveForward(factor, vector);
    solveBackward(factor, vector);
    return form;
  },

  quadraticForm: (factor, vector) => solveForward(factor, vector.slice()),

  quadraticForms(factor, vectors, rows, forms) {
    const vector = new Float64Array(vectors.dimension);
    rows.forEach((row, k) => {
      vector.set(vectorAt(vectors, row));
      forms[k] = solveForward(factor, vector);
    });
  },

  squaredImages({ data, count, dimension }, vectors, rows, norms) {
    rows.forEach((row, k) => {
      const vector = vectorAt(vectors, row);
      norms[k] = 0;
      for (let line = 0; line < count; line++) {
        let entry = 0;
        for (let c = line; c < dimension; c++) entry += data[line * dimension + c] * vector[c];
        norms[k] += entry * entry;
      }
    });
  },

  rotateIn({ lower, excess }, given, weight) {
    const dimension = excess.length;
    const vector = given.slice();
    let form = 0;
    for (let c = 0, at = 0; c < dimension; c++) {
      const pivot = vector[c];
      if (pivot === 0) {
        at += dimension - 1 - c;
        continue;
      }
      const before = 1 + excess[c];
      form += pivot * pivot * (1 / before);
      excess[c] = Math.max(0, excess[c] + weight * pivot * pivot);
      const keep = before / (1 + excess[c]);
      const mix = (weight * pivot) / (1 + excess[c]);
      weight *= keep;
      for (let r = c + 1; r < dimension; r++, at++) {
        const entry = lower[at];
        lower[at] = keep * entry + mix * vector[r];
        vector[r] -= entry * pivot;
      }
    }
    return form;
  },

  settle: () => undefined,

  accumulateGram({ lower, excess }, vectors, rows, weights) {
    rows.forEach((row, k) => {
      const vector = vectorAt(vectors, row);
      for (let c = 0, at = 0; c < vector.length; c++) {
        const scaled = weights[k] * vector[c];
        excess[c] += scaled * vector[c];
        for (let r = c + 1; r < vector.length; r++) lower[at++] += scaled * vector[r];
      }
    });
  },
};

function solveForward({ lower, excess }: Factor, vector: Float64Array): number {
  let form = 0;
  for (let c = 0, at = 0; c < excess.length; c++) {
    const pivot = vector[c];
    form += pivot * pivot * (1 / (1 + excess[c]));
    for (let r = c + 1; r < excess.length; r++) vector[r] -= lower[at++] * pivot;
  }
  return form;
}
