import { verificationReport } from '../../output/verification-report.js';
import type { OtherPaths } from '../../record/reopen.js';
import { verify } from '../../record/verify/index.js';
import { checkWhole } from '../../settings/checks.js';
import type { Definition } from '../command.js';
import { flag, movedFileFlags, parseFlagNumber, RESULT_AND_DATA } from '../flags.js';
import { loadPlan, loadResultAndData } from '../inputs.js';
import { EXIT } from '../reporter.js';

export const command: Definition<OtherPaths & { plan?: string; probes?: number }> = {
  description: 'Audit a saved result. The exit code is 1 if any check fails.',
  examples: ['bfm verify result.json panel.csv --plan plan.json'],
  usual: '--plan --bids --probes --json',
  formats: ['table', 'json'],
  files: RESULT_AND_DATA,
  flags: [
    flag('--plan <file>', 'fail unless the result followed this very plan'),
    flag(
      '--probes <n>',
      'how many payments to test by running again with a bid just below and just above, or "all" (default: fewer in a large auction)',
      (text) => (text === 'all' ? Infinity : checkWhole('--probes', parseFlagNumber(text), 1)),
    ),
    ...movedFileFlags(),
  ],

  async run({ args: [resultPath, data], flags, reporter }) {
    const { result, sources } = await loadResultAndData(resultPath, data, flags, reporter);
    const plan = flags.plan === undefined ? undefined : await loadPlan(flags.plan);
    const audit = await verify(result, sources, { ...flags, plan, progress: reporter.progress });
    if (!audit.passed) process.exitCode = EXIT.notVerified;
    await reporter.answer(audit, { table: () => verificationReport(audit) });
  },
};
