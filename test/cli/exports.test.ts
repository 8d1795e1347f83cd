// What people see of the synthetic exports, in each format. test/study/exports.test.ts has the rules.

import { describe, expect, it } from 'vitest';
import { bfm, fromRoot } from '../support/process.js';

const fixture = (name: string) => fromRoot('test/fixtures/exports', name);

describe.each(['table', 'json', 'html'])('as %s', (format) => {
  const run = (name: string, ...flags: string[]) =>
    bfm(['run', fixture(name), '--format', format, ...flags]).stdout;

  it('the bid in two fonts is 12.5, and the id has its prefix', () => {
    expect(run('rich.xlsx', '--budget', '100')).toMatch(/bob@x\.org.*\b12\.50?\b/s);
    expect(run('prefix-id.xlsx', '--budget', '100')).toContain('P102');
  });

  it('the person who revoked consent does not win', () => {
    const shown = run('revoked.csv', '--budget', '12', '--mechanism', 'clock');
    expect(shown).toMatch(/\b[\da-f]{24}\b/);
    expect(shown).not.toContain('1ba1621582283d15a9ec0806');
  });

  it('the person whose first bid was 9.00 does not win', () => {
    const bids = ['--bids', fixture('newest-first.csv'), '--repeated-bids', 'first'];
    const terms = ['--budget', '200', '--max-payment', '8', '--mechanism', 'clock'];
    const shown = run('panel.csv', ...bids, ...terms);
    // A warning names them too, but in quotes.
    const winners = shown.replace(/(\\"|&quot;|&#34;)\w+\1/g, '');
    expect(winners).toContain('1027c4d1c386bbc4cd613e30');
    expect(winners).not.toContain('d8f16adf91b7584a2265b1f5');
  });
});
