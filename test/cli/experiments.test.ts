// Synthetic experiments, in the shapes that real ones come in, through the command line.

import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseHTML } from 'linkedom';
import { describe, expect, it } from 'vitest';
import type { Fit } from '../../src/followup/fit-answers.js';
import { bfm, fromRoot, scratchFolder } from '../support/process.js';

const folder = scratchFolder();
const words = (text: string) => text.split(' ').filter(Boolean);

/** Runs an auction on a folder's panel, and gives the fits of that folder's answers. */
function fitsAfter(fixtures: string, runFlags: readonly string[]) {
  const file = (name: string) => resolve(fromRoot('test/fixtures', fixtures), name);
  const saved = bfm(['run', file('panel.csv'), ...runFlags, '--json']).stdout;
  const result = folder.write(`${fixtures}-${runFlags.length}.json`, saved);
  const run = (line: string, ...more: string[]) => {
    const [answers, ...flags] = words(line);
    return bfm(['fit', result, file('panel.csv'), file(answers), ...flags, ...more]);
  };
  const inEveryFormat = (line: string) => {
    const { stdout: table, stderr } = run(line);
    const json: Fit = JSON.parse(run(line, '--json').stdout);
    const { document } = parseHTML(run(line, '--format', 'html').stdout);
    const page = [...document.querySelectorAll('tr, p')]
      .map((block) => (block.tagName === 'TR' ? [...block.children] : [block]))
      .map((cells) => cells.map((cell) => cell.textContent).join(' '))
      .join('\n');
    // Each holds the report and its warnings, with single spaces between cells.
    return { json, shown: [stderr + table.replace(/ +/g, ' '), page] };
  };
  return { run, inEveryFormat };
}

const effect = (name: string, estimate: number, standardError: number, digits = 6) => ({
  name,
  estimate: expect.closeTo(estimate, digits),
  standardError: expect.closeTo(standardError, digits),
});

describe('a trial of 60 people', () => {
  const AUCTION = words(
    '--budget 1000 --max-payment 2 --mechanism clock --standardize --intercept --r2 0.5',
  );
  const { run, inEveryFormat } = fitsAfter('experiment', AUCTION);

  it('has a mean slope of age that is positive, though the slope at age 0 is not', () => {
    const bent = fitsAfter('experiment', [...AUCTION, '--term', 'age^2']);
    const { json, shown } = bent.inEveryFormat('bend.csv --effect age');
    expect(json.effects).toMatchObject([effect('age', 0.031469, 0.003101)]);
    for (const text of shown) {
      expect(text).toContain('age 0.03147 0.00310');
      expect(text).toContain('age: the mean slope over the panel');
      expect(text).toMatch(/age \(mean effect\) 0\.03[^]*age \(coefficient\) -0/);
    }
  });

  it('shows who answered in each arm, and warns that one arm lost more', () => {
    const { json, shown } = inEveryFormat('dropouts.csv --treatment arm');
    expect(json.arms).toEqual([
      { treatment: 'arm', arm: 'control', assigned: 20, answered: 20 },
      { treatment: 'arm', arm: 'drug', assigned: 20, answered: 8 },
      { treatment: 'arm', arm: 'placebo', assigned: 20, answered: 20 },
    ]);
    for (const text of [...shown, json.warnings.join()]) {
      expect(text).toMatch(/Dropping out differs.*8 of 20 answered in "drug"/);
    }
    for (const text of shown) expect(text).toContain('arm=drug 20 8');
  });

  it('warns that nobody in the control group answered', () => {
    const { json, shown } = inEveryFormat('lost-arm.csv --treatment arm');
    expect(json.arms?.[0]).toMatchObject({ arm: 'control', assigned: 20, answered: 0 });
    for (const text of [...shown, json.warnings.join()]) {
      expect(text).toContain('Nobody in the arm "control" of "arm" answered');
    }
    expect(run('lost-arm.csv --treatment arm --reference arm=control')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Nobody in the arm "control"'),
    });
  });

  it('takes the mean of the items that each person answered', () => {
    const { json, shown } = inEveryFormat('items.csv --treatment arm --outcome q1,q2,q3');
    expect(json.effects[0]).toMatchObject(effect('arm=drug vs control', 0.812278, 0.13134));
    for (const text of shown) expect(text).toContain('arm=drug vs control 0.812 0.131');
    const repeated = run('items.csv --treatment arm --outcome q1 --outcome Q2,q3,q1 --json');
    expect(JSON.parse(repeated.stdout)).toEqual(json);
  });

  it('warns of a mean of items that are on different scales', () => {
    expect(run('items.csv --treatment arm --outcome q1,q2,q3').stderr).not.toMatch(/scales/);
    const rows = Array.from({ length: 60 }, (_, k) => [`p${k + 1}`, 1 + (k % 5), 10 * (k % 11)]);
    const unlike = folder.write('unlike.csv', ['id,q1,q2', ...rows].join('\n'));
    expect(run(`${unlike} --outcome q1,q2`).stderr).toContain(
      '"q1" runs from 1 to 5, but "q2" runs from 0 to 100',
    );
  });

  it('exports day-first dates in ISO form, and keeps a constant column', () => {
    const path = join(folder.path, 'study.csv');
    const { stdout } = run('bend.csv --effect age --json --export', path);
    const lines = readFileSync(path, 'utf8').trimEnd().split('\n');
    expect(lines).toHaveLength(61);
    expect(lines[0]).toBe('id,age,joined,country,y,weight,bid,payment');
    expect(lines).toContain('p1,47,2023-10-22,UK,-0.54,1,1,2');
    // Programs may count on every field of such a fit, so none is added or dropped by accident.
    expect(Object.keys(JSON.parse(stdout)).join(' ')).toBe(
      'outcome robust effects family mu muSource answers sigma sigmaSource degreesOfFreedom ' +
        'looR2 coefficients contrasts baseline heldOut sample unanswered unknown fromTheEnds warnings advice',
    );
  });

  it('points an arm that is named with --effect to --treatment', () => {
    expect(run('dropouts.csv --outcome y --effect arm').stderr).toContain('with --treatment');
  });
});

describe('a survey of 12 people', () => {
  const file = (name: string) => fromRoot('test/fixtures/answers', name);
  const settings = words(
    '--budget 200 --min-payment 1.50 --max-payment 8 --currency USD --cost price --bid-id pid --json',
  );
  const plan = folder.write('plan.json', bfm(['plan', file('panel.csv'), ...settings]).stdout);
  const { run, inEveryFormat } = fitsAfter('answers', ['--plan', plan, '--bids', file('bids.csv')]);

  it('tests two treatments, each with the other as a control', () => {
    const line = 'two-factors.csv --outcome trust --treatment';
    const { json, shown } = inEveryFormat(`${line} frame --treatment source`);
    expect(json.effects).toMatchObject([
      effect('frame=loss vs gain', 2.685626, 0.720462),
      { name: 'source=peer vs expert' },
    ]);
    expect(json.arms?.map(({ arm }) => arm)).toEqual(['gain', 'loss', 'expert', 'peer']);
    for (const text of shown) expect(text).toContain('frame=loss vs gain 2.686 0.720');
    expect(JSON.parse(run(`${line} frame,source --json`).stdout)).toEqual(json);
  });

  it.each([
    [
      'column-per-arm.csv --outcome Q1,Q2 --treatment FL_4_DO',
      'FL_4_DO=Story vs Control',
      2.679,
      0.704,
    ],
    ['number-last.csv --treatment arm', 'arm=t vs control', 2.989, 0.533],
  ])('reads %s', (line, name, estimate, error) => {
    const { json, shown } = inEveryFormat(line);
    expect(json).toMatchObject({ effects: [effect(name, estimate, error, 3)], warnings: [] });
    for (const text of shown) expect(text).toContain(`${name} ${estimate} ${error}`);
  });

  it("suggests listing both columns when only one arm's is named", () => {
    expect(run('column-per-arm.csv --outcome Q1 --treatment FL_4_DO')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--outcome Q1,Q2'),
    });
  });

  it('warns of a "don\'t know" that has a number, until it is called missing', () => {
    const { json, shown } = inEveryFormat('dont-know.csv --treatment arm');
    for (const text of [...shown, json.warnings.join()]) {
      expect(text).toMatch(/"6 - Don't know".*--missing-codes 6\./);
    }
    const mended: Fit = JSON.parse(
      run('dont-know.csv --treatment arm --missing-codes 6 --json').stdout,
    );
    expect(mended.arms?.[1]).toMatchObject({ assigned: 6, answered: 4 });
    expect(mended.warnings.join()).not.toContain('--missing-codes');
  });

  it('asks for one row for each person where the rows are trials', () => {
    const line = 'trials.csv --outcome rt --treatment arm';
    const { status, stderr } = run(line);
    expect(status).toBe(2);
    expect(stderr).toMatch(/seem to be trials.*one row for each person/);
    expect(stderr).not.toContain('--repeated-answers');
    expect(run(`${line} --repeated-answers first`)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('seem to be trials'),
    });
  });
});
