// Paying people at an address that is not their id.

import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { casesIn } from '../support/cases.js';

const { study, run, write, pathOf } = casesIn('pool');
const cellsOf = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
const PANEL = cellsOf(readFileSync(pathOf('panel.csv'), 'utf8')).slice(1);
const [ANN, BOB, CAT, DAN] = PANEL.map(([id]) => id);
const PAYPAL = 'payouts result.json --to paypal';

beforeAll(() => void study('result'));

it('warns that PayPal would take student numbers for telephone numbers', () => {
  expect(run(PAYPAL).stderr).toMatch(/"0747680".* for telephone numbers.*--pay-to/);
});

it('warns of that too for a column of --pay-to, unless it is named as telephone numbers', () => {
  expect(run(`${PAYPAL} panel.csv --pay-to student`).stderr).toMatch(/for telephone numbers/);
  write('phones.csv', `student,Mobile\n${ANN},0170 1234567\n${BOB},01701234568\n`);
  const { stdout, stderr } = run(`${PAYPAL} --only phones.csv --pay-to Mobile`);
  expect(cellsOf(stdout).map(([recipient]) => recipient)).toEqual(['0170 1234567', '01701234568']);
  expect(stderr).not.toMatch(/telephone/);
});

it("sends each payment to that person's email address in the panel", () => {
  const emails = new Map(PANEL.map(([id, email]) => [id, email]));
  const expected = cellsOf(run(PAYPAL).stdout).map(([id, ...rest]) => [emails.get(id), ...rest]);
  const { stdout, stderr } = run(`${PAYPAL} panel.csv --pay-to email`);
  expect(expected).toHaveLength(32);
  expect(cellsOf(stdout)).toEqual(expected);
  expect(stderr).not.toMatch(/warning/);
});

it('pays the 26 who came with --outcome, and warns of the other 6 without it', () => {
  const command = `${PAYPAL} panel.csv --pay-to email --only answers-with-no-shows.csv`;
  expect(run(command).stderr).toMatch(/Paying 6 winners .* half empty.*--outcome/);
  expect(cellsOf(run(`${command} --outcome score`).stdout)).toHaveLength(26);
});

/** Who is paid, given these rows of student, email and score in the table of --only. */
function paidFrom(rows: string[], flags = '') {
  write('addresses.csv', ['student\temail\tscore', ...rows].join('\n'));
  const { stdout, stderr } = run(
    `${PAYPAL} panel.csv --pay-to email --only addresses.csv ${flags}`,
  );
  return { recipients: cellsOf(stdout).map(([recipient]) => recipient), stderr };
}

it.each([
  ['', 'a blank'],
  ['n/a', '"n/a"'],
  ['bob@example', '"bob@example"'],
  ['bob @example.org', '"bob @example.org"'],
  ['bob@example.org; b@example.org', '"bob@example.org; b@example.org"'],
  ['mailto:bob@example.org', '"mailto:bob@example.org"'],
  ['=bob@example.org', '"=bob@example.org"'],
  ['4.91701E+11', '"4.91701E+11"'],
  ['0747680', '"0747680"'],
  ['2025-03-04', '"2025-03-04"'],
])('prefers the table of --only, and lists a winner who has %j there', (cell, shown) => {
  const { recipients, stderr } = paidFrom([`${ANN}\tann@example.org\t1`, `${BOB}\t${cell}\t2`]);
  expect(recipients).toEqual(['ann@example.org']);
  expect(stderr).toContain(
    `no usable address in "email" of ${pathOf('addresses.csv')}: "${BOB}" (${shown})`,
  );
});

it('takes the address in the row with the answer, and never chooses between two such rows', () => {
  const { recipients, stderr } = paidFrom(
    [
      `${ANN}\tslip@example.org\t`,
      `${ANN}\tann@example.org\t1`,
      `${BOB}\tbob@example.org\t`,
      `${BOB}\t\t2`,
      `${CAT}\tcat@example.org\t3`,
      `${CAT}\tkitty@example.org\t3`,
    ],
    '--outcome score',
  );
  expect(recipients).toEqual(['ann@example.org', 'bob@example.org']);
  expect(stderr).toContain('(both "cat@example.org" and "kitty@example.org")');
});

it('warns of words among the scores, even where they are the most', () => {
  const rows = [ANN, BOB, CAT].map((id, k) => `${id}\t${id}@example.org\t${k ? 'no-show' : 4}`);
  expect(paidFrom(rows, '--outcome score').stderr).toMatch(/"no-show".* may mean "no answer"/);
});

it('stops if someone who was paid has a new address, though a no-show is owed the same', () => {
  const rowsWith = (address: string) => [`${ANN}\t${address}\t1`, `${BOB}\tbob@example.org\t2`];
  paidFrom(rowsWith('ann@example.org'), '-o paid.csv');
  expect(paidFrom(rowsWith('ann@example.com'), '--except paid.csv')).toEqual({
    recipients: [''],
    stderr: expect.stringContaining(`"${ANN}" is due that very amount, and could be paid twice`),
  });
});

it('names whom it takes to be paid already, since two winners may share an address', () => {
  paidFrom([`${ANN}\tus@example.org\t1`], '-o paid.csv');
  const alone = paidFrom([`${BOB}\tus@example.org\t1`], '--except paid.csv');
  expect(alone.stderr).toContain(`Left out as already paid: "${BOB}"`);
  const rows = [`${ANN}\tus@example.org\t`, `${BOB}\tus@example.org\t1`];
  expect(paidFrom(rows, '--outcome score --except paid.csv').stderr).toContain(
    `taken for that of "${BOB}", but may have been for someone else`,
  );
});

it('pays two winners with one address, and warns', () => {
  const { recipients, stderr } = paidFrom([
    `${CAT}\tUs@example.org\t1`,
    `${DAN}\tus@example.org\t2`,
  ]);
  expect(recipients).toHaveLength(2);
  expect(stderr).toContain(`"${CAT}" and "${DAN}" share "us@example.org"`);
});

it.each([
  ['--pay-to email', /cannot find "email".*name that file after the result/],
  ['panel.csv --pay-to mail', /panel.csv has no such column. Its columns are "student", "email"/],
  ['answers.csv', /not the file that the result was made from.*--only/],
  ['--outcome score', /Give their file with --only/],
])('pays nobody with %s', (flags, message) => {
  expect(run(`${PAYPAL} ${flags}`)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});
