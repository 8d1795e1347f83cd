// No setting may change a result without standing in its record, and in what `verify` shows.

import { expect, it } from 'vitest';
import { drawReport } from '../../src/output/terminal.js';
import { verificationReport } from '../../src/output/verification-report.js';
import { parseResult } from '../../src/record/schema.js';
import { verify } from '../../src/record/verify/index.js';
import { DECLARED, flagOf, type Settings } from '../../src/settings/declarations.js';
import { bfm } from '../support/process.js';
import { OTHER_VALUES, SETTINGS_TABLE } from '../support/settings.js';
import { savedAuction, savedDesign, source } from '../support/studies.js';

/** The flags that only say where an answer goes, or how fast it comes. A plan's code is recorded. */
const CANNOT_CHANGE_A_RESULT = [
  '--help',
  '--threads',
  '--format',
  '--json',
  '--output',
  '--quiet',
  '--plan',
  '--invite',
  '--waves',
];

it.each(['run', 'design'])('declares every flag of %s as a setting', (command) => {
  const flags = [...bfm([command, '--help']).stdout.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)].map(
    ([, flag]) => flag,
  );
  const declared = DECLARED.map(([name]) => flagOf(name));
  expect(flags.length).toBeGreaterThan(30);
  expect(flags.filter((flag) => ![...declared, ...CANNOT_CHANGE_A_RESULT].includes(flag))).toEqual(
    [],
  );
});

/** What some settings need beside them. */
const COMPANY: Partial<Record<keyof Settings, Settings>> = {
  threshold: { mechanism: 'proportional-share' },
  kappa: { sigma: 1 },
  sigma: { kappa: 1 },
  timeLimit: { exact: true },
  count: { budget: undefined },
};

const SAVED = DECLARED.filter(
  ([, { commands }]) => commands.includes('run') || commands.includes('design'),
);

it.each(SAVED)('records %s, and verify shows it', async (name, { type, commands }) => {
  const value = OTHER_VALUES[name];
  expect(value).toBeDefined();
  const sources = {
    data: source(SETTINGS_TABLE),
    ...(type === 'file' && { [name]: source(SETTINGS_TABLE, String(value)) }),
  };
  const settings = { budget: 20, ...COMPANY[name], [name]: value };
  const { result } = await (commands.includes('run')
    ? savedAuction(sources, { mechanism: 'clock', ...settings })
    : savedDesign(sources, settings));

  const verification = await verify(await parseResult(source(JSON.stringify(result))), sources, {
    probes: 1,
  });
  expect(verification).toMatchObject({ passed: true, settings: { [name]: value } });
  const words = drawReport(verificationReport(verification)).replaceAll(/["']/g, '').split(/\s+/);
  const shown = words.slice(
    words.indexOf(flagOf(name)),
    words.indexOf(flagOf(name)) + (value === true ? 1 : 2),
  );
  const asRead = shown.map((word, k) => (k > 0 && type === 'number' ? String(Number(word)) : word));
  expect(asRead).toEqual(value === true ? [flagOf(name)] : [flagOf(name), String(value)]);
});
