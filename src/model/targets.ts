// What a study is for, as vectors t whose variances Var(βᵀt) add up to the one to be minimised.

import { InputError } from '../errors.js';
import { range, squaredNorms, stack, sum, type Targets, type Vectors } from '../math/pool.js';
import { triangulate } from '../math/rank.js';
import { type Model, rescale } from './model.js';

/** A column in focus. */
export interface FocusColumn {
  readonly name: string;
  /** Its place in a vector, or one for each level of a category. */
  readonly positions: readonly number[];
  /** What the column was divided by to standardize it. */
  readonly spread: number;
  /** The terms that move with the column, if its effect includes theirs. */
  readonly terms?: readonly MovingTerm[];
}

/** A term's place in a vector, and how far that entry moves with each of a column's `positions`. */
export interface MovingTerm {
  readonly position: number;
  readonly moves: readonly number[];
}

/** The mean variance of the predictions for these rows, which it scales in place. */
export function predictionTargets(model: Model, rows: Vectors): Targets {
  rescale(model, rows);
  if (!(sum(squaredNorms(rows)) > 1e-150)) {
    throw new InputError(
      'every target row is all zeros, so its prediction is 0 whoever is bought. Add an intercept.',
    );
  }
  const root = Math.sqrt(rows.count);
  return triangulate({ ...rows, data: rows.data.map((entry) => entry / root) });
}

/**
 * The mean over the effects of each one's variance. Several are weighed as they are encoded, so that
 * once standardized their units do not matter. One alone is measured in its own unit.
 */
export function focusTargets(
  model: Model,
  effects: readonly FocusColumn[],
  dimension: number,
): Targets {
  const vectors: Float64Array[] = [];
  const parts = effects.map(({ name, positions, spread, terms = [] }) => {
    const weight = effects.length === 1 ? 1 / spread : 1 / Math.sqrt(effects.length);
    const rows = contrasts(positions.length).map((contrast) => {
      const vector = new Float64Array(dimension);
      positions.forEach((position, k) => (vector[position] = (weight * contrast[k]) / model.scale));
      for (const { position, moves } of terms) {
        vector[position] +=
          (weight * sum(moves.map((move, k) => move * contrast[k]))) / model.scale;
      }
      return vectors.push(vector) - 1;
    });
    return { name, rows, unit: 1 / (weight * spread) };
  });
  return { ...stack(vectors), effects: parts };
}

/** For levels: their gaps from their mean, scaled to give the mean variance of a pair's difference. */
function contrasts(size: number): number[][] {
  if (size === 1) return [[1]];
  const factor = Math.sqrt(2 / (size - 1));
  return range(size).map((own) => range(size).map((k) => factor * (Number(k === own) - 1 / size)));
}
