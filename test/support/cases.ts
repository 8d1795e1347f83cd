// Whole studies on the synthetic files of a folder in test/fixtures/.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import type { SavedResult } from '../../src/record/saved.js';
import { bfm, fromRoot, scratchFolder } from './process.js';

const PLAN_FLAGS = {
  /** A university's pool of 32 people, known by student number and paid by email. */
  pool: '--budget 600 --max-payment 15 --currency EUR --id student --bid-id student --cost price',
  /** The exports of several survey platforms. */
  surveys: '--budget 200 --min-payment 1.50 --max-payment 8 --currency USD --cost price',
  /** A panel of 20 people from Prolific, with faulty screeners and answers. */
  'pay-day': '--budget 36 --currency USD',
};

/** In a command, a file's name stands for that fixture, or else for a file in a scratch folder. */
export function casesIn(name: keyof typeof PLAN_FLAGS) {
  const folder = scratchFolder();
  const pathOf = (file: string) =>
    [fromRoot('test/fixtures', name, file)].find(existsSync) ?? join(folder.path, file);
  const run = (command: string) =>
    bfm(
      command
        .split(' ')
        .filter(Boolean)
        .map((word) => (/\.(csv|json|txt)$/.test(word) ? pathOf(word) : word)),
    );

  /** Saves NAME.plan.json, and the result of its auction as NAME.json. */
  function study(saved: string, panel = 'panel.csv', bids = 'bids.csv', flags = '') {
    const planned = run(`plan ${panel} ${PLAN_FLAGS[name]} ${flags} -o ${saved}.plan.json`);
    expect(planned.status, planned.stderr).toBe(0);
    const ran = run(`run ${panel} --plan ${saved}.plan.json --bids ${bids} -o ${saved}.json`);
    expect(ran.status, ran.stderr).toBe(0);
    const result: SavedResult = JSON.parse(folder.read(`${saved}.json`));
    const verify = () => run(`verify ${saved}.json ${panel} --plan ${saved}.plan.json --probes 1`);
    return { result, planned, ran, verify };
  }
  return { ...folder, pathOf, run, study };
}
