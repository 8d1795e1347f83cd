import { InputError, type Warn } from '../errors.js';
import { createPool, stack, vectorAt } from '../math/pool.js';
import { criticalValue95 } from '../math/student-t.js';
import { dot } from '../math/sum.js';
import { fitRidge } from '../optimize/ridge.js';
import type { SavedResult } from '../record/saved.js';
import { checkPositive } from '../settings/checks.js';
import { resolveMu } from '../settings/options.js';
import { matchIdColumn, type OutcomeOptions, readOutcomes } from '../study/answers.js';
import { type Encoding, entryNames, INTERCEPT_NAME } from '../study/encoding.js';
import { optionsForOtherFile, readOtherTable } from '../study/matching-table.js';
import type { Study } from '../study/study.js';
import { encodeRows } from '../study/vectorize.js';
import type { Source } from '../table/source.js';
import { counted, listSome, quote } from '../text.js';
import { joinAnswers } from './answers.js';

export interface FitOptions extends OutcomeOptions {
  /** The standard deviation of the noise. Default: the auction's, or else estimated. */
  readonly sigma?: number;
}

/** A posterior mean with its central 95% interval. */
export interface Interval {
  readonly estimate: number;
  readonly standardError: number;
  readonly lower: number;
  readonly upper: number;
}

export interface Prediction extends Interval {
  readonly id: string;
  readonly row: number;
  /** The interval for one new answer, noise included; `lower` and `upper` are for its mean. */
  readonly answerLower: number;
  readonly answerUpper: number;
}

export interface Fit {
  readonly outcome: string;
  readonly mu: number;
  readonly answers: number;
  readonly sigma: number;
  readonly sigmaSource: 'given' | 'estimated';
  readonly coefficients: readonly ({ readonly name: string } & Interval)[];
  readonly predictions?: readonly Prediction[];
  /** Ids of winners with no answer. */
  readonly unanswered: readonly string[];
  /** Ids with an answer that belong to no winner, and so were not used. */
  readonly unknown: readonly string[];
  readonly warnings: readonly string[];
}

export async function fit(
  result: SavedResult,
  study: Study,
  files: { outcomes: Source; predict?: Source },
  options: FitOptions,
): Promise<Fit> {
  const warnings: string[] = [];
  const warn: Warn = (message) => void warnings.push(message);
  const mu = resolveMu({ mu: result.mu });
  const notation = { ...optionsForOtherFile(result.settings), ...options };
  const outcomes = await readOutcomes(files.outcomes, study, notation, warn);
  const { vectors, answers, unanswered, unknown } = joinAnswers(result, study, outcomes, warn);
  if (answers.length === 0) {
    if (result.selected.length === 0)
      throw new InputError('this result selected nobody, so there is nothing to fit.');
    const examples = listSome(
      result.selected.map(({ id }) => quote(id)),
      3,
    );
    throw new InputError(
      `${files.outcomes.name} has no answer from any winner (${examples}). Check its ids.`,
    );
  }

  const ridge = fitRidge(createPool(stack(vectors), mu), answers);
  const given = options.sigma ?? result.settings.sigma;
  const sigma =
    given === undefined ? Math.sqrt(ridge.noiseVariance) : checkPositive('sigma', given, 1);
  const reach = criticalValue95(given === undefined ? answers.length : Infinity);
  const intervalOf = (vector: Float64Array, noise = 0): Interval => {
    const estimate = dot(ridge.estimate, vector);
    const standardError = sigma * Math.sqrt(ridge.relativeVariance(vector) + noise);
    return {
      estimate,
      standardError,
      lower: estimate - reach * standardError,
      upper: estimate + reach * standardError,
    };
  };
  warnAboutModel(study.encoding, answers, warn);

  const targets = files.predict && (await readTargets(files.predict, result, study, warn));
  return {
    outcome: outcomes.name,
    mu,
    answers: answers.length,
    sigma,
    sigmaSource: given === undefined ? 'estimated' : 'given',
    coefficients: ownUnits(study.encoding).map(({ name, vector }) => ({
      name,
      ...intervalOf(vector),
    })),
    predictions: targets?.map(({ id, row, vector }) => {
      const { lower: answerLower, upper: answerUpper } = intervalOf(vector, 1);
      return { id, row, ...intervalOf(vector), answerLower, answerUpper };
    }),
    unanswered,
    unknown,
    warnings,
  };
}

/** Each coefficient in its column's own units is vᵀβ for some v. Centring adds an intercept. */
function ownUnits(encoding: Encoding): { name: string; vector: Float64Array }[] {
  const { features, intercept, scale } = encoding;
  const entries = features.flatMap((feature) =>
    feature.kind === 'levels' ? feature.levels.map(() => ({ center: 0, spread: 1 })) : [feature],
  );
  const names = entryNames(encoding);
  const origin = new Float64Array(names.length).fill(1 / scale);
  const slopes = entries.map(({ center, spread }, k) => {
    const vector = new Float64Array(names.length);
    vector[k] = 1 / (spread * scale);
    origin[k] = -center * vector[k];
    return { name: names[k], vector };
  });
  const hasOffset = intercept || entries.some(({ center }) => center !== 0);
  return hasOffset ? [...slopes, { name: INTERCEPT_NAME, vector: origin }] : slopes;
}

async function readTargets(source: Source, result: SavedResult, study: Study, warn: Warn) {
  const { features } = study.encoding;
  const read = await readOtherTable(source, features, result.settings, warn);
  features.forEach((feature, k) => {
    const column = read.columns[k];
    if (feature.kind !== 'levels' || column.kind !== 'levels') return;
    const row = read.rows.find((row) => column.values[row] >= feature.levels.length);
    if (row === undefined) return;
    throw new InputError(
      `${source.name}, line ${read.table.line(row)}: ${quote(column.levels[column.values[row]])} is not a level of ` +
        `${quote(feature.name)} in the study, which has ${listSome(feature.levels.map(quote))}. Correct or remove that row.`,
    );
  });
  const { table, rows, vectors } = encodeRows(read, study.encoding);
  const idColumn = matchIdColumn(table, study.idColumn);
  return rows.map((row, k) => ({
    id: idColumn === undefined ? String(row + 1) : table.text(row, idColumn),
    row: row + 1,
    vector: vectorAt(vectors, k),
  }));
}

function warnAboutModel(
  { normalize, intercept, features }: Encoding,
  answers: readonly number[],
  warn: Warn,
): void {
  if (normalize === 'row') {
    warn(
      "With --normalize row, the sum of coefficients × columns must still be divided by the length of the row's vector. --predict does that.",
    );
  }
  const hasConstant = intercept || features.some(({ kind }) => kind === 'levels');
  const isOneSided = answers.every((answer) => answer > 0) || answers.every((answer) => answer < 0);
  if (!hasConstant && isOneSided && answers.length >= 10) {
    warn(
      `All ${counted(answers.length, 'answer')} have the same sign, but the auction had no --intercept. Subtract a baseline from them.`,
    );
  }
}
