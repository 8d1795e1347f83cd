import { explain } from '../../followup/explain.js';
import { warnOfLookalikePeople } from '../../guess/diagnostics.js';
import { unusedIdColumn } from '../../guess/roles.js';
import { explanationReport } from '../../output/explanation-report.js';
import { type OtherPaths, reopen } from '../../record/reopen.js';
import { quote } from '../../text.js';
import type { Definition } from '../command.js';
import { movedFileFlags, RESULT_AND_DATA } from '../flags.js';
import { loadResultAndData } from '../inputs.js';

export const command: Definition<OtherPaths> = {
  description: 'Say why one person won or lost, and at what bid that would change.',
  examples: ['bfm explain result.json data.csv P007'],
  usual: '--bids --json',
  formats: ['table', 'json'],
  files: RESULT_AND_DATA,
  words: { '<id>': "the person's id" },
  flags: movedFileFlags(),

  async run({ args: [resultPath, data, id], flags, reporter }) {
    const { result, sources } = await loadResultAndData(resultPath, data, flags, reporter);
    reporter.progress?.('Running the auction again', 0);
    const { study } = await reopen(result, sources);
    const unused = unusedIdColumn(study.readings.data);
    if (unused !== undefined) {
      reporter.warn(`This result knows people by row number, not by the column ${quote(unused)}.`);
    }
    warnOfLookalikePeople(study, reporter.warn);
    const explanation = explain(result, study, id);
    await reporter.answer(explanation, { table: () => explanationReport(explanation) });
  },
};
