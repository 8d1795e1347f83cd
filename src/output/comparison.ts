import type { Alternative, Comparison } from '../market/compare.js';
import { decimalSum } from '../math/decimal.js';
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
  const spend = ({ totalPayment, totalFees = 0 }: Alternative) =>
    decimalSum([totalPayment, totalFees]);
  const money = moneyFormat(
    plans.map(spend).map((total) => Math.floor(100 * total) / 100 || total),
  );
  const titles = ['people', 'spend', 'value', 'of bound', 'guarantee', 'narrower'];
  const narrower = (share: number) => `${figure(100 * share, 3)}%`;
  return {
    columns: [{ title: 'mechanism', isText: true }, ...titles.map((title) => ({ title }))],
    rows: [
      ...plans.map((plan) => [
        plan.mechanism === 'design' ? 'design (known costs)' : plan.mechanism,
        grouped(plan.people),
        money(spend(plan)),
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
      ...(budgets[0].plans[0].totalFees === undefined ? [] : ['totalFees' as const]),
    ],
  );
}
