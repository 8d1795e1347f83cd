import { expect, it } from 'vitest';
import { bfm, SMALL } from '../support/process.js';

const run = (flags: string) => bfm(['run', SMALL, '--json', ...flags.split(' ')]);

it('keeps the last of two values, with a warning', () => {
  const { stdout, stderr } = run('--budget 5 --budget=9');
  expect(JSON.parse(stdout).budget).toBe(9);
  expect(stderr).toContain('--budget takes one value, but was given "5", "9". Only the last');
});

it.each([
  ['--mechanism clock --mechanism pruning', true],
  ['--encoding latin1 --encoding utf-8', true],
  ['--encoding utf-8 --encoding bids:latin1 --encoding bids:utf-8', true],
  ['--encoding utf-8 --encoding bids:latin1', false],
  ['--missing-codes -9 --missing-codes -99', false],
  ['--intercept --intercept', false],
])('given %s, warns of a lost value: %s', (flags, isLost) => {
  const { status, stderr } = run(`--budget 9 ${flags}`);
  expect([status, stderr.includes('takes one value')]).toEqual([0, isLost]);
});
