// What a researcher does with a chosen list: invite people in waves, pay them, and fit.

import { format, parse } from 'node:path';
import { fromUnits, toUnits } from '../math/decimal.js';
import { placesOf, type SavedResult } from '../record/saved.js';
import { forShell } from '../shell.js';
import { areMostlyProlificIds } from '../study/id-keys.js';
import { counted, grouped, withDecimals } from '../text.js';
import type { Block } from './blocks.js';

/** The files that the next commands must name. */
export interface ListPaths {
  readonly list: string;
  readonly panel: string;
  readonly plan: string;
}

/**
 * A name for another file of the same study, ready for a shell: sleep.json has sleep-list.json. So
 * the commands that two plans print never write over each other's files.
 */
export function fileOfStudy(planPath: string, ending: string): string {
  const { dir, name } = parse(planPath === '-' ? 'plan' : planPath);
  return forShell(format({ dir, name: `${name}-${ending}` }));
}

/** A list is worth little unless it is used in this way. `waves` are the files of --waves, if any. */
export function howToInvite(list: SavedResult, waves: readonly string[] = []): string {
  const places = placesOf(list);
  const study = list.offer
    ? `Open one study with ${counted(places ?? 0, 'place')}, at ${withDecimals(list.offer.rate, list.offer.decimals)} each.`
    : 'Open one study, at one rate, with as many places as the budget can pay.';
  return (
    `${study} ${describeWaves(waves)} On Prolific, add people to a participant group, since an allowlist is fixed once ` +
    'a study is published. Elsewhere, limit the places with a quota in the survey.'
  );
}

function describeWaves(waves: readonly string[]): string {
  if (waves.length === 0) {
    return 'Invite as many people as there are places, from the top of the list, and as many more whenever the study stalls (--waves writes those files).';
  }
  if (waves.length === 1) return `Invite the people in ${waves[0]}.`;
  return `Invite the people in ${waves[0]}, and add the next of the ${grouped(waves.length)} files whenever the study stalls.`;
}

/** The commands that come once people have answered. Words in capitals are for the user to fill in. */
export function nextCommands(list: SavedResult, paths: ListPaths): Block {
  const files = `${forShell(paths.list)} ${forShell(paths.panel)}`;
  const fit = `bfm fit ${files} answers.csv --outcome COLUMN`;
  const lead =
    "Then save the survey's export as answers.csv, and run what follows, with your own names in place of the capitals.";
  if (!list.offer) return { lead, commands: [fit] };

  const ids = list.selected.map(({ id }) => id);
  const currency = list.settings.currency === undefined ? ' --currency CODE' : '';
  const paypal = ids.every((id) => id.includes('@'))
    ? `${forShell(paths.list)} --to paypal${currency}`
    : `${files} --to paypal${currency} --pay-to EMAIL_COLUMN`;
  const prolific = `${forShell(paths.list)} --to prolific --base-reward ${withDecimals(fromUnits(toUnits(list.offer.rate, 2, 'down'), 2))}`;
  const payee = areMostlyProlificIds(ids) ? prolific : paypal;
  const pay = `bfm payouts ${payee} --only answers.csv --outcome COLUMN -o ${fileOfStudy(paths.plan, 'pay.csv')}`;
  return { lead, commands: [pay, fit] };
}
