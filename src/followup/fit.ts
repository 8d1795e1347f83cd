import { InputError, type Warn } from '../errors.js';
import { type OutcomeOptions, readOutcomes } from '../guess/answers.js';
import { guessMatching } from '../guess/readings.js';
import { stack } from '../math/pool.js';
import { rescale } from '../model/model.js';
import type { SavedResult } from '../record/saved.js';
import { estimate, type Estimates, type Prediction } from '../regression/report.js';
import { withoutWeights } from '../regression/sample.js';
import { checkPositive } from '../settings/checks.js';
import { resolveMu } from '../settings/options.js';
import { encode, type Encoding } from '../study/encoding.js';
import { forOtherFile, readKnownRows } from '../study/matching-table.js';
import type { Study } from '../study/study.js';
import type { Source } from '../table/source.js';
import { counted, listSome, quote } from '../text.js';
import { joinAnswers } from './answers.js';

export interface FitOptions extends OutcomeOptions {
  /** The standard deviation of the noise. Default: the auction's, or else estimated. */
  readonly sigma?: number;
}

export interface Fit extends Estimates {
  readonly outcome: string;
  readonly predictions?: readonly ({ readonly id: string; readonly row: number } & Prediction)[];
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
  const notation = { ...forOtherFile(result.settings), id: undefined, ...options };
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

  const sigma = options.sigma ?? result.settings.sigma;
  if (sigma !== undefined) checkPositive('sigma', sigma, 1);
  warnAboutModel(study.encoding, answers, warn);
  const targets = files.predict && (await readTargets(files.predict, study, warn));
  const { predictions, ...estimates } = estimate(
    { ...withoutWeights(stack(vectors)), outcomes: Float64Array.from(answers) },
    {
      layout: study.encoding,
      method: { family: 'linear', mu, sigma, shrinksAll: true },
      targets: targets && withoutWeights(targets.vectors),
    },
  );
  return {
    outcome: outcomes.name,
    ...estimates,
    predictions: targets && predictions?.map((entry, k) => ({ ...targets.people[k], ...entry })),
    unanswered,
    unknown,
    warnings,
  };
}

async function readTargets(source: Source, study: Study, warn: Warn) {
  const { features } = study.encoding;
  const guessed = await guessMatching(source, study.readings.data, study.settings, warn);
  const read = await readKnownRows(guessed, features);
  const { table, rows } = read;
  const vectors = encode(table.name, study.encoding, read.columns, rows);
  rescale(study.model, vectors);
  const idColumn = guessed.reading.id === null ? undefined : table.find(guessed.reading.id);
  const people = rows.map((row) => ({
    id: idColumn === undefined ? String(row + 1) : table.text(row, idColumn),
    row: row + 1,
  }));
  return { people, vectors };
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
