import type { Explanation } from '../followup/explain.js';
import type { Report } from './blocks.js';
import { figure, moneyFormat } from './figures.js';

export function explanationReport(explanation: Explanation): Report {
  const { id, row, selected, bid, payment, criticalBid, gain, varianceRemoved } = explanation;
  const money = moneyFormat([bid ?? 0, payment ?? 0, criticalBid ?? 0]);
  const critical =
    criticalBid === null
      ? 'none: no bid would have won'
      : `would have won at or below ${money(criticalBid)}, with all other bids as they were`;
  const facts = {
    Bid: bid !== null && money(bid),
    Payment: payment !== null && money(payment),
    'Critical bid': bid !== null && critical,
    Adds: gain !== null && `${figure(gain)} nats to the ${selected ? 'other ' : ''}winners`,
    Removes:
      varianceRemoved !== undefined &&
      `${figure(100 * varianceRemoved, 3)}% of the variance that those leave on the focus or target`,
  };
  const verdict = selected ? 'won' : bid === null ? 'was skipped' : 'lost';
  return [{ heading: `${id} (row ${row}) ${verdict}` }, explanation.reason, { facts }];
}
