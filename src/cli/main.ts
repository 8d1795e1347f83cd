import { Command, CommanderError } from 'commander';
import { InputError } from '../errors.js';
import { printable } from '../text.js';
import { VERSION } from '../version.js';
import { addBound } from './commands/bound.js';
import { addCompare } from './commands/compare.js';
import { addDesign } from './commands/design.js';
import { addExplain } from './commands/explain.js';
import { addFit } from './commands/fit.js';
import { addPayouts } from './commands/payouts.js';
import { addPlan } from './commands/plan.js';
import { addRelax } from './commands/relax.js';
import { addRun } from './commands/run.js';
import { addVerify } from './commands/verify.js';
import { EXIT } from './exit.js';
import { example } from './flags.js';
import { clearProgress } from './progress.js';

// Each command imports its work only when it runs, so that `bfm bound` and --help start at once.
const COMMANDS = [
  addPlan,
  addRun,
  addBound,
  addCompare,
  addDesign,
  addRelax,
  addVerify,
  addExplain,
  addPayouts,
  addFit,
];

export async function main(argv: readonly string[]): Promise<void> {
  process.stdout.on('error', onOutputError);
  process.stderr.on('error', () => undefined);

  const program = new Command('bfm')
    .description(
      'Buy the data that teaches a regression the most, in a truthful auction within a budget.',
    )
    .version(VERSION)
    .addHelpText('after', example('bfm run data.csv --budget 100 --mu 1 --mechanism clock'))
    .configureOutput({
      outputError: (message, write) => {
        write(message.split('\n').map(printable).join('\n'));
      },
    })
    .exitOverride();
  for (const add of COMMANDS) add(program);

  try {
    await program.parseAsync(argv);
  } catch (error) {
    clearProgress();
    process.exitCode = report(error);
  }
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof InputError) {
    process.stderr.write(`error: ${printable(error.message)}\n`);
    return EXIT.badInput;
  }
  const trace = (error instanceof Error && error.stack) || String(error);
  const lines = [
    'error: this is a bug in bfm. Please report it, with the command.',
    ...trace.split('\n'),
  ];
  process.stderr.write(`${lines.map(printable).join('\n')}\n`);
  return EXIT.bug;
}

/** A reader such as `head` may close the pipe, which is no fault. A full disk is. */
function onOutputError(error: NodeJS.ErrnoException): void {
  if (error.code === 'EPIPE') return;
  process.exitCode = report(new InputError(`cannot write the output: ${error.message}.`));
}
