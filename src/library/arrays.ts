import { InputError } from '../errors.js';
import type { Bidders } from '../market/purchase.js';
import { type Pool, stack, summarizeColumns, type Vectors } from '../math/pool.js';
import { buildModel, findTooLong, poolGiven, project } from '../model/model.js';
import { type FocusColumn, focusTargets, predictionTargets } from '../model/targets.js';
import { checkAtLeast, checkWhole } from '../settings/checks.js';
import type { ModelOptions } from '../settings/rules.js';
import { counted, quote } from '../text.js';

/** People's features, and the regression that they are wanted for. */
export interface ModelInput extends ModelOptions {
  /** One equally long row of numbers per person. It is not changed. */
  readonly features: readonly ArrayLike<number>[];
  /** Rows already measured. A set is then worth what it adds to them. */
  readonly have?: readonly ArrayLike<number>[];
}

/** What the answers are wanted for, if not for every direction alike. Give one at most. */
export interface PurposeInput {
  /** The columns whose coefficients matter, from 0. A list of columns is a category's levels. */
  readonly focus?: readonly (number | readonly number[])[];
  /** The rows whose predictions matter. */
  readonly target?: readonly ArrayLike<number>[];
}

export interface People extends ModelInput, PurposeInput {
  /** One for each row of `features`. Default: the row numbers, from "1". */
  readonly ids?: readonly string[];
}

export function poolFromArrays(input: ModelInput, { focus, target }: PurposeInput = {}): Pool {
  const vectors = toVectors('features', input.features);
  const { dimension } = vectors;
  const measured = input.have?.length ? toVectors('have', input.have, dimension) : undefined;
  // A focus is checked against the features as given, before the model rescales them.
  const effects = focus && !target ? toEffects(focus, vectors) : undefined;
  const model = buildModel(vectors, input);
  if (measured) project(model, measured);
  const tooLong = findTooLong(vectors);
  if (tooLong >= 0) {
    throw new InputError(
      `features[${tooLong}] is longer than 1 as a vector: its squares add up to more than 1. ` +
        "Scale the features down, or use normalize: 'max'.",
    );
  }
  const targets = target
    ? predictionTargets(model, toVectors('target', target, dimension))
    : effects && focusTargets(model, effects, dimension);
  return poolGiven(vectors, measured, model.mu, targets);
}

function toEffects(focus: NonNullable<PurposeInput['focus']>, features: Vectors): FocusColumn[] {
  const groups = Array.from(focus, (entry) => [entry].flat());
  if (groups.length === 0 || groups.some((group) => group.length === 0)) {
    throw new InputError('focus must list columns of the features, such as [0, 2] or [[3, 4, 5]].');
  }
  const { variances } = summarizeColumns(features);
  const seen = new Set<number>();
  return groups.map((positions, k) => {
    for (const position of positions) {
      checkWhole(`focus[${k}]`, position, 0, features.dimension - 1);
      if (seen.has(position)) throw new InputError(`focus names column ${position} twice.`);
      seen.add(position);
    }
    const name = positions.join(',');
    if (positions.every((position) => variances[position] === 0)) {
      throw new InputError(
        `focus names column ${name}, which is the same in every row, so it has no effect to ` +
          'measure. Leave it out, or give the rows to predict as a target.',
      );
    }
    return { name, positions, spread: 1 };
  });
}

type Prices = Partial<Record<'bids' | 'costs', ArrayLike<number>>>;

/** `field` holds what each person asks for. With none, everybody costs 1. */
export function biddersFromArrays(input: People & Prices, field?: keyof Prices): Bidders {
  const { ids } = input;
  const pool = poolFromArrays(input, input);
  const { count } = pool;
  const bids = field ? toAmounts(field, input[field], count) : new Float64Array(count).fill(1);
  if (ids) {
    const seen = new Set<string>();
    toList('ids', ids, count).forEach((id, k) => {
      if (typeof id !== 'string') throw new InputError(`ids[${k}] must be a string.`);
      if (seen.has(id))
        throw new InputError(`the id ${quote(id)} is repeated. Give each person their own.`);
      seen.add(id);
    });
  }
  return {
    pool,
    bids,
    rowOf: (bidder) => bidder + 1,
    idOf: (bidder) => ids?.[bidder] ?? String(bidder + 1),
  };
}

/** One non-negative number per person. */
export function toAmounts(
  name: string,
  amounts: ArrayLike<number> | undefined,
  count: number,
): Float64Array {
  const list = toList(name, amounts, count);
  return Float64Array.from(list, (amount, k) => checkAtLeast(`${name}[${k}]`, amount, 0) + 0);
}

export function toList<Item>(
  name: string,
  items: ArrayLike<Item> | undefined,
  length: number,
): Item[] {
  if (items?.length === length) return Array.from(items);
  throw new InputError(
    `${name} must be an array of ${counted(length, 'item')}, to match the features.`,
  );
}

export function toVectors(
  name: string,
  rows: readonly ArrayLike<number>[] | undefined,
  dimension?: number,
): Vectors {
  if (!rows?.at(0)?.length) {
    throw new InputError(`${name} must be an array of rows of numbers, such as [[1, 0], [0, 1]].`);
  }
  for (let row = 0; row < rows.length; row++) {
    const entries = toList(`${name}[${row}]`, rows[row], dimension ?? rows[0].length);
    const bad = entries.findIndex((entry) => !(Number.isFinite(entry) && Math.abs(entry) <= 1e100));
    if (bad < 0) continue;
    throw new InputError(
      `${name}[${row}][${bad}] must be a finite number within ±1e100, but it is ${String(entries[bad])}.`,
    );
  }
  return stack(rows);
}
