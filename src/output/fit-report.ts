import type { Fit } from '../followup/fit-answers.js';
import { log10 } from '../math/portable.js';
import { isChosenList, type SavedResult } from '../record/saved.js';
import type { ArmCount } from '../regression/arms.js';
import type { ContrastLabel } from '../regression/estimands.js';
import { counted, grouped, listSome } from '../text.js';
import type { Facts, Report, TableBlock } from './blocks.js';
import { figure } from './figures.js';
import { describeLargestDifferences } from './sample-report.js';

const TITLES = ['estimate', 'std. error', '2.5%', '97.5%'];
export const INTERVAL = ['estimate', 'standardError', 'lower', 'upper'] as const;
const PREDICTED = {
  logistic: { titles: ['chance of yes for', ...TITLES], keys: INTERVAL },
  linear: {
    titles: ['prediction for', 'mean', '2.5%', '97.5%', 'one answer 2.5%', '97.5%'],
    keys: ['estimate', 'lower', 'upper', 'answerLower', 'answerUpper'],
  },
} as const;

const CHEAP_PEOPLE =
  'Those who answered were the cheap ones, since whoever wanted more pay was not bought, so the level of the baseline and of every prediction may be off, and no interval shows that.';

export function fitReport(fit: Fit, result: SavedResult): Report {
  return [
    describeTurnout(fit, result),
    ...effectsReport(fit),
    describeLargestDifferences(fit.sample),
    ...ridgeReport(fit),
    predictionTable(fit),
    caveatOnLevel(result),
  ];
}

/**
 * For a chosen list, this stands in place of naming everyone who did not answer. It gives no share of
 * the list, which would read as a response rate although most of a list is never invited.
 */
export function describeTurnout({ unanswered }: Fit, result: SavedResult): string | false {
  const answered = counted(result.selected.length - unanswered.length, 'person', 'people');
  return isChosenList(result) && `${answered} on the list answered.`;
}

/** A price has a say in who answers, except in a design that only counts its rows. */
export function caveatOnLevel(result: SavedResult): string | false {
  return (result.settings.count === undefined || isChosenList(result)) && CHEAP_PEOPLE;
}

export function caveatOnEnds({ fromTheEnds, effects }: Fit): string | false {
  const tested = fromTheEnds.filter((column) => effects.some(({ name }) => name === column));
  return (
    tested.length > 0 &&
    `People were chosen from the two ends of ${listSome(tested)}, so if the relation bends in a way that the model lacks, this slope is not the whole panel's.`
  );
}

export function effectsReport(fit: Fit): Report {
  const { effects, outcome, heldOut } = fit;
  if (effects.length === 0) return [];
  const rows = effects.map((effect) => {
    if (effect.reason !== undefined) return [effect.name, 'none', '', '', '', '', ''];
    const { name, estimate, standardError, lower, upper, degreesOfFreedom, pValue } = effect;
    const figures = [estimate, standardError, lower, upper].map(asPreciseAs(standardError));
    const p = pValue < 0.001 ? '<0.001' : pValue.toFixed(3);
    return [name, ...figures, degreesOfFreedom.toFixed(1), p];
  });
  const isYesOrNo = heldOut.every(({ observed }) => observed === 0 || observed === 1);
  const weighted = fit.robust
    ? " A feature's effect is by weighted least squares, in which people with unusual features count less."
    : '';
  const unit = isYesOrNo ? ' Each is a difference in the probability of a yes.' : '';
  return [
    { heading: `Effects on ${outcome}, by least squares` },
    { titles: ['effect', ...TITLES, 'df', 'p'], rows, folds: true },
    `Every other feature is a control, and the errors are robust (HC2).${weighted}${unit}`,
    ...effectNotes(effects),
    caveatOnEnds(fit),
    fit.arms && armsTable(fit.arms),
  ];
}

function armsTable(arms: readonly ArmCount[]): TableBlock {
  const rows = arms.map(({ treatment, arm, assigned, answered }) => [
    `${treatment}=${arm}`,
    grouped(assigned),
    grouped(answered),
  ]);
  return { titles: ['arm', 'assigned', 'answered'], rows, folds: true };
}

/** A row's figures all end where the third digit of its standard error does. */
function asPreciseAs(error: number): (value: number) => string {
  const places = Math.max(0, 2 - Math.floor(log10(error)));
  return (value) =>
    places > 6 || Math.abs(value) >= 1e12 ? figure(value, 3) : value.toFixed(places);
}

/** What stands in place of a number or beside it. Effects with the same remark share a line. */
export function effectNotes(
  effects: readonly { name: string; reason?: string; note?: string }[],
): string[] {
  const remarks = effects.map(({ reason, note }) =>
    reason ? `no estimate, since ${reason}` : note,
  );
  return [...new Set(remarks)].flatMap((remark) => {
    const names = effects.filter((_, k) => remarks[k] === remark).map(({ name }) => name);
    return remark === undefined ? [] : `${listSome(names)}: ${remark}.`;
  });
}

export function ridgeReport(fit: Fit): Report {
  const { family, outcome, answers, mu, muSource, baseline } = fit;
  const kind = family === 'logistic' ? 'Logistic ridge' : 'Ridge';
  const penalty = muSource === 'auto' ? `auto, about ${figure(mu, 3)}` : mu;
  const { meanEffects = [] } = fit;
  // The coefficient of a column that enters a term is no effect, so it never has the bare name.
  const coefficients = coefficientRowsOf(fit).map((row) =>
    meanEffects.some(({ name }) => name === row.name)
      ? { ...row, name: `${row.name} (coefficient)` }
      : row,
  );
  const entries = [
    ...meanEffects.map(asMeanEffect),
    ...coefficients,
    ...(baseline ? [{ ...baseline, name: '(baseline)' }] : []),
  ];
  const rows = entries.map((entry) => [entry.name, ...INTERVAL.map((key) => figure(entry[key]))]);
  return [
    { heading: `${kind} fit of ${outcome} on ${counted(answers, 'answer')}, at mu = ${penalty}` },
    { titles: ['coefficient', ...TITLES], rows, folds: true },
    fit.effects.length > 0
      ? 'These figures are shrunk, and are for prediction. The effects to report are those above.'
      : 'These figures are shrunk, and are for prediction. To test one, give --effect.',
    meanEffects.length > 0 &&
      'A column that enters a term also acts through that term, so its coefficient alone is no effect. Read its mean effect over the panel.',
    ...effectNotes(meanEffects.filter(({ name }) => !fit.effects.some((one) => one.name === name))),
    { facts: fitFacts(fit) },
  ];
}

function coefficientRowsOf({ coefficients, contrasts, baseline }: Fit): Fit['coefficients'] {
  return withContrasts(baseline ? coefficients.slice(0, -1) : coefficients, contrasts);
}

/** The ridge's figures for a chart, in which a mean effect stands in for its column's coefficient. */
export function ridgeRowsOf(fit: Fit): Fit['coefficients'] {
  return withMeanEffects(coefficientRowsOf(fit), fit.meanEffects);
}

/** The mean effects come first, and the coefficients of their columns are left out. */
export function withMeanEffects<Row extends { name: string }>(
  rows: readonly Row[],
  meanEffects: readonly NoInfer<Row>[] = [],
): Row[] {
  const others = rows.filter((row) => !meanEffects.some(({ name }) => name === row.name));
  return [...meanEffects.map(asMeanEffect), ...others];
}

function asMeanEffect<Row extends { name: string }>(row: Row): Row {
  return { ...row, name: meanEffectName(row.name) };
}

export function meanEffectName(column: string): string {
  return `${column} (mean effect)`;
}

/** In the columns' order. The answers fix only the differences between levels, so those stand in. */
export function withContrasts<Row extends { name: string }>(
  coefficients: readonly Row[],
  contrasts: readonly (NoInfer<Row> & ContrastLabel)[],
): Row[] {
  const byLevel = new Map<string, Row[]>();
  for (const contrast of contrasts) {
    byLevel.set(`${contrast.column}=${contrast.reference}`, []);
    byLevel.set(`${contrast.column}=${contrast.level}`, [contrast]);
  }
  return coefficients.flatMap((row) => byLevel.get(row.name) ?? [row]);
}

export function predictionTable({ predictions, family }: Fit): TableBlock | undefined {
  const { titles, keys } = PREDICTED[family];
  const rows = predictions?.map((row) => [row.id, ...keys.map((key) => figure(row[key] ?? 0))]);
  return rows && { titles, rows };
}

function fitFacts(fit: Fit): Facts {
  const { looR2, sigma, degreesOfFreedom, baseline, contrasts } = fit;
  const unit = sigma === null ? 'log-odds' : 'outcome';
  const levels = contrasts.length > 0 ? ' and every category at its reference level' : '';
  const source =
    degreesOfFreedom === null
      ? 'given'
      : `estimated from the answers, so intervals use t with ${counted(degreesOfFreedom, 'degree')} of freedom`;
  return {
    Baseline: baseline !== null && `the ${unit} with every number at 0${levels}`,
    'R²': looR2 !== null && `${looR2.toFixed(3)}, leaving each answer out in turn`,
    Units: sigma === null && 'log-odds of a yes: a coefficient b multiplies the odds by exp(b)',
    Noise: sigma !== null && `sigma = ${figure(sigma)} (${source})`,
    Scale: fit.scale?.map((word, k) => `${k + 1} = ${word}`).join(', '),
    Weights:
      fit.robust && 'people with unusual features count less, as they did when they were chosen',
  };
}
