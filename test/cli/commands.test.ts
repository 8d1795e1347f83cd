import { linkSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { gaussianMarket } from '../support/markets.js';
import { bfm, BINARY, fromRoot, PANEL, scratchFolder, SMALL, spawn } from '../support/process.js';
import { csvOf } from '../support/studies.js';

const folder = scratchFolder();
const RUN = ['run', PANEL, '--budget', '100', '--mu', '1'];
const json = (args: string[]) => JSON.parse(bfm([...args, '--json']).stdout);

describe('run', () => {
  it('reaches the greedy branch on the example, and prints the same winners in each format', () => {
    const { branch, selected, certificate } = json(RUN);
    expect(branch).toBe('greedy');
    const csv = bfm([...RUN, '--format', 'csv'])
      .stdout.trim()
      .split('\n');
    expect(csv).toEqual([
      'id,row,cost,payment,gain',
      ...selected.map((winner: object) => Object.values(winner).join()),
    ]);
    const { stdout, stderr, status } = bfm(RUN);
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/^warning: Once these people.*\n$/),
    ]);
    expect(stdout.match(/^ {2}P\d+/gm)?.map((id) => id.trim())).toEqual(
      selected.map(({ id }: { id: string }) => id),
    );
    expect(stdout).toContain(
      `at least ${Math.floor(100 * certificate.fraction)}% of the information`,
    );
    expect(stdout).toMatch(/unspent. --mechanism clock[^]*before bids are collected/);
  });

  it('says why it bought one person, with the two numbers that were compared', () => {
    const args = ['run', SMALL, '--budget', '10'];
    const { branch, branchTest } = json(args);
    expect(branch).toBe('single');
    const text = bfm(args).stdout.replaceAll('\n', ' ');
    const [, upper, target] = /at most ([\d.]+) nats\. .* reaches ([\d.]+) nats/.exec(text) ?? [];
    expect([Number(upper), Number(target)]).toEqual([
      expect.closeTo(branchTest.upper, 2),
      expect.closeTo(branchTest.target, 2),
    ]);
    expect(text).toContain('--mechanism clock');
  });

  it('succeeds when it buys nothing', () => {
    expect(json(['run', SMALL, '--budget', '0.01'])).toMatchObject({
      branch: 'empty',
      selected: [],
      certificate: { fraction: 1 },
    });
  });

  it('gives the same bytes from standard input, on any number of threads, and without WebAssembly', () => {
    const { stdout } = bfm([...RUN, '--json']);
    expect(bfm([...RUN.with(1, '-'), '--json'], { input: readFileSync(PANEL) }).stdout).toBe(
      stdout,
    );
    expect(bfm([...RUN, '--json', '--threads', '3']).stdout).toBe(stdout);
    expect(spawn(process.execPath, ['--jitless', BINARY, ...RUN, '--json']).stdout).toBe(stdout);
  });

  it('keeps warnings on standard error and in the JSON, and drops them with --quiet', () => {
    const args = ['run', folder.write('gap.csv', 'x,cost\n1,1\n2,\n'), '--budget', '1', '--json'];
    const { stdout, stderr } = bfm(args);
    expect(stderr).toBe(`warning: ${JSON.parse(stdout).warnings[0]}\n`);
    expect(bfm([...args, '--quiet'])).toEqual({ status: 0, stdout, stderr: '' });
  });

  it('ends quietly when the pipe closes', () => {
    const large = folder.write('large.csv', csvOf(gaussianMarket(1, 5000, 2, 0)));
    const command =
      'set -o pipefail; "$0" "$1" run "$2" --budget 1e5 --mechanism uniform-price --json | head -c 1';
    expect(spawn('bash', ['-c', command, process.execPath, BINARY, large])).toEqual({
      status: 0,
      stdout: '{',
      stderr: '',
    });
  });
});

describe('-o', () => {
  const own = scratchFolder();
  const data = own.write('data.csv', readFileSync(SMALL));
  const out = join(own.path, 'out.json');

  it('takes its format from the extension, and is left alone by a run that fails', () => {
    expect(bfm(['run', data, '--budget', '10', '-o', out]).stdout).toBe('');
    expect(bfm(['run', data, '--budget', '10', '--cost', 'nope', '-o', out]).status).toBe(2);
    expect(JSON.parse(readFileSync(out, 'utf8')).budget).toBe(10);
    expect(readdirSync(own.path).sort()).toEqual(['data.csv', 'out.json']);
  });

  it('never overwrites an input, under any name', () => {
    const alias = join(own.path, 'alias.csv');
    linkSync(data, alias);
    expect(bfm(['run', data, '--budget', '10', '-o', alias])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/one of the inputs/),
    });
    expect(readFileSync(data)).toEqual(readFileSync(SMALL));
  });
});

it('bound prints a bare number in a pipe, and its parts on request', () => {
  expect(Number(bfm(['bound', '--mu', '0.5']).stdout)).toBeCloseTo(23.1068, 4);
  expect(bfm(['bound', '--mu', '0.5', '--format', 'table']).stdout).toMatch(
    /23\.1068[^]*22\.1068[^]*23\.5053/,
  );
  expect(json(['bound', '--kappa', '2', '--sigma', '2'])).toMatchObject({
    mu: 0.5,
    draftRatio: expect.closeTo(23.5053, 4),
  });
  const ratios = [['clock', '--guarantee', '12'], ['pruning'], ['uniform-price']].map(
    (args) => bfm(['bound', '--mechanism', ...args]).stdout,
  );
  expect(ratios).toEqual(['12\n', '4.75\n', 'null\n']);
});

it('compare agrees with run and design, and says that it is for planning', () => {
  const { budgets, note } = json(['compare', PANEL, '--budget', '20,100']);
  const valueOf = (name: string) =>
    budgets[1].plans.find(({ mechanism }: { mechanism: string }) => mechanism === name).value;
  expect(valueOf('clock')).toBe(json([...RUN, '--mechanism', 'clock']).value);
  expect(valueOf('design')).toBe(json(RUN.with(0, 'design')).value);
  expect(budgets[1].plans[0].shrinkage).toBeCloseTo(
    1 - Math.exp(-valueOf('proportional-share') / 22),
    12,
  );
  expect(note).toContain('planning on estimated costs');
});

it('design says that it is not truthful, and needs no costs with --count', () => {
  expect(bfm(['design', SMALL, '--budget', '3', '--exact']).stdout).toMatch(
    /proven optimal[^]*not truthful/,
  );
  const { selected } = json([
    'design',
    folder.write('line.csv', 'x\n-1\n0\n0.5\n1\n'),
    '--count',
    '2',
    '--intercept',
    '--mu',
    '1e6',
  ]);
  expect(selected.map(({ row }: { row: number }) => row)).toEqual([1, 4]);
});

it('verify exits with 1 for a forged result, which payouts and fit refuse', () => {
  const result = json(['run', SMALL, '--budget', '10']);
  result.selected[0].id = 'P000';
  const input = JSON.stringify({ ...result, totalPayment: 9 });
  expect(bfm(['verify', '-', SMALL], { input })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^FAIL {2}totals/m),
  });
  expect(bfm(['payouts', '-', '--to', 'prolific'], { input }).status).toBe(2);
  expect(bfm(['fit', '-', SMALL, fromRoot('examples/outcomes.csv')], { input }).stderr).toMatch(
    /does not add up/,
  );
});

it.each([
  [['run', PANEL], /--budget/],
  ...['0', '-5', 'NaN', 'Infinity', '1e999', '1,000', '0x10', ''].map((budget) => [
    ['run', PANEL, '--budget', budget],
    /budget.*finite number/,
  ]),
  [[...RUN, '--mu', '0'], /mu must be a positive/],
  [['bound', '--mu', 'abc'], /--mu/],
  [['bound', '--kappa', '1'], /both kappa and sigma/],
  [[...RUN, '--mechanism', 'best'], /proportional-share, clock/],
  [[...RUN, '--standardise'], /Did you mean --standardize/],
  [[...RUN, '--json', '--format', 'csv'], /disagree/],
  [[...RUN, '-o', 'no/such/folder/out'], /cannot write/],
  [RUN.with(1, 'missing.csv'), /cannot read missing.csv: no such file/],
  [RUN.with(1, fromRoot('examples')), /it is a folder/],
  [RUN.with(1, '-'), /standard input is empty/],
  [['compare', PANEL, '--budget', '1,000'], /thousands separators/],
  [['design', PANEL], /either a budget/],
  [['verify', '-', '-'], /only one input/],
  [['verify', PANEL, PANEL], /not a bfm result/],
  [['auction'], /unknown command/],
] as [string[], RegExp][])('refuses %j with exit code 2 and no stack trace', (args, message) => {
  // Only a process of its own has a standard input, and it is slower to start.
  const { status, stdout, stderr } = bfm(args, args.includes('-') ? { input: '' } : undefined);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([status, stdout]).toEqual([2, '']);
});
