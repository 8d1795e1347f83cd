import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { MECHANISM_NAMES } from '../../src/mechanisms/names.js';
import { readSourcesOf } from '../../src/record/reopen.js';
import { parseResult } from '../../src/record/schema.js';
import { verify } from '../../src/record/verify/index.js';
import { fromRoot } from '../support/process.js';
import { source } from '../support/studies.js';

// Results saved by released versions, each named DATA.WHAT.json beside its synthetic DATA.csv.
// If one stops verifying, the code is wrong: never regenerate them.
const path = (name: string) => fromRoot('test/fixtures/saved', name);
const NAMES = readdirSync(path('')).filter((name) => name.endsWith('.json'));
const textOf = (name: string) => readFileSync(path(name), 'utf8');

it.each(NAMES)('%s opens whole and verifies', async (name) => {
  const result = await parseResult(source(textOf(name)));
  expect(result).toEqual(JSON.parse(textOf(name)));
  const sources = await readSourcesOf(result, path(`${name.split('.')[0]}.csv`));
  const { checks } = await verify(result, sources, { probes: 3 });
  expect(checks.filter(({ passed }) => !passed)).toEqual([]);
});

it('keeps a result of every mechanism', () => {
  expect(new Set(NAMES.map((name) => JSON.parse(textOf(name)).mechanism))).toEqual(
    new Set([...MECHANISM_NAMES, 'design']),
  );
});
