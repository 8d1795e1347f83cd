import type { Command } from 'commander';
import type { FitOptions } from '../../followup/fit.js';
import {
  addOutputFlags,
  addSavedResultArguments,
  addSettingFlags,
  example,
  filesOf,
  parseFlagNumber,
} from '../flags.js';
import { type OutputFlags, Reporter } from '../reporter.js';

const FORMATS = ['table', 'json', 'csv'] as const;
const INTERVAL = ['estimate', 'standardError', 'lower', 'upper'] as const;

interface Flags extends FitOptions, OutputFlags {
  readonly predict?: string;
}

export function addFit(program: Command): void {
  const command = program
    .command('fit')
    .description('fit the ridge regression to the answers that were bought');
  addSavedResultArguments(command)
    .argument('<outcomes>', 'a table of ids and answers')
    .option('--outcome <column>', 'the answers (default: the only column beside the id)')
    .option('--id <column>', "the ids in the outcomes (default: named as in the auction's table)")
    .option(
      '--sigma <s>',
      "standard deviation of the noise (default: the auction's, or estimated)",
      parseFlagNumber,
    )
    .option('--predict <file>', 'also predict for the rows of this table');
  addOutputFlags(addSettingFlags(command), FORMATS)
    .addHelpText('after', example('bfm fit result.json data.csv outcomes.csv --predict data.csv'))
    .action(run);
}

async function run(
  resultPath: string,
  data: string,
  outcomesPath: string,
  flags: Flags,
): Promise<void> {
  const reporter = await Reporter.open(flags, FORMATS, [
    resultPath,
    data,
    outcomesPath,
    ...filesOf(flags),
    flags.predict,
  ]);
  const { loadResultAndData } = await import('../saved-inputs.js');
  const { readSource } = await import('../../table/source.js');
  const { reopenStudy } = await import('../../record/reopen.js');
  const { fit } = await import('../../followup/fit.js');
  const { fitText } = await import('../../output/reports.js');
  const { toCsv } = await import('../../output/csv.js');

  const { result, sources } = await loadResultAndData(resultPath, data, flags, reporter);
  const outcomes = await readSource(outcomesPath);
  const predict = flags.predict === undefined ? undefined : await readSource(flags.predict);
  const fitted = await fit(
    result,
    await reopenStudy(result, sources),
    { outcomes, predict },
    flags,
  );
  reporter.warn(fitted.warnings);
  await reporter.answer(fitted, {
    table: (style) => fitText(fitted, style),
    csv: () =>
      fitted.predictions
        ? toCsv(fitted.predictions, ['id', 'row', ...INTERVAL, 'answerLower', 'answerUpper'])
        : toCsv(fitted.coefficients, ['name', ...INTERVAL]),
  });
}
