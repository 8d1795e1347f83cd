import { InvalidArgumentError } from 'commander';
import { InputError } from '../../errors.js';
import { htmlPage } from '../../output/html/markup.js';
import { invitations } from '../../output/invitations.js';
import { NOTICE_TITLE, noticeReport } from '../../output/notice.js';
import { planReport } from '../../output/plan-report.js';
import { drawReport } from '../../output/terminal.js';
import type { SavedPlan } from '../../plan/make.js';
import { checkAtLeast, checkPositive } from '../../settings/checks.js';
import type { Definition } from '../command.js';
import { flag, OutputFlag, parseFlagNumber, threadsFlag } from '../flags.js';
import { draftPlan, type PlanningFlags } from '../planning.js';
import { loadPages, toJson } from '../reporter.js';

type Flags = PlanningFlags & { invite?: string; notice?: string; page?: string };

export const command: Definition<Flags> = {
  description: "Fix a study's settings, forecast its power, and advise an auction or a list.",
  examples: [
    'bfm plan panel.csv --budget 240 --typical-bid 3 --ask-cost 0.6 --focus age \\',
    '  --fee-percent 33.3 --currency USD -o study.json',
    'bfm plan panel.csv --budget 500 --typical-bid 3 --cost price --bid-id PID \\',
    '  --currency USD --notice notice.txt -o plan.json',
  ],
  usual:
    '--budget --min-payment --max-payment --fee-percent --currency --cost --bid-id --id --features --focus --have --typical-bid --ask-cost --invite --notice --output',
  formats: ['table', 'json', 'html'],
  files: {
    '[panel]':
      'a table with one row for each person who could take part; without one, give --features',
  },
  flags: [
    flag('--typical-bid <amount>', 'the median price that you expect, which a list pays', (text) =>
      checkPositive('--typical-bid', parseFlagNumber(text), 3),
    ),
    flag(
      '--bid-rate <share>',
      'the share of those asked whom you expect to bid (default: 1)',
      parseRate,
    ),
    flag(
      '--answer-rate <share>',
      'the share of winners whom you expect to answer (default: 1)',
      parseRate,
    ),
    flag(
      '--ask-cost <amount>',
      'the whole cost of asking one person for a bid; --budget then covers asking too',
      (text) => checkAtLeast('--ask-cost', parseFlagNumber(text), 0),
    ),
    new OutputFlag('--invite <file>', 'with --ask-cost, also write the ids of whom to ask'),
    new OutputFlag('--notice <file>', 'also write a notice for bidders, as .html or as text'),
    new OutputFlag('--page <file>', 'also write the forecast as an HTML page'),
    threadsFlag().hideHelp(),
  ],
  canTurnOff: ['decimals', 'r2', 'dropBookkeeping', 'standardize', 'intercept', 'robust'],

  async run({ args, flags, settings, reporter }) {
    const panel = args.at(0);
    checkAsking(flags, panel !== undefined);
    const { plan, lacksIds, shortlist } = await draftPlan(panel, settings, flags, reporter);

    const { path, format } = reporter;
    const savedAs = (format ?? 'json') === 'json' ? path : undefined;
    const paths = { panel: panel ?? '', plan: savedAs ?? 'plan.json', lacksIds };
    const { invite, page, notice } = flags;
    if (invite !== undefined)
      reporter.alsoWrite(invite, invitations(shortlist, plan.panel?.id ?? null, reporter.warn)[0]);
    else if (plan.forecast?.best === 'auction') {
      reporter.tell('To write out the ids of the people to ask, add --invite invite.txt.');
    }
    if (plan.forecast?.best === 'chosen-list' && (invite ?? notice) !== undefined) {
      reporter.warn(
        'The files of --invite and --notice are for the auction. A chosen list needs no notice, and "bfm design" writes its ids.',
      );
    }
    if (page !== undefined) reporter.alsoWrite(page, (await loadPages()).planPage(plan, paths));
    if (notice !== undefined) reporter.alsoWrite(notice, noticeFor(plan, notice));

    // The plan goes to its file, and what it says to the screen, since the code is to be published.
    const table = () => planReport(plan, paths);
    if (savedAs !== undefined) {
      reporter.write(toJson(plan));
      reporter.show(table());
      return;
    }
    await reporter.answer(plan, { table, html: (pages) => pages.planPage(plan, paths) });
    if (format !== 'json') reporter.tell('This plan is not saved. Give -o plan.json to keep it.');
  },
};

function noticeFor(plan: SavedPlan, path: string): string {
  const blocks = noticeReport(plan);
  return /\.html?$/i.test(path)
    ? htmlPage(NOTICE_TITLE, blocks)
    : drawReport([NOTICE_TITLE.toUpperCase(), ...blocks]);
}

function checkAsking({ askCost, invite }: Flags, hasPanel: boolean): void {
  if (invite !== undefined && askCost === undefined) {
    throw new InputError(
      '--invite needs --ask-cost, since the cost of asking decides how many people are worth it. ' +
        'Say what it costs to ask one person for a bid, as in --ask-cost 0.15.',
    );
  }
  if (askCost !== undefined && !hasPanel) {
    throw new InputError(
      '--ask-cost needs a panel, from which to choose whom to ask. Name its file, as in ' +
        '"bfm plan panel.csv", or leave out --ask-cost and lower --budget by what asking will cost.',
    );
  }
}

function parseRate(text: string): number {
  const rate = Number(text);
  if (rate > 0 && rate <= 1) return rate;
  throw new InvalidArgumentError('Give a share above 0 and at most 1, such as 0.5 for half.');
}
