import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { parseHTML } from 'linkedom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { bfm, fromRoot, PANEL, printedBy, scratchFolder, spawn } from './support/process.js';

const PAGES = [
  'README.md',
  ...readdirSync(fromRoot('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const folder = scratchFolder();
cpSync(fromRoot('examples'), join(folder.path, 'examples'), { recursive: true });
cpSync(PANEL, join(folder.path, 'data.csv'));
mkdirSync(join(folder.path, 'node_modules'));
symlinkSync(fromRoot(), join(folder.path, 'node_modules/bfm'));

beforeAll(() => process.chdir(folder.path));
afterAll(() => process.chdir(fromRoot()));

/** A shell splits each command into its words. bfm then runs in a thread, which is much quicker than a process. */
function runAsWritten(command: string) {
  if (!command.startsWith('bfm ')) return spawn('sh', ['-c', command]);
  const words = spawn('sh', ['-c', `printf '%s\\0' ${command}`]).stdout.split('\0');
  return printedBy(words.slice(1, -1));
}

/** As GitHub names them: "## 1. Plan, before any bids" is #1-plan-before-any-bids. */
function anchorsIn(path: string): string[] {
  return [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

describe.each(PAGES)('%s', (page) => {
  const text = readFileSync(fromRoot(page), 'utf8');
  const blocks = (language: string) =>
    [...text.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'))].map(([, body]) => body);
  const examples = blocks('console')
    .flatMap((block) => block.split(/^\$ /m).slice(1))
    .map((example) => example.trimEnd().split('\n'));

  const links = [...text.matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)/g)].map(([, file, anchor]) => ({
    path: file ? fromRoot(dirname(page), file) : fromRoot(page),
    anchor,
  }));

  it.each(examples)('shows what %s prints', (command, ...shown) => {
    const { status, stdout } = runAsWritten(command);
    expect(status).toBe(0);
    let from = 0;
    for (const line of shown.filter((line) => line.trim() !== '…')) {
      from = stdout.split('\n').indexOf(line, from) + 1;
      expect(from, line).toBeGreaterThan(0);
    }
  });

  it.each(blocks('js'))('has a program that runs (%#)', (program) => {
    const { status, stderr } = spawn(process.execPath, [folder.write('example.mjs', program)]);
    expect([status, stderr]).toEqual([0, '']);
  });

  it('links only to files that exist', () => {
    expect(links.filter(({ path }) => !existsSync(path))).toEqual([]);
  });

  it('links only to headings that exist', () => {
    const broken = links.filter(({ path, anchor }) => anchor && !anchorsIn(path).includes(anchor));
    expect(broken).toEqual([]);
  });
});

it('shows the chart that compare draws', () => {
  const { document } = parseHTML(
    bfm(['compare', PANEL, '--budget', '25,50,100,150,200', '--format', 'html']).stdout,
  );
  const rounded = (svg: string) => `${svg.trim().replace(/(\.\d\d)\d+/g, '$1')}\n`;
  return expect(rounded(String(document.querySelector('svg')?.outerHTML))).toMatchFileSnapshot(
    fromRoot('docs/compare.svg'),
  );
});

it('has example files that their scripts make again', () => {
  for (const script of ['make-data.js', 'make-study.js']) {
    expect(spawn(process.execPath, [fromRoot('examples', script), folder.path]).status).toBe(0);
  }
  for (const name of [
    'data.csv',
    'small.csv',
    'outcomes.csv',
    'study/panel.csv',
    'study/bids.csv',
    'study/answers.csv',
    'study/trial.csv',
    'study/list-answers.csv',
  ]) {
    expect(readFileSync(join(folder.path, basename(name)), 'utf8')).toBe(
      readFileSync(fromRoot('examples', name), 'utf8'),
    );
  }
});

it('has a pipeline that runs', () => {
  expect(spawn('sh', [fromRoot('examples/pipeline.sh')]).stdout).toMatch(
    /^Worst-case ratio: 20\n(P\d+,[\d.]+\n){5}$/,
  );
});
