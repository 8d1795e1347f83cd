// The `fit` command. It pairs the answers with their people, tests effects by least squares, and fits
// a ridge regression for prediction. `mu` is the prior's variance over the noise's, so a larger mu
// shrinks the coefficients less.

import { InputError, type Warn } from '../errors.js';
import { warnOfLookalikePeople } from '../guess/diagnostics.js';
import { guessMatching } from '../guess/index.js';
import type { Beside } from '../guess/layout.js';
import type { Legend } from '../model/legend.js';
import { project } from '../model/model.js';
import type { Reopened } from '../record/reopen.js';
import type { SavedResult } from '../record/saved.js';
import { type ArmCount, armsOf, describeEmptyArm } from '../regression/arms.js';
import type { TestedEffect } from '../regression/effects.js';
import { estimate, type Estimates, type Prediction } from '../regression/estimates.js';
import type { Family, Method } from '../regression/ridge.js';
import { areYesAndNo, type Sample, unitsOf, withoutWeights } from '../regression/sample.js';
import { checkEach, dialectOf, type Settings } from '../settings/declarations.js';
import { resolveMu } from '../settings/rules.js';
import { pasteable } from '../shell.js';
import { readKnownRows } from '../study/columns.js';
import { encode, type Encoding } from '../study/encoding.js';
import {
  besidePanel,
  featuresAllAlike,
  featuresFromTheEnds,
  type PairedColumn,
  pairWithPanel,
  type SampleRow,
} from '../study/likeness.js';
import { columnsInTerms } from '../study/mean-slopes.js';
import type { Study } from '../study/study.js';
import { levelKey } from '../table/cells/levels.js';
import { nameKey } from '../table/names.js';
import type { Source } from '../table/source.js';
import { counted, listSome, quote } from '../text.js';
import { type Answers, joinAnswers } from './answers.js';
import { type Cell, exportRows } from './export.js';
import { effectsOf } from './fit-effects.js';
import type { OutcomeOptions } from './outcomes.js';

/** Another fit is clearly better if it cuts the leave-one-out error to below this share. */
const CLEARLY_BETTER = 0.85;

/** With fewer answers than this, the leave-one-out error is no ground for advice. */
const FEWEST_FOR_ADVICE = 3;

/** A --mu of this or more hardly shrinks at all, so it is taken for an attempt at least squares. */
const LARGE_MU = 1e4;

export interface FitOptions extends OutcomeOptions, Omit<Settings, 'mu'> {
  readonly mu?: number | 'auto';
  readonly family?: Family;
  /** Each is "column=level". */
  readonly reference?: readonly string[];
  /** The features whose effects are tested. Default: the auction's focus. */
  readonly effect?: readonly string[];
}

/** The ridge fit's estimates, with the tested effects and an account of whose answers were used. */
export interface Fit extends Omit<Estimates, 'heldOut' | 'predictions'> {
  /** The outcome's name, such as "mood" or "mean of q1, q2". */
  readonly outcome: string;
  /** Whether the answers are weighted, as the auction's --robust weighted their rows. */
  readonly robust: boolean;
  /** The words of --scale. */
  readonly scale: readonly string[] | undefined;
  readonly effects: readonly TestedEffect[];
  /** Those whose answers were used, beside the panel. */
  readonly sample: readonly SampleRow[];
  /** Only with --treatment. */
  readonly arms?: readonly ArmCount[];
  /** Each answer, and what the other answers predict for it. A row of --have may have no id. */
  readonly heldOut: readonly { id: string | null; observed: number; predicted: number }[];
  /** Only with --predict. Its rows count from 1. */
  readonly predictions: readonly (Prediction & { id: string; row: number })[] | undefined;
  /** The ids of winners with no answer. */
  readonly unanswered: readonly string[];
  /** The ids that have an answer but belong to no winner. */
  readonly unknown: readonly string[];
  /** The numbers in focus for which people were bought from the two ends. */
  readonly fromTheEnds: readonly string[];
  /** Warnings about the files and the model. */
  readonly warnings: string[];
  /** Warnings about the choice of method. */
  readonly advice: string[];
}

export async function fit(
  reopened: Reopened,
  files: { outcomes: Source; predict?: Source; export?: (rows: Cell[][]) => void },
  options: FitOptions,
): Promise<Fit> {
  const { result, study, panel } = reopened;
  if (result.selected.length === 0 && !study.measured)
    throw new InputError('this result selected nobody, so there is nothing to fit.');
  const warnings: string[] = [];
  const warn: Warn = (message) => void warnings.push(message);
  // The auction's settings hold for the answers too, except those that describe the panel's own file.
  // Its encoding is only lent, to be tried if the answers are not UTF-8.
  const noDialect = { delimiter: undefined, encoding: undefined, sheet: undefined };
  const settings = { ...study.settings, ...noDialect, ...options, mu: undefined };
  const beside = { settings, lent: { encoding: dialectOf(result.settings).encoding }, warn };
  warnOfLookalikePeople(study, warn);
  const answers = await joinAnswers(reopened, { ...beside, source: files.outcomes }, options);
  const paired = pairWithPanel(answers.columns, panel);
  warnIfAllAlike(featuresAllAlike(paired), warn);
  const { sample, used, treatments } = answers;
  const { encoding: legend, vectors, weights } = study;
  const references = findReferences(
    [...legend.features, ...treatments.map(armsOf)],
    options.reference,
    answers.arms,
  );
  const inTerms = columnsInTerms(study);
  const effects = effectsOf(reopened, answers, {
    named: options.effect,
    references,
    inTerms,
    warn,
  });

  const method = chooseMethod(result, options, answers);
  warnAboutModel(legend, sample, method, warn);
  const toPredict =
    files.predict && (await readRowsToPredict({ ...beside, source: files.predict }, study));
  // With --mu auto, each number is measured in standard deviations, so that one penalty suits them all.
  const autoUnits = result.settings.standardize ? undefined : unitsOf(legend, vectors, weights);
  const units = method.mu === 'auto' ? autoUnits : undefined;
  const fitted = estimate(sample, {
    legend,
    method,
    units,
    references,
    inTerms,
    targets: toPredict,
  });
  const fitWithAutoMu = () =>
    estimate(sample, { legend, method: { family: 'linear', mu: 'auto' }, units: autoUnits });
  files.export?.(exportRows(answers, warn));
  return {
    outcome: answers.name,
    robust: weights !== undefined,
    scale: options.scale,
    effects,
    ...(treatments.length > 0 && { arms: answers.arms }),
    ...fitted,
    sample: besidePanel(paired),
    heldOut: fitted.heldOut.map((entry, k) => ({ id: used[k].id, ...entry })),
    predictions:
      toPredict && fitted.predictions?.map((entry, k) => ({ ...toPredict.people[k], ...entry })),
    unanswered: answers.unanswered,
    unknown: answers.unknown,
    fromTheEnds: focusFromTheEnds(study, paired),
    warnings,
    advice: adviceOn(fitted, fitWithAutoMu),
  };
}

function warnIfAllAlike(features: readonly string[], warn: Warn): void {
  if (features.length === 0) return;
  warn(
    `Those who answered are all alike in ${listSome(features.map(quote), 20)}, though the panel is not. ` +
      'The results hold only for people like them, so say that when you report them.',
  );
}

function focusFromTheEnds({ targets }: Study, paired: readonly PairedColumn[]): string[] {
  const focus = targets?.effects?.map(({ name }) => name) ?? [];
  return featuresFromTheEnds(paired.filter(({ column }) => focus.includes(column.name)));
}

async function readRowsToPredict(beside: Beside, study: Study) {
  const { features } = study.encoding;
  // These rows hold the panel's columns, so its --missing-codes count as well as those given to `fit`.
  const codes = [study.settings, beside.settings].map(({ missingCodes }) => missingCodes);
  const missingCodes = codes.some(Boolean) ? codes.flatMap((some) => some ?? []) : undefined;
  const guessed = await guessMatching(
    { ...beside, flag: 'predict', settings: { ...beside.settings, missingCodes } },
    study.readings.data,
  );
  const read = await readKnownRows(guessed, features, study.settings);
  const { table, rows } = read;
  const vectors = encode(table.name, study.encoding, read.columns, rows);
  const idColumn = guessed.reading.id === null ? undefined : table.find(guessed.reading.id);
  const people = rows.map((row) => ({
    id: idColumn === undefined ? String(row + 1) : table.text(row, idColumn),
    row: row + 1,
  }));
  return { people, ...withoutWeights(vectors, project(study.model, vectors)) };
}

function warnAboutModel(encoding: Encoding, { outcomes }: Sample, method: Method, warn: Warn) {
  const { normalize, intercept, features } = encoding;
  if (normalize === 'row') {
    warn(
      "With --normalize row, the sum of coefficients × columns must still be divided by the length of the row's vector. --predict does that.",
    );
  }
  const hasConstant = intercept || features.some(({ kind }) => kind === 'levels');
  const isOneSided = outcomes.every((y) => y > 0) || outcomes.every((y) => y < 0);
  if (method.shrinksAll && !hasConstant && isOneSided && outcomes.length >= 10) {
    warn(
      `All ${counted(outcomes.length, 'answer')} have the same sign, but the auction had no --intercept. Subtract a baseline from them.`,
    );
  }
}

/**
 * A linear fit uses the auction's own mu, which shrinks the intercept too. It chooses a mu afresh, and
 * leaves the intercept free, if the auction had --robust or --r2. With --mu, it does as that says.
 */
function chooseMethod(result: SavedResult, options: FitOptions, answers: Answers): Method {
  const { settings } = result;
  checkEach({ sigma: options.sigma });
  if (typeof options.mu === 'number') resolveMu({ mu: options.mu });
  const usesAuctionPrior =
    options.mu === undefined && settings.robust !== true && settings.r2 === undefined;
  // The auction's prior is for a linear model of numbers, so where it is used, answers typed as 0 and 1
  // stay linear and `adviceOn` suggests --family logistic. The words yes and no are binary either way.
  const isBinary =
    answers.areYesOrNoWords || (!usesAuctionPrior && areYesAndNo(answers.sample.outcomes));
  const family = options.family ?? (isBinary ? 'logistic' : 'linear');
  const mu = options.mu ?? 'auto';
  if (family === 'logistic') return { family, mu, sigma: options.sigma };
  const sigma = options.sigma ?? settings.sigma;
  if (usesAuctionPrior) return { family, mu: result.mu, sigma, shrinksAll: true };
  return { family, mu, sigma };
}

/** Reads each "column=level" of --reference. A name or a level may itself hold "=". */
function findReferences(
  features: Legend['features'],
  given: readonly string[] = [],
  arms: readonly ArmCount[] = [],
) {
  const categories = features.filter((feature) => feature.kind === 'levels');
  const choices = categories.flatMap(({ name, levels }) =>
    levels.map((level): [string, string] => [name, level]),
  );
  const entries = given.map((text) => {
    // Each "=" is tried as the divider: "a=b=c" is level "b=c" of "a", or level "c" of "a=b".
    const splits = [...text.matchAll(/=/g)].map(({ index }) => ({
      name: nameKey(text.slice(0, index)),
      level: levelKey(text.slice(index + 1)),
    }));
    const ofColumn = choices.filter(([name]) => splits.some((at) => at.name === nameKey(name)));
    const found = ofColumn.find(([, level]) => splits.some((at) => at.level === levelKey(level)));
    if (found) return found;
    const empty = arms.find(({ treatment, arm }) =>
      splits.some((at) => at.name === nameKey(treatment) && at.level === levelKey(arm)),
    );
    if (empty) throw new InputError(`${describeEmptyArm(empty)} Give another --reference.`);
    const known = (ofColumn.length > 0 ? ofColumn : choices).map((pair) =>
      pasteable('--reference', pair.join('=')),
    );
    throw new InputError(
      `${pasteable('--reference', text)} names no level of the study. ` +
        (known.length > 0
          ? `Give one such as ${listSome(known)}.`
          : 'No feature is a category, so leave it out.'),
    );
  });
  return new Map(entries);
}

/** `fitWithAutoMu` costs a second fit, so it is called only if the first used the auction's prior. */
function adviceOn(fitted: Estimates, fitWithAutoMu: () => Estimates): string[] {
  const { looR2, muSource, mu, answers, heldOut } = fitted;
  if (looR2 === null || answers < FEWEST_FOR_ADVICE) return [];
  const autoR2 = muSource === 'auction' ? (fitWithAutoMu().looR2 ?? -Infinity) : -Infinity;
  const isBeaten = 1 - autoR2 < CLEARLY_BETTER * (1 - looR2);
  return [
    isBeaten &&
      `The auction's mu of ${mu}, which also shrinks the intercept, suits these answers badly: the ` +
        `leave-one-out R² is ${looR2.toFixed(2)}, against ${autoR2.toFixed(2)} with --mu auto. Give --mu auto.`,
    !isBeaten &&
      looR2 <= 0 &&
      `On these ${counted(answers, 'answer')} the ridge fit predicts no better than their plain mean ` +
        `(leave-one-out R² ${looR2.toFixed(2)}), so do not rely on its predictions. That says nothing against a tested effect.`,
    muSource === 'auction' &&
      areYesAndNo(heldOut.map(({ observed }) => observed)) &&
      'Every answer is 0 or 1. For odds and probabilities, give --family logistic.',
    muSource === 'given' &&
      mu >= LARGE_MU &&
      "A large --mu does not give the standard errors of least squares: the ridge's can be too small. To test an effect, name it with --effect.",
  ].filter((advice) => advice !== false);
}
