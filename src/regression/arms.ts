// The arms of a randomised treatment: how many were put in each, and how many of those answered.
// Randomising makes the arms alike, but they stay alike only if people drop out of each at random.

import { InputError } from '../errors.js';
import { fisherExactP } from '../math/fisher-exact.js';
import { sum } from '../math/pool.js';
import type { Category } from '../model/legend.js';
import { counted, listSome, quote } from '../text.js';

/** A column with more values than this holds measures or ids, and not arms. */
const MOST_ARMS = 100;

/** Where people drop out at random, at most this share of studies is warned that they did not. */
const FALSE_ALARMS = 0.05;

/** A randomised column, with each person's arm. An answer with none counts for no effect. */
export interface Treatment {
  readonly name: string;
  readonly arms: readonly (string | null)[];
}

/** How many people were `assigned` to one arm of a treatment, and how many of them `answered`. */
export interface ArmCount {
  readonly treatment: string;
  readonly arm: string;
  readonly assigned: number;
  readonly answered: number;
}

/** In order, with "2" before "10". */
function levelsOf({ name, arms }: Treatment): string[] {
  const levels = [...new Set(arms)].filter((arm) => arm !== null);
  if (levels.length > MOST_ARMS) {
    throw new InputError(
      `${quote(name)} has ${counted(levels.length, 'value')}, too many to be the arms of a treatment ` +
        `(at most ${MOST_ARMS}). Give the column that says which group each person was put in.`,
    );
  }
  return levels.sort(new Intl.Collator('en', { numeric: true }).compare);
}

/** The arms of those who answered, as a category of a regression. */
export function armsOf(treatment: Treatment): Category {
  const { name } = treatment;
  const levels = levelsOf(treatment);
  if (levels.length > 1) return { kind: 'levels', name, levels, shares: levels.map(() => 1) };
  const found = levels.length > 0 ? `only the arm ${quote(levels[0])}` : 'no arm';
  throw new InputError(
    `${quote(name)} holds ${found} among those who answered, but an effect compares two ` +
      'arms. Give every answer its arm, the control group too.',
  );
}

/** Here the treatment holds everyone who was asked, with a NaN in `outcomes` for no answer. */
export function countArms(treatment: Treatment, outcomes: readonly number[]): ArmCount[] {
  return levelsOf(treatment).map((arm) => {
    const own = outcomes.filter((_, person) => treatment.arms[person] === arm);
    const answered = own.filter((outcome) => !Number.isNaN(outcome)).length;
    return { treatment: treatment.name, arm, assigned: own.length, answered };
  });
}

export function describeEmptyArm({ treatment, arm, assigned }: ArmCount): string {
  return (
    `Nobody in the arm ${quote(arm)} of ${quote(treatment)} answered (0 of ${assigned}), ` +
    'so no effect can be measured against it.'
  );
}

/**
 * A warning for each treatment whose arms lost more unequal shares of people than chance explains.
 * Each arm is held against the rest of its treatment by Fisher's exact test, and all the tests of a
 * study share the allowance for false alarms. An empty arm takes no part, as it has its own warning.
 */
export function dropoutWarnings(counts: readonly ArmCount[]): string[] {
  const names = new Set(counts.map(({ treatment }) => treatment));
  const treatments = [...names]
    .map((name) => counts.filter(({ treatment, answered }) => treatment === name && answered > 0))
    .filter((arms) => arms.length > 1);
  // With two arms, to test the second against the first is to repeat the same test.
  const tests = sum(treatments.map((arms) => (arms.length === 2 ? 1 : arms.length)));
  return treatments
    .filter((arms) => arms.some((arm) => pAgainstOthers(arm, arms) < FALSE_ALARMS / tests))
    .map(describeDropouts);
}

function pAgainstOthers(arm: ArmCount, arms: readonly ArmCount[]): number {
  const everyone = {
    size: sum(arms.map(({ assigned }) => assigned)),
    successes: sum(arms.map(({ answered }) => answered)),
  };
  return fisherExactP({ size: arm.assigned, successes: arm.answered }, everyone);
}

function describeDropouts(arms: readonly ArmCount[]): string {
  const shares = arms
    .toSorted((a, b) => a.answered / a.assigned - b.answered / b.assigned)
    .map(({ arm, assigned, answered }) => `${answered} of ${assigned} answered in ${quote(arm)}`);
  return (
    `Dropping out differs between the arms of ${quote(arms[0].treatment)} by more than chance: ` +
    `${listSome(shares, 10)}. If an arm drove some kinds of people away, those who stayed are no ` +
    'longer alike, and that alone can look like an effect. Collect the missing answers if you can, ' +
    'and report these counts with the effect.'
  );
}
