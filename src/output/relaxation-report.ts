import type { RelaxResult } from '../market/relax.js';
import type { Provenance } from '../record/saved.js';
import { counted } from '../text.js';
import type { Report } from './blocks.js';
import { modelFacts, varianceFacts } from './facts.js';
import { figure, moneyFormat } from './figures.js';

type WeightRow = RelaxResult['weights'][number] & { readonly rounded: number };

/** The relaxed weights, each beside what rounding made of it. */
export function weightRows({ weights, rounded }: RelaxResult): WeightRow[] {
  const after = [...rounded.selected, ...(rounded.fractional ? [rounded.fractional] : [])];
  const byRow = new Map(after.map(({ row, weight }) => [row, weight]));
  return weights.map((entry) => ({ ...entry, rounded: byRow.get(entry.row) ?? 0 }));
}

export function relaxationReport(result: RelaxResult & Provenance, sigma?: number): Report {
  const { weights, value, gap, multilinear, rounded, budget, seed, variance } = result;
  const money = moneyFormat(weights.map(({ cost }) => cost));
  const estimate = ({ value, standardError, exact }: RelaxResult['multilinear']) =>
    `${figure(value, 7)} nats (${exact ? 'exact' : `estimated with seed ${seed}, standard error ${figure(standardError, 2)}`})`;
  const rows = weightRows(result).map((entry) => [
    entry.id,
    String(entry.row),
    money(entry.cost),
    entry.weight.toFixed(4),
    entry.rounded.toFixed(4),
  ]);
  const facts = {
    ...varianceFacts(result, sigma, 'within this budget'),
    L: variance && `${figure(value, 7)} nats at these weights, which are not chosen for V`,
    'L*': !variance && `${figure(value, 7)} nats, with a duality gap of ${figure(gap, 2)}`,
    F: estimate(multilinear),
    'F, rounded': estimate(rounded.multilinear),
    'Rounded set':
      `${counted(rounded.selected.length, 'row')} worth ${figure(rounded.value, 7)} nats, costing ${money(rounded.totalCost)} of ${budget}` +
      (rounded.variance
        ? `, with a standard error of ${figure(rounded.variance.standardError)}`
        : ''),
    ...modelFacts(result),
  };
  const fractional = weights.filter(({ weight }) => weight < 1).length;
  const heading = `relaxation: ${counted(weights.length, 'weight')} above 0, ${fractional} of them fractional`;
  const titles = ['id', 'row', 'cost', 'weight', 'rounded'];
  return [{ heading }, rows.length > 0 && { titles, rows }, { facts }];
}
