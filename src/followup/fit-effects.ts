// The effects that a fit tests: which columns were named, and what to warn of before they are trusted.

import { InputError, type Warn } from '../errors.js';
import { range } from '../math/pool.js';
import type { Reopened } from '../record/reopen.js';
import { type TestedEffect, testEffects } from '../regression/effects.js';
import type { EffectOptions } from '../regression/estimands.js';
import { encode } from '../study/encoding.js';
import type { Panel } from '../study/panel.js';
import { readFocus } from '../study/purpose.js';
import { nameKey } from '../table/names.js';
import { counted, listSome, quote } from '../text.js';
import type { Answers } from './answers.js';

interface EffectRequest extends EffectOptions {
  /** As typed after --effect. Default: the features of the auction's --focus. */
  readonly named?: readonly string[];
  readonly warn: Warn;
}

/**
 * Tests the effects of the chosen features and of the treatments. The features are encoded afresh, as
 * they were read, since in the auction's vectors `--normalize row` would have changed their units.
 */
export function effectsOf(
  { study, panel }: Reopened,
  answers: Answers,
  { named, warn, ...options }: EffectRequest,
): TestedEffect[] {
  const { sample, columns, treatments } = answers;
  const chosen = named ? findNamed(named, panel, answers) : (study.targets?.effects ?? []);
  if (chosen.length === 0 && treatments.length === 0) return [];
  const legend = { features: study.encoding.features, intercept: false, scale: 1 };
  const vectors = encode(study.name, legend, columns, range(sample.outcomes.length));
  const wanted = { legend, columns: chosen.map(({ name }) => name), treatments, ...options };
  const effects = testEffects({ ...sample, vectors }, wanted);
  if (effects.length > 0) warnOfFilledGaps(answers, warn);
  return effects;
}

/** A column that only a term uses, as income in log(income), has an effect too. */
function findNamed(
  named: readonly string[],
  panel: Panel,
  { source }: Answers,
): readonly { name: string }[] {
  const features = [...panel.features];
  const columns = [...panel.columns];
  for (const { reading, values } of panel.terms.flatMap(({ inputs }) => inputs)) {
    const { kind, name } = reading;
    if (features.some((feature) => feature.name === name)) continue;
    // Only the name is looked up, so the statistics are placeholders.
    features.push({ kind, name, mean: 0, center: 0, spread: 1 });
    columns.push({ kind, name, values });
  }
  try {
    return readFocus(named, { ...panel, features, columns, intercept: false }, '--effect').effects;
  } catch (error) {
    const isFeature = (name: string) => features.some((own) => nameKey(own.name) === nameKey(name));
    const arm = named.find((name) => !isFeature(name) && source.table.findAll(name).length > 0);
    if (!(error instanceof InputError) || arm === undefined) throw error;
    throw new InputError(
      `${error.message} If ${quote(arm)} in ${source.table.name} holds randomised arms, name it with --treatment.`,
    );
  }
}

/** A mean in place of a control's value controls for nothing, so its effect leaks into the others. */
function warnOfFilledGaps({ columns, used }: Answers, warn: Warn): void {
  const gappy = columns.filter(({ values }) => values.some(Number.isNaN));
  if (gappy.length === 0) return;
  const people = used.filter((_, k) => gappy.some(({ values }) => Number.isNaN(values[k])));
  warn(
    `--missing mean filled gaps in ${listSome(gappy.map(({ name }) => quote(name)))} for ` +
      `${counted(people.length, 'answer')} of ${used.length}. A column that is filled in is only partly ` +
      "controlled for, so a feature can show an effect that it does not have. A randomised arm's is " +
      'safe. Fit again without those answers, or next time give --missing skip.',
  );
}
