import type { Command } from 'commander';
import { type AuctionOptions, checkAuctionOptions } from '../../settings/checks.js';
import {
  addConstantFlags,
  addOutputFlags,
  addStudyFlags,
  budgetFlag,
  DATA_HELP,
  decimalsFlag,
  example,
  mechanismFlag,
  threadsFlag,
} from '../flags.js';
import type { StudyFlags } from '../inputs.js';
import { Reporter } from '../reporter.js';

const FORMATS = ['table', 'json', 'csv', 'html'] as const;

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('run an auction: who is selected, what each is paid, and how good that is')
    .argument('<data>', DATA_HELP)
    .addOption(budgetFlag().makeOptionMandatory())
    .addOption(mechanismFlag())
    .addOption(decimalsFlag())
    .addOption(threadsFlag());
  addOutputFlags(addStudyFlags(addConstantFlags(command)), FORMATS)
    .addHelpText(
      'after',
      example('bfm run data.csv --budget 100 --mu 1 --mechanism clock --decimals 2'),
    )
    .action(run);
}

async function run(data: string, flags: StudyFlags & AuctionOptions): Promise<void> {
  checkAuctionOptions(flags);
  const reporter = await Reporter.open(flags, FORMATS, [data, flags.have]);
  const { loadStudy } = await import('../inputs.js');
  const { threadedAuction } = await import('../../market/threads.js');
  const { reportPurchase } = await import('../purchase.js');

  const loaded = await loadStudy(data, flags, reporter);
  const purchase = await threadedAuction(loaded.bidders, flags, reporter.progress);
  await reportPurchase(purchase, loaded, reporter);
}
