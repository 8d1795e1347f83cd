// Writes the tutorial's synthetic study: a panel as Prolific exports one, and bids and answers as
// Qualtrics does. No row describes a real person.
//
//   node examples/make-study.js [folder]

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stringify } from 'csv-stringify/sync';
import { sampler } from './sampler.js';

const here = fileURLToPath(new URL('.', import.meta.url));
const folder = process.argv[2] ?? join(here, 'study');
const { uniform, normal, choose } = sampler(2025);
const hex = (length) =>
  Array.from({ length }, () => Math.floor(16 * uniform()).toString(16)).join('');
const within = (least, most, value) => Math.max(least, Math.min(most, value));
const moment = (day, k) => new Date(Date.UTC(2025, 2, day, 9, k)).toISOString();

/** A screening survey for a study of sleep. A few people have withdrawn. */
function panelist(k) {
  const hasLeft = k % 80 === 17;
  const shifts = choose({ Yes: 0.2, No: 0.8 });
  const answers = {
    Age: Math.round(within(18, 80, 19 + 22 * Math.abs(normal()))),
    Sex: choose({ Female: 0.52, Male: 0.48 }),
    'Employment status': choose({
      'Full-Time': 0.5,
      'Part-Time': 0.25,
      Unemployed: 0.15,
      Retired: 0.1,
    }),
    'Shift work': shifts,
    'Coffees a day': Math.round(within(0, 8, (shifts === 'Yes' ? 2.8 : 2) + 1.4 * normal())),
    'Exercise hours': Math.round(2 * within(0, 14, 3 * Math.exp(0.6 * normal()) - 1)) / 2,
    Stress: Math.round(within(0, 10, 4.5 + 2.2 * normal())),
  };
  return {
    'Submission id': hex(24),
    'Participant id': hex(24),
    Status: hasLeft ? 'RETURNED' : 'APPROVED',
    'Started at': moment(3, k),
    'Time taken': Math.round(120 * Math.exp(0.3 * normal())),
    'Total approvals': Math.round(300 * Math.exp(normal())),
    ...Object.fromEntries(
      Object.entries(answers).map(([name, value]) => [name, hasLeft ? 'CONSENT_REVOKED' : value]),
    ),
  };
}

/** Hours of sleep: the answer that the study pays for. */
function sleep(person) {
  const habits =
    -0.15 * person.Stress - 0.2 * person['Coffees a day'] + 0.08 * person['Exercise hours'];
  return (8 + habits - (person['Shift work'] === 'Yes' ? 0.6 : 0) + 0.55 * normal()).toFixed(1);
}

const SCALE = ['Never', 'Rarely', 'Sometimes', 'Often', 'Always'];

/** A week later: a random half were sent a reminder at bedtime, which is worth half a step. */
function trial(person) {
  const arm = choose({ control: 0.5, reminder: 0.5 });
  const level = 2.6 - 0.15 * person.Stress + (arm === 'reminder' ? 0.5 : 0) + 0.8 * normal();
  return { arm, rested: SCALE[Math.round(within(0, 4, level))] };
}

function writeSurvey(name, day, [column, question], responses) {
  const names = [
    'StartDate',
    'Status',
    'Duration (in seconds)',
    'Finished',
    'ResponseId',
    column,
    'PROLIFIC_PID',
  ];
  const rows = responses.map(([id, answer, status = 'IP Address'], k) => [
    moment(day, k).replace('T', ' ').slice(0, 19),
    status,
    Math.round(60 * Math.exp(0.3 * normal())),
    'True',
    `R_${hex(15)}`,
    answer,
    id,
  ]);
  const wording = [
    'Start Date',
    'Response Type',
    names[2],
    names[3],
    'Response ID',
    question,
    names[6],
  ];
  const imports = names.map((name) => JSON.stringify({ ImportId: name }));
  writeFileSync(join(folder, name), stringify([names, wording, imports, ...rows]));
}

const panel = Array.from({ length: 400 }, (_, k) => panelist(k));
writeFileSync(join(folder, 'panel.csv'), stringify(panel, { header: true }));

// Nine in ten bid. As in any survey, there is a preview, a second try, and a bid that is no amount.
const bids = panel
  .filter(({ Status }) => Status === 'APPROVED' && uniform() < 0.9)
  .map((person) => [person['Participant id'], (3 * Math.exp(0.5 * normal())).toFixed(2)]);
bids[5][1] = 'whatever is fair';
bids.push([bids[9][0], '0.50'], ['', '1', 'Survey Preview']);
writeSurvey('bids.csv', 10, ['price', 'The least that you would take, in dollars'], bids);

const scratch = mkdtempSync(join(tmpdir(), 'bfm-'));
const bfm = (command, flags) =>
  execFileSync(process.execPath, [
    join(here, '../bin/bfm.js'),
    command,
    join(folder, 'panel.csv'),
    '-q',
    ...flags,
  ]);
const plan = join(scratch, 'plan.json');
bfm('plan', [
  ...'--budget 400 --min-payment 1.50 --max-payment 8 --fee-percent 33.3 --currency USD -o'.split(
    ' ',
  ),
  plan,
]);
const { selected } = JSON.parse(
  bfm('run', ['--plan', plan, '--bids', join(folder, 'bids.csv'), '--json']),
);

// One winner never replies.
const answers = selected.slice(0, -1).map(({ id, row }) => [id, sleep(panel[row - 1])]);
writeSurvey('answers.csv', 17, ['sleep', 'Hours of sleep on a usual night'], answers);
const trials = selected.map(({ id, row }) => ({ PROLIFIC_PID: id, ...trial(panel[row - 1]) }));
writeFileSync(join(folder, 'trial.csv'), stringify(trials, { header: true }));

// The study with no bids: $3 is offered down a chosen list, until 60 people have accepted it.
const listFlags = '--budget 240 --typical-bid 3 --fee-percent 33.3 --currency USD --focus';
bfm('plan', [...listFlags.split(' '), 'Shift work', '-o', plan]);
const list = JSON.parse(bfm('design', ['--plan', plan, '--json'])).selected;
rmSync(scratch, { recursive: true });
const accepting = list.filter(() => uniform() < 0.5).slice(0, 60);
const listAnswers = accepting.map(({ id, row }) => [id, sleep(panel[row - 1])]);
writeSurvey('list-answers.csv', 24, ['sleep', 'Hours of sleep on a usual night'], listAnswers);
