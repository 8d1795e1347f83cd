// What the table and the HTML page both say about a plan, as plain text.

import type { Forecast, Outlook } from '../plan/forecast.js';
import type { SavedPlan } from '../plan/make.js';
import { asFlags } from '../settings/describe.js';
import { counted, grouped } from '../text.js';
import { figure } from './numbers.js';
import { describeColumn } from './reading.js';
import {
  drawFacts,
  drawParagraph,
  drawTable,
  type Fact,
  joinBlocks,
  type Style,
  type TableData,
} from './terminal.js';

export const NO_FORECAST =
  'There is no forecast. For one, give --typical-bid, or add a column of estimated bids to the panel.';

export function planTitle({ code }: SavedPlan): string {
  return `Plan ${code}`;
}

export function planFacts({ settings, inputs, panel }: SavedPlan): Fact[] {
  const { id, features, leftOut, fingerprint } = panel;
  const paths = Object.fromEntries(Object.entries(inputs).map(([name, { path }]) => [name, path]));
  const facts: Fact[] = [
    ['Settings', asFlags({ ...settings, ...paths }).join(' ')],
    [
      'Panel',
      `${counted(fingerprint.people, 'person', 'people')}; ${id === null ? 'ids are row numbers' : `ids from ${id}`}`,
    ],
    ['Features', features.map(describeColumn).join(', ')],
    ['Left out', leftOut.map(({ name, reason }) => `${name} (${reason})`).join(', ')],
  ];
  return facts.filter(([, text]) => text !== '');
}

/** A category is told by its contrasts. Its levels' own coefficients, and the intercept, say little. */
export function effectsOf({ coefficients, contrasts }: Outlook) {
  const isLevel = (name: string) =>
    contrasts.some(({ column, level, reference }) =>
      [level, reference].some((one) => name === `${column}=${one}`),
    );
  return [
    ...coefficients.filter(({ name }) => !isLevel(name) && !/^\(\w+\)$/.test(name)),
    ...contrasts,
  ];
}

export function forecastTable({ budgets }: Forecast, decimals = 2): TableData {
  const row = (title: string, cell: (outlook: Outlook) => string) => [title, ...budgets.map(cell)];
  const payment = (which: 'least' | 'median' | 'most') =>
    row(`${which} payment`, ({ payments }) => payments?.[which].toFixed(decimals) ?? '');
  const effects = budgets.map(
    (outlook) =>
      new Map(effectsOf(outlook).map(({ name, halfWidth }) => [name, `± ${figure(halfWidth, 3)}`])),
  );
  return {
    columns: [
      { title: 'budget', isText: true },
      ...budgets.map(({ budget }) => ({ title: String(budget) })),
    ],
    rows: [
      row('people', ({ people }) => grouped(people)),
      payment('least'),
      payment('median'),
      payment('most'),
      row('spent', ({ spent }) => spent.toFixed(decimals)),
      ...[...(effects.at(-1)?.keys() ?? [])].map((name) => [
        name,
        ...effects.map((widths) => widths.get(name) ?? ''),
      ]),
    ],
  };
}

export function forecastKey({ typicalBid, unit }: Forecast, { panel }: SavedPlan): string {
  const costs =
    typicalBid === null
      ? `the estimates in ${panel.estimates ?? ''}`
      : `made-up bids round ${typicalBid}, with everyone bidding`;
  const outcome =
    unit === 'outcome' ? "the outcome's own units" : 'standard deviations of the outcome';
  return `A forecast from ${costs}. ± is the half-width of a 95% interval, in ${outcome} for one unit of the column.`;
}

export function planText(plan: SavedPlan, style: Style): string {
  const { forecast, settings } = plan;
  return joinBlocks(
    style.bold(planTitle(plan)),
    drawFacts(planFacts(plan), style),
    forecast !== null && drawTable(forecastTable(forecast, settings.decimals), style),
    drawParagraph(forecast ? forecastKey(forecast, plan) : NO_FORECAST),
  );
}
