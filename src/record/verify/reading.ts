// A result records how its files were read, and a forger could hide a rival there, for example by
// calling their row a total. So this reads the files afresh from the recorded flags, and compares.
// The record may differ only where its own release could have read the files that way, which
// ../releases/ knows, and never in what anybody bid.

import { InputError } from '../../errors.js';
import { guessInputs } from '../../guess/index.js';
import { termInputsOf, withNaAsBlank } from '../../guess/kinds.js';
import { guessNotation } from '../../guess/notation.js';
import type { Brief } from '../../guess/panel.js';
import { findPeople } from '../../study/people.js';
import { eachInput, type Inputs, type PerInput, rolesOf } from '../../study/reading.js';
import type { Source } from '../../table/source.js';
import { quote } from '../../text.js';
import { type Release, VERSION } from '../../version.js';
import type { Plan } from '../plan.js';
import {
  checkWithRulesOfRelease,
  explainChangedBid,
  mayHaveIgnoredDoubts,
  originOf,
  refuseMisreadResult,
  withExportsUnknown,
  withOldEncoding,
  withoutAddressesInPanel,
  withoutNewerDecisions,
} from '../releases/index.js';
import { openRecorded } from '../reopen.js';
import { type SavedResult, settingsOf } from '../saved.js';
import { checkFeatures, checkIdColumn } from './reading-columns.js';
import {
  type ChangedBid,
  describeDifferences,
  findChangedBids,
  findChangedDecision,
} from './reading-differences.js';

export interface CheckedReading {
  /** The tables, read as the result records. */
  readonly inputs: Inputs;
  /** A sentence for each way in which this bfm would read them otherwise. */
  readonly differences: readonly string[];
}

/** Throws unless the release that made the result could rightly have read the files as it records. */
export async function checkReading(
  result: SavedResult,
  sources: PerInput<Source>,
  plan?: Plan,
): Promise<CheckedReading> {
  const origin = originOf(result, plan);
  // A plan that we were not given is taken to have had a panel, and so to have chosen the columns.
  const isPlanUnseen = result.plan !== undefined && !plan;
  const areColumnsPlanned = result.plan !== undefined && plan?.panel !== null;
  const stops = new Set<string>();
  /** Where today's bfm would stop, a result passes only if its own release may have gone on. */
  const onStop = (isExcused: boolean) => (cause: string) => {
    if (!isExcused) throw new InputError(`bfm would not have made this result: ${cause}`);
    stops.add(`If the files were read afresh, bfm would stop: ${cause}`);
  };
  const ignoredDoubts = mayHaveIgnoredDoubts(origin.result);
  const brief = briefOf(result);

  // 1. Read the files both ways. Nearly always, the two readings are the same.
  const { fresh, doubts, refusal } = await guessAfresh(result, sources, brief, plan);
  doubts.forEach(onStop(ignoredDoubts || isPlanUnseen));
  if (refusal) onStop(origin.panel !== VERSION || isPlanUnseen)(refusal);
  const recorded = await openRecorded(result, sources, fresh?.tables);
  refuseMisreadResult(result, recorded);
  if (fresh && !findChangedDecision(recorded, fresh))
    return { inputs: recorded, differences: [...stops] };

  // 2. Whoever bids in both readings must have the same bid in both.
  const changedBids = fresh ? findChangedBids(recorded, fresh) : [];
  const cause = explainChangedBid(result, fresh);
  const altered = changedBids.find((change) => change.recorded && change.fresh);
  if (altered) throw changedBidError(altered, cause);

  // 3. The id and the features must be ones that bfm could have chosen, unless a plan chose them.
  const freshPanel = fresh?.tables.data.reading;
  const hasOtherId = recorded.tables.data.reading.id !== freshPanel?.id;
  if (hasOtherId && !plan?.panel) checkIdColumn(origin.panel, recorded, isPlanUnseen);
  if (!areColumnsPlanned) checkFeatures(origin.panel, recorded, freshPanel);

  // 4. Given those columns, every other recorded decision must follow from the files and the flags.
  if (result.reading) {
    const strict = { ...brief, onDoubt: onStop(ignoredDoubts) };
    const asKnown = withExportsUnknown(origin.result, sources);
    await checkWithRulesOfRelease(origin, plan, asKnown, async (files) => {
      const guessed = areColumnsPlanned
        ? await guessInputs(files, { ...strict, settled: recorded.tables.data.reading })
        : await guessAllButColumns(recorded, files, strict);
      const older = withoutAddressesInPanel(origin.result, guessed, recorded);
      const expected = withoutNewerDecisions(origin, older, recorded);
      checkOtherDecisions(origin.result, recorded, expected, cause);
    });
  }

  // 5. What still differs is allowed, but the auditor is told of it.
  const allowed = fresh ? describeDifferences(recorded, fresh, changedBids) : [];
  return { inputs: recorded, differences: [...stops, ...allowed] };
}

/** The guesses get the recorded flags. */
function briefOf(result: SavedResult): Brief {
  const settings = settingsOf(result);
  return {
    settings,
    costs: settings.count === undefined ? 'needed' : 'unused',
    isPlanned: result.plan !== undefined,
    planSchema: result.schema,
    warn: () => undefined,
  };
}

/** How this bfm reads the files and where it would stop to ask the user, or else why it refuses them. */
async function guessAfresh(
  result: SavedResult,
  sources: PerInput<Source>,
  brief: Brief,
  plan: Plan | undefined,
): Promise<{ fresh?: Inputs; doubts: string[]; refusal?: string }> {
  // A plan's columns are not guessed. The "plan" check compares the recorded ones with the plan's.
  const settled = plan?.panel ? result.reading?.data : undefined;
  const doubts: string[] = [];
  const onDoubt = (doubt: string) => void doubts.push(doubt);
  try {
    return { fresh: await guessInputs(sources, { ...brief, settled, onDoubt }), doubts };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { doubts, refusal: error.message };
  }
}

/** Takes the record's word for the id and the features, but not for their decimal marks or date orders. */
async function guessAllButColumns(
  recorded: Inputs,
  sources: PerInput<Source>,
  brief: Brief,
): Promise<Inputs> {
  const { table, reading } = recorded.tables.data;
  const { settings } = brief;
  const { rows } = findPeople(table, reading);
  const features = reading.features.map(({ name, kind }) => ({
    column: table.require(name, ''),
    kind,
  }));
  const termInputs = await termInputsOf(table, rows, settings);
  const columns = { ...rolesOf(table, reading), features, termInputs };
  const notation = guessNotation(table, rows, columns, settings);
  // The features are evidence of the bids' decimal mark, which settled columns would not pass on.
  const bidDecimalMark = notation.bid?.decimalMark ?? settings.bidDecimalMark;
  return guessInputs(sources, {
    ...brief,
    settings: { ...settings, bidDecimalMark },
    settled: {
      ...reading,
      ...notation,
      features: withNaAsBlank(table, notation.features, recorded.rules),
    },
  });
}

function checkOtherDecisions(
  release: Release,
  recorded: Inputs,
  expected: Inputs,
  cause: string | undefined,
): void {
  const change = findChangedBids(recorded, expected).at(0);
  if (change) throw changedBidError(change, cause);

  // The bids are the same, so it does not matter by which column a second table was joined.
  const tables = eachInput(expected.tables).map(([name, { table, reading }]) => {
    const own = recorded.tables[name]?.reading ?? reading;
    const id = name === 'data' ? reading.id : own.id;
    const decoded = withOldEncoding(release, reading, own, recorded);
    return [name, { table, reading: { ...decoded, id } }] as const;
  });
  const excused = { ...expected, tables: { ...expected.tables, ...Object.fromEntries(tables) } };
  const fault = findChangedDecision(recorded, excused);
  if (fault)
    throw new InputError(
      `the recorded reading does not follow from the files and the flags: ${fault}.`,
    );
}

function changedBidError(
  { id, recorded = 'none', fresh = 'no bid' }: ChangedBid,
  cause = 'Either the result was altered, or the file was misread when it was made.',
): InputError {
  return new InputError(
    `${quote(id)} has ${fresh}, but the recorded reading gives them ${recorded}. ${cause}`,
  );
}
