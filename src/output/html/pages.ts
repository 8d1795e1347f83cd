import type { Comparison } from '../../market/compare.js';
import type { Figures } from '../../followup/figures.js';
import type { Provenance, SavedResult } from '../../record/saved.js';
import { grouped } from '../../text.js';
import { VERSION } from '../../version.js';
import { comparisonKey, comparisonTable } from '../comparison.js';
import { headline, modelFacts, purchaseFacts, purchaseNotes, winnersTable } from '../summary.js';
import type { TableData } from '../terminal.js';
import {
  bidsAgainstValue,
  paymentsAgainstBids,
  uncertaintyBars,
  valueAgainstBudget,
} from './charts.js';
import { facts, type Markup, markup, notes, page, table } from './markup.js';

const MAX_TABLE_ROWS = 500;
const MAX_BARS = 40;

export function purchasePage(result: SavedResult, figures: Figures): string {
  return page(headline(result), [
    facts(purchaseFacts(result)),
    notes([...purchaseNotes(result), ...result.warnings, ...(result.advice ?? [])]),
    markup`<div class="charts">${purchaseCharts(result, figures)}</div>\n`,
    result.selected.length > 0 ? longTable('Selected', winnersTable(result)) : [],
    footer(result),
  ]);
}

function purchaseCharts({ mechanism, inputs, settings }: SavedResult, figures: Figures): Markup[] {
  const { winners, losers, uncertainty } = figures;
  const drawn = winners.length + losers.length;
  const sample =
    drawn < inputs.data.bidders ? ` An evenly spaced sample of ${grouped(drawn)} is drawn.` : '';
  const charts = [];
  if (settings.count === undefined) {
    charts.push(
      chart(
        'Who was selected',
        bidsAgainstValue(figures),
        `Blue dots were selected; grey rings were not.${sample}`,
      ),
    );
  }
  if (mechanism !== 'design' && winners.length > 0) {
    charts.push(
      chart(
        'What they are paid',
        paymentsAgainstBids(figures),
        'On the dashed line, a payment equals its bid. None is below it.',
      ),
    );
  }
  const isCut = uncertainty.length > MAX_BARS;
  const bars = isCut
    ? uncertainty.toSorted((a, b) => b.left - a.left).slice(0, MAX_BARS)
    : uncertainty;
  const caption =
    "Each coefficient's posterior standard deviation, as a share of its prior one." +
    (isCut ? ` The ${MAX_BARS} most uncertain of ${grouped(uncertainty.length)} are shown.` : '');
  return [...charts, chart('What is left to learn', uncertaintyBars(bars), caption)];
}

export function comparisonPage(comparison: Comparison & Provenance): string {
  const caption =
    'No choice can pass the dashed line. The gap between design and an auction is the price of truthfulness.';
  return page(`What each budget buys, at mu = ${Number(comparison.mu.toPrecision(6))}`, [
    notes([comparison.note, ...comparison.warnings]),
    chart(
      `${comparison.budgets[0].leastStandardError === undefined ? 'Value' : 'Standard error'} against budget`,
      valueAgainstBudget(comparison),
      caption,
    ),
    comparison.budgets.map((entry) => [
      markup`<h2>Budget ${String(entry.budget)}</h2>`,
      table(comparisonTable(entry)),
    ]),
    markup`<p class="key">${comparisonKey(comparison)}</p>`,
    facts(modelFacts(comparison)),
    footer(comparison),
  ]);
}

export function longTable(title: string, { columns, rows }: TableData): Markup {
  const more = `The first ${MAX_TABLE_ROWS} of ${grouped(rows.length)} are shown. --format csv lists them all.`;
  const note = rows.length > MAX_TABLE_ROWS ? markup`<p class="key">${more}</p>` : [];
  return markup`<h2>${title}</h2>${table({ columns, rows: rows.slice(0, MAX_TABLE_ROWS) })}${note}`;
}

export function chart(title: string, picture: Markup, caption: string): Markup {
  return markup`<figure><h2>${title}</h2>${picture}<figcaption>${caption}</figcaption></figure>\n`;
}

export function footer({ inputs }: Provenance): Markup {
  return markup`<footer>Made by bfm ${VERSION} from data with SHA-256 ${inputs.data.sha256}.</footer>`;
}
