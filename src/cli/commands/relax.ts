import type { Command } from 'commander';
import type { RelaxOptions } from '../../market/relax.js';
import { checkMoney } from '../../settings/checks.js';
import {
  addOutputFlags,
  addStudyFlags,
  budgetFlag,
  DATA_HELP,
  example,
  parseFlagNumber,
} from '../flags.js';
import type { StudyFlags } from '../inputs.js';
import { Reporter } from '../reporter.js';

const FORMATS = ['table', 'json', 'csv'] as const;

export function addRelax(program: Command): void {
  const command = program
    .command('relax')
    .description('solve the concave relaxation: its weights, L*, F and the rounded set')
    .argument('<data>', DATA_HELP)
    .addOption(budgetFlag().makeOptionMandatory())
    .option(
      '--seed <n>',
      'for estimating F when many weights are fractional (default: 1)',
      parseFlagNumber,
    );
  addOutputFlags(addStudyFlags(command), FORMATS)
    .addHelpText('after', example('bfm relax data.csv --budget 100'))
    .action(run);
}

async function run(data: string, flags: StudyFlags & RelaxOptions): Promise<void> {
  checkMoney(flags);
  const reporter = await Reporter.open(flags, FORMATS, [data, flags.have]);
  const { loadStudy } = await import('../inputs.js');
  const { relax } = await import('../../market/relax.js');
  const { relaxationText, weightRows } = await import('../../output/tables.js');
  const { toCsv } = await import('../../output/csv.js');

  const { bidders, provenance } = await loadStudy(data, flags, reporter);
  reporter.progress?.('Solving and rounding', 0);
  const result = { ...relax(bidders, flags), ...provenance };
  await reporter.answer(result, {
    table: (style) => relaxationText(result, style),
    csv: () => toCsv(weightRows(result), ['id', 'row', 'cost', 'weight', 'rounded']),
  });
}
