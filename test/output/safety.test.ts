import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { parseHTML } from 'linkedom';
import { describe, expect, it } from 'vitest';
import { gaussianMarket } from '../support/markets.js';
import { bfm, PANEL, scratchFolder } from '../support/process.js';
import { csvOf } from '../support/studies.js';

const folder = scratchFolder();
const IDS = [
  '=HYPERLINK("x")',
  '<script>alert(1)</script>',
  '\u001b]0;title\u0007\u009b2J',
  '@a\u202eb',
  '宽度很大的名字',
];
const COLUMN = '</text><img src=x onerror=1>';
const hostile = folder.write(
  'hostile.csv',
  stringify([
    ['id', COLUMN, '\u001b[31mred', 'cost'],
    ...IDS.map((id, k) => [id, k + 1, 1000 * Math.sin(k), 1]),
  ]),
);
const run = (format: string) =>
  bfm(['run', hostile, '--budget', '10', '--mechanism', 'uniform-price', '--format', format]);

describe("users' text stays text", () => {
  it.each(['table', 'json', 'csv', 'html'])(
    'with no control character in %s output or its warnings',
    (format) => {
      const { stdout, stderr } = run(format);
      expect(stderr).toContain('\\u001b[31mred');
      expect(stdout + stderr).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
    },
  );

  it('exactly, in JSON, and whole, in a table', () => {
    expect(JSON.parse(run('json').stdout).selected.map(({ id }: { id: string }) => id)).toEqual(
      IDS,
    );
    expect(run('table').stdout).toContain(IDS[4]);
  });

  it('with no formula in CSV', () => {
    const ids = parse(run('csv').stdout).map(([id]: string[]) => id);
    expect(ids).toEqual(expect.arrayContaining([`'${IDS[0]}`, "'@a\\u202eb"]));
  });

  it.each(['run', 'design', 'compare'])('with no markup in the page of %s', (command) => {
    const { document } = parseHTML(
      bfm([command, hostile, '--budget', '10', '--format', 'html']).stdout,
    );
    expect(document.querySelectorAll('script, img, [onerror]')).toHaveLength(0);
    expect(document.body.textContent).toContain(COLUMN);
  });
});

describe('a page', () => {
  const pageOf = (args: string[]) => {
    const { stdout } = bfm([...args, '--format', 'html']);
    const { document } = parseHTML(stdout);
    const charts = [...document.querySelectorAll('svg')];
    expect(document.querySelectorAll('[src], [href], script, link')).toHaveLength(0);
    expect(stdout).not.toMatch(/NaN|undefined|url\(/);
    return { document, charts, size: stdout.length };
  };

  it('for run draws every bidder, every payment and every coefficient', () => {
    const args = ['run', PANEL, '--budget', '100', '--mechanism', 'clock', '--decimals', '2'];
    const { selected } = JSON.parse(bfm([...args, '--json']).stdout);
    const { document, charts } = pageOf(args);
    expect(charts.map((chart) => chart.querySelectorAll('circle, rect').length)).toEqual([
      600,
      selected.length,
      22,
    ]);
    expect(
      [...document.querySelectorAll('tbody tr')].map((row) => [
        row.children[0].textContent,
        Number(row.children[3].textContent),
      ]),
    ).toEqual(selected.map(({ id, payment }: { id: string; payment: number }) => [id, payment]));
  });

  it('for compare has a line for each mechanism and the bound, and says what it is for', () => {
    const { document, charts } = pageOf(['compare', PANEL, '--budget', '20,40']);
    expect(charts[0].querySelectorAll('[aria-label=line]')).toHaveLength(6);
    expect(document.querySelectorAll('table')).toHaveLength(2);
    expect(document.body.textContent).toContain('planning on estimated costs');
  });

  it('is drawn when nothing was bought, or no costs were given', () => {
    expect(pageOf(['run', PANEL, '--budget', '0.01']).document.body.textContent).toContain(
      'Nothing was bought',
    );
    expect(pageOf(['design', PANEL, '--count', '5']).charts).toHaveLength(1);
  });

  it('stays small at 100,000 rows', () => {
    const large = folder.write('large.csv', csvOf(gaussianMarket(1, 100_000, 3, 0)));
    expect(
      pageOf(['run', large, '--budget', '5000', '--mechanism', 'uniform-price']).size,
    ).toBeLessThan(250_000);
  });
});
