import type { Purchase } from '../../market/purchase.js';
import { threadedAuction, type ThreadOptions } from '../../market/threads.js';
import { adviceOnPrior } from '../../output/prior.js';
import { purchaseReport } from '../../output/purchase-report.js';
import { settingsUnder } from '../../plan/follow.js';
import type { Plan } from '../../record/plan.js';
import { toSavedResult } from '../../record/saved.js';
import { checkAuctionOptions } from '../../settings/rules.js';
import type { Definition } from '../command.js';
import { DATA, flag, OF_BIDS, threadsFlag, withBudget } from '../flags.js';
import { type LoadedStudy, loadPlan, loadStudy } from '../inputs.js';
import type { Reporter } from '../reporter.js';

export const command: Definition<ThreadOptions & { plan?: string }> = {
  description:
    'Run an auction: who is selected, what each is paid, and how good that is.\n\n' +
    'If you will really pay people, start with "bfm plan" and give its file to --plan. ' +
    'Without a plan, the default mechanism often pays the whole budget to one person.',
  examples: [
    'bfm run data.csv --budget 100 --mu 1',
    'bfm run panel.csv --plan plan.json --bids bids.csv -o result.json',
  ],
  usual:
    '--budget --mu --mechanism --decimals --plan --bids --cost --id --features --exclude --standardize --json --output',
  formats: ['table', 'json', 'csv', 'html'],
  files: DATA,
  needs: OF_BIDS,
  flags: [
    flag(
      '--plan <file>',
      'take the settings from this plan, and check that the panel is unchanged',
    ),
    threadsFlag(),
  ],

  async run({ args: [data], flags: { plan: planPath, threads }, settings: given, reporter }) {
    const plan = planPath === undefined ? undefined : await loadPlan(planPath);
    const settings = withBudget(plan ? await settingsUnder(plan, given, data) : given);
    checkAuctionOptions(settings);
    const loaded = await loadStudy(data, settings, reporter, { plan });
    const purchase = await threadedAuction(
      loaded.bidders,
      { ...settings, threads },
      reporter.progress,
    );
    await reportPurchase(purchase, loaded, reporter, plan);
  },
};

/** The answer of `run`, and of `design` at known costs. */
export async function reportPurchase(
  purchase: Purchase,
  { study, bidders, provenance }: LoadedStudy,
  reporter: Reporter,
  plan?: Plan,
): Promise<void> {
  const advice = adviceOnPrior(purchase, study);
  const result = { ...toSavedResult(purchase, provenance, study.settings, plan), advice };
  await reporter.answer(result, {
    table: () => purchaseReport(result),
    // The package that writes CSV is loaded only for it, since a plain run should start at once.
    csv: async () => (await import('../../output/csv-writer.js')).selectedAsCsv(result),
    html: (pages) => pages.purchasePage(result, study, bidders),
  });
  if (reporter.path !== undefined && process.stdout.isTTY && !reporter.isQuiet) {
    reporter.show(purchaseReport(result, false));
  }
  advice.forEach(reporter.warn);
}
