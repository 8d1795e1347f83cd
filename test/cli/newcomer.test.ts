// What someone sees who has never used bfm.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bfm, BINARY, fromRoot, PANEL, scratchFolder, SMALL, spawn } from '../support/process.js';

const flowing = (text: string) => text.replace(/\s+/g, ' ');

it.each(['proportional-share', 'clock'])('names V(S) and C_max in a run of %s', (mechanism) => {
  const args = ['run', PANEL, '--budget', '100', '--mechanism', mechanism];
  const { value, certificate } = JSON.parse(bfm([...args, '--json']).stdout);
  const report = flowing(bfm(args).stdout);
  expect(report).toContain(`V(S) = ${value.toPrecision(4)} nats: the information`);
  expect(report).toContain(`C_max = ${Number(certificate.ratio.toPrecision(6))}: on any data`);
});

it('does not praise a purchase of nobody', () => {
  const { stdout } = bfm(['run', PANEL, '--budget', '0.001']);
  expect(stdout).toContain('Nothing was bought');
  expect(stdout).not.toContain('100%');
});

it('points from the short help of run to plan', () => {
  expect(flowing(bfm(['run', '-h']).stdout)).toMatch(/really pay people, start with "bfm plan"/);
});

it.each([
  [['run', PANEL, 'bids.csv'], /"bids.csv" is left over.*write --bids before it/],
  [['run', PANEL, '20'], /"20" is left over.*write --budget before it/],
  [['run', PANEL, '--cost', 'my', 'price'], /"price" is left over.*put quotes round/],
  [['bound', '20'], /takes only flags.*Put its flag before it/],
])('says what a stray argument may lack (%#)', (args, message) => {
  expect(bfm(args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

describe("under Node's permission model", () => {
  const allowed = scratchFolder();
  const forbidden = scratchFolder();
  const restricted = (...args: string[]) =>
    spawn(process.execPath, [
      process.allowedNodeEnvironmentFlags.has('--permission')
        ? '--permission'
        : '--experimental-permission',
      `--allow-fs-read=${fromRoot()}*`,
      `--allow-fs-read=${allowed.path}/*`,
      `--allow-fs-write=${allowed.path}/*`,
      BINARY,
      ...args,
    ]);

  it('writes a file that may be written', () => {
    const { status } = restricted(
      'run',
      SMALL,
      '--budget',
      '10',
      '-o',
      join(allowed.path, 'r.json'),
    );
    expect(status).toBe(0);
    expect(JSON.parse(allowed.read('r.json')).budget).toBe(10);
  });

  it('names the cause and the fix for a file that may not be written or read', () => {
    const output = join(forbidden.path, 'r.json');
    const input = forbidden.write('data.csv', 'x,cost\n1,1\n');
    for (const args of [[SMALL, '-o', output], [input]]) {
      const { status, stderr } = restricted('run', '--budget', '10', ...args);
      expect(status).toBe(2);
      expect(flowing(stderr)).toMatch(/permission model denies.*--allow-fs-write/);
    }
    expect(existsSync(output)).toBe(false);
  });
});

it.each(['plan', 'payouts'])(
  'does not mention --bids in the help of %s, which lacks it',
  (command) => {
    expect(bfm([command, '--help']).stdout).not.toMatch(/--bids\b/);
  },
);
