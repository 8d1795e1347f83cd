// Nobody who finished goes unpaid in silence, and no dropout counts as an answer.

import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import type { SavedResult } from '../../src/record/saved.js';
import { casesIn } from '../support/cases.js';
import { repeat, sampler } from '../support/markets.js';
import { tableOf } from '../support/studies.js';

const { run, read, write, pathOf } = casesIn('pay-day');
const textOf = (name: string) => readFileSync(pathOf(name), 'utf8');
const recipientsIn = (csv: string) => csv.match(/^[^,\n]+/gm) ?? [];
const IDS = recipientsIn(textOf('panel.csv')).slice(1);

const pay = (file: string, flags = '--to prolific --base-reward 1') =>
  run(`payouts list.json --outcome mood --only ${file} ${flags}`);
const fit = (file: string, flags: string) => {
  const { stdout, ...rest } = run(`fit list.json panel.csv ${file} ${flags} --json`);
  return { ...rest, fitted: stdout && JSON.parse(stdout) };
};

beforeAll(() => {
  run('plan panel.csv --budget 36 --typical-bid 3 --currency USD -o plan.json');
  expect(run('design panel.csv --plan plan.json --count 20 -o list.json').status).toBe(0);
});

describe('payouts', () => {
  it('names a row whose link gave no id, and the cell that holds one from the list', () => {
    const { stdout, stderr } = pay('lost-link.csv', '--to prolific --base-reward 1 -o first.csv');
    expect(stdout + read('first.csv')).not.toContain(IDS[6]);
    expect(stderr).toMatch(/line 8 \("{{%PROLIFIC_PID%}}"\).*on the list.*"TypedID" holds/);
    expect(stderr).not.toContain('winner');
    const advised = pay(
      'lost-link.csv',
      '--to prolific --base-reward 1 --id TypedID --except first.csv',
    );
    expect(advised.stdout).toBe(`${IDS[6]},2.00\n`);
  });

  it('takes no rating for the id of a person who is known by a number', () => {
    const people = repeat(9, (k) => ({ student_id: 9 - k, age: 20 + k * k }));
    write('numbered.csv', tableOf(people).bytes);
    run('plan numbered.csv --budget 36 --typical-bid 3 -o numbered.plan.json');
    run('design numbered.csv --plan numbered.plan.json -o numbered.json');
    write('rated.csv', 'student_id,mood\n1,5\n2,6\n,7\n');
    const { stderr } = run('payouts numbered.json --to prolific --only rated.csv --outcome mood');
    expect(stderr).toContain('line 4 (no id). If an id was lost');
  });

  it('names someone on the list whose row the platform marks as spam', () => {
    const rows = IDS.slice(0, 3).map((id, k) => `${k ? 'IP Address' : 'Spam'},R_${k},5,${id}`);
    write('spam.csv', ['Status,ResponseId,mood,PROLIFIC_PID', ...rows].join('\n'));
    expect(pay('spam.csv').stderr).toContain(`line 2 ("${IDS[0]}") as spam`);
  });

  it("names two finished rows with one id, and a bare list's mistyped first id", () => {
    const rows = [0, 1, 2, 3, 1].map((person, k) => `${IDS[person]},${IDS[k]},5`);
    write('forwarded.csv', ['PROLIFIC_PID,TypedID,mood', ...rows].join('\n'));
    expect(pay('forwarded.csv', '--to prolific --id PROLIFIC_PID').stderr).toMatch(
      new RegExp(`share an id.*line 3 .*line 6 .*"TypedID" holds "${IDS[4]}"`),
    );
    write('bare.txt', [`${IDS[0]}x`, ...IDS.slice(1, 12)].join('\n'));
    expect(run('payouts list.json --to prolific --only bare.txt').stderr).toContain(`"${IDS[0]}x"`);
  });

  it('stops at one too many, and first names a returned submission', () => {
    const { status, stdout, stderr } = pay('one-too-many.csv');
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/returned submission.*--finished-only.*larger --budget/);
    const rows = IDS.slice(0, 13).map((id, k) => `${id},${k === 4 ? 'RETURNED' : 'APPROVED'}`);
    write('prolific.csv', ['Participant id,Status', ...rows, `${IDS[13]},TIMED-OUT`].join('\n'));
    const advised = run('payouts list.json --to prolific --only prolific.csv --finished-only');
    expect(advised.stderr).toMatch(/did not finish.*They are left out/);
    expect(advised.stderr).not.toContain('which bfm keeps');
    expect(recipientsIn(advised.stdout).sort()).toEqual(IDS.slice(0, 13).toSpliced(4, 1).sort());
  });

  it('says one calm sentence, and no balance, when the reward pays everyone', () => {
    const inFull = '--to prolific --base-reward 3';
    expect(pay('wave1.csv', `${inFull} -o none.csv`).stderr).toBe(
      'The base reward pays all 7 people in full, so there is nothing to upload.\n',
    );
    expect(pay('wave2.csv', `${inFull} --except none.csv`).stderr).toBe(
      'The base reward pays all 5 people in full, so there is nothing to upload.\n',
    );
  });

  it("calls an auction's balance an upper bound if the reward may have paid others", () => {
    const bids = IDS.map((id, k) => ({ PROLIFIC_PID: id, bid: 1 + (k % 3) }));
    write('bids.csv', tableOf(bids).bytes);
    run(
      'run panel.csv --bids bids.csv --budget 30 --mechanism clock --decimals 2 --min-payment 1 -o won.json',
    );
    const { selected }: SavedResult = JSON.parse(read('won.json'));
    const [least, ...others] = selected.toSorted((a, b) => a.payment - b.payment);
    const balanceFor = (people: typeof selected) => {
      write('some.csv', ['PROLIFIC_PID', ...people.map(({ id }) => id)].join('\n'));
      return run(`payouts won.json --to prolific --base-reward ${least.payment} --only some.csv`)
        .stderr;
    };
    expect(balanceFor(others)).toContain('leaves at most');
    expect(balanceFor(selected.filter(({ id }) => id !== others.at(-1)?.id))).toMatch(/leaves \d/);
  });

  it('traces an earlier payment to an address that it would now refuse', () => {
    write('before.csv', 'a..b@example.org,3.00,USD,,,PAYPAL\n');
    const { stderr } = pay('addresses.csv', '--to paypal --pay-to email --except before.csv');
    expect(stderr).toContain(`already paid: "${IDS[0]}"`);
    expect(stderr).toContain('Keep 3.00 for 1 person');
  });

  it('warns of student numbers, and pays no dates or broken addresses', () => {
    const payTo = (column: string, file = 'addresses.csv') =>
      pay(file, `--to paypal --pay-to ${column}`);
    expect(payTo('student').stderr).toContain('for telephone numbers');
    expect(payTo('joined').stdout).toBe('');
    const long = `${'é'.repeat(58)}@example.org`;
    write('long.csv', textOf('addresses.csv').replace('person2@example.org', long));
    const { stdout, stderr } = payTo('email', 'long.csv');
    expect(recipientsIn(stdout).filter((address) => /^person\d+@/.test(address))).toEqual(
      recipientsIn(stdout),
    );
    expect(recipientsIn(stdout)).toHaveLength(9);
    for (const address of ['a..b@', 'jane.@', 'éé']) expect(stderr).toContain(`("${address}`);
    expect(stderr).toContain('Keep 9.00 for 3 people');
  });
});

describe('fit', () => {
  it('warns of the scores of people who left, and leaves them out on request', () => {
    const all = fit('dropouts.csv', '--outcome SC0');
    expect(all.fitted.answers).toBe(12);
    expect(all.stderr).toMatch(/3 answers from people who did not finish.*--finished-only/);
    const finished = fit('dropouts.csv', '--outcome SC0 --finished-only');
    expect(finished.fitted.heldOut.map(({ id }: { id: string }) => id).sort()).toEqual(
      IDS.slice(0, 9).sort(),
    );
    expect(finished.stderr).not.toContain('did not finish');
  });

  it('counts a dropout among those assigned to their arm, and a restart once', () => {
    const rows = IDS.slice(0, 10).map(
      (id, k) => `${id},${k % 2 ? 'a' : 'b'},${k < 8 ? `1,${1 + (k % 5)}` : '0,0'}`,
    );
    write('arms.csv', ['PROLIFIC_PID,arm,Finished,SC0', `${IDS[0]},b,0,0`, ...rows].join('\n'));
    expect(fit('arms.csv', '--outcome SC0').stderr).toMatch(/answered 2 times.*--finished-only/);
    const { fitted } = fit('arms.csv', '--outcome SC0 --treatment arm --finished-only');
    expect(fitted.arms).toMatchObject(repeat(2, () => ({ assigned: 5, answered: 4 })));
    expect(fitted.heldOut.map(({ observed }: { observed: number }) => observed)).not.toContain(0);
  });

  it.each([
    ['no sign of who finished', 'PROLIFIC_PID,mood', '', /does not say who finished/],
    ['an unknown status', 'PROLIFIC_PID,mood,Status', ',Pending', /"Pending" in column "Status"/],
  ])('stops --finished-only at %s', (_, header, status, message) => {
    write('odd.csv', [header, ...IDS.map((id, k) => `${id},${k}${status}`)].join('\n'));
    const { status: code, stderr } = fit('odd.csv', '--outcome mood --finished-only');
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  it('warns of a status that it does not know', () => {
    const rows = IDS.map((id, k) => `${id},${k},${k > 2 ? 'Complete' : 'Quit'}`);
    write('quit.csv', ['PROLIFIC_PID,mood,Status', ...rows].join('\n'));
    expect(fit('quit.csv', '--outcome mood').stderr).toMatch(/whether 3 people finished.*"Quit"/);
  });

  it('warns of a column that mixes dates with the numbers of a spreadsheet', () => {
    const { stderr } = fit('mixed-times.csv', '--outcome mood --repeated-answers first');
    expect(stderr).toMatch(/column "Start Date": bfm cannot compare a bare number/);
  });

  it('warns once of times that it cannot read, however many people answered twice', () => {
    const rows = IDS.flatMap((id, k) => [10, 11].map((hour) => `${id},2025-05-09-${hour}-00,${k}`));
    write('psytoolkit.csv', ['PROLIFIC_PID,TIME_start,mood', ...rows].join('\n'));
    const { stderr } = fit('psytoolkit.csv', '--outcome mood --repeated-answers first');
    expect(stderr.match(/column "TIME_start"/g)).toHaveLength(1);
  });
});

describe.each(['list', 'auction'])('with some ids damaged, every finisher of the %s', (way) => {
  it.each([1, 2, 3, 4])('is paid or named (seed %d)', (seed) => {
    const random = sampler(seed);
    // Letter case tells short ids apart, but not Prolific's.
    const idOf = (k: number) => (seed % 2 ? `pk${100 + k}` : `${'abc'.repeat(7)}${100 + k}`);
    const people = repeat(80, (k) => ({ id: idOf(k), age: random.whole(18, 80) }));
    write('people.csv', tableOf(people).bytes);
    write('prices.csv', tableOf(people.map(({ id }) => ({ id, bid: random.bid() }))).bytes);
    run('plan people.csv --budget 90 --typical-bid 3 -o own.plan.json');
    const choose = way === 'list' ? 'design people.csv' : 'run people.csv --bids prices.csv';
    run(`${choose} --plan own.plan.json -o own.json`);
    const finishers = (JSON.parse(read('own.json')) as SavedResult).selected.slice(0, 24);
    const damages = [
      () => '',
      () => '{{%PROLIFIC_PID%}}',
      (id: string) => `${id.slice(0, -3)}9${id.slice(-2)}`,
      (id: string) => id.toUpperCase(),
    ];
    const typed = finishers.map(({ id }, k) => (k % 3 ? id : random.choose(damages)(id)));
    write('done.csv', tableOf(typed.map((id, k) => ({ id, mood: 1 + (k % 7) }))).bytes);

    for (const flags of ['', '--outcome mood']) {
      const { status, stdout, stderr } = run(
        `payouts own.json --to prolific --only done.csv ${flags}`,
      );
      const paid = recipientsIn(stdout);
      expect(status, stderr).toBe(0);
      expect(paid.length).toBeLessThan(finishers.length);
      const outcomes = finishers.map(
        ({ id }, k) => Number(paid.includes(id)) + Number(stderr.includes(`line ${k + 2} (`)),
      );
      expect(outcomes).toEqual(finishers.map(() => 1));
    }
  });
});
