import type { Command } from 'commander';
import { checkWhole } from '../../settings/checks.js';
import { EXIT } from '../exit.js';
import type { OtherPaths } from '../../record/reopen.js';
import {
  addOutputFlags,
  addSavedResultArguments,
  example,
  filesOf,
  parseFlagNumber,
} from '../flags.js';
import { type OutputFlags, Reporter } from '../reporter.js';

const FORMATS = ['table', 'json'] as const;

interface Flags extends OutputFlags, OtherPaths {
  readonly plan?: string;
  readonly probes?: number;
}

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('audit a saved result; exit code 1 if any check fails');
  addSavedResultArguments(command).option(
    '--probes <n>',
    'how many payments to probe, or "all" (default: as many as is quick)',
    (text) => (text === 'all' ? Infinity : checkWhole('--probes', parseFlagNumber(text), 1)),
  );
  command.option('--plan <file>', 'fail unless the result followed this very plan');
  addOutputFlags(command, FORMATS)
    .addHelpText('after', example('bfm verify result.json data.csv'))
    .action(run);
}

async function run(resultPath: string, data: string, flags: Flags): Promise<void> {
  const reporter = await Reporter.open(flags, FORMATS, [
    resultPath,
    data,
    flags.plan,
    ...filesOf(flags),
  ]);
  const { loadResultAndData } = await import('../saved-inputs.js');
  const { result, sources } = await loadResultAndData(resultPath, data, flags, reporter);
  const { verify } = await import('../../record/verify/index.js');
  const { verificationText } = await import('../../output/reports.js');

  const verification = await verify(result, sources, {
    probes: flags.probes,
    plan:
      flags.plan === undefined
        ? undefined
        : await (await import('../planned.js')).loadPlan(flags.plan),
    progress: reporter.progress,
  });
  if (!verification.passed) process.exitCode = EXIT.notVerified;
  await reporter.answer(verification, {
    table: (style) => verificationText(verification, style),
  });
}
