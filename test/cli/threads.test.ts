import { expect, it } from 'vitest';
import { gaussianMarket } from '../support/markets.js';
import { bfm, scratchFolder } from '../support/process.js';
import { csvOf } from '../support/studies.js';

const folder = scratchFolder();
// Wide enough for a second thread to prove the bound, and to take half of each probe.
const data = folder.write('wide.csv', csvOf(gaussianMarket(1, 3300, 250, 10)));
const RUN = ['run', data, '--budget', '10', '--threshold', '1', '--decimals', '2', '--json'];

it('gives one result on one thread and on two, and catches a payment that is no threshold', () => {
  const { stdout } = bfm([...RUN, '--threads', '1']);
  expect(bfm([...RUN, '--threads', '2']).stdout).toBe(stdout);
  expect(bfm(['verify', folder.write('honest.json', stdout), data]).status).toBe(0);

  const result = JSON.parse(stdout);
  for (const winner of result.selected) winner.payment = (100 * winner.payment - 2) / 100;
  const audit = bfm(['verify', folder.write('short.json', JSON.stringify(result)), data]);
  expect(audit.stdout).toContain('still wins');
});
