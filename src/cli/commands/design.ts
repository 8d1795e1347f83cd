import { InputError } from '../../errors.js';
import { chosenList } from '../../market/chosen-list.js';
import { design, designBudget } from '../../market/known-costs.js';
import { invitations } from '../../output/invitations.js';
import { settingsUnder } from '../../plan/follow.js';
import { AUCTION_SETTINGS, planForList } from '../../record/plan.js';
import { rankingOf } from '../../record/saved.js';
import { flagOf, type SettingName, type Settings } from '../../settings/declarations.js';
import type { Definition } from '../command.js';
import { DATA, flag, OF_BIDS, OutputFlag } from '../flags.js';
import { loadPlan, loadStudy } from '../inputs.js';
import type { Reporter } from '../reporter.js';
import { reportPurchase } from './run.js';

const NOT_FOR_A_LIST: readonly SettingName[] = [
  ...AUCTION_SETTINGS,
  'bids',
  'repeats',
  'exact',
  'timeLimit',
];

export const command: Definition<{ plan?: string; invite?: string }> = {
  description:
    'Choose people with no auction.\n\n' +
    'With --plan, it makes a chosen list: the people to offer a going rate to, most useful first. ' +
    'Otherwise it picks the best set when costs are known and simply paid, which is not truthful.',
  examples: [
    'bfm design panel.csv --plan plan.json --count 300 --invite invite.txt \\',
    '  -o list.json',
    'bfm design data.csv --count 20 --mu 100',
  ],
  usual:
    '--plan --invite --budget --count --repeats --exact --mu --cost --features --exclude --standardize --intercept --json --output',
  formats: ['table', 'json', 'csv', 'html'],
  files: DATA,
  needs: { ...OF_BIDS, budget: ['unreadable', 'currency', 'bidDecimalMark'] },
  flags: [
    flag('--plan <file>', "make a chosen list of --count people, by this plan's settings"),
    new OutputFlag('--invite <file>', 'with --plan, also write the ids on the list, in order'),
  ],

  async run({ args: [data], flags: { plan, invite }, settings, reporter }) {
    if (plan !== undefined) return makeList({ data, plan, invite }, settings, reporter);
    if (invite !== undefined) {
      throw new InputError(
        '--invite needs --plan, whose settings put the people in order. Make one with "bfm plan".',
      );
    }
    designBudget(settings);
    const isCounted = settings.count !== undefined;
    if (isCounted && settings.bids !== undefined) {
      throw new InputError('--count picks rows at no cost. Leave out --bids, or give --budget.');
    }
    const loaded = await loadStudy(data, settings, reporter, {
      costs: isCounted ? 'unused' : 'needed',
    });
    await reportPurchase(design(loaded.bidders, settings, reporter.progress), loaded, reporter);
  },
};

async function makeList(
  paths: { data: string; plan: string; invite?: string },
  given: Settings,
  reporter: Reporter,
): Promise<void> {
  const { count } = given;
  const stray = NOT_FOR_A_LIST.find((name) => given[name] !== undefined);
  if (stray) {
    throw new InputError(
      `with --plan, design only ranks people, so it has no use for ${flagOf(stray)}. Leave that flag out.`,
    );
  }
  if (count === undefined) {
    throw new InputError(
      'say how many people to put on the list, as in --count 300. "bfm plan" suggests a number.',
    );
  }
  const plan = planForList(await loadPlan(paths.plan), count);
  const settings = await settingsUnder(plan, given, paths.data);
  const loaded = await loadStudy(paths.data, settings, reporter, { plan, costs: 'unused' });
  const ranking = rankingOf(loaded.study, loaded.bidders.pool, reporter.progress);
  const list = chosenList(loaded.bidders, ranking, { ...settings, count }, reporter.progress);
  if (paths.invite !== undefined) {
    reporter.alsoWrite(paths.invite, invitations(list.selected, loaded.study.idColumn));
  }
  await reportPurchase(list, loaded, reporter, plan);
}
