// Who is who across a study's files, on the exports of real platforms. All values are made up.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { codeOf } from '../../src/record/plan.js';
import { bfm, fromRoot, scratchFolder } from '../support/process.js';
import { workbook } from '../support/workbooks.js';

const folder = scratchFolder();
const given = (name: string) => fromRoot('test/fixtures/people', name);
const textOf = (name: string) => readFileSync(given(name), 'utf8');
const rowsOf = (name: string) =>
  textOf(name)
    .trim()
    .split('\n')
    .map((line) => line.split(','));

/** Tables are those of the fixtures, and whatever starts with "@" is in the scratch folder. */
function run(line: string) {
  const locate = (word: string) =>
    word.startsWith('@')
      ? join(folder.path, word.slice(1))
      : /\.(csv|sav|json)$/.test(word)
        ? given(word)
        : word;
  return bfm(line.split(' ').map(locate));
}

function json(line: string) {
  const { status, stdout, stderr } = run(`${line} --json`);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

function refusal(line: string): string {
  const { status, stderr } = run(line);
  expect(status).toBe(2);
  return stderr;
}

const TERMS = '--budget 200 --max-payment 4 --currency USD';
run(`plan panel.csv ${TERMS} -o @plan.json`);
run('run panel.csv --plan @plan.json --bids bids.csv -o @result.json');
const withBids = (file: string) => json(`run panel.csv --plan @plan.json --bids ${file}`);
const fit = (rest: string) => json(`fit @result.json panel.csv ${rest}`);
const age = ({ coefficients }: { coefficients: { estimate: number }[] }) =>
  coefficients[0].estimate;
const paid = (rest: string) => run(`payouts @result.json --to prolific --only ${rest}`);
const linesOf = ({ stdout }: { stdout: string }) => stdout.trim().split('\n').length;
const costsOf = ({ selected }: { selected: { cost: number }[] }) =>
  selected.map(({ cost }) => cost);

describe("a survey's response numbers", () => {
  const answers = 'fit @lime.json respno-panel.csv respno-answers.csv';

  it.each([
    ['under a plan', '--plan @lime-plan.json'],
    [
      'with no plan',
      `${TERMS} --features age --mechanism clock --standardize --intercept --robust --r2 0.5`,
    ],
  ])("give way to each person's token, %s", (_, flags) => {
    run(`plan respno-panel.csv ${TERMS} --features age -o @lime-plan.json`);
    run(`run respno-panel.csv ${flags} --bids respno-bids.csv -o @lime.json`);
    expect(costsOf(JSON.parse(readFileSync(join(folder.path, 'lime.json'), 'utf8')))).toEqual(
      Array(12).fill(1),
    );
    expect(age(json(answers))).toBeCloseTo(0.111, 3);
    expect(json('verify @lime.json respno-panel.csv')).toMatchObject({
      passed: true,
      differences: [],
    });
  });

  it('stop the auction on a platform that bfm does not know, until the token is named', () => {
    for (const name of ['panel', 'bids']) {
      folder.write(
        `${name}.csv`,
        textOf(`respno-${name}.csv`).replace(/.*token/, 'id,am,Seite,Sprache,Zufall,Kennung'),
      );
    }
    const line = `run @panel.csv ${TERMS} --features age --mechanism clock --bids @bids.csv`;
    expect(refusal(line)).toMatch(/"Kennung" and "id" disagree/);
    const result = json(`${line} --bid-id Kennung`);
    expect([result.model.idColumn, costsOf(result)]).toEqual(['Kennung', Array(12).fill(1)]);
  });

  it.each([
    ['Email', (k: number) => `p${k}@example.org`],
    ['Participant number', (k: number) => `${k + 1}`],
  ])('do so in Microsoft Forms, for %s', (own, idOf) => {
    const form = (last: string, order: number[], cell: (k: number) => number) =>
      [
        `ID,Start time,Completion time,${own === 'Email' ? 'Name' : 'Email'},${own},${last}`,
        ...order.map((k, at) => `${at + 1},,,,${idOf(k)},${cell(k)}`),
      ].join('\n');
    folder.write(
      'own.csv',
      form('age', [2, 0, 3, 1], (k) => 20 + k),
    );
    folder.write(
      'own-bids.csv',
      form('bid', [3, 2, 1, 0], (k) => 1 + k),
    );
    run('plan @own.csv --budget 99 -o @own.json');
    for (const flags of ['--plan @own.json', '--budget 99 --mechanism uniform-price']) {
      const { selected } = json(`run @own.csv --bids @own-bids.csv ${flags}`);
      expect(selected).toMatchObject([2, 0, 3, 1].map((k) => ({ id: idOf(k), cost: 1 + k })));
    }
  });

  it('are refused where there is nothing better, or they were fixed as the ids', () => {
    const forms = (last: string) =>
      `ID,Start time,Completion time,Email,${last}\n1,,,anonymous,3\n2,,,anonymous,4\n`;
    folder.write('forms.csv', forms('age'));
    folder.write('forms-bids.csv', forms('bid'));
    expect(refusal('run @forms.csv --budget 9 --bids @forms-bids.csv')).toMatch(
      /"ID" only numbers its rows.*--bid-id/,
    );
    expect(refusal(`run respno-panel.csv ${TERMS} --id id --bids respno-bids.csv`)).toMatch(
      /Give --id token/,
    );
  });

  it('do not stop the fit of an auction that knew people by them', () => {
    run(
      'run respno-bids.csv --budget 200 --max-payment 4 --mechanism clock --features seed -o @counted.json',
    );
    const tokens = new Map(rowsOf('respno-bids.csv').map((row) => [row[0], row[5]]));
    const moods = new Map(rowsOf('respno-answers.csv').map((row) => [row[5], Number(row[6])]));
    const { heldOut } = json('fit @counted.json respno-bids.csv respno-answers.csv');
    expect(heldOut).toHaveLength(12);
    for (const { id, observed } of heldOut) expect(observed).toBe(moods.get(tokens.get(id) ?? ''));
  });
});

describe('the join', () => {
  it('is not decided by one id in a box for names', () => {
    expect(withBids('id-as-name.csv').inputs.data.bidders).toBe(24);
  });

  it("takes Prolific's address for the id, in answers and in bids", () => {
    expect(linesOf(paid('typed-id.csv'))).toBe(24);
    expect(fit('typed-id.csv').answers).toBe(24);
    folder.write('mail.csv', textOf('bids.csv').replace('c45,', 'c45@email.prolific.co,'));
    expect(withBids('@mail.csv').inputs.data.bidders).toBe(24);
  });

  it('stops if most rows are strangers, unless the column was named', () => {
    const strangers = Array.from({ length: 30 }, (_, k) => `stranger${k},1\n`).join('');
    folder.write('crowd.csv', textOf('bids.csv').replace('Participant id', 'who') + strangers);
    expect(refusal('run panel.csv --plan @plan.json --bids @crowd.csv')).toMatch(
      /"stranger0" on line 26.*--bid-id who/,
    );
    expect(withBids('@crowd.csv --bid-id who').warnings.join()).toMatch(/30 bids from outside/);
  });

  it('is refused for a panel whose ids are all blank', () => {
    folder.write('blank.csv', textOf('panel.csv').replace(/^\w{24}/gm, ''));
    expect(refusal('run @blank.csv --budget 9 --bids bids.csv')).toMatch(
      /no column of the study's ids/,
    );
  });

  it('is found wanting by plan, before there are bids', () => {
    expect(run('plan rowjoin.csv --budget 20').stderr).toMatch(/only by row number.*--id/);
    run('plan rowjoin.csv --budget 200 --id lfdn -o @rows.json');
    expect(
      json('run rowjoin.csv --plan @rows.json --bids rowjoin-bids.csv').inputs.data.bidders,
    ).toBe(12);
  });
});

describe('verify names', () => {
  it('a header that was shifted to make a rating the price', () => {
    const { status, stdout } = run(
      'verify shifted/forged.json shifted/panel.csv --plan shifted/plan.json',
    );
    expect(status).toBe(1);
    expect(stdout).toMatch(/FAIL +reading +"266e707ea1cb4a6c1334f7b8" has a bid of 2.27/);
  });

  it('a feature that was passed off as an identifier', () => {
    const data = fromRoot('examples/data.csv');
    const result = JSON.parse(
      bfm(['run', data, '--budget', '20', '--exclude', 'noise', '--json']).stdout,
    );
    delete result.settings.exclude;
    for (const { leftOut } of [result.model, result.reading.data])
      leftOut.push({ name: 'noise', reason: 'an identifier' });
    expect(bfm(['verify', folder.write('noise.json', JSON.stringify(result)), data])).toMatchObject(
      {
        status: 1,
        stdout: expect.stringMatching(/FAIL +reading +column "noise"/),
      },
    );
  });

  it.each([
    ['respno-panel.csv', 'respno-panel.csv --bids respno-bids.csv', /"uGpkmwCqkp7s6g4" has a bid/],
    ['id-as-name.csv', 'panel.csv --bids id-as-name.csv', /"bde5c0994164d8399f767c45" has a bid/],
    ['accents-bids.csv', 'accents-panel.csv --bids accents-bids.csv', /"José" has a bid/],
  ])('the person whom a release wronged in %s', (name, files, message) => {
    expect(run(`verify ../misread/${name}.json ${files}`)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(message),
    });
  });

  it('whatever was chosen after the plan, on its last line', () => {
    expect(run('verify @result.json panel.csv --plan @plan.json').stdout).toMatch(
      /Chosen after the plan: --cost bid, --bid-id 'Participant id'\n$/,
    );
    expect(run(`plan panel.csv ${TERMS}`).stderr).toMatch(/leaves --cost and --bid-id open/);
    const closed = run(
      `plan panel.csv ${TERMS} --cost bid --bid-id participant_id -o @closed.json`,
    );
    expect(closed.stderr).toMatch(/^warning: bfm guessed the features\.[^\n]*\n$/);
    run('run panel.csv --plan @closed.json --bids bids.csv -o @bound.json');
    expect(run('verify @bound.json panel.csv --plan @closed.json').stdout).toMatch(
      /checks passed.\n$/,
    );
  });
});

describe('answers', () => {
  it.each([
    'clean.csv',
    'restart.csv',
    'stray-id.csv',
    'twice.csv --repeated-answers first',
    'twice.csv --repeated-answers last',
  ])('in %s are one for each winner', (rest) => {
    const fitted = fit(rest);
    expect([fitted.answers, age(fitted)]).toEqual([24, expect.closeTo(0.109, 3)]);
  });

  it('may be mostly those of strangers, if most of the winners are there', () => {
    const strangers = Array.from({ length: 30 }, (_, k) => `stranger${k},1\n`).join('');
    const answers = (count: number) =>
      `id,y\n${rowsOf('bids.csv')
        .slice(1, 1 + count)
        .join('\n')}\n${strangers}`;
    folder.write('many.csv', answers(13));
    folder.write('few.csv', answers(12));
    expect(fit('@many.csv').answers).toBe(13);
    expect(refusal('fit @result.json panel.csv @few.csv')).toMatch(/most ids are of nobody/);
  });

  it('that are given twice need a choice', () => {
    expect(refusal('fit @result.json panel.csv twice.csv')).toMatch(
      /lines 7, 28.*--repeated-answers/,
    );
    folder.write('twice.csv', textOf('twice.csv').replace('24,6,', '24,1,'));
    const fourth = (keep: string) =>
      fit(`@twice.csv --repeated-answers ${keep}`).heldOut[3].observed;
    expect([fourth('first'), fourth('last')]).toEqual([6, 1]);
  });

  it('that look like codes for none bring a warning', () => {
    expect(fit('outcome-code.csv').warnings.join()).toMatch(
      /"-99" on line 19, "-99" on line 25.*--missing-codes -99/,
    );
    expect(age(fit('outcome-code.csv --missing-codes=-99'))).toBeCloseTo(0.107, 3);
  });

  it('that were never finished are named, and paid unless told otherwise', () => {
    const all = paid('abandoned.csv');
    expect([linesOf(all), linesOf(paid('abandoned.csv --finished-only'))]).toEqual([24, 20]);
    expect(all.stderr).toMatch(
      /4 winners did not finish.*"87b0b125ec1d7da0a6eb8c9e".*--finished-only/,
    );
    expect(linesOf(paid('restart.csv --finished-only'))).toBe(24);
    expect(paid('bids.csv --finished-only').stderr).toMatch(/does not say who finished/);
  });
});

describe('a panel', () => {
  const planned = (rest: string) => json(`plan ${rest} --budget 200`).panel;
  const namesOf = ({ features }: { features: { name: string }[] }) =>
    features.map(({ name }) => name);

  it('has no spam and no synthetic responses', () => {
    expect(json('run statuses.csv --budget 9 --features age').inputs.data.bidders).toBe(1);
  });

  it('has each person once, however often they started', () => {
    expect(planned('panel-restart.csv').fingerprint.people).toBe(24);
    folder.write('changed.csv', textOf('panel-restart.csv').replace('24,54,', '24,99,'));
    expect(refusal('plan @changed.csv --budget 200')).toMatch(/lines 6 and 28.*--repeated-rows/);
    run('plan @changed.csv --budget 200 --repeated-rows last -o @last.json');
    run('run @changed.csv --plan @last.json --bids bids.csv -o @last-result.json');
    expect(json('verify @last-result.json @changed.csv --plan @last.json')).toMatchObject({
      passed: true,
      skipped: [{ row: 3, reason: 'repeated id' }],
    });
  });

  it.each([
    ['LimeSurvey', textOf('lime.csv').split('\n')[0]],
    [
      'LimeSurvey, in full',
      'Response ID,Date submitted,Last page,Start language,Seed,Date started,age,Total time',
    ],
    ['Microsoft Forms', 'ID,Start time,Completion time,Email,Name,Last modified time,age'],
    [
      'oTree',
      'participant.id_in_session,participant.code,participant._index_in_pages,age,app.1.player.id_in_group,session.code',
    ],
    ['Kobo', 'start,end,age,_id,_uuid,_submission_time,_status,__version__,_index'],
    ['SoSci', 'CASE,SERIAL,QUESTNNR,STARTED,age,TIME001,TIME_SUM,LASTPAGE,MISSING'],
  ])("has none of %s's bookkeeping among its features", (_, header) => {
    const rows = [1, 2, 3, 4].map((k) => header.split(',').map((_, column) => 10 * k + column));
    folder.write('export.csv', [header, ...rows].join('\n'));
    expect(namesOf(planned('@export.csv'))).toEqual(['age']);
  });

  it("is read from LimeSurvey's own export, and past SoSci's row of labels", () => {
    expect(namesOf(planned('lime.csv'))).toEqual(['age']);
    expect(planned('sosci-labels.csv').fingerprint.people).toBe(24);
  });

  it('says how many of its people can win', () => {
    expect(run('plan expired.csv --budget 200').stdout).toMatch(/24 people, of whom 16 /);
  });
});

describe('flags', () => {
  it('for the study reach the rows to predict for', () => {
    const { predictions } = fit('clean.csv --predict predict-codes.csv --missing-codes=-99');
    expect(predictions.map(({ id }: { id: string }) => id)).toEqual(['new1']);

    const dated = rowsOf('bids.csv').map(([id, bid], k) => [
      id,
      bid,
      k > 0 ? `2024-01-${k}` : 'day',
    ]);
    folder.write('dated.csv', dated.join('\n'));
    folder.write('day.csv', 'day\n02/01/2024\n');
    folder.write('iso.csv', 'day\n2024-01-02\n');
    run('run @dated.csv --budget 200 --mechanism clock --standardize -o @dated.json');
    const predict = (rest: string) =>
      json(`fit @dated.json @dated.csv clean.csv --predict ${rest}`).predictions;
    expect(predict('@day.csv --date-order dmy')).toEqual(predict('@iso.csv'));
  });

  it("for one file's bytes spoil no other, and each file can have its own", () => {
    const line = 'run accents-panel.csv --budget 9 --encoding windows-1252 --bids';
    expect(json(`${line} accents-bids.csv`).inputs.data.bidders).toBe(3);
    folder.write('mac.csv', Buffer.from('name,bid\nJos\x8e,1\nAnn,1\nBo,1\n', 'latin1'));
    expect(json(`${line} @mac.csv --encoding bids:macintosh`).inputs.data.bidders).toBe(3);
  });

  it('choose the sheet of a workbook of bids', () => {
    const sheet = (name: string, bid: number) => ({
      name,
      rows: rowsOf('bids.csv').map(([id], k) => [id, k > 0 ? bid : 'bid']),
    });
    folder.write('two.xlsx', workbook({ sheets: [sheet('Pilot', 1), sheet('Main', 3)] }));
    const line = 'run panel.csv --plan @plan.json --bids @two.xlsx';
    expect(refusal(line)).toMatch(/--sheet bids:/);
    for (const flag of ['bids:Main', 'Main'])
      expect(costsOf(json(`${line} --sheet ${flag}`))).toEqual(Array(24).fill(3));
    run(`${line} --sheet bids:2 -o @sheet.json`);
    expect(json('verify @sheet.json panel.csv --plan @plan.json')).toMatchObject({
      passed: true,
      chosenLater: expect.arrayContaining(['--sheet bids:2']),
    });
  });

  it.each([
    ['design panel.csv --count 2 --bids small-bids.csv', /Leave out --bids/],
    ['run panel.csv --plan @plan.json', /give --bids/],
    ['run panel.sav --budget 9', /SPSS(?!.*--encoding)/],
  ])('that would work are advised by %s', (line, advice) => {
    expect(refusal(line)).toMatch(advice);
  });

  it('take a name that two columns of answers share for both, and say so', () => {
    expect(run('fit @result.json panel.csv dup-outcome.csv --outcome [Clear]')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('2 columns named "[Clear]"'),
    });
  });
});

describe('a typed amount', () => {
  it('is read in the currency of the plan', () => {
    expect(costsOf(withBids('typed-bids.csv')).slice(0, 7)).toEqual([2, 2, 1, 0.5, 0.5, 2, 2]);
  });

  it.each([
    ['GBP', '75p', 0.75],
    ['GBP', '2 quid', 2],
    ['EUR', '20 cent', 0.2],
    ['USD', '2.50 US dollars', 2.5],
    ['USD', '75p', undefined],
    ['USD', '2 pounds', undefined],
    ['MXN', '2 dollars', undefined],
    ['USD', '$0.50 cents', undefined],
    ['USD', '1.250 dollars', undefined],
    ['USD', '-2 dollars', undefined],
    ['USD', '2 dollars an hour', undefined],
    ['USD', '2 or 3', undefined],
  ])('in %s, %j is %s', (currency, cell, amount) => {
    folder.write('typed.csv', `id,x,bid\na,1,1\nb,2,${cell}\n`);
    const line = `run @typed.csv --budget 99 --mechanism uniform-price --unreadable skip --currency ${currency}`;
    expect(costsOf(json(line)).at(1)).toBe(amount);
  });
});

describe('a plan with no panel', () => {
  const line = `plan ${TERMS} --features age --cost bid --bid-id participant_id`;

  /** Two plans have two codes, and would draw different lots among people who are alike. */
  function dropLottery(name: string) {
    const plan = { ...JSON.parse(folder.read(name)), schema: 2, lottery: undefined };
    folder.write(name, JSON.stringify({ ...plan, code: codeOf(plan) }));
  }

  it.each(['clock', 'proportional-share'])(
    'leads to the same purchase and fit, with %s',
    (mechanism) => {
      const { stdout } = run(`${line} --mechanism ${mechanism} -o @early.json`);
      expect(stdout).toMatch(/cannot prove/);
      dropLottery('early.json');
      run('run panel.csv --plan @early.json --bids bids.csv -o @late.json');
      run(`plan panel.csv ${TERMS} --mechanism ${mechanism} -o @usual.json`);
      dropLottery('usual.json');
      const usual = json('run panel.csv --plan @usual.json --bids bids.csv');
      expect(JSON.parse(readFileSync(join(folder.path, 'late.json'), 'utf8')).selected).toEqual(
        usual.selected,
      );
      expect(run('verify @late.json panel.csv --plan @early.json').stdout).toMatch(
        /Verified[^]*after the plan: the panel/,
      );
      expect(json('fit @late.json panel.csv clean.csv --sigma 1').answers).toBe(
        usual.selected.length,
      );
      expect(refusal('run panel.csv --plan @early.json --bids bids.csv --threshold 9')).toMatch(
        /contradicts the plan/,
      );
    },
  );

  it.each([
    ['plan --budget 9', /--features/],
    [`${line} --focus income`, /"income", which is not a feature/],
    [`${line} --features bid`, /"bid" will hold the bids/],
  ])('refuses %s', (bad, message) => {
    expect(refusal(bad)).toMatch(message);
  });
});

it.each([
  ['clock', true],
  ['uniform-price', false],
])('asks for a promise and suggests no price, in the notice of %s', (mechanism, isMixed) => {
  run(
    `plan --budget 200 --features age --max-payment 4 --mechanism ${mechanism} --notice @notice.txt`,
  );
  const notice = readFileSync(join(folder.path, 'notice.txt'), 'utf8').replace(/\s+/g, ' ');
  expect(notice).not.toMatch(/bonus/);
  expect(notice).toMatch(/you promise to take part.*only if you finish.*will see your price/);
  expect(notice.replace(/code is \w+/, '').match(/\d[\d.]*\d/g)).toEqual(['4.00']);
  expect(notice.includes('background')).toBe(isMixed);
});
