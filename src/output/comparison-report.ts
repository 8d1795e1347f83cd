import type { Comparison } from '../market/compare.js';
import { decimalSum } from '../math/decimal.js';
import type { Provenance } from '../record/saved.js';
import { grouped } from '../text.js';
import type { Report, TableBlock } from './blocks.js';
import { toCsv } from './csv-writer.js';
import { modelFacts } from './facts.js';
import { atLeast, atMost, figure, moneyFormat, percent } from './figures.js';

const KEY =
  'Value is V(S), the information bought, in nats. "Of bound" is its share of the most that any choice could buy. ' +
  'Guarantee is C_max: on any data, the best choice is worth at most this many times as much. Narrower is how much the ' +
  "coefficients' credible intervals shrink, as a geometric mean over all directions.";

const PURPOSE_KEY =
  "Std. error is that of the focus or the target: in the outcome's units with --sigma, and otherwise " +
  'in standard deviations of the noise. The columns from value to narrower are about V alone. ' +
  'proportional-share and pruning cannot buy for a focus or a target, and are left out.';

const TITLES = ['mechanism', 'people', 'spend', 'value', 'of bound', 'guarantee', 'narrower'];
const FIELDS = ['people', 'totalPayment', 'value', 'upperBound', 'fraction', 'ratio'] as const;

export function comparisonReport(comparison: Comparison & Provenance): Report {
  const { budgets, note } = comparison;
  return [
    ...budgets.flatMap((entry) => [{ heading: `Budget ${entry.budget}` }, tableOf(entry)]),
    budgets[0].leastStandardError === undefined ? KEY : `${KEY} ${PURPOSE_KEY}`,
    { facts: modelFacts(comparison) },
    { note },
  ];
}

function tableOf(entry: Comparison['budgets'][number]): TableBlock {
  const { plans, upperBound, shrinkage, leastStandardError: least } = entry;
  const totals = plans.map((plan) => decimalSum([plan.totalPayment, plan.totalFees ?? 0]));
  const money = moneyFormat(totals.map((total) => Math.floor(100 * total) / 100 || total));
  const narrower = (share: number) => `${figure(100 * share, 3)}%`;
  const rows = plans.map((plan, k) => [
    plan.mechanism === 'design' ? 'design (known costs)' : plan.mechanism,
    grouped(plan.people),
    money(totals[k]),
    figure(plan.value),
    percent(plan.fraction),
    plan.ratio === null ? 'none' : atMost(plan.ratio),
    narrower(plan.shrinkage),
    ...(plan.standardError === undefined ? [] : [figure(plan.standardError)]),
  ]);
  const best = ['', '', atMost(upperBound), '', '', narrower(shrinkage)];
  if (least === undefined) return { titles: TITLES, rows: [...rows, ['upper bound', ...best]] };
  rows.push(['best possible', ...best, atLeast(least)]);
  return { titles: [...TITLES, 'std. error'], rows };
}

export function comparisonCsv({ budgets }: Comparison): string {
  const rows = budgets.flatMap(({ plans, ...entry }) =>
    plans.map((plan) => ({ ...entry, ...plan })),
  );
  const { totalFees, leastStandardError: least } = rows[0];
  const fees = totalFees === undefined ? [] : (['totalFees'] as const);
  const errors = least === undefined ? [] : (['standardError', 'leastStandardError'] as const);
  return toCsv(rows, ['budget', 'mechanism', ...FIELDS, 'shrinkage', ...fees, ...errors]);
}
