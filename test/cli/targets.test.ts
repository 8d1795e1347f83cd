import { mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { SavedResult } from '../../src/record/saved.js';
import { bfm, scratchFolder } from '../support/process.js';
import { PEOPLE } from '../support/people.js';

const { path, write } = scratchFolder();
const data = write('people.csv', PEOPLE.csv);
const model = ['--budget', '30', '--standardize', '--intercept', '--mu', '50'];
const clock = ['run', data, ...model, '--mechanism', 'clock'];
const said = (args: string[]) => bfm(args).stdout.replace(/\s+/g, ' ');

it('records a target, finds it again beside the data, and notices an edit', () => {
  mkdirSync(join(path, 'first'));
  const target = write('first/group.csv', 'site,age,income,ward\nnorth,70,20000,3\n');
  const { stdout } = bfm([...clock, '--target', target, '--json']);
  expect((JSON.parse(stdout) as SavedResult).inputs.target).toMatchObject({
    rows: 1,
    path: target,
  });
  const saved = write('result.json', stdout);
  renameSync(target, join(path, 'group.csv'));
  expect(said(['verify', saved, data])).toMatch(/ok variance the standard error is .* Verified/);
  expect(said(['explain', saved, data, 'p1'])).toMatch(/Removes [\d.e-]+% of the variance/);

  const edited = write('edited.csv', 'site,age,income,ward\nnorth,71,20000,3\n');
  expect(bfm(['verify', saved, data, '--target', edited]).status).toBe(1);
});

it('says what was bought for, and that the ratio is for V alone', () => {
  const text = said([...clock, '--focus', 'age,site']);
  expect(text).toMatch(
    /the coefficient of age \(standard error [\d.]+ sigma\); differences between the levels of site/,
  );
  expect(text).toMatch(/no choice within this budget gets below/);
  expect(text).toContain('This is about V(S) alone');
  expect(said([...clock, '--focus', 'age', '--format', 'html'])).toContain(
    'This is about V(S) alone',
  );
});

it('compares only the mechanisms that take a focus, and relaxes for one', () => {
  const lines = bfm(['compare', data, ...model, '--focus', 'age', '--format', 'csv'])
    .stdout.trim()
    .split(/\r?\n/);
  expect(lines[0]).toMatch(/,standardError,leastStandardError$/);
  expect(lines.slice(1).map((line) => line.split(',')[1])).toEqual([
    'clock',
    'uniform-price',
    'design',
  ]);
  expect(said(['relax', data, ...model, '--focus', 'age'])).toMatch(/Focus the coefficient of age/);
});

describe('refuses', () => {
  const target = (name: string, contents: string) => ['--target', write(name, contents)];
  it.each([
    ['other columns', target('a.csv', 'height,weight\n1,2\n'), /a\.csv has no column .*"age"/],
    [
      'an unseen level',
      target('b.csv', 'age,income,site,ward\n1,2,west,3\n'),
      /line 2: "west" is not a level of "site"/,
    ],
    ['an empty file', target('c.csv', ''), /c\.csv is empty/],
    ['a header alone', target('d.csv', 'age,income,site,ward\n'), /d\.csv has .*no .*rows/],
    [
      'only gaps',
      target('e.csv', 'age,income,site,ward\n1,,north,3\n'),
      /e\.csv has no complete row/,
    ],
    ['an unknown column', ['--focus', 'agee'], /not a feature\. Did you mean "age"/],
    ['a constant column', ['--focus', 'ward'], /"ward", which is the same for everyone/],
    ['both at once', ['--focus', 'age', '--target', data], /either a focus/],
    ['pruning', ['--focus', 'age', '--mechanism', 'pruning'], /Choose the mechanism clock/],
  ])('%s', (_, flags, message) => {
    const { status, stderr } = bfm([...clock, ...flags]);
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });
});
