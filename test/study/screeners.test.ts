// Screening surveys as they are really exported, each given to `plan`.

import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import type { SavedPlan } from '../../src/plan/make.js';
import { casesIn } from '../support/cases.js';
import { bfm } from '../support/process.js';

const { run, read, write, pathOf } = casesIn('pay-day');
const textOf = (name: string) => readFileSync(pathOf(name), 'utf8');
const IDS = (textOf('panel.csv').match(/^[^,\n]+/gm) ?? []).slice(1).sort();

function planFrom(file: string, flags = '') {
  const printed = run(`plan ${file} --budget 36 --typical-bid 3 ${flags} -o plan.json`);
  expect(printed.status, printed.stderr).toBe(0);
  const { panel }: SavedPlan = JSON.parse(read('plan.json'));
  return { ...printed, panel, features: panel?.features.map(({ name }) => name) };
}

function invitedFrom(file: string) {
  planFrom(file);
  const { stderr } = run(`design ${file} --plan plan.json --invite invite.txt -o list.json`);
  expect(run(`verify list.json ${file}`).stdout).toMatch(/all \d+ checks passed\.\n$/);
  return { ids: read('invite.txt').trimEnd().split('\n').sort(), stderr };
}

it.each(['ProlificID', 'id', 'Participant ID'])('prefers the link to a typed box %s', (name) => {
  write('typed.csv', textOf('typed-ids.csv').replace('ProlificID', name));
  expect(invitedFrom('typed.csv').ids).toEqual(IDS);
});

it('keeps to the typed box if the links brought no ids', () => {
  write('typed.csv', textOf('typed-ids.csv').replaceAll(/[\da-f]{24}(?=\r?$)/gm, ''));
  expect(planFrom('typed.csv').panel?.id).toBe('ProlificID');
});

it('invites people by their bare ids, and warns of one that Prolific would reject', () => {
  expect(invitedFrom('mailboxes.csv').ids).toEqual(IDS);
  write('short.csv', textOf('panel.csv').replace(IDS[0], 'abc123'));
  expect(invitedFrom('short.csv').stderr).toContain('will not take "abc123"');
});

it.each([
  ['row number', (text: string) => text],
  ['row number', (text: string) => text.replaceAll(/^(?=.)/gm, counter('id', String))],
  [
    '"ResponseId"',
    (text: string) =>
      text.replaceAll(
        /^(?=.)/gm,
        counter('ResponseId', (k) => `R_${k}`),
      ),
  ],
])('says that a list needs ids, where people are known by %s', (known, change) => {
  write('anonymous.csv', change(textOf('no-ids.csv')));
  const { stdout, stderr } = planFrom('anonymous.csv');
  expect(stderr).toMatch(new RegExp(`known only by ${known}.*a chosen list.*--id`));
  const [, command] = /^ +bfm (design .*)/m.exec(stdout) ?? [];
  expect(bfm(command.split(' ')).status).toBe(0);
});

/** Starts each line with one more cell: the `header`, and then the ids of the rows from 1. */
function counter(header: string, idOf: (row: number) => string) {
  let row = 0;
  return () => `${row++ === 0 ? header : idOf(row - 1)},`;
}

it.each([
  ['q-names.csv', ['Q_age', 'Q-work']],
  ['anonymised.csv', ['age']],
  ['typeform.csv', ['age']],
])('takes only the questions of %s for features', (file, features) => {
  const rows = IDS.map(
    (id, k) =>
      `${id},${20 + k},${k % 5 ? 'completed' : 'partial'},n${k % 4},${k % 2 ? 'Thanks' : 'Bye'}`,
  );
  write('typeform.csv', ['id,age,Response Type,Network ID,Ending', ...rows].join('\n'));
  expect(planFrom(file).features).toEqual(features);
});

it('says so if a panel is left with no feature', () => {
  const { status, stderr } = run('plan anonymised.csv --budget 36 --exclude age');
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/no feature.*"Progress" \(bookkeeping\)/),
  ]);
  expect(stderr).not.toContain('r2');
});

it('reads NA as an unticked box, just as it reads a blank', () => {
  const { panel } = planFrom('ticks-na.csv');
  write('blanks.csv', textOf('ticks-na.csv').replaceAll('NA', ''));
  expect(panel?.complete).toBe(20);
  expect(panel?.fingerprint).toEqual(planFrom('blanks.csv').panel?.fingerprint);
  expect(invitedFrom('ticks-na.csv').ids).toEqual(IDS);
});

it('still takes a withheld answer among tick boxes for a gap', () => {
  write('withheld.csv', textOf('ticks-na.csv').replace('NA', 'DATA_EXPIRED'));
  expect(planFrom('withheld.csv').panel?.complete).toBe(19);
});

it.each([
  ['Car (own, hired)', /"Car \(own", "hired\)" always come together/],
  ['Car, own or hired', /"Car", "own or hired" always come together/],
])('warns that --split has cut the label %s', (label, message) => {
  write('cut.csv', textOf('commas.csv').replaceAll('Car (own, hired)', label));
  expect(planFrom('cut.csv', '--split travel').stderr).toMatch(message);
});

it('does not warn of boxes that are ticked apart', () => {
  write('whole.csv', textOf('commas.csv').replaceAll('Car (own, hired)', 'Car (own)'));
  expect(planFrom('whole.csv', '--split travel').stderr).not.toContain('together');
});

it('prints the flag that drops a control with many gaps, but never the focus', () => {
  expect(planFrom('gappy-control.csv', '--focus work').stderr).toContain('give --exclude income.');
  expect(planFrom('gappy-control.csv', '--focus work --exclude income').panel?.complete).toBe(20);
  expect(planFrom('gappy-control.csv', '--focus income').stderr).not.toContain('--exclude');
  expect(planFrom('gappy-control.csv', '--features income').stderr).not.toContain('--exclude');
});

it('warns of previews in an export whose response ids were removed', () => {
  const statusOf = counter('Status', (row) => (row === 1 ? 'Survey Preview' : 'IP Address'));
  write('previews.csv', textOf('anonymised.csv').replaceAll(/^(?=.)/gm, statusOf));
  expect(planFrom('previews.csv').stderr).toContain(
    '1 row marked "Survey Preview", which bfm keeps',
  );
});

it.each([1, 2])('skips %d people whose links brought only a placeholder', (lost) => {
  let seen = 0;
  const change = (id: string) => (seen++ < lost ? '{{%PROLIFIC_PID%}}' : id);
  write('lost.csv', textOf('typed-ids.csv').replaceAll(/[\da-f]{24}(?=\r?$)/gm, change));
  const { ids, stderr } = invitedFrom('lost.csv');
  expect(ids).toHaveLength(20 - lost);
  expect(stderr).toMatch(new RegExp(`Skipped ${lost} rows? \\(no id\\)`));
});

it('does not advise an auction too small to test the focus', () => {
  const { stdout } = planFrom('panel.csv', '--fee-percent 33.3 --focus age --ask-cost 0.6');
  expect(stdout).toMatch(/A chosen list is the better buy[^]*effect of age +[\d.]+ +too few/);
});
