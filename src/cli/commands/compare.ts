import { type Command, InvalidArgumentError } from 'commander';
import type { CompareOptions } from '../../market/compare.js';
import { checkConstants, checkMoney } from '../../settings/checks.js';
import {
  addConstantFlags,
  addOutputFlags,
  addStudyFlags,
  DATA_HELP,
  decimalsFlag,
  example,
  parseList,
  parseFlagNumber,
  threadsFlag,
} from '../flags.js';
import type { StudyFlags } from '../inputs.js';
import { Reporter } from '../reporter.js';

const FORMATS = ['table', 'json', 'csv', 'html'] as const;

type Flags = StudyFlags & Omit<CompareOptions, 'budgets'> & { readonly budget: number[] };

export function addCompare(program: Command): void {
  const command = program
    .command('compare')
    .description('plan on estimated costs: what each mechanism would buy with each budget')
    .argument('<data>', DATA_HELP)
    .requiredOption('--budget <a,b>', 'one or more budgets', parseBudgets)
    .addOption(decimalsFlag())
    .addOption(threadsFlag());
  addOutputFlags(addStudyFlags(addConstantFlags(command)), FORMATS)
    .addHelpText('after', example('bfm compare data.csv --budget 50,100,200 -o plan.html'))
    .action(run);
}

function parseBudgets(text: string, earlier: number[] = []): number[] {
  const items = parseList(text);
  if (items.length > 0 && !items.some((item) => /^0\d/.test(item)))
    return [...earlier, ...items.map(parseFlagNumber)];
  throw new InvalidArgumentError('List the budgets like 500,1000, with no thousands separators.');
}

async function run(data: string, flags: Flags): Promise<void> {
  checkConstants(flags);
  for (const budget of flags.budget) checkMoney({ ...flags, budget });
  const reporter = await Reporter.open(flags, FORMATS, [data, flags.have]);
  const { loadStudy } = await import('../inputs.js');
  const { compare } = await import('../../market/compare.js');
  const { comparisonText } = await import('../../output/tables.js');
  const { comparisonCsv } = await import('../../output/comparison.js');

  const { bidders, provenance } = await loadStudy(data, flags, reporter);
  const comparison = await compare(bidders, { ...flags, budgets: flags.budget }, reporter.progress);
  const result = { ...comparison, ...provenance };
  if (reporter.format === 'csv') reporter.tell(result.note);
  await reporter.answer(result, {
    table: (style) => comparisonText(result, style),
    csv: () => comparisonCsv(result),
    html: async () => (await import('../../output/html/pages.js')).comparisonPage(result),
  });
}
