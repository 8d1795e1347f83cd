import type { Command } from 'commander';
import type { ThreadOptions } from '../../market/threads.js';
import { checkAuctionOptions } from '../../settings/options.js';
import {
  addOutputFlags,
  addSettingFlags,
  DATA_HELP,
  example,
  filesOf,
  settingsFrom,
  threadsFlag,
  withBudget,
} from '../flags.js';
import { type OutputFlags, Reporter } from '../reporter.js';

const FORMATS = ['table', 'json', 'csv', 'html'] as const;

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('run an auction: who is selected, what each is paid, and how good that is')
    .argument('<data>', DATA_HELP)
    .addOption(threadsFlag());
  addOutputFlags(addSettingFlags(command), FORMATS)
    .addHelpText(
      'after',
      example('bfm run data.csv --budget 100 --mu 1 --mechanism clock --decimals 2'),
    )
    .action(run);
}

async function run(data: string, flags: OutputFlags & ThreadOptions): Promise<void> {
  const settings = withBudget(settingsFrom(flags));
  checkAuctionOptions(settings);
  const reporter = await Reporter.open(flags, FORMATS, [data, ...filesOf(settings)]);
  const { loadStudy } = await import('../inputs.js');
  const { threadedAuction } = await import('../../market/threads.js');
  const { reportPurchase } = await import('../purchase.js');

  const loaded = await loadStudy(data, settings, reporter);
  const purchase = await threadedAuction(
    loaded.bidders,
    { ...settings, threads: flags.threads },
    reporter.progress,
  );
  await reportPurchase(purchase, loaded, reporter);
}
