import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { explain } from '../../src/followup/explain.js';
import { MECHANISM_NAMES } from '../../src/mechanisms/names.js';
import type { SavedResult } from '../../src/record/saved.js';
import { parseResult } from '../../src/record/schema.js';
import { verify } from '../../src/record/verify/index.js';
import { repeat, sampler } from '../support/markets.js';
import { planFor, planWithoutPanel, runUnder } from '../support/plans.js';
import { bfm, scratchFolder } from '../support/process.js';
import { source, tableOf } from '../support/studies.js';

/** Many of these people are exactly alike, and most bid less than the minimum payment of 2. */
function crowd(count: number, seed: number) {
  const random = sampler(seed);
  return repeat(count, (k) => ({
    id: `p${k}`,
    region: random.choose(['north', 'south', 'east']),
    dose: random.choose([0.1, 0.7, 1.3]),
    bid: random.choose([1, 1.5, 2, 2, 2.75, 4]),
  }));
}

function shuffled<Item>(items: readonly Item[], seed: number): Item[] {
  const { uniform } = sampler(seed);
  const drawn = items.map((item) => ({ item, lot: uniform() }));
  return drawn.sort((a, b) => a.lot - b.lot).map(({ item }) => item);
}

const RULES = { minPayment: 2, features: ['region', 'dose'], cost: 'bid' };
const paymentsIn = ({ selected }: SavedResult) =>
  Object.fromEntries(selected.map(({ id, payment }) => [id, payment]));

describe.each([
  ...MECHANISM_NAMES.map((mechanism) => ({ mechanism })),
  { focus: ['dose'] },
  { feePercent: 33.3, maxPayment: 3 },
])('under a plan with no panel and %o,', (given) => {
  it('shuffling the panel changes no winner or payment, and each result verifies', async () => {
    const plan = planWithoutPanel({ ...RULES, budget: 80, ...given });
    const people = crowd(150, 1);
    const { result: first } = await runUnder(plan, { data: tableOf(people) });
    expect(first.selected.length).toBeGreaterThan(0);
    for (let seed = 1; seed <= 4; seed++) {
      const rows = shuffled(people, seed);
      const sources = { data: tableOf(rows), ...(seed > 2 && { bids: tableOf(people, 'b.csv') }) };
      const { result } = await runUnder(plan, sources);
      expect(paymentsIn(result)).toEqual(paymentsIn(first));
      expect(result.mu).toBe(first.mu);
      for (const { id, row } of result.selected) expect(rows[row - 1].id).toBe(id);
      for (const shown of [plan, undefined]) {
        const { checks } = await verify(result, sources, { plan: shown, probes: 1 });
        expect(checks.filter(({ passed }) => !passed)).toEqual([]);
      }
    }
  });
});

it('gives a tie to the lowest SHA-256 of "code:id", and lists the winners by row', async () => {
  const people = repeat(40, (k) => ({ id: `p${k}`, x: k, bid: 2 }));
  const plan = await planFor({ data: tableOf(people) }, { budget: 20, mechanism: 'uniform-price' });
  const lotOf = (id: string) => createHash('sha256').update(`${plan.code}:${id}`).digest('hex');
  const cutoff = people.map(({ id }) => lotOf(id)).sort()[10];
  const { result, study } = await runUnder(plan, { data: tableOf(people) });
  const ids = people.map(({ id }) => id);
  expect(result.selected.map(({ id }) => id)).toEqual(ids.filter((id) => lotOf(id) < cutoff));
  const loser = ids.find((id) => lotOf(id) >= cutoff) ?? '';
  expect(explain(result, study, loser).reason).toMatch(/lost the draw by lot/);
});

it('favours neither end of the file', async () => {
  const data = tableOf(crowd(200, 2));
  const rows: number[] = [];
  for (let budget = 60; budget < 80; budget++) {
    const { result } = await runUnder(planWithoutPanel({ ...RULES, budget }), { data });
    rows.push(...result.selected.map(({ row }) => row));
  }
  expect(rows.length).toBeGreaterThan(500);
  const early = rows.filter((row) => row <= 100).length / rows.length;
  expect(Math.abs(early - 0.5)).toBeLessThan(0.1);
});

it('lets nobody gain by a false price', async () => {
  const people = crowd(16, 3);
  const plan = planWithoutPanel({ ...RULES, budget: 15 });
  const profitOf = async (liar: number, bid: number) => {
    const data = tableOf(people.with(liar, { ...people[liar], bid }));
    const payment = paymentsIn((await runUnder(plan, { data })).result)[people[liar].id];
    return payment === undefined ? 0 : payment - people[liar].bid;
  };
  const honest = await Promise.all(people.map(({ bid }, k) => profitOf(k, bid)));
  expect(Math.max(...honest)).toBeGreaterThan(0);
  for (const liar of people.keys()) {
    for (const bid of [0, 1.99, 2, 2.01, 2.5, 3.5, 15]) {
      expect(await profitOf(liar, bid)).toBeLessThanOrEqual(honest[liar]);
    }
  }
});

it('catches a buyer who leaves the lottery out', async () => {
  const sources = { data: tableOf(crowd(60, 4)) };
  const plan = planWithoutPanel({ ...RULES, budget: 30 });
  const { result: byRow } = await runUnder({ ...plan, lottery: undefined }, sources);
  const failures = async (result: SavedResult) => {
    const { checks } = await verify(result, sources, { plan, probes: 1 });
    return checks.flatMap(({ passed, detail }) => (passed ? [] : detail)).join('\n');
  };
  expect(await failures(byRow)).toMatch(/the plan draws ties by lot, but the result gave/);
  expect(await failures({ ...byRow, lottery: true })).toMatch(/the winners differ/);
  for (const forged of [{ schema: 2, lottery: true }, { schema: 3 }]) {
    const text = JSON.stringify({ ...byRow, ...forged });
    await expect(parseResult(source(text))).rejects.toThrow(/not a bfm result \(lottery: /);
  }
});

describe('the commands', () => {
  const folder = scratchFolder();

  it('tell participants of the lottery, and warn if there are no ids to draw it from', () => {
    const inFolder = (line: string) => bfm(line.split(' '), { cwd: folder.path });
    folder.write('no-ids.csv', 'x,cost\n1,1\n2,1\n4,1\n');
    inFolder('plan --budget 2 --features x --notice notice.txt -o plan.json');
    expect(folder.read('notice.txt')).toMatch(/drawn\s+by\s+lot/);
    expect(inFolder('run no-ids.csv --plan plan.json').stderr).toMatch(
      /sorting it could change the winners/,
    );
  });
});
