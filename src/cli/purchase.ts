import { figuresOf } from '../followup/figures.js';
import { adviceOnPrior } from '../followup/prior.js';
import type { Purchase } from '../market/purchase.js';
import { toSavedResult } from '../record/saved.js';
import type { loadStudy } from './inputs.js';
import type { Reporter } from './reporter.js';

/** The answer of `run` and of `design`. */
export async function reportPurchase(
  purchase: Purchase,
  { study, bidders, provenance, settings }: Awaited<ReturnType<typeof loadStudy>>,
  reporter: Reporter,
  plan?: string,
): Promise<void> {
  const advice = adviceOnPrior(purchase, study);
  reporter.warn(advice);
  const result = { ...toSavedResult(purchase, provenance, settings, plan), advice };
  await reporter.answer(result, {
    table: async (style) => (await import('../output/tables.js')).purchaseText(result, style),
    csv: async () => {
      const { toCsv } = await import('../output/csv.js');
      return toCsv(result.selected, ['id', 'row', 'cost', 'payment', 'gain']);
    },
    html: async () => {
      const { purchasePage } = await import('../output/html/pages.js');
      return purchasePage(result, figuresOf(result, study, bidders));
    },
  });
}
