import { existsSync } from 'node:fs';
import { format, parse } from 'node:path';
import { InputError } from '../../errors.js';
import { type PayeeOptions, readPayees } from '../../followup/payouts/payees.js';
import { type PayoutOptions, payouts } from '../../followup/payouts/index.js';
import { type Payer, PAYERS } from '../../followup/payouts/payers.js';
import { toBareCsv } from '../../output/csv-writer.js';
import { readSource } from '../../table/source.js';
import { counted } from '../../text.js';
import type { Definition } from '../command.js';
import { checkDestination, writeAtomically } from '../destination.js';
import { collect, flag, parseFlagNumber, RESULT } from '../flags.js';
import { loadResult } from '../inputs.js';

type Flags = PayeeOptions & Omit<PayoutOptions, 'only'> & { to: Payer; only?: string };

export const command: Definition<Flags> = {
  description: 'Write the file that a payment platform takes.',
  examples: ['bfm payouts result.json --to prolific --base-reward 1.50 --only answers.csv'],
  usual: '--to --currency --base-reward --only --outcome --finished-only --output',
  formats: ['csv'],
  files: RESULT,
  flags: [
    flag(
      '--to <platform>',
      'the platform that will make the payments',
      PAYERS,
    ).makeOptionMandatory(),
    flag('--currency <code>', 'for paypal: the currency, such as USD'),
    flag(
      '--base-reward <amount>',
      'for prolific: the reward that the study itself pays, which is taken off each bonus',
      parseFlagNumber,
    ),
    flag('--only <file>', 'pay just those whose ids are in this table, such as the answers'),
    flag('--id <column>', 'the ids in --only (default: the column that matches)'),
    flag(
      '--outcome <columns>',
      'pay just those who have an answer in this column of --only; of several, in any one',
      collect,
    ),
    flag('--finished-only', 'pay just those whom --only shows as finished'),
  ],
  needs: { only: ['id', 'finishedOnly', 'sheet', 'delimiter', 'encoding'] },

  async run({ args: [resultPath], flags, settings, reporter }) {
    const { path, warn } = reporter;
    if (flags.outcome !== undefined && flags.only === undefined) {
      throw new InputError('--outcome names a column of the answers. Give their file with --only.');
    }
    const result = await loadResult(resultPath);
    const source = flags.only === undefined ? undefined : await readSource(flags.only);
    const only = source && (await readPayees({ source, settings, warn }, result, flags));
    const { files, count, total, warnings } = payouts(result, flags.to, { ...flags, only });
    warnings.forEach(warn);
    if (files.length === 1) reporter.write(toBareCsv(files[0]));
    else if (path === undefined) {
      throw new InputError(
        `PayPal takes at most 5,000 rows a file, so this needs ${files.length} files. ` +
          'Give -o payouts.csv to write payouts-1.csv, payouts-2.csv and so on.',
      );
    } else {
      const paths = files.map((_, k) => numbered(path, k + 1));
      for (const part of paths) checkDestination(part, [resultPath, flags.only ?? resultPath]);
      writeAtomically(paths.map((part, k) => [part, toBareCsv(files[k])]));
      reporter.tell(`Wrote ${paths.join(', ')}.`);
    }
    if (path === undefined) return;
    reporter.tell(`${counted(count, 'payment')}, ${total} in all, before fees.`);
    const siblings =
      files.length === 1 ? [numbered(path, 1)] : [path, numbered(path, files.length + 1)];
    for (const old of siblings.filter(existsSync))
      warn(`${old} is from before this run, and is no part of this payout. Do not upload it.`);
  },
};

function numbered(path: string, number: number): string {
  const { dir, name, ext } = parse(path);
  return format({ dir, name: `${name}-${number}`, ext });
}
