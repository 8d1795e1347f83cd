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
    .option(
      '--plan <file>',
      'take the settings from this plan, and refuse a panel that has changed',
    )
    .addOption(threadsFlag());
  addOutputFlags(addSettingFlags(command), FORMATS)
    .addHelpText(
      'after',
      example('bfm run data.csv --budget 100 --mu 1 --mechanism clock --decimals 2'),
    )
    .action(run);
}

async function run(
  data: string,
  flags: OutputFlags & ThreadOptions & { plan?: string },
): Promise<void> {
  const given = settingsFrom(flags);
  const planned =
    flags.plan === undefined
      ? undefined
      : await (await import('../planned.js')).underPlan(flags.plan, data, given);
  const settings = withBudget(planned?.settings ?? given);
  checkAuctionOptions(settings);
  const reporter = await Reporter.open(flags, FORMATS, [data, flags.plan, ...filesOf(settings)]);
  const { loadStudy, loadWith } = await import('../inputs.js');
  const { threadedAuction } = await import('../../market/threads.js');
  const { reportPurchase } = await import('../purchase.js');

  const loaded = await (planned
    ? loadWith(data, settings, reporter, planned.read)
    : loadStudy(data, settings, reporter));
  const purchase = await threadedAuction(
    loaded.bidders,
    { ...settings, threads: flags.threads },
    reporter.progress,
  );
  await reportPurchase(purchase, loaded, reporter, planned?.code);
}
