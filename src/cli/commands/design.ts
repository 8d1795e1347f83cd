import type { Command } from 'commander';
import type { DesignOptions } from '../../market/design.js';
import {
  addOutputFlags,
  addStudyFlags,
  budgetFlag,
  DATA_HELP,
  decimalsFlag,
  example,
  parseFlagNumber,
} from '../flags.js';
import type { StudyFlags } from '../inputs.js';
import { Reporter } from '../reporter.js';

const FORMATS = ['table', 'json', 'csv', 'html'] as const;

export function addDesign(program: Command): void {
  const command = program
    .command('design')
    .description('pick the best set when costs are known and simply paid (not truthful)')
    .argument('<data>', DATA_HELP)
    .addOption(budgetFlag())
    .option('--count <k>', 'pick k rows instead, with no need for costs', parseFlagNumber)
    .option('--exact', 'search until the best set is proven')
    .option(
      '--time-limit <seconds>',
      'stop --exact here, with a proven gap (default: 60)',
      parseFlagNumber,
    )
    .addOption(decimalsFlag());
  addOutputFlags(addStudyFlags(command), FORMATS)
    .addHelpText('after', example('bfm design data.csv --count 20 --mu 100'))
    .action(run);
}

async function run(data: string, flags: StudyFlags & DesignOptions): Promise<void> {
  const { design, designBudget } = await import('../../market/design.js');
  designBudget(flags);
  const reporter = await Reporter.open(flags, FORMATS, [data, flags.have]);
  const { loadStudy } = await import('../inputs.js');
  const { reportPurchase } = await import('../purchase.js');

  const loaded = await loadStudy(data, flags, reporter, flags.count === undefined);
  await reportPurchase(design(loaded.bidders, flags, reporter.progress), loaded, reporter);
}
