import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { parseHTML } from 'linkedom';
import { describe, expect, it } from 'vitest';
import type { FitOptions } from '../../src/followup/fit-answers.js';
import { fitReport } from '../../src/output/fit-report.js';
import { fitPage } from '../../src/output/html/pages.js';
import { drawReport } from '../../src/output/terminal.js';
import { studyOf } from '../support/fits.js';
import { repeat, sampler } from '../support/markets.js';
import { bfm, fromRoot, scratchFolder } from '../support/process.js';

const fixture = (name: string) => fromRoot('test/fixtures/effects', name);
const text = (name: string) => readFileSync(fixture(name), 'utf8');
const [PANEL, ANSWERS] = [text('panel.csv'), text('answers.csv')];
/** From R's estimatr 1.0.0, by the flags of `fit`. */
const EXPECTED: Record<string, Record<string, string | number>[]> = JSON.parse(
  text('expected.json'),
);
const ROBUST = { budget: 70, standardize: true, intercept: true, robust: true, r2: 0.5 };

const near = (effects: object[], digits = 8) =>
  effects.map((effect) =>
    Object.fromEntries(
      Object.entries(effect).map(([key, x]) => [
        key,
        typeof x === 'number' ? expect.closeTo(x, digits) : x,
      ]),
    ),
  );
const reference = await studyOf(PANEL, ROBUST);
const SCORE = { outcome: 'score' };
const ARMS = { ...SCORE, treatment: 'arm' };

it.each(Object.entries(EXPECTED))('agrees with R on %s', async (flags, expected) => {
  const given = (flag: string) => new RegExp(`--${flag} (\\S+)`).exec(flags)?.[1];
  const options = { outcome: given('outcome'), treatment: given('treatment') };
  const { effects } = await reference(ANSWERS, { ...options, effect: given('effect')?.split(',') });
  expect(effects).toEqual(near(expected));
});

it('gives the same effects however the auction scaled the features', async () => {
  const options = { ...ARMS, effect: ['Schooling', 'region'] };
  const { effects } = await (await studyOf(PANEL, {}))(ANSWERS, options);
  for (const settings of [{ normalize: 'row' }, { standardize: true, intercept: true }] as const) {
    expect((await (await studyOf(PANEL, settings))(ANSWERS, options)).effects).toEqual(
      near(effects),
    );
  }
});

it('tests a focus unasked, and still fits when the answers cannot', async () => {
  const focused = await studyOf(PANEL, { ...ROBUST, focus: ['schooling', '(intercept)'] });
  expect((await focused(ANSWERS, SCORE)).effects).toEqual(
    near(Object.values(EXPECTED)[0].slice(0, 1)),
  );
  const few = await focused(ANSWERS.split('\n').slice(0, 4).join('\n'), SCORE);
  expect(few).toMatchObject({
    answers: 3,
    effects: [{ estimate: null, reason: expect.stringMatching(/too few/) }],
  });
  expect(drawReport(fitReport(few, few.result))).toContain(
    'schooling: no estimate, since there are too few',
  );
});

it('points a large mu, and a name that is no feature, to the right flag', async () => {
  expect((await reference(ANSWERS, { ...SCORE, mu: 1e8 })).advice.join()).toContain('--effect');
  await expect(reference(ANSWERS, { ...SCORE, effect: ['scholing'] })).rejects.toThrow(
    /--effect names "scholing".*"schooling"/,
  );
});

describe('arms', () => {
  const names = async (answers: string, options: FitOptions = {}) =>
    (await reference(answers, { ...ARMS, ...options })).effects.map(({ name }) => name);

  it('leave the ridge fit as it is, and the other column as the outcome', async () => {
    const two = ANSWERS.replace(/,[a-z]+$/gm, '');
    const { coefficients, outcome } = await reference(two, { treatment: 'ARM' });
    expect([outcome, coefficients]).toEqual([
      'score',
      (await reference(ANSWERS, SCORE)).coefficients,
    ]);
  });

  it('are compared with the control, the first code, or the one that is named', async () => {
    const coded = ANSWERS.replaceAll('control', '2')
      .replaceAll('reminder', '10')
      .replaceAll('voucher', '3');
    expect(await names(coded)).toEqual(['arm=3 vs 2', 'arm=10 vs 2']);
    expect(await names(ANSWERS.replaceAll('voucher', 'bonus'))).toEqual([
      'arm=bonus vs control',
      'arm=reminder vs control',
    ]);
    expect(await names(ANSWERS, { reference: ['arm=Voucher'] })).toEqual([
      'arm=control vs voucher',
      'arm=reminder vs voucher',
    ]);
  });

  it('may be spelt in several ways, and a blank leaves its answer out', async () => {
    const untidy = ANSWERS.replace('p1,reminder', 'p1,').replace(
      /voucher(?![^]*voucher)/,
      ' VOUCHER',
    );
    const { effects, warnings, answers } = await reference(untidy, ARMS);
    const without = await reference(ANSWERS.replace(/^p1,.*\n/m, ''), ARMS);
    expect([effects, answers]).toEqual([near(without.effects, 12), without.answers + 1]);
    expect(warnings.join()).toMatch(/"VOUCHER" count as one.*1 answer with no arm/);
  });

  it('of an earlier wave are read from its own file', async () => {
    const [panel, answers] = [PANEL, ANSWERS].map((table) => table.trim().split('\n'));
    const byId = new Map(answers.map((line) => [line.split(',')[0], line.replace(/^\w+/, '')]));
    const have = panel.slice(0, 21).map((line) => line + byId.get(line.split(',')[0]));
    const later = [panel[0], ...panel.slice(21)].join('\n');
    const waves = await studyOf(later, {}, have.join('\n').replaceAll('voucher', 'VOUCHER'));
    const options = { ...ARMS, effect: ['age'] };
    const whole = await (await studyOf(PANEL, {}))(ANSWERS, options);
    expect((await waves(ANSWERS, options)).effects).toEqual(near(whole.effects));
  });

  it.each([
    [ANSWERS.replace(/reminder|voucher/g, 'control'), ARMS, /only the arm "control"/],
    [ANSWERS, { ...SCORE, treatment: 'score' }, /the same column/],
    [ANSWERS, { ...SCORE, treatment: 'group' }, /no column "group" \(for --treatment\)/],
  ])('are refused when they cannot be arms (%#)', (answers, options, message) =>
    expect(reference(answers, options)).rejects.toThrow(message),
  );
});

describe('a scale', () => {
  const read = async (cells: string[], options?: FitOptions) => {
    const answers = ['id,y', ...cells.map((cell, k) => `p${k + 1},"${cell}"`)].join('\n');
    return (await reference(answers, options)).heldOut
      .toSorted((a, b) => Number(a.id?.slice(1)) - Number(b.id?.slice(1)))
      .map(({ observed }) => observed);
  };
  const WORDS = ['Some', 'None', 'A lot, really', 'some.', 'NA'];

  it('is scored from 1 in any letter case, with "None" as a point', async () => {
    expect(await read(WORDS, { scale: ['none', 'a little', 'SOME', 'a lot, really'] })).toEqual([
      3, 1, 4, 3,
    ]);
  });

  it('is asked for with the words that were found, and must hold them all', async () => {
    await expect(read(WORDS)).rejects.toThrow(`--scale '"A lot, really",None,some.'`);
    await expect(read(WORDS, { scale: ['some', 'a lot, really'] })).rejects.toThrow(
      /"None" is not a point of the scale/,
    );
    await expect(read(['1', '2', 'x3', '4'])).rejects.toThrow(/as a number/);
  });

  it('needs no flag where its points are numbered', async () => {
    const cells = [
      '7 - Very',
      '3',
      '1 (Not at all)',
      '4=Fairly',
      '-2 – Poor',
      '99 - Rather not say',
    ];
    expect(await read(cells, { missingCodes: ['99'] })).toEqual([7, 3, 1, 4, -2]);
    await expect(read(['2-year degree', '4-year degree', '1 - 2 years'])).rejects.toThrow(
      /--scale/,
    );
  });
});

it('exports what was typed, with text that stays text and every name its own', async () => {
  const panel = 'id;weight;town;bid\n=1+1;-1,50;@home;1\n007;70;Ely;2\nc;-3;ELY;2\nd;08;-x;3\n';
  const fitTo = await studyOf(
    panel,
    { maxPayment: 5 },
    'id,weight,town,Payment\nold,-2.50,Ely,9\n',
  );
  const { exported, warnings } = await fitTo('id,Payment\n=1+1,-4\n007,5\nc,6.5\nd,7\n');
  expect(exported.trimEnd().split('\n')).toEqual([
    'id,weight_2,town,Payment_2,weight,bid,payment',
    "'=1+1,-1.5,'@home,-4,1,1,5",
    '007,70,Ely,5,1,2,5',
    'c,-3,Ely,6.5,1,2,5',
    "d,08,'-x,7,1,3,5",
    'old,-2.50,Ely,9,1,,',
  ]);
  expect(warnings.join()).toContain('"weight" is "weight_2"');
});

it('fits long names into 80 columns and into the charts, with none cut short', async () => {
  const random = sampler(3);
  const column = 'Which of these best describes your employment over the last twelve months?';
  const levels = [
    'Employed full-time by a company that I do not own',
    'Employed full-time by me',
    'No',
  ];
  const rows = repeat(40, (k) => `p${k},${levels[k % 3]},${1e5 * random.normal()},1`);
  const fitTo = await studyOf([`id,${column},${'x'.repeat(70)},bid`, ...rows].join('\n'), {});
  const answers = ['id,y', ...repeat(40, (k) => `p${k},${random.normal()}`)].join('\n');
  const fitted = await fitTo(answers, { effect: [column, 'x'.repeat(70)], mu: 'auto' });
  const table = drawReport(fitReport(fitted, fitted.result));
  expect(table.split('\n').filter(({ length }) => length > 80)).toEqual([]);
  const { document } = parseHTML(fitPage(fitted, fitted.study, fitted.result));
  for (const shown of [table, document.querySelector('svg')?.textContent ?? '']) {
    expect(shown.replace(/\s/g, '')).toContain(`${column}${levels[1]} vs`.replaceAll(' ', ''));
  }
});

describe('the command', async () => {
  const folder = scratchFolder();
  const saved = folder.write(
    'result.json',
    JSON.stringify((await reference(ANSWERS, SCORE)).result),
  );
  const answers = folder.write('answers.csv', ANSWERS);
  const run = (...flags: string[]) =>
    bfm(['fit', saved, fixture('panel.csv'), answers, ...flags], { cwd: folder.path });

  it('lists the effects as CSV, and writes the export', () => {
    const flags = ['--outcome', 'signed', '--scale', '"no",\n  Yes', '--effect', 'schooling'];
    const { stdout } = run(...flags, '--format', 'csv', '--export', 'out.csv');
    expect(parse(stdout, { columns: true, cast: true })).toEqual(near(Object.values(EXPECTED)[1]));
    expect(readFileSync(join(folder.path, 'out.csv'), 'utf8')).toMatch(
      /^id,age,schooling,income,region,signed,weight,bid,payment\n/,
    );
  });

  it.each([
    [['--export', './answers.csv'], /one of the inputs/],
    [['--export', 'a.csv', '-o', './a.csv'], /a file of its own/],
    [['--scale', 'low,high,Low'], /different words/],
  ])('refuses %j', (flags, message) => {
    expect(run('--outcome', 'score', ...flags)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
    expect(readFileSync(answers, 'utf8')).toBe(ANSWERS);
  });
});
