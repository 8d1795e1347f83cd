import { gainOf } from '../../math/gain.js';
import { Information, valueOf } from '../../math/information.js';
import { sumAt } from '../../math/sum.js';
import { fillGreedily, LazyGreedy } from '../../optimize/lazy-greedy.js';
import { quote } from '../../text.js';
import { inExactUnits } from '../../market/design.js';
import { type Audit, type Finding, finding } from './audit.js';

/** A smaller share of the value may be rounding error. */
const NOTICEABLE = 1e-8;

export function checkCostsArePaid({ result, market, winners }: Audit): Finding {
  const wrong = result.selected.find(
    ({ payment }, k) => payment !== market.toMoney(market.bids[winners[k]]),
  );
  return finding(
    wrong && `the payment to ${quote(wrong.id)} is not their cost`,
    'each person is paid their cost',
  );
}

/** A design is not replayed, so that its search may improve. Any version of it passes this. */
export function checkDesign({ result, study, market, winners }: Audit): Finding {
  const { pool, rows, costs, budget } = inExactUnits(market);
  const information = Information.of(pool, winners);
  const margin = NOTICEABLE * information.value;
  const greedy = valueOf(pool, fillGreedily(LazyGreedy.over(pool, rows, costs), budget));
  if (greedy > information.value + margin) {
    return finding(`the plain greedy choice is worth more: ${greedy}`, '');
  }
  // A search that ran out of time may hold a set with room to spare.
  if (result.settings.exact) return finding(undefined, 'it is no worse than the greedy choice');

  const chosen = new Set(winners);
  const spare = budget - sumAt(costs, winners);
  const fitting = rows.find(
    (row) => costs[row] <= spare && !chosen.has(row) && gainOf(information.leverage(row)) > margin,
  );
  return finding(
    fitting === undefined
      ? undefined
      : `${quote(study.idOf(study.rows[fitting]))} is left out, but fits in the budget`,
    'it is no worse than the greedy choice, and nobody else fits',
  );
}
