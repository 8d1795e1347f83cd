import { expect, it } from 'vitest';
import { skippedItemWarning } from '../../src/regression/skipped-items.js';
import { casesIn } from '../support/cases.js';
import { repeat, sampler } from '../support/markets.js';

const { study, run } = casesIn('pool');

it('names the item and the arm, and is quiet where each arm has its own column', () => {
  study('result');
  const fit = 'fit result.json panel.csv';
  expect(run(`${fit} items.csv --outcome q1,q2,q3 --treatment arm`).stderr).toMatch(
    /"q3" was answered by \d+ of 16 in "nudge", but by 16 of 16 in "control"/,
  );
  const { status, stderr } = run(`${fit} dollar-names.csv --outcome Pay_5,Pay_10 --treatment arm`);
  expect([status, stderr]).toEqual([0, expect.not.stringMatching(/which items/)]);
});

/** The warning for a study in which `answers` says whether a person of an arm answers an item. */
function warningFor(
  { people, arms, items }: { people: number; arms: number; items: number },
  answers: (arm: number, item: number, person: number) => boolean,
) {
  const rows = repeat(people, (person) => ({
    arm: String(person % arms),
    answered: repeat(items, (item) => answers(person % arms, item, person)),
  })).filter(({ answered }) => answered.includes(true));
  return skippedItemWarning(
    repeat(items, (item) => ({
      name: `q${item}`,
      isAnswered: rows.map(({ answered }) => answered[item]),
    })),
    [{ name: 'arm', arms: rows.map(({ arm }) => arm) }],
  );
}

it('is quiet where each arm has several items of its own, even if one person answered them all', () => {
  const design = { people: 90, arms: 3, items: 6 };
  expect(
    warningFor(design, (arm, item, person) => item >> 1 === arm || person === 0),
  ).toBeUndefined();
});

it('warns where one arm was never shown one of the shared items', () => {
  const design = { people: 40, arms: 2, items: 3 };
  expect(warningFor(design, (arm, item) => arm === 0 || item < 2)).toMatch(/"q2".*0 of 20 in "1"/);
});

it.each([
  { people: 32, arms: 2, items: 3, skipped: 0.3 },
  { people: 120, arms: 2, items: 2, skipped: 0.4 },
  { people: 120, arms: 3, items: 5, skipped: 0.1 },
  { people: 400, arms: 2, items: 10, skipped: 0.2 },
  { people: 400, arms: 4, items: 3, skipped: 0.5 },
])('warns at most 6%% of studies whose items are skipped at random: %o', (design) => {
  const { uniform } = sampler(design.people + design.items);
  const warnings = repeat(1000, () => warningFor(design, () => uniform() > design.skipped));
  const share = warnings.filter(Boolean).length / 1000;
  expect(share).toBeGreaterThan(0);
  expect(share).toBeLessThanOrEqual(0.06);
});
