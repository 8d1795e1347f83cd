import { InputError } from '../../errors.js';
import { design, designBudget } from '../../market/known-costs.js';
import type { Definition } from '../command.js';
import { DATA, flag, OF_BIDS, OutputFlag } from '../flags.js';
import { loadStudy } from '../inputs.js';
import { type ListFlags, makeList } from '../listing.js';
import { reportPurchase } from './run.js';

export const command: Definition<Partial<ListFlags>> = {
  description:
    'Choose people with no auction.\n\n' +
    'With --plan, it makes a chosen list: the people to offer a going rate to, most useful first. ' +
    'Otherwise it picks the best set when costs are known and simply paid, which is not truthful.',
  examples: [
    'bfm design panel.csv --plan plan.json --invite wave.txt --waves -o list.json',
    'bfm design data.csv --count 20 --mu 100',
  ],
  usual:
    '--plan --invite --waves --budget --count --repeats --exact --mu --cost --features --exclude --standardize --intercept --json --output',
  formats: ['table', 'json', 'csv', 'html'],
  files: DATA,
  needs: { ...OF_BIDS, budget: ['unreadable', 'currency', 'bidDecimalMark'] },
  flags: [
    flag(
      '--plan <file>',
      "make a chosen list by this plan's settings; --count defaults to the plan's",
    ),
    new OutputFlag('--invite <file>', 'with --plan, also write the ids on the list, in order'),
    flag(
      '--waves',
      'cut --invite into numbered files, each with as many people as the study has places',
    ),
  ],

  async run({ args: [data], flags: { plan, invite, waves }, settings, reporter }) {
    if (waves && (invite ?? '-') === '-') {
      throw new InputError(
        '--waves writes numbered files, and needs a name for them. Give one, as in --invite wave.txt.',
      );
    }
    if (plan !== undefined) return makeList(data, { plan, invite, waves }, settings, reporter);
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
