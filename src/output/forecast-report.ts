// What a plan forecasts for the way that it advises, at half its budget, all of it, and twice as much.

import { advisedOutlooks, advisesList } from '../plan/advice.js';
import type { Forecast, Outlook } from '../plan/forecast.js';
import type { SavedPlan } from '../plan/make.js';
import type { Precision } from '../plan/precision.js';
import { asMoney, grouped, withDecimals } from '../text.js';
import type { TableBlock } from './blocks.js';
import { figure } from './figures.js';
import { effectNotes, withContrasts, withMeanEffects } from './fit-report.js';

const QUANTILES = ['least', 'median', 'most'] as const;

function sizeOf(value: number | null | undefined, sign = ''): string {
  return value ? sign + figure(value, 3) : 'too few';
}

/** For each effect in focus, the smallest that would be found and its interval. Each way is a column. */
export function effectRows(ways: readonly Pick<Precision, 'effects'>[]): string[][] {
  const rowsOf = (title: string, key: 'halfWidth' | 'smallestEffect', sign?: string) =>
    ways[0].effects.map(({ name }, at) => [
      `${title} ${name}`,
      ...ways.map(({ effects }) => sizeOf(effects[at][key], sign)),
    ]);
  return [
    ...rowsOf('smallest effect of', 'smallestEffect'),
    ...rowsOf('interval for', 'halfWidth', '± '),
  ];
}

/** Without the intercept, whose width says little. */
export function ridgeWidthsOf({
  coefficients,
  contrasts,
  meanEffects,
}: Precision): Precision['coefficients'] {
  const rows = withMeanEffects(withContrasts(coefficients, contrasts), meanEffects);
  return rows.filter(({ name }) => !/^\(\w+\)$/.test(name));
}

function byBudget(plan: SavedPlan, title: string, rows: string[][]): TableBlock | false {
  const way = advisesList(plan) ? 'list' : 'auction';
  const budgets = advisedOutlooks(plan).map(({ budget }) =>
    asMoney(budget, plan.settings.decimals),
  );
  return (
    rows.length > 0 && { titles: [`${way}'s ${title}, by budget`, ...budgets], rows, folds: true }
  );
}

/** How many people each budget buys, and what an auction pays them. */
export function purchasesTable(
  plan: SavedPlan,
  { budgets, answerRate }: Forecast,
): TableBlock | false {
  const outlooks = advisedOutlooks(plan);
  const money = (amount?: number) => amount?.toFixed(plan.settings.decimals ?? 2) ?? '';
  const row = (title: string, cell: (outlook: Outlook) => string) => [title, ...budgets.map(cell)];
  const ofAsking = [
    row('people asked', ({ asked }) => grouped(asked)),
    row('left for the auction', ({ auctionBudget }) => money(auctionBudget)),
  ];
  const ofAuction = [
    ...(answerRate < 1 ? [row('answers', ({ answers }) => grouped(answers))] : []),
    ...QUANTILES.map((which) =>
      row(`${which} payment`, ({ payments }) => money(payments?.[which])),
    ),
    row('spent', ({ spent }) => money(spent)),
    ...(plan.asking ? ofAsking : []),
  ];
  return byBudget(plan, 'forecast', [
    ...effectRows(outlooks),
    ['people', ...outlooks.map(({ people }) => grouped(people))],
    ...(advisesList(plan) ? [] : ofAuction),
  ]);
}

export function ridgeTable(plan: SavedPlan): TableBlock | false {
  const widths = advisedOutlooks(plan).map(ridgeWidthsOf);
  const rows = widths[widths.length - 1].map(({ name }, at) => [
    name,
    ...widths.map((own) => sizeOf(own.at(at)?.halfWidth, '± ')),
  ]);
  return byBudget(plan, 'ridge fit', rows);
}

/** How to read the forecast, and what it assumes. */
export function forecastKey(plan: SavedPlan, forecast: Forecast, showsRidge: boolean): string[] {
  const { effects, meanEffects } = forecast.budgets[forecast.budgets.length - 1];
  const unit =
    forecast.unit === 'outcome' ? "the outcome's own units" : 'standard deviations of the outcome';
  const sentences = [
    effects.length > 0 &&
      'The smallest effect is the one that a two-sided test at 5% finds 80% of the time.',
    `Each ± is half of a 95% interval. Figures are in ${unit}, for one unit of a column.`,
    showsRidge &&
      (effects.length > 0
        ? 'The ridge fit is shrunk, for prediction.'
        : 'The ridge fit is shrunk, so for an effect that you will test, give --focus.'),
    describeAssumptions(plan, forecast),
  ];
  return [
    ...effectNotes((showsRidge ? meanEffects : undefined) ?? effects),
    sentences.filter((sentence) => sentence !== false).join(' '),
  ];
}

function describeAssumptions(plan: SavedPlan, forecast: Forecast): string {
  const { typicalBid, bidRate, answerRate, r2 } = forecast;
  const { sigma = '', decimals } = plan.settings;
  const share = (rate: number) => `${Number((100 * rate).toPrecision(3))}%`;
  const explained = r2 ? `${share(r2)} of the outcome's variance` : 'nothing, unless you give --r2';
  const assumptions = [
    typicalBid === null
      ? `the prices in ${plan.panel?.estimates ?? ''}`
      : `prices with a median of ${withDecimals(typicalBid, decimals)}`,
    bidRate < 1 && `that ${share(bidRate)} of those asked reply`,
    answerRate < 1 && `that ${share(answerRate)} of those chosen answer`,
  ].filter((assumption) => assumption !== false);
  const noise =
    r2 === null
      ? `the noise has a standard deviation of ${sigma}`
      : `the features explain ${explained}`;
  return `The forecast assumes ${assumptions.join(', ')}, and that ${noise}.`;
}
