import type { Forecast, Outlook } from '../plan/forecast.js';
import type { SavedPlan } from '../plan/make.js';
import { asFlags, type Settings } from '../settings/declarations.js';
import { asMoney, counted, grouped, withDecimals } from '../text.js';
import type { Facts, Report } from './blocks.js';
import { columnFacts, describeIds } from './facts.js';
import { figure } from './figures.js';
import { effectNotes, withContrasts, withMeanEffects } from './fit-report.js';
import { type PlanPaths, threeWaysReport, verdictReport } from './verdict.js';

const NO_PANEL =
  'none. The code fixes the rules alone: it cannot prove that nobody was added, removed or changed once the bids were in.';

const NO_COSTS =
  'There is no forecast. For one, give --typical-bid, or add a column of estimated bids to the panel.';
const QUANTILES = ['least', 'median', 'most'] as const;

export function planReport(plan: SavedPlan, paths: PlanPaths): Report {
  return [
    { heading: `Plan ${plan.code}` },
    ...verdictReport(plan, paths),
    { facts: planFacts(plan) },
    ...forecastReport(plan),
  ];
}

export function planFacts({ settings, inputs, panel, asking }: SavedPlan): Facts {
  const paths = Object.fromEntries(Object.entries(inputs).map(([name, { path }]) => [name, path]));
  const flags = asFlags({ ...settings, ...paths }).join(' ');
  if (!panel) return { Settings: flags, Panel: NO_PANEL };
  const { people } = panel.fingerprint;
  const complete = panel.complete ?? people;
  const able =
    complete < people
      ? `, of whom ${grouped(complete)} have every feature filled in, and so can win`
      : '';
  const who = `${counted(people, 'person', 'people')}${able}; ${describeIds(panel.id)}`;
  const { decimals } = settings;
  const split =
    asking &&
    `For the auction, ask ${counted(asking.people, 'person', 'people')} for a bid, at ${withDecimals(asking.cost, decimals)} each. ` +
      `That leaves ${asMoney(settings.budget, decimals)} of the ${asMoney(asking.total, decimals)} to buy answers. ` +
      'Send the survey of prices to those people alone, since anyone in the panel who bids can win.';
  return { Settings: flags, Panel: who, Asking: split, ...columnFacts(panel) };
}

/** Without the intercept, whose width says little. */
export function ridgeWidthsOf({
  coefficients,
  contrasts,
  meanEffects,
}: Outlook): Outlook['coefficients'] {
  const rows = withMeanEffects(withContrasts(coefficients, contrasts), meanEffects);
  return rows.filter(({ name }) => !/^\(\w+\)$/.test(name));
}

export function forecastReport(plan: SavedPlan): Report {
  const { forecast, panel, settings, asking } = plan;
  if (!forecast) return [panel ? NO_COSTS : 'There is no forecast, as there is no panel.'];
  const { budgets, answerRate } = forecast;
  const amounts = budgets.map(({ budget }) => asMoney(budget, settings.decimals));
  const table = (title: string, rows: string[][]) =>
    rows.length > 0 && { titles: [title, ...amounts], rows, folds: true };
  const row = (title: string, cell: (outlook: Outlook, k: number) => string) => [
    title,
    ...budgets.map(cell),
  ];
  const money = (amount?: number) => amount?.toFixed(settings.decimals ?? 2) ?? '';
  const size = (value?: number | null, sign = '') => (value ? sign + figure(value, 3) : 'too few');
  const widths = budgets.map(ridgeWidthsOf);
  const ofAsking = [
    row('people asked', ({ asked }) => grouped(asked)),
    row('left for the auction', ({ auctionBudget }) => money(auctionBudget)),
  ];
  const outlook = table(asking ? 'total budget' : 'budget', [
    ...(asking ? ofAsking : []),
    row('people', ({ people }) => grouped(people)),
    ...(answerRate < 1 ? [row('answers', ({ answers }) => grouped(answers))] : []),
    ...QUANTILES.map((which) =>
      row(`${which} payment`, ({ payments }) => money(payments?.[which])),
    ),
    row('spent', ({ spent }) => money(spent)),
    ...widths[widths.length - 1].map(({ name }, at) =>
      row(name, (_, k) => size(widths[k].at(at)?.halfWidth, '± ')),
    ),
  ]);
  const ofFocus = (key: 'halfWidth' | 'smallestEffect', sign?: string) =>
    budgets[0].effects.map(({ name }, at) =>
      row(name, ({ effects }) => size(effects[at][key], sign)),
    );
  return [
    outlook,
    table('interval of the tested effect', ofFocus('halfWidth', '± ')),
    table('smallest effect found', ofFocus('smallestEffect')),
    ...effectNotes(budgets[budgets.length - 1].meanEffects ?? budgets[0].effects),
    forecastKey(forecast, panel?.estimates ?? '', settings),
    ...threeWaysReport(plan),
  ];
}

function forecastKey(forecast: Forecast, estimates: string, { sigma, decimals }: Settings): string {
  const { typicalBid, bidRate, answerRate, r2, unit, budgets } = forecast;
  const share = (rate: number) => (rate < 1 ? `${Number((100 * rate).toPrecision(3))}%` : 'all');
  const costs =
    typicalBid === null
      ? `the estimates in ${estimates}`
      : `invented bids with a median of ${withDecimals(typicalBid, decimals)}`;
  const outcome =
    unit === 'outcome' ? "the outcome's own units" : 'standard deviations of the outcome';
  const noise =
    r2 === null
      ? `It assumes that the noise has a standard deviation of ${sigma ?? ''}.`
      : r2 === 0
        ? 'It assumes that the features explain nothing of the outcome. The default --r2 0.5 only helps to choose people; give --r2 yourself to forecast with it too.'
        : `It assumes that the features explain ${share(r2)} of the outcome's variance.`;
  const power =
    budgets[0].effects.length > 0
      ? 'Those of the first table are for the ridge fit, which is shrunk for prediction. The smallest effect is the one that a test at 5% finds 80% of the time.'
      : 'These intervals are for the ridge fit, which is shrunk for prediction. For an effect that you will test, give --focus.';
  return (
    `A forecast of the auction, from ${costs}, if ${share(bidRate)} of those asked bid and ${share(answerRate)} of the winners answer. ` +
    `${noise} ` +
    `± is the half-width of a 95% interval, in ${outcome} for one unit of the column. ${power}`
  );
}
