// A second round takes the export of the first as its --have, with no file edited by hand.

import { beforeAll, describe, expect, it } from 'vitest';
import type { Fit } from '../../src/followup/fit-answers.js';
import { casesIn } from '../support/cases.js';
import { repeat, sampler } from '../support/markets.js';

const { study, run, read, write } = casesIn('pool');
const idsIn = (name: string) =>
  read(name)
    .trimEnd()
    .split('\n')
    .map((line) => line.split(',')[0]);

describe('after 26 of the pool have answered', () => {
  let second: ReturnType<typeof study>;
  let rest: string[];

  beforeAll(() => {
    const { result } = study('first');
    run('fit first.json panel.csv answers.csv --outcome score --treatment arm --export wave1.csv');
    rest = result.selected.map(({ id }) => id).filter((id) => !idsIn('wave1.csv').includes(id));
    second = study('second', 'panel.csv', 'bids.csv', '--have wave1.csv');
  });

  it('only the other 6 can win, and the result verifies', () => {
    expect(rest).toHaveLength(6);
    expect(second.result.selected.map(({ id }) => id)).toEqual(rest);
    expect(second.ran.stderr).toContain('26 rows (already in --have)');
    expect(second.verify().status).toBe(0);
  });

  it('only those 6 are invited, to bid or from a list', () => {
    const asking = '--typical-bid 5 --ask-cost 0.1 --invite asked.txt';
    study('asking', 'panel.csv', 'bids.csv', `--have wave1.csv ${asking}`);
    run('design panel.csv --plan asking.plan.json --count 6 --invite listed.txt');
    for (const file of ['asked.txt', 'listed.txt'])
      expect(idsIn(file).sort()).toEqual(rest.toSorted());
  });

  it('fit pools both rounds', () => {
    write('late.csv', ['student,arm,score', ...rest.map((id, k) => `${id},nudge,${k}`)].join('\n'));
    const { stdout } = run(
      'fit second.json panel.csv late.csv --outcome score --treatment arm --json',
    );
    expect(JSON.parse(stdout)).toMatchObject({
      answers: 32,
      arms: [{ answered: 13 }, { answered: 19 }],
    });
  });

  it('they can all win again without a plan, with a warning', () => {
    const flags =
      '--bids bids.csv --id student --budget 600 --mechanism uniform-price --have wave1.csv';
    const { stdout, stderr } = run(`run panel.csv ${flags}`);
    expect(stdout).toContain('selected 32 of 32');
    expect(stderr).toMatch(/already holds 26 bidders .* may be bought again/);
  });

  it.each([
    ['no ids', (text: string) => text.replaceAll(/^\w+,/gm, ''), /cannot tell whether the people/],
    [
      'ids that lost their zeros',
      (text: string) => text.replaceAll(/^0+/gm, ''),
      /only in leading zeros/,
    ],
  ])('a table of --have with %s brings a warning', (_, damage, warning) => {
    write('damaged.csv', damage(read('wave1.csv')));
    expect(study('damaged', 'panel.csv', 'bids.csv', '--have damaged.csv').planned.stderr).toMatch(
      warning,
    );
  });
});

describe('an export gives a second round the same features and answers as the first had', () => {
  const random = sampler(31);
  const withComma = (value: number) => value.toFixed(3).replace('.', ',');
  const people = repeat(40, (k) => ({
    pid: `p${k}`,
    weight: withComma(random.whole(50_000, 99_000) / 1000),
    mood: random.whole(1, 5),
    change: random.choose(['+more', '-less', 'same']),
    pets: random.choose(['Cat', 'Dog', 'Cat|Dog', '']),
    income: random.whole(10, 90),
    joined: `${random.whole(1, 12)}/${random.whole(1, 12)}/2024`,
  }));
  const answers = people.map(({ pid }, k) => ({
    pid,
    arm: k % 2 ? '+bonus' : 'control',
    mood: random.choose(['Low', 'Fair', 'High']),
    q1: withComma(random.whole(1000, 7000) / 1000),
    q2: random.whole(1, 7),
  }));
  const save = (name: string, rows: readonly object[]) =>
    write(
      name,
      [Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => row.join(';')).join('\n'),
    );
  const PLAN =
    'plan people.csv --budget 900 --mechanism uniform-price --no-robust --decimal-mark , --date-order dmy ' +
    '--features weight,mood,change,joined --split pets --term log(income)';

  function runRound(name: string, flags = '') {
    for (const command of [
      `${PLAN} ${flags} -o ${name}.plan.json`,
      `run people.csv --plan ${name}.plan.json --bids asks.csv -o ${name}.json`,
    ]) {
      const { status, stderr } = run(command);
      expect(status, stderr).toBe(0);
    }
  }

  beforeAll(() => {
    save('people.csv', people);
    save(
      'asks.csv',
      people.map(({ pid }) => ({ pid, bid: 2 })),
    );
    save('all.csv', answers);
    save('early.csv', answers.slice(0, 25));
    save('later.csv', answers.slice(25));
    runRound('one');
  });

  it('says that a mean is pooled with one whose items it cannot know', () => {
    run('fit one.json people.csv early.csv --outcome q1,q2 --export means.csv');
    runRound('means', '--have means.csv');
    expect(run('fit means.json people.csv later.csv --outcome q2,q1').stderr).toMatch(
      /does not say which items its column "outcome" averages/,
    );
  });

  it.each(['--outcome mood --scale Low,Fair,High', '--outcome q1,q2'])('with %s', (outcome) => {
    const effectsOf = (result: string, file: string, more = '') => {
      const flags = `${outcome} --treatment arm --effect weight,mood,change,pets,income,joined --json`;
      const { stdout, stderr } = run(`fit ${result} people.csv ${file} ${flags} ${more}`);
      expect(stdout, stderr).not.toBe('');
      const { effects }: Fit = JSON.parse(stdout);
      return effects.map(({ name, estimate }) => [name, Number(estimate?.toPrecision(6))]);
    };
    effectsOf('one.json', 'early.csv', '--export wave.csv');
    runRound('two', '--have wave.csv');
    expect(effectsOf('two.json', 'later.csv')).toEqual(effectsOf('one.json', 'all.csv'));
    expect(run('verify two.json people.csv --plan two.plan.json --probes 1').status).toBe(0);
  });
});
