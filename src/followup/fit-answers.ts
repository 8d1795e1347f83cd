import { InputError, type Warn } from '../errors.js';
import { guessMatching } from '../guess/index.js';
import type { Beside } from '../guess/layout.js';
import type { Legend } from '../model/legend.js';
import { project } from '../model/model.js';
import type { Reopened } from '../record/reopen.js';
import type { SavedResult } from '../record/saved.js';
import { type ArmCount, armsOf, describeEmptyArm } from '../regression/arms.js';
import { estimate, type Estimates } from '../regression/estimates.js';
import type { Family, Method } from '../regression/ridge.js';
import { areYesAndNo, type Sample, unitsOf, withoutWeights } from '../regression/sample.js';
import { checkEach, dialectOf, type Settings } from '../settings/declarations.js';
import { resolveMu } from '../settings/rules.js';
import { readKnownRows } from '../study/columns.js';
import { encode, type Encoding } from '../study/encoding.js';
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

/** Another fit is clearly better if it cuts the leave-one-out error to this share, on this many. */
const CLEARLY_BETTER = { error: 0.85, answers: 3 };

/** A given mu of this or more is taken for an attempt at least squares. */
const ALL_BUT_UNSHRUNK = 1e4;

export interface FitOptions extends OutcomeOptions, Omit<Settings, 'mu'> {
  readonly mu?: number | 'auto';
  readonly family?: Family;
  /** Each is "column=level". */
  readonly reference?: readonly string[];
  /** The features whose effects are tested. Default: the auction's focus. */
  readonly effect?: readonly string[];
}

export type Fit = Awaited<ReturnType<typeof fit>>;

export async function fit(
  reopened: Reopened,
  files: { outcomes: Source; predict?: Source; export?: (rows: Cell[][]) => void },
  options: FitOptions,
) {
  const { result, study } = reopened;
  if (result.selected.length === 0 && !study.measured)
    throw new InputError('this result selected nobody, so there is nothing to fit.');
  const warnings: string[] = [];
  const warn: Warn = (message) => void warnings.push(message);
  const ofOneFile = { delimiter: undefined, encoding: undefined, sheet: undefined };
  const settings = { ...study.settings, ...ofOneFile, ...options, mu: undefined };
  const beside = { settings, lent: { encoding: dialectOf(result.settings).encoding }, warn };
  const answers = await joinAnswers(reopened, { ...beside, source: files.outcomes }, options);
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
  const targets = files.predict && (await readTargets({ ...beside, source: files.predict }, study));
  const ownUnits = result.settings.standardize ? undefined : unitsOf(legend, vectors, weights);
  const units = method.mu === 'auto' ? ownUnits : undefined;
  const fitted = estimate(sample, { legend, method, units, references, inTerms, targets });
  const adaptive = () =>
    estimate(sample, { legend, method: { family: 'linear', mu: 'auto' }, units: ownUnits });
  files.export?.(exportRows(answers, warn));
  return {
    outcome: answers.name,
    /** Whether the answers are weighted, as the auction's --robust weighted their rows. */
    robust: weights !== undefined,
    scale: options.scale,
    effects,
    ...(treatments.length > 0 && { arms: answers.arms }),
    ...fitted,
    heldOut: fitted.heldOut.map((entry, k) => ({ id: used[k].id, ...entry })),
    predictions:
      targets && fitted.predictions?.map((entry, k) => ({ ...targets.people[k], ...entry })),
    unanswered: answers.unanswered,
    unknown: answers.unknown,
    warnings,
    /** Warnings about the choice of method. */
    advice: adviceOn(fitted, adaptive),
  };
}

async function readTargets(beside: Beside, study: Study) {
  const { features } = study.encoding;
  // These rows hold the panel's columns, so its codes count as well as those of the answers.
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

/** Results with none of --robust and --r2 keep the auction's own prior, as they always have. */
function chooseMethod(result: SavedResult, options: FitOptions, answers: Answers): Method {
  const { settings } = result;
  checkEach({ sigma: options.sigma });
  if (typeof options.mu === 'number') resolveMu({ mu: options.mu });
  const isFree = options.mu !== undefined || settings.robust === true || settings.r2 !== undefined;
  const isBinary = answers.areWords || (isFree && areYesAndNo(answers.sample.outcomes));
  const family = options.family ?? (isBinary ? 'logistic' : 'linear');
  const mu = options.mu ?? 'auto';
  if (family === 'logistic') return { family, mu, sigma: options.sigma };
  const sigma = options.sigma ?? settings.sigma;
  return isFree ? { family, mu, sigma } : { family, mu: result.mu, sigma, shrinksAll: true };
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
    const known = (ofColumn.length > 0 ? ofColumn : choices).map((pair) => quote(pair.join('=')));
    throw new InputError(
      `--reference ${quote(text)} names no level of the study. ` +
        (known.length > 0 ? `Give one such as ${listSome(known)}.` : 'It has no category.'),
    );
  });
  return new Map(entries);
}

/** `adaptive` is asked for only to be compared with the auction's prior. */
function adviceOn(fitted: Estimates, adaptive: () => Estimates): string[] {
  const { looR2, muSource, mu, answers, heldOut } = fitted;
  if (looR2 === null || answers < CLEARLY_BETTER.answers) return [];
  const rival = muSource === 'auction' ? (adaptive().looR2 ?? -Infinity) : -Infinity;
  const isBeaten = 1 - rival < CLEARLY_BETTER.error * (1 - looR2);
  return [
    isBeaten &&
      `The auction's mu of ${mu}, which also shrinks the intercept, suits these answers badly: the ` +
        `leave-one-out R² is ${looR2.toFixed(2)}, against ${rival.toFixed(2)} with --mu auto. Give --mu auto.`,
    !isBeaten &&
      looR2 <= 0 &&
      `On these ${counted(answers, 'answer')} the ridge fit predicts no better than their plain mean ` +
        `(leave-one-out R² ${looR2.toFixed(2)}), so do not rely on its predictions. That says nothing against a tested effect.`,
    muSource === 'auction' &&
      areYesAndNo(heldOut.map(({ observed }) => observed)) &&
      'Every answer is 0 or 1. For odds and probabilities, give --family logistic.',
    muSource === 'given' &&
      mu >= ALL_BUT_UNSHRUNK &&
      "A large --mu does not give the standard errors of least squares: the ridge's can be too small. To test an effect, name it with --effect.",
  ].filter((advice) => advice !== false);
}
