// Advice is pasted into a shell. Whatever a column is called, the value must arrive whole, and work.

import { describe, expect, it } from 'vitest';
import { forShell } from '../../src/shell.js';
import { casesIn } from '../support/cases.js';
import { repeat, sampler } from '../support/markets.js';
import { fromRoot, printedBy, spawn } from '../support/process.js';

const { path, read, write, pathOf, study } = casesIn('pool');

const PIECES = [
  ...[
    '$(echo hi)',
    '`echo hi`',
    '$5',
    '${HOME}',
    '!!',
    '*',
    '~',
    '#',
    '&',
    ';',
    '|',
    '>x',
    '\\',
    '\\n',
    '%s',
  ],
  ...[
    "it's",
    "'",
    '"',
    '5\'10"',
    " --flag 'x",
    ', or ',
    ',',
    '{a,b}',
    'é',
    '日本',
    '\u200f',
    '\u001b[2J',
  ],
];

/** Long enough that a message would cut it short, or wrap it. */
function awkwardName(seed: number): string {
  const random = sampler(seed);
  return `Q ${repeat(9, (k) => `${random.choose(PIECES)} word${k}`).join(' ')}`.replaceAll(
    / +/g,
    ' ',
  );
}

/** The words that a real shell makes of this text. */
function inShell(text: string): string[] {
  const { status, stdout } = spawn('sh', ['-c', `printf '%s\\0' ${text}`], { cwd: path });
  expect(status, text).toBe(0);
  return stdout.split('\0').slice(0, -1);
}

/** Copies the last such flag and its quoted value from one line of what was printed, and pastes them. */
function pasted(printed: string, flag: string): string[] {
  const value = String.raw`(?:"\$\(printf %b )?(?:'[^'\n]*'|\\')+(?:\)")?`;
  const found = printed.match(new RegExp(`${flag} ${value}`, 'g'));
  expect(found, printed).not.toBeNull();
  return inShell(found?.at(-1) ?? '');
}

function save(
  file: string,
  header: string[],
  cellsOf: (k: number) => (string | number)[],
  count = 12,
) {
  const quoted = (row: (string | number)[]) =>
    row.map((cell) => `"${String(cell).replaceAll('"', '""')}"`);
  return write(file, [header, ...repeat(count, cellsOf)].map(quoted).join('\n'));
}

/** A command that prints the advice, and the value that the advised flag must get. */
type Advice = (name: string) => { args: string[]; value?: string };

const auctionOn = (header: string[], cellsOf: Parameters<typeof save>[2], count?: number) => ({
  args: [
    'run',
    save('data.csv', header, cellsOf, count),
    '--budget',
    '30',
    '--mechanism',
    'uniform-price',
  ],
});
const withFeature = (name: string, cellOf: (k: number) => string | number, count?: number) =>
  auctionOn(
    ['id', name, 'age', 'bid'],
    (k) => [`p${k}`, cellOf(k), 20 + (k % 5), 1 + k / 100],
    count,
  );

function fitOf(
  panelName: string,
  header: string[],
  cellsOf: Parameters<typeof save>[2],
  ...flags: string[]
) {
  const { args } = withFeature(panelName, (k) => 'ab'[k % 2]);
  const result = write('fitted.json', printedBy([...args, '--json']).stdout);
  return ['fit', result, args[1], save('outcomes.csv', header, cellsOf), ...flags];
}

const KINDS: [kind: string, flag: string, advice: Advice][] = [
  ['ticked boxes', '--split', (name) => withFeature(name, (k) => ['a', 'b', 'a;b'][k % 3])],
  ['boxes or decimals', '--split', (name) => withFeature(name, (k) => ['1', '2', '1,3'][k % 3])],
  ['a word among numbers', '--categorical', (name) => withFeature(name, (k) => k % 4 || 'few')],
  [
    'a word for no answer',
    '--missing-codes',
    (name) => ({
      ...withFeature('x', (k) => k % 4 || `${name}, no`),
      value: `"${name.replaceAll('"', '""')}, no"`,
    }),
  ],
  ['a feature that restates the bid', '--exclude', (name) => withFeature(name, (k) => k)],
  [
    'numbers that look like ids',
    '--exclude',
    (name) => withFeature(name, (k) => 70_000 + ((k * 7) % 30), 30),
  ],
  ['too many levels', '--exclude', (name) => withFeature(name, (k) => `level ${k >> 1}`, 420)],
  [
    'a column that may hold the bids',
    '--cost',
    (name) => ({
      ...auctionOn(['id', 'x', `${name} wage`], (k) => [`p${k}`, k % 3, 2]),
      value: `${name} wage`,
    }),
  ],
  [
    "a person's own id",
    '--id',
    (name) => ({
      ...auctionOn(['id', 'submitdate', `${name} email`, 'x', 'bid'], (k) => [
        k + 1,
        'Y',
        `${k}@a.org`,
        k % 3,
        2,
      ]),
      value: `${name} email`,
    }),
  ],
  [
    'mostly unknown ids',
    '--bid-id',
    (name) => {
      const bids = save('asks.csv', [name, 'bid'], (k) => [k < 4 ? `p${k}` : `x${k}`, 2]);
      return { args: [...withFeature('x', (k) => k % 3).args, '--bids', bids] };
    },
  ],
  [
    'a column for each arm',
    '--outcome',
    (name) => ({
      args: fitOf(
        'x',
        ['id', 'arm', 'y', name],
        (k) => [`p${k}`, k % 2, ...(k % 2 ? ['', k] : [k, ''])],
        '--outcome',
        'y',
        '--treatment',
        'arm',
      ),
      value: `y,${name}`,
    }),
  ],
  [
    'a level to compare with',
    '--reference',
    (name) => ({
      args: fitOf(name, ['id', 'y'], (k) => [`p${k}`, k], '--reference', 'z=z'),
      value: `${name}=b`,
    }),
  ],
];

describe.each([1, 2, 3])('with awkward name %d', (seed) => {
  const name = awkwardName(seed);

  it.each(KINDS)('the advice on %s can be pasted, and settles it', (_, flag, advice) => {
    const { args, value = name } = advice(name);
    const words = pasted(printedBy(args).stderr, flag);
    expect(words).toEqual([flag, value]);
    const replaced = args.includes(flag) ? args.toSpliced(args.indexOf(flag), 2) : args;
    const { status, stderr } = printedBy([...replaced, ...words]);
    expect(status, stderr).toBe(0);
    expect(stderr).not.toContain(`${flag} '`);
  });

  it('the advice on a scale, and on words that are no answer, can be pasted together', () => {
    const words = [`Low ${name}`, `Top ${name}`, `Don't know, ${name}`];
    const args = fitOf('x', ['id', 'y'], (k) => [`p${k}`, words[k % 3]]);
    const { stderr } = printedBy(args);
    const advised = [...pasted(stderr, '--scale'), ...pasted(stderr, '--missing-codes')];
    const fitted = JSON.parse(printedBy([...args, ...advised, '--json']).stdout);
    expect(fitted).toMatchObject({ answers: 8, scale: words.slice(0, 2) });
  });

  it("a plan's settings and its command for the list can be pasted", () => {
    const panel = save(`${name}.csv`, ['id', name, 'x'], (k) => [`p${k}`, k, k % 3]);
    const flags = [
      '--budget',
      '9',
      '--typical-bid',
      '3',
      '--focus',
      name,
      '-o',
      pathOf('plan.json'),
    ];
    const { stdout } = printedBy(['plan', panel, ...flags]);
    const settings = printedBy(['plan', panel, '--budget', '9', '--focus', name]).stdout;
    const again = printedBy([
      'plan',
      panel,
      '--budget',
      '9',
      ...pasted(settings, '--focus'),
      '--json',
    ]);
    expect(JSON.parse(again.stdout).settings.focus).toEqual(
      JSON.parse(read('plan.json')).settings.focus,
    );
    const command = inShell(/^ +bfm design .*/m.exec(stdout)?.[0] ?? '');
    expect(command.slice(0, 5)).toEqual(['bfm', 'design', panel, '--plan', pathOf('plan.json')]);
  });
});

it('gives a shell any text as one word', () => {
  const texts = ['', '-', '=a', 'a\tb', 'a\nb', ...PIECES, ...repeat(50, awkwardName)];
  expect(inShell(texts.map(forShell).join(' '))).toEqual(texts);
});

it('advises an outcome with dollars in its name, and the whole of a long name', () => {
  study('result');
  const files = ['result.json', 'panel.csv', 'dollar-names.csv'].map(pathOf);
  const { stderr } = printedBy(['fit', ...files, '--outcome', 'Pay $5?', '--treatment', 'arm']);
  expect(pasted(stderr, '--outcome')).toEqual(['--outcome', 'Pay $5?,Pay $10?']);

  const plan = ['plan', fromRoot('test/fixtures/surveys/long-name.csv'), '--budget', '200'];
  const advised = pasted(printedBy(plan).stderr, '--split');
  expect(printedBy([...plan, ...advised]).stdout).toMatch(/thirty\s+days\?\s+\(tick\s+boxes/);
});
