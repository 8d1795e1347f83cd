import { Command, CommanderError } from 'commander';
import { describeSystemError, InputError } from '../errors.js';
import { printable } from '../text.js';
import { VERSION } from '../version.js';
import { define, type Definition, HELP_STYLE } from './command.js';
import { columnsOf, EXIT, say } from './reporter.js';

/** Only the command that is asked for is loaded, so that `bfm bound` and the help start at once. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<{ command: Definition }>]> = {
  plan: [
    'start here: fix the settings, and forecast what they buy',
    () => import('./commands/plan.js'),
  ],
  run: [
    'run an auction: who is selected, and what each is paid',
    () => import('./commands/run.js'),
  ],
  verify: ['audit a saved result', () => import('./commands/verify.js')],
  payouts: ['write the file that Prolific or PayPal takes', () => import('./commands/payouts.js')],
  fit: ['fit the regression to the answers, and test effects', () => import('./commands/fit.js')],
  explain: ['say why one person won or lost', () => import('./commands/explain.js')],
  bound: ["print a mechanism's worst-case ratio", () => import('./commands/bound.js')],
  compare: [
    'show what each mechanism would buy with each budget',
    () => import('./commands/compare.js'),
  ],
  design: [
    'choose people with no bids: a list, or a set at known costs',
    () => import('./commands/design.js'),
  ],
  relax: ['solve the concave relaxation, and round it', () => import('./commands/relax.js')],
};

export async function main(argv: readonly string[]): Promise<void> {
  process.stdout.on('error', onOutputError);
  process.stderr.on('error', () => undefined);

  const program = new Command('bfm')
    .usage('<command> [options]')
    .version(VERSION, undefined, 'print the version')
    .helpOption('-h, --help', "show this list, or after a command, that command's flags")
    .helpCommand('help [command]', 'as bfm <command> --help')
    .configureHelp(HELP_STYLE)
    .configureOutput({
      getOutHelpWidth: () => columnsOf(process.stdout),
      getErrHelpWidth: () => columnsOf(process.stderr),
      outputError(message) {
        message.trimEnd().split('\n').forEach(say);
      },
    })
    .exitOverride();

  try {
    const asked = argv.slice(2).find((word) => Object.hasOwn(COMMANDS, word));
    for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
      const command = program.command(name).summary(summary);
      if (name === asked) define(command, (await load()).command);
    }
    await program.parseAsync(argv);
  } catch (error) {
    process.exitCode = report(describeSystemError(error, 'cannot go on'));
  }
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof InputError) {
    say(`error: ${error.message}`);
    return EXIT.badInput;
  }
  const trace = (error instanceof Error && error.stack) || String(error);
  say('error: this is a bug in bfm. Please report it, with the command.');
  process.stderr.write(`${trace.split('\n').map(printable).join('\n')}\n`);
  return EXIT.bug;
}

/** A reader such as `head` may close the pipe, which is no fault. A full disk is. */
function onOutputError(error: NodeJS.ErrnoException): void {
  if (error.code === 'EPIPE') return;
  process.exitCode = report(new InputError(`cannot write the output: ${error.message}.`));
}
