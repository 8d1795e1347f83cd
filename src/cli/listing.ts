// The steps of `bfm design --plan`: rank the panel, write the invitations, and say what comes next.

import { InputError } from '../errors.js';
import { chosenList } from '../market/chosen-list.js';
import { selectedAsCsv } from '../output/csv-writer.js';
import { invitations } from '../output/invitations.js';
import { chosenListFacts, listHeadline, listTable } from '../output/list-report.js';
import { howToInvite, nextCommands } from '../output/list-steps.js';
import { settingsUnder } from '../plan/follow.js';
import { offersExpected } from '../plan/advice.js';
import { AUCTION_SETTINGS, type BindingPlan, listLengthOf, planForList } from '../record/plan.js';
import { rankingOf } from '../record/ranking.js';
import { placesOf, type SavedResult, toSavedResult } from '../record/saved.js';
import { flagOf, type SettingName, type Settings } from '../settings/declarations.js';
import { listSome } from '../text.js';
import { leftOverBeside, numbered } from './destination.js';
import { loadPlan, loadPanelAndStudy } from './inputs.js';
import type { Reporter } from './reporter.js';

const NOT_FOR_A_LIST: readonly SettingName[] = [
  ...AUCTION_SETTINGS,
  'bids',
  'repeats',
  'exact',
  'timeLimit',
];

export interface ListFlags {
  readonly plan: string;
  readonly invite?: string;
  readonly waves?: boolean;
}

export async function makeList(
  panelPath: string,
  flags: ListFlags,
  given: Settings,
  reporter: Reporter,
): Promise<void> {
  // 1. Rank the panel as the plan says.
  const { plan, count } = await openPlanForList(flags, given);
  const settings = await settingsUnder(plan, given, panelPath);
  const use = { plan, costs: 'unused' } as const;
  const { panel, study, bidders, provenance } = await loadPanelAndStudy(
    panelPath,
    settings,
    reporter,
    use,
  );
  const ranking = rankingOf(study, bidders.pool, reporter.progress);
  const purchase = chosenList(bidders, ranking, { ...settings, count }, reporter.progress);
  const list = { ...toSavedResult(purchase, provenance, study.settings, plan), advice: [] };

  // 2. Write the list and its invitations.
  reporter.warnBeforeReplacing(
    'If people were invited from the earlier list, make it again under another name, since payouts and fit need it.',
  );
  const waves = holdInvitations(list, flags, reporter);
  const heading = { heading: listHeadline(list) };
  const inviting = howToInvite(list, waves);
  await reporter.answer(list, {
    table: () => [heading, inviting, listTable(list), { facts: chosenListFacts(list) }],
    csv: () => selectedAsCsv(list),
    html: (pages) => pages.listPage(list, panel, { waves, offers: offersExpected(plan) }),
  });

  // 3. Say what to do with it.
  const { path, format = 'table' } = reporter;
  if (format === 'json') {
    const paths = { list: path ?? 'list.json', panel: panelPath, plan: flags.plan };
    reporter.advise([inviting, nextCommands(list, paths)]);
    return;
  }
  if (format === 'csv') reporter.tell(inviting);
  reporter.tell('payouts and fit need this list as JSON. Give -o list.json to save it so.');
}

async function openPlanForList(
  { plan: path, waves }: ListFlags,
  given: Settings,
): Promise<{ plan: BindingPlan; count: number }> {
  const stray = NOT_FOR_A_LIST.find((name) => given[name] !== undefined);
  if (stray) {
    throw new InputError(
      `with --plan, design only ranks people, so it has no use for ${flagOf(stray)}. Leave that flag out.`,
    );
  }
  const saved = await loadPlan(path);
  const count = given.count ?? listLengthOf(saved);
  const plan = planForList(saved, count);
  if (waves && !placesOf(plan)) {
    throw new InputError(
      '--waves needs the number of places, but this plan has no going rate that its budget can pay. Make the plan again with the rate as --typical-bid.',
    );
  }
  if (count === undefined) {
    throw new InputError(
      'this plan does not say how many people to put on the list. Give a number, as in --count 300, or make the plan again with --typical-bid.',
    );
  }
  return { plan, count };
}

/** Hands the files of --invite to the reporter, to be written with the list. Returns the names of any waves. */
function holdInvitations(
  list: SavedResult,
  { invite, waves }: ListFlags,
  reporter: Reporter,
): string[] {
  if (invite === undefined) return [];
  const texts = invitations(
    list.selected,
    list.model.idColumn,
    reporter.warn,
    waves ? placesOf(list) : undefined,
  );
  const paths = waves ? texts.map((_, k) => numbered(invite, k + 1)) : [invite];
  paths.forEach((path, k) => {
    reporter.alsoWrite(path, texts[k]);
  });
  const old = waves ? leftOverBeside(invite, paths) : [];
  if (old.length > 0) {
    reporter.warn(`Do not invite people from ${listSome(old)}, which this run did not write.`);
  }
  return waves ? paths : [];
}
