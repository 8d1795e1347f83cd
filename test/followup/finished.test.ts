import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { readPayees } from '../../src/followup/payouts/payees.js';
import { casesIn } from '../support/cases.js';
import { bfm, fromRoot, scratchFolder } from '../support/process.js';
import { savedAuction, source } from '../support/studies.js';

const folder = scratchFolder();
const fixture = (name: string) => fromRoot('test/fixtures/exports', name);

it('pays the six who completed the survey, and not the two whose status is Partial', () => {
  const flags = ['--bids', fixture('bids.csv'), '--budget', '200', '--mechanism', 'clock'];
  const run = bfm(['run', fixture('panel.csv'), ...flags, '--max-payment', '8', '--json']);
  const saved = folder.write('result.json', run.stdout);
  const only = ['--only', fixture('partial.csv'), '--finished-only'];
  const { stdout, stderr } = bfm(['payouts', saved, '--to', 'prolific', ...only]);
  const complete = readFileSync(fixture('partial.csv'), 'utf8').match(/(?<=Complete,)\w+/g) ?? [];
  expect(complete).toHaveLength(6);
  expect(stdout.match(/^\w+/gm)?.sort()).toEqual(complete.sort());
  expect(stderr).toMatch(/2 winners did not finish.*Left out 4 winners not in --only/s);
});

const { result } = await savedAuction(
  { data: source('id,x,y,bid\nann,1,0,1\nbob,0,1,1\n') },
  { budget: 100, mechanism: 'clock', maxPayment: 2 },
);

/** Who is paid, when these columns say one thing of Ann and another of Bob. */
async function paid(names: string, ann: string, bob: string, finishedOnly = true) {
  const warnings: string[] = [];
  const beside = {
    source: source(`id,${names}\nann,${ann}\nbob,${bob}\n`, 'answers.csv'),
    settings: {},
    warn: (message: string) => void warnings.push(message),
  };
  const { due } = await readPayees(beside, result, { finishedOnly });
  return { due: [...due.keys()], warnings: warnings.join('\n') };
}

describe('--finished-only', () => {
  const day = '2025-05-10 09:10:00';

  it.each([
    ['Status', 'Complete', 'Disqualified'],
    ['status', 'AWAITING REVIEW', 'TIMED-OUT'],
    ['status', 'awaiting_review', 'timed out'],
    ['status', 'APPROVED', 'REJECTED'],
    ['AssignmentStatus', 'Submitted', 'Rejected'],
    ['Response Type', 'completed', 'partial'],
    ['Response Status', 'Completed', 'Started'],
    ['Status,Finished', 'IP Address,True', 'IP Address,False'],
    ['Status,Finished', '0,1', '0,0'],
    ['STATUS,FINISHED', ',1', ',0'],
    ['Status,Completed', 'APPROVED,Yes', 'APPROVED,No'],
    ['State', 'Completed', 'In progress'],
    ['intake_complete', 'Complete', 'Incomplete'],
    ['Progress', '100', '40'],
    ['submitdate', day, ''],
    ['Date submitted', day, ''],
    ['submitdate', day, '0000-00-00 00:00:00'],
    ['submitdate', '45786.38', '0'],
    ['submitdate', '5/10/25 9:10', ''],
    ['submitdate', '10 mai 2025', '1/0/1900 0:00'],
    ['Finished,Q_TerminateFlag', 'True,', 'True,Screened'],
    ['Finished,Q_TerminateFlag', '1,', '1,QuotaMet'],
    ['Outcome status', 'Submitted', 'Disqualified'],
    ['Finished,Student Status,Vaccination status', '1,No,Partial', '0,Yes,Complete'],
  ])('tells by %s that %s finished and %s did not', async (names, ann, bob) => {
    expect((await paid(names, ann, bob)).due).toEqual(['ann']);
  });

  it.each([
    ['Status', 'Complete', 'Flagged', /"Flagged" in column "Status" \(line 3\)/],
    ['Status', '3', '4', /"3" in column "Status".*"4" in column "Status"/],
    ['Status', 'Complete', '', /a blank in column "Status"/],
    ['Finished', 'True', 'Maybe', /"Maybe" in column "Finished"/],
    ['Status,Finished', 'IP Address,1', 'Fraud,1', /"Fraud"/],
    ['Status,Date Submitted', `Fertig,${day}`, `Teilweise,${day}`, /"Fertig".*"Teilweise"/],
    ['submitdate', day, 'Left on page 3 of 10', /"Left on page 3 of 10"/],
    ['Progress', '100%', '250', /"250" in column "Progress"/],
    ['Finished,Q_TerminateFlag', '1,', '1,PoorQuality', /"PoorQuality"/],
    ['Date Submitted', day, day, /does not say who finished/],
  ])('stops when %s holds %s and %s', async (names, ann, bob, message) => {
    await expect(paid(names, ann, bob)).rejects.toThrow(message);
  });

  it('needs one finished row of a winner, and nothing of a stranger', async () => {
    const others = 'Complete\nbob,Flagged\neve,Flagged';
    expect((await paid('Status', 'Complete', others)).due).toEqual(['ann', 'bob']);
  });
});

it('pays on an unknown status without --finished-only, and warns of it', async () => {
  expect(await paid('Status', 'Complete', 'Flagged', false)).toEqual({
    due: ['ann', 'bob'],
    warnings: expect.stringContaining('"Flagged"'),
  });
});

describe('a finished screening form beside an unfinished survey', () => {
  const { study, run } = casesIn('surveys');
  beforeAll(() => void study('result'));

  it.each(['events.csv', 'two-forms.csv'])(
    'brings a warning in %s, and --outcome pays 9',
    (file) => {
      const command = `payouts result.json --to prolific --only ${file} --finished-only`;
      expect(run(command).stderr).toMatch(
        /3 winners whose latest row or form .* unfinished.*--outcome/,
      );
      const { stdout, stderr } = run(`${command} --outcome Mood`);
      expect(stdout.match(/\n/g)).toHaveLength(9);
      expect(stderr).toMatch(/3 winners with no answer in "Mood"/);
      expect(stderr).not.toMatch(/unfinished/);
    },
  );
});

it.each([
  ['arm,score', 'a,4', 'b,', /half empty.*"bob".*--outcome/],
  ['arm,a,b,c', 'a,4,,', 'b,,,', /half empty.*"bob"/],
  ['intake_complete,y,main_complete', '2,4,2', '2,1,0', /form .* unfinished: "bob"/],
  ['a,b', '4,', ',5', /^$/],
  ['score,Comments', '4,Thanks', '5,', /^$/],
  ['y,Employment status', '4,Retired', '5,Active', /^$/],
])('without --outcome, judges %s holding %s and %s', async (names, ann, bob, warning) => {
  expect(await paid(names, ann, bob, false)).toEqual({
    due: ['ann', 'bob'],
    warnings: expect.stringMatching(warning),
  });
});

it.each([
  ['4,', 'NA,', ['ann']],
  ['4,', 'none,', ['ann']],
  ['4,', ',0', ['ann', 'bob']],
  ['Often,', 'None,', ['ann', 'bob']],
  ['7 - Very,', '-99,', ['ann']],
])('with --outcome a,b, takes %s and %s as fit does', async (ann, bob, expected) => {
  const answers = source(`id,a,b\nann,${ann}\nbob,${bob}\n`);
  const coded = { ...result, settings: { ...result.settings, missingCodes: ['-99'] } };
  const beside = { source: answers, settings: {}, warn: () => undefined };
  const { due } = await readPayees(beside, coded, { outcome: 'a,b' });
  expect([...due.keys()]).toEqual(expected);
});
