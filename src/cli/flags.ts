import { type Command, InvalidArgumentError, Option } from 'commander';
import { DATE_ORDERS, DECIMAL_MARKS, MISSING_POLICIES } from '../table/options.js';
import { DEFAULT_MECHANISM, MECHANISM_NAMES } from '../mechanisms/names.js';
import { checkWhole } from '../settings/checks.js';

export const DATA_HELP = 'a CSV or .xlsx table with one row per person, or - for standard input';
export const RESULT_HELP = 'what "bfm run --json" printed, or - for standard input';

export function example(command: string): string {
  return `\nExample:\n  ${command}`;
}

export function parseFlagNumber(text: string): number {
  const value = Number(text);
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) && Number.isFinite(value))
    return value;
  throw new InvalidArgumentError(
    'Give a finite number, such as 100 or 0.5, with no units or separators.',
  );
}

/** For a flag that takes "a,b" and may be repeated. */
export function parseList(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean),
  ];
}

export function budgetFlag(): Option {
  return new Option('--budget <amount>', 'the most that may be paid in all').argParser(
    parseFlagNumber,
  );
}

export function decimalsFlag(): Option {
  return new Option(
    '--decimals <n>',
    'count money to n decimals: bids round up, payments down (default: exact)',
  ).argParser(parseFlagNumber);
}

export function threadsFlag(): Option {
  return new Option(
    '--threads <n>',
    'for computing payments; results do not depend on it (default: as many as help)',
  ).argParser((text) => checkWhole('--threads', parseFlagNumber(text), 1, 64));
}

export function mechanismFlag(): Option {
  return new Option('--mechanism <name>', 'the auction; choose it before collecting bids')
    .choices(MECHANISM_NAMES)
    .default(DEFAULT_MECHANISM);
}

export function addConstantFlags(command: Command): Command {
  return command
    .option(
      '--threshold <c>',
      'the constant of proportional-share (default: the best one)',
      parseFlagNumber,
    )
    .option(
      '--guarantee <k>',
      'the worst-case ratio of clock, at least 4.75 (default: 20)',
      parseFlagNumber,
    );
}

export function addPriorFlags(command: Command): Command {
  return command
    .optionsGroup('Prior:')
    .option('--mu <m>', 'prior variance over noise variance (default: 1)', parseFlagNumber)
    .option('--kappa <k>', 'prior variance; with --sigma, in place of --mu', parseFlagNumber)
    .option('--sigma <s>', 'standard deviation of the noise', parseFlagNumber);
}

export function addStudyFlags(command: Command): Command {
  addPriorFlags(command)
    .optionsGroup('Columns:')
    .option('--cost <column>', 'the bids (default: the one named cost, bid, price or ask)')
    .option('--id <column>', 'who is who (default: one named like an id, or row numbers)')
    .option('--features <a,b>', 'use only these columns', parseList)
    .option('--exclude <a,b>', 'leave these columns out', parseList)
    .option('--categorical <a,b>', 'treat these columns as levels, even if numeric', parseList)
    .optionsGroup('Model:')
    .option('--standardize', 'give each numeric column mean 0 and standard deviation 1')
    .option('--intercept', 'add a constant feature')
    .option(
      '--term <expr>',
      "add a feature such as 'age^2'; repeatable",
      (term: string, earlier: string[] | undefined) => [...(earlier ?? []), term],
    )
    .addOption(
      new Option('--normalize <how>', 'how vectors get length at most 1')
        .choices(['max', 'row', 'none'])
        .default('max'),
    )
    .option('--have <file>', 'rows already measured: value is what the winners add to them')
    .addOption(
      new Option('--missing <how>', 'for rows with a missing feature')
        .choices(MISSING_POLICIES)
        .default('skip'),
    );
  return addReadingFlags(command);
}

export function addReadingFlags(command: Command): Command {
  return command
    .optionsGroup('Reading (each is worked out from the file unless given):')
    .option('--delimiter <mark>', 'what separates cells, such as ";" or tab')
    .option('--encoding <name>', 'such as utf-16le or windows-1250')
    .addOption(
      new Option('--decimal-mark <mark>', 'settles numbers such as 1,234').choices(DECIMAL_MARKS),
    )
    .addOption(
      new Option('--date-order <order>', 'settles dates such as 01/02/2024').choices(DATE_ORDERS),
    )
    .option('--sheet <name>', 'which sheet of a workbook, by name or number');
}

export function addSavedResultArguments(command: Command): Command {
  return command
    .argument('<result>', RESULT_HELP)
    .argument('<data>', 'the table that the auction ran on')
    .option('--have <file>', "the auction's --have file, if it has moved");
}

export function addOutputFlags(command: Command, formats: readonly string[]): Command {
  command.optionsGroup('Output:');
  if (formats.length > 1) {
    command
      .addOption(
        new Option('--format <format>', 'default: the extension of -o, or else table').choices(
          formats,
        ),
      )
      .option('--json', 'short for --format json');
  }
  return command
    .option('-o, --output <file>', 'write here instead of to standard output')
    .option('-q, --quiet', 'no warnings and no progress bar');
}
