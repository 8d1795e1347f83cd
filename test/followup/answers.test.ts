// The shapes in which answers and arms come: lists, shared names, labels, repeats and blanks.

import { describe, expect, it } from 'vitest';
import type { FitOptions } from '../../src/followup/fit-answers.js';
import { linesOf, studyOf } from '../support/fits.js';
import { repeat } from '../support/markets.js';

const panelOf = (header: string, cell: (k: number) => string | number) =>
  linesOf(
    `id,${header},bid`,
    repeat(8, (k) => [`p${k + 1}`, cell(k), 1]),
  );
const PANEL = panelOf('age', (k) => 20 + ((7 * k) % 11));
const fitTo = await studyOf(PANEL, {});

/** The rows belong to p1, p2 and so on. */
async function fitRows(header: string, rows: readonly string[], options: FitOptions = {}) {
  const lines = rows.map((row, k) => [`p${k + 1}`, row]);
  const fitted = await fitTo(linesOf(`id,${header}`, lines), options);
  const inOrder = fitted.heldOut.toSorted((a, b) => String(a.id).localeCompare(String(b.id)));
  return { ...fitted, outcomes: inOrder.map(({ observed }) => observed) };
}

describe('a list of outcomes', () => {
  const HEADER = 'a,b,"a, b",a_c,c,"x,y"';
  const ROWS = ['1,3,10,20,5,7', '2,,30,40,8,9', ',,50,60,,1'];

  it.each([
    ['c,b,a', 'mean of c, b, a', [3, 5]],
    ['a, b', 'a, b', [10, 30, 50]],
    ['c,x,y', 'mean of c, x,y', [6, 8.5, 1]],
    ['a,c', 'mean of a, c', [3, 5]],
    [['a', 'b'], 'mean of a, b', [2, 2]],
  ])('reads %j as the %s', async (outcome, name, outcomes) => {
    expect(await fitRows(HEADER, ROWS, { outcome })).toMatchObject({ outcome: name, outcomes });
  });

  it('names the item that the file lacks', () =>
    expect(fitRows(HEADER, ROWS, { outcome: 'a,d' })).rejects.toThrow('no column "d"'));

  it('takes both columns of a name, with a warning if someone filled both', async () => {
    const apart = await fitRows('q,q', ['1,', ',4', '2,'], { outcome: 'q' });
    expect(apart.outcomes).toEqual([1, 4, 2]);
    expect(apart.warnings.join()).not.toContain('2 columns');
    const both = await fitRows('q,q', ['1,2', ',4', '2,'], { outcome: 'q' });
    expect(both.outcomes).toEqual([1.5, 4, 2]);
    expect(both.warnings.join()).toContain('2 columns named "q"');
  });

  it('is logistic for yes and no only while every mean is one of them', async () => {
    const outcome = 'a,b';
    expect((await fitRows('a,b', ['yes,', ',no', ',yes'], { outcome })).family).toBe('logistic');
    expect(await fitRows('a,b', ['yes,no', 'no,no', ',yes'], { outcome })).toMatchObject({
      family: 'linear',
      outcomes: [0.5, 0, 1],
    });
  });

  it('is scored on the scale, also in the file of --have, and exported as one column', async () => {
    const waves = await studyOf(PANEL, {}, 'id,age,b,a,arm\nold,30,high,low,x\ngone,31,,,x\n');
    const { exported, arms } = await waves('id,a,b,arm\np1,low,,x\np2,high,high,y\n', {
      outcome: 'a,b',
      treatment: 'arm',
      scale: ['low', 'high'],
    });
    expect(exported).toMatch(/^id,age,arm,outcome,weight[^]*\nold,30,x,1\.5,/);
    expect(arms?.[0]).toMatchObject({ arm: 'x', assigned: 3, answered: 2 });
  });
});

describe('arms', () => {
  const options = { outcome: 'y', treatment: 'arm' };
  const countsOf = async (header: string, rows: readonly string[]) =>
    (await fitRows(header, rows, options)).arms?.map(
      ({ treatment, arm, assigned, answered }) => `${treatment}=${arm} ${answered}/${assigned}`,
    );

  it('in two columns of one name are one treatment, unless the columns disagree', async () => {
    expect(await countsOf('arm,arm,y', ['a,,1', ',b,2', ',A,3', 'b,b,'])).toEqual([
      'arm=a 2/2',
      'arm=b 1/2',
    ]);
    expect(await countsOf('arm,arm,y', ['a,c,1', 'b,c,2', 'a,d,3'])).toEqual([
      'arm=a 2/2',
      'arm=b 1/1',
      'arm_2=c 2/2',
      'arm_2=d 1/1',
    ]);
  });

  it('count each winner once, and say how many winners the file gives no arm', async () => {
    const rows = ['p1,a,', 'p1,b,1', 'p2,a,2', 'p3,a,', 'p3,a,', 'p4,b,3', 'stranger,c,', 'p5,,'];
    const { arms, warnings } = await fitTo(['id,arm,y', ...rows].join('\n'), options);
    expect(arms).toMatchObject([
      { arm: 'a', assigned: 2, answered: 1 },
      { arm: 'b', assigned: 2, answered: 2 },
    ]);
    expect(warnings.join()).toContain('gives no arm for 4 winners with no answer');
  });

  it('with a column each get the forgotten column suggested', async () => {
    const rows = ['a,1,,,', 'b,,2,,', 'c,,,9.5,3', 'a,2,,,', 'b,,4,,'];
    const { warnings } = await fitRows('arm,Q1,Q2,seconds,Q3', rows, {
      ...options,
      outcome: 'Q1,Q2',
    });
    expect(warnings.join()).toMatch(/Nobody in the arm "c".*--outcome Q1,Q2,Q3\./);
  });

  it('of several treatments keep each other as controls in a small study', async () => {
    // The outcome is 10 higher under "d", which goes with "b". So "b" itself adds only 1.
    const rows = ['a,c,0', 'a,c,2', 'a,d,11', 'b,c,2', 'b,d,11', 'b,d,13'];
    const { effects } = await fitRows('one,two,y', rows, { treatment: 'one,two' });
    expect(effects).toMatchObject([
      { estimate: expect.closeTo(1, 9), note: expect.stringContaining('without controls') },
      { estimate: expect.closeTo(10, 9) },
    ]);
  });

  it('of several treatments must meet in some answer', () =>
    expect(
      fitRows('one,two,y', ['a,,1', 'b,,2', ',c,3', ',d,4'], { treatment: 'one,two' }),
    ).rejects.toThrow('one treatment at a time'));
});

describe('labelled points', () => {
  it('may have their number last', async () => {
    const cells = ['Not at all - 1', 'Very (7)', 'Fairly=4', 'Poor: -2', 'Très sûr – 6', '3'];
    expect((await fitRows('y', cells)).outcomes).toEqual([1, 7, 4, -2, 6, 3]);
  });

  it.each(['Covid-19', 'More than 7', 'Age 18 - 24', 'Never'])('are not guessed from %s', (cell) =>
    expect(fitRows('y', [cell, '2', '3', '4'])).rejects.toThrow(/is not a number.*--scale/),
  );

  it.each([
    [['1 - Low', '2 - Fair', '3 - High', '4 - Prefer not to say'], '4'],
    [['1', '2', '3', 'Not applicable (0)'], '0'],
    [['1 - Nie', '2 - Oft', '8 - Weiß nicht', '9 - Keine Angabe'], '8,9'],
    [['1 - Basso', '2', '3', '4 - Alto', '5 - Non so'], '5'],
    [['Not sure at all - 1', '2', '3 - Neutral', '4', 'Sure - 5'], undefined],
    [['1 - Never', '2 - Rarely', '3 - Often', '4 - Always'], undefined],
  ])('among %j include the non-answers %s', async (cells, codes) => {
    const { warnings } = await fitRows('y', cells);
    expect(/--missing-codes (\S+)\./.exec(warnings.join(' '))?.[1]).toBe(codes);
  });

  it('in words alone get a scale suggested without the non-answers', () =>
    expect(fitRows('y', ['Agree', 'No opinion', 'Disagree'])).rejects.toThrow(
      /--missing-codes 'No opinion'.*--scale Agree,Disagree/,
    ));
});

it.each([
  ['first', 1],
  ['last', 2],
] as const)('keeps the %s answer in time, where the newest is on top', async (keep, expected) => {
  const rows = ['p2,5,2025-03-03 11:00', 'p1,2,2025-03-02 10:00', 'p1,1,2025-03-01 09:00'];
  const { heldOut } = await fitTo(['id,y,submitted', ...rows].join('\n'), {
    outcome: 'y',
    repeatedAnswers: keep,
  });
  expect(heldOut.find(({ id }) => id === 'p1')?.observed).toBe(expected);
});

it('does not take a file that was pasted twice for trials', () =>
  expect(fitTo('id,y\np1,1\np2,2\np3,3\np1,1\np2,2\np3,3\n')).rejects.toThrow(
    '--repeated-answers',
  ));

it('exports dates with times of day in ISO form, in UTC', async () => {
  const panel = panelOf('seen', (k) => (k === 0 ? '22 Oct 2023' : `2${k}/10/2023 2:05 pm GMT+1`));
  const dated = await studyOf(panel, { features: ['seen'], standardize: true });
  const { exported } = await dated('id,y\np1,1\np2,2\n');
  expect(exported).toContain('p1,2023-10-22 00:00:00,1');
  expect(exported).toContain('p2,2023-10-21 13:05:00,2');
});

it('gives one warning for all who answered twice', async () => {
  const people = repeat(12, (k) => [`p${k}`, 1 + (k % 5), 1]);
  const fitTo = await studyOf(linesOf('id,x,bid', people), {});
  const rows = [...people, ...people.slice(0, 3)].map(([id], k) => [id, k]);
  const { warnings } = await fitTo(linesOf('id,y', rows), { repeatedAnswers: 'last', mu: 1 });
  expect(warnings).toEqual([expect.stringMatching(/last answer of 3 people: "p0".*"p1".*"p2"/)]);
});
