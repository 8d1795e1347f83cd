// Paying one study in several instalments, with `payouts --except`.

import { beforeAll, describe, expect, it } from 'vitest';
import { total } from '../support/definitions.js';
import { casesIn } from '../support/cases.js';
import { repeat, sampler } from '../support/markets.js';
import { savedAuction, tableOf } from '../support/studies.js';

const { study, run, read, write } = casesIn('pool');
const cellsOf = (text: string) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split(','));

describe('after the first 20 of the pool are paid', () => {
  const PAY = 'payouts result.json panel.csv --to paypal --pay-to email';
  const paySecond = (earlier: string) => run(`${PAY} --only answers.csv --except ${earlier}`);

  beforeAll(() => {
    study('result');
    run(`${PAY} --only answers-early.csv -o first.csv`);
    run('payouts result.json --to paypal --only answers-early.csv -o by-id.csv');
  });

  it('lists the other 6, and says what is left', () => {
    const { stdout, stderr } = paySecond('first.csv');
    const lines = [...cellsOf(read('first.csv')), ...cellsOf(stdout)];
    expect([cellsOf(stdout).length, new Set(lines.map(([address]) => address)).size]).toEqual([
      6, 26,
    ]);
    const left = 600 - total(lines.map(([, amount]) => Number(amount)));
    expect(stderr).toContain(`20 earlier payments, that leaves ${left.toFixed(2)} of`);
  });

  it.each([
    ['was paid by id', () => read('by-id.csv')],
    [
      'a German spreadsheet has saved again',
      () => `\ufeff${read('first.csv').replaceAll(',', ';').replaceAll('.00;', ',00;')}`,
    ],
    ['is in capitals', () => read('first.csv').toUpperCase()],
  ])('lists the same 6 after a file that %s', (_, text) => {
    write('other.csv', text());
    expect(paySecond('other.csv').stdout).toBe(paySecond('first.csv').stdout);
  });

  it('sets aside what the 6 no-shows could still claim', () => {
    const owed = total(cellsOf(run(PAY).stdout).map(([, amount]) => Number(amount)));
    const paid = total(
      cellsOf(run(`${PAY} --only answers.csv`).stdout).map(([, amount]) => Number(amount)),
    );
    expect(paySecond('first.csv').stderr).toContain(
      `Keep ${(owed - paid).toFixed(2)} for 6 winners who may still claim it`,
    );
    expect(run(PAY).stderr).not.toContain('Keep');
  });

  it('warns when it replaces a different payout', () => {
    write('other.csv', read('first.csv'));
    expect(run(`${PAY} --only answers-early.csv -o other.csv`).stderr).not.toContain('replaces');
    expect(run(`${PAY} --only answers.csv -o other.csv`).stderr).toContain('replaces what was in');
  });

  it('says so if an earlier file is empty', () => {
    write('other.csv', '\n');
    expect(paySecond('other.csv').stderr).toMatch(/other.csv is empty, so it leaves nobody out/);
  });

  it('says so if an earlier amount differs, and does not pay that person again', () => {
    write('other.csv', read('first.csv').replace('15.00', '12.50'));
    const { stdout, stderr } = paySecond('other.csv');
    expect(cellsOf(stdout)).toHaveLength(6);
    expect(stderr).toMatch(/12.50 to "s105@example.org" \(line 1 .*today's would be 15.00/);
  });

  it.each([
    [
      'no --pay-to this time',
      'first.csv',
      'payouts result.json --to paypal',
      /could be paid twice.*--pay-to/,
    ],
    ['ids that lost their zeros', 'zeros.csv', PAY, /only in leading zeros/],
    [
      'a file that is no payout',
      'answers.csv',
      PAY,
      /line 1 of .* is not a recipient and an amount/,
    ],
    ['the file to be written', 'first.csv -o first.csv', PAY, /is one of the inputs/],
  ])('pays nobody, given %s', (_, earlier, command, message) => {
    write('zeros.csv', read('by-id.csv').replaceAll(/^0/gm, ''));
    expect(run(`${command} --except ${earlier}`)).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});

it.each(repeat(8, (seed) => seed))(
  'pays everyone who answered exactly once, and within the budget (seed %d)',
  async (seed) => {
    const random = sampler(seed);
    const isProlific = seed % 4 === 0;
    // The last two people share a mailbox.
    const people = repeat(24, (k) => ({
      id: `0${700 + k}`,
      email: `s${Math.min(k, 22)}@example.org`,
      x: random.whole(1, 9),
      bid: k < 22 ? random.whole(100, 700) / 100 : 1,
    }));
    const money = { budget: 70, decimals: 2, minPayment: 1.5, feePercent: 20 };
    const settings = { ...money, mechanism: 'clock', features: ['x'] } as const;
    const { result } = await savedAuction({ data: tableOf(people) }, settings);
    write('seeded.json', JSON.stringify(result));
    const base = isProlific ? 1 : 0;
    const recipientOf = (row: number) => people[row - 1][isProlific ? 'id' : 'email'];

    // The first winner never comes. The others answer in one of three weeks, or never.
    // Some also start in some week, and give up.
    const visits = result.selected.slice(1).flatMap(({ id, row }) => {
      const visit = (score: number | '') => ({
        week: random.whole(0, 2),
        id,
        email: people[row - 1].email,
        score,
      });
      return [
        ...(random.uniform() < 0.8 ? [visit(row)] : []),
        ...(random.uniform() < 0.4 ? [visit('')] : []),
      ];
    });
    const flags = isProlific
      ? '--to prolific --base-reward 1'
      : '--to paypal --currency EUR --pay-to email';
    const lines: string[][] = [];
    let balance = '';
    for (const week of [0, 1, 2, 3]) {
      // The second week's export holds only that week's rows. The last brings nobody new.
      const rows = visits.filter((visit) => (week === 1 ? visit.week === 1 : visit.week <= week));
      write('seeded.csv', tableOf(rows).bytes);
      const except = repeat(week, (earlier) => `--except week${earlier}.csv`).join(' ');
      const { status, stderr } = run(
        `payouts seeded.json ${flags} --only seeded.csv --outcome score ${except} -o week${week}.csv`,
      );
      expect(status, stderr).toBe(0);
      lines.push(...cellsOf(read(`week${week}.csv`)));
      balance = stderr;
    }

    const earners = result.selected.filter(({ id }) =>
      visits.some((one) => one.id === id && one.score),
    );
    expect(earners.length).toBeLessThan(result.selected.length);
    expect(lines.map(([recipient, amount]) => `${recipient} ${amount}`).sort()).toEqual(
      earners
        .map(({ row, payment }) => `${recipientOf(row)} ${(payment - base).toFixed(2)}`)
        .sort(),
    );
    const cents = lines.map(([, amount]) => Math.round(100 * (Number(amount) + base)));
    const left = 7000 - total(cents.map((own) => own + Math.ceil(own / 5)));
    expect(left).toBeGreaterThanOrEqual(0);
    expect(balance).toContain(`leaves ${(left / 100).toFixed(2)} of the budget of 70`);
  },
);
