// A second round takes the export of the first as its --have, with no file edited by hand.

import { beforeAll, describe, expect, it } from 'vitest';
import { casesIn } from '../support/cases.js';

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
