// What a command declares, and how its flags, its help and its call follow from that.

import { type Command, Help, type HelpConfiguration, type Option } from 'commander';
import { InputError } from '../errors.js';
import { checkEach, flagOf, type SettingName, type Settings } from '../settings/declarations.js';
import { quote } from '../text.js';
import { flag, OutputFlag, settingFlags } from './flags.js';
import { watchForRepeats } from './repeated-flags.js';
import { type Format, Reporter } from './reporter.js';

export interface Definition<Flags = object> {
  readonly description: string;
  /** Each fits in a line of 80 columns. */
  readonly examples: readonly string[];
  /** The flags that `-h` shows, with spaces between them. `--help` shows all. */
  readonly usual: string;
  readonly formats: readonly Format[];
  /** The arguments that name files to read, and then any others, each with its help. */
  readonly files?: Record<string, string>;
  readonly words?: Record<string, string>;
  /** Its flags, beside the settings that are declared for it and those for output. */
  readonly flags?: readonly Option[];
  /** The defaults that have a `--no-` flag. */
  readonly canTurnOff?: readonly SettingName[];
  /** By flag, the others that do nothing without it. */
  readonly needs?: Record<string, readonly string[]>;
  run(call: {
    args: string[];
    flags: Flags;
    settings: Settings;
    reporter: Reporter;
  }): Promise<void>;
}

export const HELP_STYLE: HelpConfiguration = {
  minWidthToWrap: 20,
  subcommandTerm: (command) => command.name(),
  optionDescription({ description, argChoices }: Option) {
    if (!argChoices) return description;
    const words = argChoices.map((choice) => (/\w/.test(choice) ? choice : `"${choice}"`));
    const listed = `${words.slice(0, -1).join(', ')} or ${words[words.length - 1]}`;
    return description.replace(/( \(default: .*)?$/, `: ${listed}$&`);
  },
};

export function define(command: Command, definition: Definition): void {
  const { formats, files = {}, words, flags = [], canTurnOff = [] } = definition;
  const declared = settingFlags(command.name());
  const negations = canTurnOff.map((name) =>
    flag(flagOf(name).replace('--', '--no-'), '').helpGroup('To turn a default off:'),
  );
  const format = [
    flag(
      '--format <format>',
      'what to write (default: by the ending of the -o file, or table)',
      formats,
    ),
    flag('--json', 'short for --format json'),
  ];
  const output = [
    ...(formats.length > 1 ? format : []),
    flag('-o, --output <file>', 'write here instead of to standard output'),
    flag('-q, --quiet', 'no warnings and no progress bar'),
  ].map((option) => option.helpGroup('Output:'));
  const options = [...flags, ...declared.map(([, option]) => option), ...negations, ...output];
  for (const [name, help] of Object.entries({ ...files, ...words })) command.argument(name, help);
  for (const option of options) command.addOption(option);
  addHelp(command, definition);
  command.allowExcessArguments();
  const describeRepeats = watchForRepeats(command, options);

  command.action(async () => {
    const { args } = command;
    refuseExtraArguments(command);
    const values = command.opts<Record<string, unknown>>();
    const given = declared.map(([name, option]) => [name, values[option.attributeName()]] as const);
    const settings: Settings = Object.fromEntries(
      given.filter(([, value]) => value !== undefined && value !== false),
    );
    checkEach(settings, flagOf);
    const pathsOf = (isWritten: boolean) =>
      options
        .filter((option) => option.flags.endsWith('<file>') && option.name() !== 'output')
        .filter((option) => option instanceof OutputFlag === isWritten)
        .flatMap((option) => values[option.attributeName()])
        .filter((path) => typeof path === 'string');
    const reporter = new Reporter(values, formats, pathsOf(true));
    reporter.protect([...args.slice(0, Object.keys(files).length), ...pathsOf(false)]);
    describeRepeats().forEach(reporter.warn);
    for (const [needed, names] of Object.entries(definition.needs ?? {})) {
      const idle = options.filter(
        (option) => names.includes(option.attributeName()) && option.attributeName() in values,
      );
      if (!(needed in values))
        for (const { long = '' } of idle)
          reporter.warn(`${long} has no effect without --${needed}.`);
    }
    await definition.run({ args, flags: values, settings, reporter });
  });
}

/** A stray word is most often a value that lacks its flag, as in "bfm run data.csv 20". */
function refuseExtraArguments(command: Command): void {
  const { args, registeredArguments: expected, options } = command;
  const extra = args.at(expected.length);
  if (extra === undefined) return;
  const takes = (name: string) => options.some(({ long }) => long === name);
  let fix = 'Put its flag before it, or put quotes round a name that has a space in it.';
  if (takes('--budget') && Number(extra) > 0) {
    fix = 'If it is the budget, write --budget before it.';
  } else if (takes('--bids') && /\.(csv|tsv|txt|xlsx?)$/i.test(extra)) {
    fix = 'If it is the file of bids, write --bids before it.';
  }
  const names = expected.map((argument) => `<${argument.name()}>`).join(' ');
  throw new InputError(
    `too many arguments: "bfm ${command.name()}" takes ${names ? `only ${names} and ` : 'only '}flags, ` +
      `so ${quote(extra)} is left over. ${fix}`,
  );
}

function addHelp(command: Command, { description, examples, usual }: Definition): void {
  const isUsual = ({ long = '' }: Option) => [...usual.split(' '), '--help'].includes(long);
  command
    .description(description)
    .helpOption('--help', 'show every flag')
    .option('-h', 'show an example, and the usual flags')
    .addHelpText('before', `Example:\n${examples.map((line) => `  ${line}\n`).join('')}`)
    .on('option:h', () => {
      for (const option of command.options) option.helpGroup('Options:');
      const visibleOptions = () => new Help().visibleOptions(command).filter(isUsual);
      command.configureHelp({ ...HELP_STYLE, visibleOptions }).help();
    });
}
