// What a researcher is told and given for a study with no bids: its power, its waves and its sample.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { beforeAll, describe, expect, it } from 'vitest';
import { fit } from '../../src/followup/fit-answers.js';
import { mean } from '../../src/math/pool.js';
import type { SavedPlan } from '../../src/plan/make.js';
import { reopen } from '../../src/record/reopen.js';
import type { SavedResult } from '../../src/record/saved.js';
import { repeat, sampler } from '../support/markets.js';
import { bfm, fromRoot, printedBy, scratchFolder } from '../support/process.js';
import { tableOf } from '../support/studies.js';

const random = sampler(12);
const PEOPLE = repeat(500, (k) => ({
  id: `${'ab'.repeat(10)}${1000 + k}`,
  age: random.whole(18, 80),
  site: random.choose(['a', 'a', 'b', 'c']),
  shifts: random.choose(['no', 'no', 'no', 'yes']),
}));
const data = tableOf(PEOPLE);
const folder = scratchFolder();
const at = (name: string) => join(folder.path, name);
const panel = folder.write('panel.csv', data.bytes);
const open = <Saved>(name: string): Saved => JSON.parse(folder.read(name));
const flat = (text: string) => text.replaceAll(/\s+/g, ' ');

/** Plans a study of 50 places, and runs the command that the plan prints. */
function study(name: string, flags: string) {
  const terms = `--budget 150 --typical-bid 3 --ask-cost 1 ${flags}`.split(' ');
  const planned = bfm(['plan', panel, ...terms, '-o', at(`${name}.json`)]);
  const command = /^ +bfm (design .*)/m.exec(planned.stdout)?.[1].split(' ') ?? [];
  const designed = printedBy(command);
  expect(designed.status, designed.stderr).toBe(0);
  const list = open<SavedResult>(`${name}-list.json`);
  return { planned, command, designed, list, plan: open<SavedPlan>(`${name}.json`) };
}

it.each(['age', 'shifts'] as const)(
  'forecasts the interval and the power for %s',
  async (focus) => {
    const { plan, list } = study(focus, `--focus ${focus} --sigma 2 --answer-rate 0.9`);
    const { effects, places } = plan.forecast?.budgets[1].chosenList ?? { effects: [], places: 0 };
    const [{ halfWidth, smallestEffect }] = effects;
    const reopened = await reopen(list, { data });
    const meanOf = (person: (typeof PEOPLE)[number]) =>
      (smallestEffect ?? NaN) * (focus === 'age' ? person.age : Number(person.shifts === 'yes'));
    const { uniform, normal } = sampler(7);
    const widths: number[] = [];
    const found: number[] = [];
    for (let trial = 0; trial < 500; trial++) {
      // Half of each wave accept, and the quickest of them take the places that are left.
      const answers = list.selected
        .map(({ row }, place) => ({ row, arrival: Math.floor(place / places) + uniform() }))
        .filter(() => uniform() < 0.5)
        .sort((a, b) => a.arrival - b.arrival)
        .slice(0, places)
        .filter(() => uniform() < 0.9)
        .map(({ row }) => ({ id: PEOPLE[row - 1].id, y: meanOf(PEOPLE[row - 1]) + 2 * normal() }));
      const [effect] = (await fit(reopened, { outcomes: tableOf(answers) }, { mu: 1 })).effects;
      widths.push(((effect.upper ?? NaN) - (effect.lower ?? NaN)) / 2);
      found.push(Number((effect.pValue ?? 1) < 0.05));
    }
    expect(Math.abs((halfWidth ?? NaN) / mean(widths) - 1)).toBeLessThan(0.15);
    expect(Math.abs(mean(found) - 0.8)).toBeLessThanOrEqual(0.05);
  },
);

describe('a study of shift work', () => {
  let made: ReturnType<typeof study>;
  beforeAll(
    () => void (made = study('sleep', `--focus shifts --fee-each 0 --page ${at('plan.html')}`)),
  );
  const pageText = (name: string) =>
    flat(parseHTML(folder.read(name)).document.body.textContent ?? '');

  it("gives the list's smallest effect straight after the verdict, and the ridge's on the page", () => {
    const { chosenList, goingRate } = made.plan.forecast?.budgets[1] ?? {};
    const [list, random] = [chosenList, goingRate].map(
      (way) => way?.effects[0].smallestEffect ?? NaN,
    );
    const [, verdict, table] = made.planned.stdout.split('\n\n');
    expect(verdict).toMatch(/^A chosen list/);
    expect(table.split('\n')[1]).toMatch(
      new RegExp(`smallest effect of shifts=yes vs no +${list}`),
    );
    expect(list).toBeLessThan(random);
    expect(made.planned.stdout + made.planned.stderr).not.toMatch(/site=|--cost|bidders|Asking/);
    expect(pageText('plan.html')).toMatch(/ridge fit.*site=b vs a/);
    expect(pageText('plan.html')).not.toMatch(/--mechanism|--guarantee|most payment|people asked/);
  });

  it('cuts a list as long as the plan advises into waves as large as the study', () => {
    const ids = made.list.selected.map(({ id }) => id);
    const waves = repeat(Math.ceil(ids.length / 50), (k) =>
      folder
        .read(`sleep-wave-${k + 1}.txt`)
        .trimEnd()
        .split('\n'),
    );
    expect(ids).toHaveLength(made.plan.forecast?.budgets[1].chosenList.count ?? NaN);
    expect(waves.flat()).toEqual(ids);
    expect(waves.slice(0, -1).map(({ length }) => length)).toEqual(waves.slice(1).map(() => 50));
    expect(existsSync(at('sleep-wave.txt'))).toBe(false);
    expect(flat(made.designed.stderr)).toMatch(/50 places.*participant group.*quota/);
  });

  it('prints commands that pay and fit', () => {
    const answers = made.list.selected.slice(0, 50).map(({ id }, k) => ({ id, y: k % 7 }));
    const path = folder.write('answers.csv', tableOf(answers).bytes);
    const commands = [...made.designed.stderr.matchAll(/^ {2}bfm (.*)/gm)].map(([, command]) =>
      bfm(command.replace('answers.csv', path).replace('COLUMN', 'y').split(' ')),
    );
    expect(commands).toMatchObject([
      { status: 0, stderr: expect.stringContaining('pays all 50 people in full') },
      { status: 0, stdout: expect.stringContaining('shifts=yes vs no') },
    ]);
  });

  it('shows the terms of the offer in verify, and nothing as chosen later', () => {
    const { stdout } = bfm(['verify', at('sleep-list.json'), panel, '--plan', at('sleep.json')]);
    expect(flat(stdout)).toContain(
      'a rate of 3.00, within a budget of 150, with fees of 0.00 each',
    );
    expect(stdout).toMatch(/checks passed\.\n$/);
  });

  it('draws the first hundred people beside the panel, on the page of the list', () => {
    bfm(['design', panel, '--plan', at('sleep.json'), '-o', at('list.html')]);
    const top = made.list.selected.slice(0, 100).map(({ row }) => PEOPLE[row - 1].age);
    const ages = [top, PEOPLE.map(({ age }) => age)].map((some) => mean(some).toFixed(1));
    expect(pageText('list.html')).toContain(`age${ages.join('')}`);
    expect(pageText('list.html')).not.toMatch(/auction|\bbids?\b|left to learn|\bgain\b/);
  });

  it('warns before it replaces a different list, and of waves that it leaves behind', () => {
    const again = [
      ...made.command.slice(0, 4),
      '--invite',
      at('w.txt'),
      '--waves',
      '-o',
      at('l.json'),
    ];
    expect(bfm(again).stderr + bfm(again).stderr).not.toContain('warning');
    const { stderr } = bfm([...again, '--count', '60']);
    expect(stderr).toMatch(/replaces what was in \S+w-2\.txt, \S+l\.json/);
    expect(stderr).toMatch(/Do not invite people from \S+w-3\.txt/);
  });

  it('writes no wave over an input, and none without a name', () => {
    const copy = folder.write('own-2.csv', data.bytes);
    const design = ['design', copy, '--plan', at('sleep.json'), '--waves'];
    expect(bfm([...design, '--invite', at('own.csv')]).stderr).toContain('is one of the inputs');
    expect(existsSync(at('own-1.csv'))).toBe(false);
    expect(bfm(design).stderr).toContain('--invite wave.txt');
  });
});

describe('fit', () => {
  let listed: typeof PEOPLE;
  beforeAll(() => {
    listed = study('ends', '--focus age').list.selected.map(({ row }) => PEOPLE[row - 1]);
  });
  const fitTo = (people: typeof PEOPLE, ...flags: string[]) => {
    const answers = folder.write(
      'ends.csv',
      tableOf(people.map(({ id }, k) => ({ id, y: k % 7 }))).bytes,
    );
    return bfm(['fit', at('ends-list.json'), panel, answers, ...flags]);
  };

  it('sets each mean and share beside the panel', () => {
    const sample = listed.slice(0, 40);
    const ages = PEOPLE.map(({ age }) => age);
    const spread = Math.sqrt(mean(ages.map((age) => (age - mean(ages)) ** 2)));
    const age = mean(sample.map((person) => person.age));
    const atSiteB = (people: typeof PEOPLE) => mean(people.map(({ site }) => Number(site === 'b')));
    const rows = JSON.parse(fitTo(sample, '--json').stdout).sample;
    expect(rows).toHaveLength(6);
    expect(rows[0]).toMatchObject({
      name: 'age',
      sample: expect.closeTo(age, 9),
      panel: expect.closeTo(mean(ages), 9),
      standardizedDifference: expect.closeTo((age - mean(ages)) / spread, 9),
    });
    expect(rows[2]).toMatchObject({
      name: 'site=b',
      sample: atSiteB(sample),
      panel: atSiteB(PEOPLE),
    });
  });

  it('says that people came from the two ends, and warns only if they are all alike', () => {
    const mixed = fitTo(listed.slice(0, 40));
    expect(flat(mixed.stdout)).toContain('from the two ends of age');
    expect(mixed.stderr).not.toContain('all alike');
    const alike = fitTo(listed.filter(({ site }) => site === 'c').slice(0, 30));
    expect(alike.stderr).toContain('all alike in "site"');
    expect(flat(alike.stdout)).toMatch(
      /differ from the panel most in site=c \(100% against 2\d%\)/,
    );
  });
});

it('says when the auction wins by paying less, and that a second round costs more', () => {
  const planWith = (...flags: string[]) =>
    bfm(['plan', panel, ...'--budget 150 --typical-bid 3 --ask-cost 0.01'.split(' '), ...flags]);
  const first = planWith();
  expect(flat(first.stdout)).toMatch(/less than the typical bid.*--min-payment/);
  expect(first.stderr).not.toContain('cheap people');
  const have = folder.write('have.csv', tableOf(PEOPLE.slice(0, 30)).bytes);
  const second = planWith('--min-payment', '3', '--have', have);
  expect(second.stdout).not.toContain('--min-payment');
  expect(second.stderr).toMatch(/cheap people may be gone.*higher --typical-bid/);
});

it("prints at most 40 lines for each of the manual's plans with --ask-cost", () => {
  const pages = ['tutorial', 'worth'].map((name) =>
    readFileSync(fromRoot('docs', `${name}.md`), 'utf8'),
  );
  const commands = pages.join('').match(/(?<=^\$ bfm )plan .*--ask-cost.*/gm) ?? [];
  expect(commands).toHaveLength(2);
  for (const command of commands) {
    const words = (command.match(/"[^"]*"|\S+/g) ?? [])
      .map((word) => word.replaceAll('"', ''))
      .map((word) =>
        word.endsWith('.csv') ? fromRoot(word) : /\.[a-z]+$/.test(word) ? at(word) : word,
      );
    const { status, stdout, stderr } = printedBy(words);
    expect(status).toBe(0);
    expect((stderr + stdout).trimEnd().split('\n').length).toBeLessThanOrEqual(40);
  }
});
