// Each page is its command's report, with charts between the blocks.

import * as Plot from '@observablehq/plot';
import type { Fit } from '../../followup/fit-answers.js';
import type { Comparison } from '../../market/compare.js';
import type { Bidders, Winner } from '../../market/purchase.js';
import { singleValue } from '../../math/information.js';
import { range } from '../../math/pool.js';
import { entriesOf } from '../../model/legend.js';
import { advisedOutlooks, type WayOutlook } from '../../plan/advice.js';
import type { SavedPlan } from '../../plan/make.js';
import { totalOf } from '../../record/plan.js';
import { locateWinners, type Provenance, type SavedResult } from '../../record/saved.js';
import { unitsOf, weightedVariance } from '../../regression/sample.js';
import type { Study } from '../../study/study.js';
import { grouped } from '../../text.js';
import { notes } from '../blocks.js';
import { comparisonReport } from '../comparison-report.js';
import { briefly } from '../figures.js';
import {
  caveatOnLevel,
  describeTurnout,
  effectsReport,
  meanEffectName,
  predictionTable,
  ridgeReport,
  ridgeRowsOf,
} from '../fit-report.js';
import { forecastKey, purchasesTable, ridgeTable, ridgeWidthsOf } from '../forecast-report.js';
import { planFacts, whyNoForecast } from '../plan-report.js';
import { uncertaintyLeft } from '../prior.js';
import { headline, purchaseSummary, winnersTable } from '../purchase-report.js';
import { sampleTable } from '../sample-report.js';
import { type PlanPaths, verdictReport } from '../verdict.js';
import { atMostRows, axis, chart, COLOURS, DASHED, diagonal, labelledRows } from './charts.js';
import { footer, htmlPage, type Markup, sideBySide } from './markup.js';

export { listPage } from './list-page.js';

const MAX_BARS = 40;
const MAX_INTERVALS = 60;
/** More points than this only overprint each other, and make the page heavy. */
const MAX_POINTS = 1000;

/** The lines of a comparison. Each mechanism needs a colour here. */
const SERIES = Object.entries({
  'upper bound': COLOURS.ink,
  'lower bound': COLOURS.ink,
  design: COLOURS.amber,
  clock: COLOURS.blue,
  'uniform-price': COLOURS.green,
  pruning: COLOURS.pink,
  'proportional-share': COLOURS.red,
});

export function purchasePage(result: SavedResult, study: Study, bidders: Bidders): string {
  const { mechanism, settings, selected } = result;
  return htmlPage(headline(result), [
    ...purchaseSummary(result),
    ...notes([...result.warnings, ...(result.advice ?? [])]),
    sideBySide([
      settings.count === undefined && bidsAgainstValue(bidders, locateWinners(result, study)),
      mechanism !== 'design' && selected.length > 0 && paymentsAgainstBids(sampleOf(selected)),
      uncertaintyBars(result, study),
    ]),
    ...(selected.length > 0 ? [{ heading: 'Selected' }, winnersTable(result)] : []),
    footer(result),
  ]);
}

function sampleOf<Item>(items: readonly Item[]): Item[] {
  return items.filter((_, k) => k % Math.ceil(items.length / MAX_POINTS) === 0);
}

function remarkOnSample(drawn: number, all: number): string {
  return drawn < all ? ` An evenly spaced sample of ${grouped(drawn)} is drawn.` : '';
}

function bidsAgainstValue({ pool, bids }: Bidders, winners: readonly number[]): Markup {
  const chosen = new Set(winners);
  const won = sampleOf(winners);
  const lost = sampleOf(range(pool.count).filter((one) => !chosen.has(one)));
  const drawn = [...won, ...lost].map((one) => bids[one]).sort((a, b) => a - b);
  // Bids often span orders of magnitude; a square-root axis spreads them and still has a zero.
  const isSkewed = drawn[drawn.length - 1] > 8 * drawn[drawn.length >> 1];
  const at = { x: (one: number) => singleValue(pool, one), y: (one: number) => bids[one] };
  const caption = 'Blue dots were selected; grey rings were not.';
  return chart('Who was selected', caption + remarkOnSample(drawn.length, pool.count), {
    x: { label: 'Value on their own (nats)', nice: true, ticks: 5 },
    y: { ...axis('Bid'), type: isSkewed ? 'sqrt' : 'linear' },
    marks: [
      Plot.dot(lost, { ...at, r: 2.2, stroke: COLOURS.grey, strokeWidth: 0.8 }),
      winnerDots(won, at),
    ],
  });
}

function paymentsAgainstBids(winners: readonly Winner[]): Markup {
  const highestBid = Math.max(...winners.map(({ cost }) => cost));
  const caption = 'On the dashed line, a payment equals its bid. None is below it.';
  return chart('What they are paid', caption, {
    x: axis('Bid'),
    y: axis('Payment'),
    marks: [diagonal([0, highestBid]), winnerDots(winners, { x: 'cost', y: 'payment' })],
  });
}

function winnerDots(winners: readonly unknown[], at: Plot.DotOptions): Plot.Markish {
  return Plot.dot(winners, { ...at, r: winners.length > 300 ? 1.8 : 3, fill: COLOURS.blue });
}

function uncertaintyBars(result: SavedResult, study: Study): Markup {
  const { shown, remark } = atMostRows(
    MAX_BARS,
    uncertaintyLeft(result, study),
    ({ left }) => left,
  );
  const caption = "Each coefficient's posterior standard deviation, as a share of its prior one.";
  return chart('What is left to learn', caption + remark, {
    ...labelledRows(shown, [Plot.barX(shown, { x: 'left', y: Plot.indexOf, fill: COLOURS.blue })]),
    x: { ...axis('Uncertainty left (%)'), domain: [0, 100] },
  });
}

export function comparisonPage(comparison: Comparison & Provenance): string {
  return htmlPage(`What each budget buys, at mu = ${briefly(comparison.mu)}`, [
    ...notes(comparison.warnings),
    valueAgainstBudget(comparison),
    ...comparisonReport(comparison),
    footer(comparison),
  ]);
}

/** With a focus or a target, it draws their standard error in place of the value. */
function valueAgainstBudget({ budgets }: Comparison): Markup {
  const isAimed = budgets[0].leastStandardError !== undefined;
  const label = isAimed ? 'Standard error' : 'Value (nats)';
  const bound = isAimed ? 'lower bound' : 'upper bound';
  const points = budgets
    .toSorted((a, b) => a.budget - b.budget)
    .flatMap(({ budget: x, upperBound, leastStandardError, plans }) => [
      { name: bound, x, y: leastStandardError ?? upperBound },
      ...plans.map((plan) => ({ name: plan.mechanism, x, y: plan.standardError ?? plan.value })),
    ]);
  const drawn = SERIES.filter(([name]) => points.some((point) => point.name === name));
  const marks = drawn.flatMap(([name, fill], k) => {
    const series = points.filter((point) => point.name === name);
    const isBound = name === bound;
    const stroke = {
      ...(isBound && DASHED),
      stroke: fill,
      strokeWidth: name === 'clock' ? 3 : 1.5,
    };
    const key = { dx: 120 * (k % 3) - 36, dy: 54 + 18 * Math.floor(k / 3), fill, fontWeight: 600 };
    return [
      Plot.line(series, { x: 'x', y: 'y', ...stroke }),
      Plot.dot(series, { x: 'x', y: 'y', fill, r: isBound ? 1.5 : 3.5 }),
      Plot.text([`${isBound ? '- -' : '●'} ${name}`], { ...key, frameAnchor: 'bottom-left' }),
    ];
  });
  const caption =
    'No choice can pass the dashed line. The gap between design and an auction is the price of truthfulness.';
  return chart(`${isAimed ? label : 'Value'} against budget`, caption, {
    ariaLabel: `${label} against budget for each mechanism, and the bound`,
    height: 360,
    marginBottom: 80,
    x: { label: 'Budget', labelOffset: 32, zero: true, ticks: 5 },
    y: { label, zero: true, nice: true, ticks: 6, grid: true },
    // The bound is drawn last, or the design just under it would hide it.
    marks: marks.reverse(),
  });
}

export function planPage(plan: SavedPlan, paths: PlanPaths): string {
  const { forecast } = plan;
  const outlooks = advisedOutlooks(plan);
  const details = forecast && [
    ...forecastKey(plan, forecast, true),
    sideBySide([peopleChart(outlooks, totalOf(plan)), widthsChart(outlooks)]),
    { heading: 'With half the budget, and with twice as much' },
    purchasesTable(plan, forecast),
    ridgeTable(plan),
  ];
  return htmlPage(`Plan ${plan.code}`, [
    ...verdictReport(plan, paths),
    ...(details ?? [whyNoForecast(plan)]),
    { heading: 'What the plan fixes' },
    { facts: planFacts(plan) },
    ...notes(plan.warnings),
  ]);
}

function peopleChart(outlooks: readonly WayOutlook[], planned: number): Markup {
  const line = { x: 'budget', y: 'people' };
  return chart('How many people', 'The dashed line is the planned budget.', {
    x: axis('Budget'),
    y: axis('People'),
    marks: [
      Plot.ruleX([planned], DASHED),
      Plot.line(outlooks, { ...line, stroke: COLOURS.blue }),
      Plot.dot(outlooks, { ...line, fill: COLOURS.blue, r: 3.5 }),
    ],
  });
}

function widthsChart(outlooks: readonly WayOutlook[]): Markup | false {
  const widths = outlooks.map((outlook) => ridgeWidthsOf(outlook).slice(0, MAX_BARS));
  const rows = widths.find(({ length }) => length > 0);
  if (!rows) return false;
  const colours = [COLOURS.amber, COLOURS.blue, COLOURS.green].slice(-outlooks.length);
  const key = { frameAnchor: 'top-left', dy: -20, fontWeight: 600 } as const;
  const marks = outlooks.flatMap(({ budget }, k) => [
    Plot.dot(widths[k], { x: 'halfWidth', y: Plot.indexOf, fill: colours[k], r: 3.5 }),
    Plot.text([`● ${budget}`], { ...key, dx: 70 * k, fill: colours[k] }),
  ]);
  const caption = `Each effect is in its own column's units, so compare budgets within a row. At most ${MAX_BARS} are drawn.`;
  const logarithmic = { type: 'log', nice: true, ticks: 4, tickFormat: '~g', grid: true } as const;
  return chart('How wide the intervals', caption, {
    ...labelledRows(rows, marks, 28),
    x: { label: 'Half-width of the 95% interval', ...logarithmic },
  });
}

export function fitPage(fit: Fit, study: Study, result: SavedResult): string {
  const tested = fit.effects.filter((effect) => effect.reason === undefined);
  const shrunk = `Shrunken coefficients${fit.family === 'logistic' ? ' (log-odds)' : ''}`;
  return htmlPage(`What the answers say about ${fit.outcome}`, [
    ...notes([...fit.advice, ...fit.warnings]),
    describeTurnout(fit, result),
    ...effectsReport(fit),
    sideBySide([intervalChart('Effects', tested, study)]),
    { heading: 'Those who answered, beside the panel' },
    sampleTable(fit.sample, 'answered'),
    ...ridgeReport(fit),
    sideBySide([intervalChart(shrunk, ridgeRowsOf(fit), study), heldOutChart(fit)]),
    predictionTable(fit),
    caveatOnLevel(result),
    footer(result),
  ]);
}

type Bar = Omit<Fit['coefficients'][number], 'standardError'>;

/** By the name of a bar, the standard deviation of its number. It puts the effects on one axis. */
function spreadsOf({ encoding, vectors, weights, terms, rows }: Study): Map<string, number> {
  const units = unitsOf(encoding, vectors, weights);
  const spreads = new Map(
    entriesOf(encoding).map(({ name, spread }, c) => [name, spread * units[c]]),
  );
  for (const { reading, values } of terms.flatMap(({ inputs }) => inputs)) {
    const known = rows.map((row) => values[row]).filter((value) => !Number.isNaN(value));
    const evenly = new Float64Array(known.length).fill(1);
    const spread =
      spreads.get(reading.name) ?? Math.sqrt(weightedVariance(evenly, (k) => known[k]));
    spreads.set(reading.name, spread).set(meanEffectName(reading.name), spread);
  }
  return spreads;
}

function intervalChart(title: string, bars: readonly Bar[], study: Study): Markup | false {
  if (bars.length === 0) return false;
  const spreads = spreadsOf(study);
  const scaled = bars.map(({ name, estimate, lower, upper }) => {
    const unit = spreads.get(name) ?? 1;
    return { name, estimate: unit * estimate, lower: unit * lower, upper: unit * upper };
  });
  const { shown, remark } = atMostRows(MAX_INTERVALS, scaled, ({ estimate }) => Math.abs(estimate));
  const y = Plot.indexOf;
  const colour = ({ lower, upper }: Bar) => (lower > 0 || upper < 0 ? COLOURS.blue : COLOURS.grey);
  const caption =
    'With 95% intervals; blue ones are clear of 0. For a number, the effect is that of one ' +
    'standard deviation more, where the table has that of one unit.';
  return chart(title, caption + remark, {
    ...labelledRows(shown, [
      Plot.ruleX([0], { stroke: COLOURS.ink }),
      Plot.ruleY(shown, { y, x1: 'lower', x2: 'upper', stroke: colour, strokeWidth: 2 }),
      Plot.dot(shown, { y, x: 'estimate', fill: colour, r: 3.5 }),
    ]),
    x: { label: null, ticks: 5, grid: true },
    color: { type: 'identity' },
  });
}

function heldOutChart({ heldOut, family }: Fit): Markup {
  const points = sampleOf(heldOut);
  const isLogistic = family === 'logistic';
  const values = isLogistic ? [0, 1] : points.flatMap((point) => [point.observed, point.predicted]);
  const domain = [Math.min(...values), Math.max(...values)];
  const scale = { domain, nice: true, ticks: 5, inset: 6 };
  const caption =
    'Each answer is predicted from all the others. A perfect fit would lie on the dashed line.' +
    remarkOnSample(points.length, heldOut.length);
  return chart('Predicted against observed', caption, {
    height: 380,
    x: { ...scale, label: isLogistic ? 'Observed (1 is yes)' : 'Observed' },
    y: { ...scale, label: isLogistic ? 'Predicted chance of yes' : 'Predicted', grid: true },
    marks: [
      diagonal(domain),
      Plot.dot(points, { x: 'observed', y: 'predicted', fill: COLOURS.blue, fillOpacity: 0.6 }),
    ],
  });
}
