import { resolve } from 'node:path';
import { InputError, type Warn } from '../../errors.js';
import { type PayeeOptions, readPayees } from '../../followup/payouts/payees.js';
import { readAddresses } from '../../followup/payouts/addresses.js';
import { type EarlierFile, readEarlierFile } from '../../followup/payouts/earlier-files.js';
import { type Payouts, payouts } from '../../followup/payouts/index.js';
import { type Payer, type PayerOptions, PAYERS } from '../../followup/payouts/payers.js';
import { toBareCsv } from '../../output/csv-writer.js';
import { findChangedInput } from '../../record/reopen.js';
import type { SavedResult } from '../../record/saved.js';
import { readSource, type Source } from '../../table/source.js';
import { listSome, quote } from '../../text.js';
import type { Definition } from '../command.js';
import { leftOverBeside, numbered } from '../destination.js';
import { collect, flag, parseFlagNumber, RESULT } from '../flags.js';
import { loadResult } from '../inputs.js';
import type { Reporter } from '../reporter.js';

interface Flags extends PayeeOptions, PayerOptions {
  readonly to: Payer;
  readonly only?: string;
  readonly payTo?: string;
  readonly except?: readonly string[];
}

export const command: Definition<Flags> = {
  description:
    'Write the file that a payment platform takes. On a chosen list, each person in --only gets the going rate.',
  examples: [
    'bfm payouts result.json --to prolific --base-reward 1.50 --only answers.csv',
    'bfm payouts result.json panel.csv --to paypal --pay-to email \\',
    '  --only answers.csv --outcome score --except pay1.csv -o pay2.csv',
  ],
  usual:
    '--to --pay-to --currency --base-reward --only --outcome --finished-only --except --output',
  formats: ['csv'],
  files: {
    ...RESULT,
    '[panel]': 'the table of people, if it has the column of --pay-to',
  },
  flags: [
    flag(
      '--to <platform>',
      'the platform that will make the payments',
      PAYERS,
    ).makeOptionMandatory(),
    flag(
      '--pay-to <column>',
      'pay people at the addresses in this column of --only, or else of the panel (default: at their ids)',
    ),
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
    flag(
      '--except <file>',
      'leave out whoever is in this earlier payout file; repeatable',
      collect,
    ),
  ],
  needs: { only: ['id', 'finishedOnly', 'sheet', 'delimiter', 'encoding'] },

  async run({ args, flags, settings, reporter }) {
    const { warn } = reporter;
    if (flags.outcome !== undefined && flags.only === undefined) {
      throw new InputError('--outcome names a column of the answers. Give their file with --only.');
    }
    const result = await loadResult(args[0]);
    const panel = args.length > 1 ? await readPanelOf(result, args[1]) : undefined;
    if (panel && flags.payTo === undefined) warn('The panel has no effect without --pay-to.');
    const source = flags.only === undefined ? undefined : await readSource(flags.only);
    const only = source && (await readPayees({ source, settings, warn }, result, flags));
    const addresses =
      flags.payTo === undefined
        ? undefined
        : await readAddresses(flags.payTo, flags.to, result, { only, panel });

    const earlier = await readEarlierFiles(flags.except ?? [], warn);

    const made = payouts(result, flags.to, { ...flags, only, addresses, earlier });
    made.warnings.forEach(warn);
    writeFiles(made.files, reporter);
    if (made.paidBefore.length > 0) {
      reporter.tell(`Left out as already paid: ${listSome(made.paidBefore.map(quote))}.`);
    }
    reporter.tell(made.summary);
  },
};

async function readPanelOf(result: SavedResult, path: string): Promise<Source> {
  const data = await readSource(path);
  const changed = findChangedInput(result, { data });
  if (!changed) return data;
  throw new InputError(
    `${changed}. Give the original panel. For a table of answers or of corrected addresses, write --only before its name.`,
  );
}

/** A file that is named twice counts once. */
async function readEarlierFiles(paths: readonly string[], warn: Warn): Promise<EarlierFile[]> {
  const files: EarlierFile[] = [];
  for (const path of new Map(paths.map((own) => [resolve(own), own])).values()) {
    files.push(await readEarlierFile(await readSource(path), warn));
  }
  return files;
}

/** Several files are numbered. */
function writeFiles(files: Payouts['files'], reporter: Reporter): void {
  const { path } = reporter;
  if (path === undefined && files.length > 1) {
    throw new InputError(
      `PayPal takes at most 5,000 rows a file, so this needs ${files.length} files. ` +
        'Give -o payouts.csv to write payouts-1.csv, payouts-2.csv and so on.',
    );
  }
  if (path === undefined) {
    reporter.write(toBareCsv(files[0]));
    return;
  }
  const paths = files.length === 1 ? [path] : files.map((_, k) => numbered(path, k + 1));
  reporter.warnBeforeReplacing(
    'If you have uploaded that payout, check that nobody in it is paid again.',
  );
  reporter.writeAll(paths.map((part, k) => [part, toBareCsv(files[k])]));
  if (paths.length > 1) reporter.tell(`Wrote ${paths.join(', ')}.`);
  for (const old of leftOverBeside(path, paths)) {
    reporter.warn(
      `${old} is from before this run, and is no part of this payout. Do not upload it.`,
    );
  }
}
