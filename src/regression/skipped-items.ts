// Where an outcome is the mean of the items that each person answered, skipping an item that scores low
// raises the mean. So if one arm skips it more often, that arm seems to have an effect.

import { fisherExactP } from '../math/fisher-exact.js';
import { quote } from '../text.js';
import type { Treatment } from './arms.js';

/** Where items are skipped at random, at most this share of studies is warned that they were not. */
const FALSE_ALARMS = 0.05;

/** An item that fewer of an arm answer than this share was not meant for that arm. */
const MEANT_FOR_ARM = 0.2;

/** One of the columns that are averaged, and for each person in the treatments, whether they answered it. */
export interface Item {
  readonly name: string;
  readonly isAnswered: readonly boolean[];
}

/** How many of one arm answered one item. */
interface Tally {
  readonly arm: string;
  readonly size: number;
  readonly successes: number;
}

interface Comparison {
  readonly treatment: string;
  readonly item: string;
  /** The arm that answered it less comes first. */
  readonly tallies: readonly [Tally, Tally];
}

/**
 * A warning if two arms differ by more than chance in how many answered some item. Each pair of arms is
 * compared on each item by Fisher's exact test, and all the tests share the allowance for false alarms.
 */
export function skippedItemWarning(
  items: readonly Item[],
  treatments: readonly Treatment[],
): string | undefined {
  // If nobody answered two items, nothing is averaged: the survey has one column for each group.
  const isAveraged = items[0].isAnswered.some(
    (_, person) => items.filter(({ isAnswered }) => isAnswered[person]).length > 1,
  );
  if (!isAveraged) return undefined;
  const comparisons = treatments.flatMap((treatment) => comparisonsIn(treatment, items));
  const worst = comparisons
    .map((comparison) => ({ comparison, p: pValueOf(comparison) }))
    .sort((a, b) => a.p - b.p)
    .at(0);
  return worst && worst.p < FALSE_ALARMS / comparisons.length
    ? describe(worst.comparison)
    : undefined;
}

function comparisonsIn({ name, arms }: Treatment, items: readonly Item[]): Comparison[] {
  const talliesByArm = [...new Set(arms)]
    .filter((arm) => arm !== null)
    .map((arm) => {
      const people = [...arms.keys()].filter((person) => arms[person] === arm);
      return items.map(({ isAnswered }) => ({
        arm,
        size: people.length,
        successes: people.filter((person) => isAnswered[person]).length,
      }));
    });
  const pairs = talliesByArm.flatMap((one, k) =>
    talliesByArm.slice(k + 1).map((other) => [one, other]),
  );
  return pairs.flatMap(([one, other]) => {
    // Two arms with no item in common each had their own questions, and have skipped nothing.
    const shareAnItem = one.some(
      (tally, k) => Math.min(shareOf(tally), shareOf(other[k])) >= MEANT_FOR_ARM,
    );
    if (!shareAnItem) return [];
    return items.flatMap((item, k) => {
      const [less, more] = [one[k], other[k]].sort((a, b) => shareOf(a) - shareOf(b));
      const isSameForAll = shareOf(less) === 1 || shareOf(more) === 0;
      return isSameForAll
        ? []
        : { treatment: name, item: item.name, tallies: [less, more] as const };
    });
  });
}

function shareOf({ successes, size }: Tally): number {
  return successes / size;
}

function pValueOf({ tallies: [one, other] }: Comparison): number {
  return fisherExactP(one, {
    size: one.size + other.size,
    successes: one.successes + other.successes,
  });
}

function describe({ treatment, item, tallies: [less, more] }: Comparison): string {
  return (
    `The arms of ${quote(treatment)} differ in which items they answered: ${quote(item)} was answered by ` +
    `${less.successes} of ${less.size} in ${quote(less.arm)}, but by ${more.successes} of ${more.size} in ${quote(more.arm)}. ` +
    'The outcome is the mean of whatever each person answered, so that alone can look like an effect. ' +
    'Leave such an item out of --outcome.'
  );
}
