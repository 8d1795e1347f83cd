import type { Comparison } from '../market/compare.js';
import { grouped } from '../text.js';
import { toCsv } from './csv.js';
import { atMost, figure, moneyFormat, percent } from './numbers.js';
import type { TableData } from './terminal.js';

export const COMPARISON_KEY =
  'Value is in nats. Guarantee is the worst case of best value / value. Narrower is how much the ' +
  "coefficients' credible intervals shrink, as a geometric mean over all directions.";

export function comparisonTable({
  plans,
  upperBound,
  shrinkage,
}: Comparison['budgets'][number]): TableData {
  const money = moneyFormat(
    plans.map(({ totalPayment }) => Math.floor(100 * totalPayment) / 100 || totalPayment),
  );
  const titles = ['people', 'spend', 'value', 'of bound', 'guarantee', 'narrower'];
  const narrower = (share: number) => `${figure(100 * share, 3)}%`;
  return {
    columns: [{ title: 'mechanism', isText: true }, ...titles.map((title) => ({ title }))],
    rows: [
      ...plans.map((plan) => [
        plan.mechanism === 'design' ? 'design (known costs)' : plan.mechanism,
        grouped(plan.people),
        money(plan.totalPayment),
        figure(plan.value),
        percent(plan.fraction),
        plan.ratio === null ? 'none' : atMost(plan.ratio),
        narrower(plan.shrinkage),
      ]),
      ['upper bound', '', '', atMost(upperBound), '', '', narrower(shrinkage)],
    ],
  };
}

export function comparisonCsv({ budgets }: Comparison): string {
  return toCsv(
    budgets.flatMap(({ budget, upperBound, plans }) =>
      plans.map((plan) => ({ budget, upperBound, ...plan })),
    ),
    [
      'budget',
      'mechanism',
      'people',
      'totalPayment',
      'value',
      'upperBound',
      'fraction',
      'ratio',
      'shrinkage',
    ],
  );
}
