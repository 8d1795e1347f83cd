import type { Command } from 'commander';
import { toJson } from '../../output/json.js';
import { addOutputFlags, addSettingFlags, example, settingsFrom } from '../flags.js';
import { type OutputFlags, Reporter } from '../reporter.js';

const FORMATS = ['table', 'json', 'csv'] as const;

export function addBound(program: Command): void {
  const command = program
    .command('bound')
    .description("print a mechanism's worst-case ratio; in a pipe, just the number");
  addOutputFlags(addSettingFlags(command), FORMATS)
    .addHelpText('after', example('bfm bound --mu 0.5'))
    .action(run);
}

async function run(flags: OutputFlags): Promise<void> {
  const reporter = await Reporter.open(flags, FORMATS);
  const { bound } = await import('../../market/bound.js');
  const { boundText } = await import('../../output/bound.js');

  const result = bound(settingsFrom(flags));
  const write = {
    bare: () => `${result.ratio ?? 'null'}\n`,
    table: () => boundText(result),
    json: () => toJson(result),
    csv: async () => {
      const { toCsv } = await import('../../output/csv.js');
      return toCsv([result], ['mechanism', 'mu', 'cMu', 'threshold', 'ratio', 'draftRatio']);
    },
  };
  const format = FORMATS.find((known) => known === reporter.format);
  await reporter.write(await write[format ?? (reporter.isTerminal ? 'table' : 'bare')]());
}
