// The flags and arguments that several commands share.

import { InvalidArgumentError, Option } from 'commander';
import { InputError } from '../errors.js';
import { checkWhole } from '../settings/checks.js';
import {
  DECLARED,
  PLAN_DEFAULTS,
  type SettingName,
  type Settings,
  tableFlagOf,
} from '../settings/declarations.js';
import type { Setting } from '../settings/setting.js';

export const DATA = { '<data>': 'a CSV or Excel table of people, or - for standard input' };
export const RESULT = {
  '<result>': 'the file that "bfm run" or "bfm design" saved, or - for standard input',
};
export const RESULT_AND_DATA = {
  ...RESULT,
  '<data>': 'the table of people that it was made from',
};

type Parser = (text: string, earlier: never) => unknown;

export function flag(syntax: string, help: string, value?: Parser | readonly string[]): Option {
  const option = new Option(syntax, help);
  if (typeof value !== 'function') return value ? option.choices(value) : option;
  return option.argParser((text, earlier) => value(text, earlier as never));
}

/** A flag beside -o that names a file to write. Any other flag that takes a file reads it. */
export class OutputFlag extends Option {}

export function parseFlagNumber(text: string): number {
  const value = Number(text);
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) && Number.isFinite(value))
    return value;
  throw new InvalidArgumentError(
    'Give a finite number, such as 100 or 0.5, with no units or separators.',
  );
}

/** An item of a list. It stands in double quotes, as in CSV, if it holds a comma or a double quote. */
const LIST_ITEM = /\s*"([^",]*(?:,|"")(?:[^"]|"")*)"\s*(?=,|$)|[^,]+/g;

/** For a flag that takes "a,b" and may be repeated. */
export function parseList(text: string, earlier: string[] = []): string[] {
  const items = [...text.matchAll(LIST_ITEM)].map(
    (match) => match.at(1)?.replaceAll('""', '"') ?? match[0].trim(),
  );
  return [...earlier, ...items.filter(Boolean)];
}

export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function threadsFlag(): Option {
  const help =
    'how many threads may share the work; it changes no result (default: chosen by the size of the auction)';
  return flag('--threads <n>', help, (text) =>
    checkWhole('--threads', parseFlagNumber(text), 1, 64),
  );
}

export function movedFileFlags(): Option[] {
  return DECLARED.filter(([, { type }]) => type === 'file').map(([name, file]) =>
    flag(file.flag, `the file that the auction was given as --${name}, if it has since moved`),
  );
}

const PARSERS: Partial<Record<Setting['type'], Parser>> = {
  number: parseFlagNumber,
  list: parseList,
  texts: collect,
  dialect(text, earlier: string | string[] = []) {
    const all = collect(text, [earlier].flat());
    return all.some(tableFlagOf) ? all : text;
  },
};

/** The flag of each setting that a command takes. A plan takes those of `run`, but for the bids. */
export function settingFlags(command: string): [SettingName, Option][] {
  const isPlan = command === 'plan';
  const planned: Settings = isPlan ? PLAN_DEFAULTS : {};
  const taken = DECLARED.filter(([name, { commands }]) =>
    commands.some((taker) => taker === (isPlan && name !== 'bids' ? 'run' : command)),
  );
  return taken.map(([name, setting]) => {
    const preset = planned[name] ?? (setting.default as string | boolean | undefined);
    const shown = preset ? ` (default: ${preset === true ? 'on' : String(preset)})` : '';
    // A plan takes its prior from --r2, so --mu has no default there.
    const help =
      shown || (isPlan && name === 'mu')
        ? setting.help.replace(/ \(default: .*|$/, shown)
        : setting.help;
    const option = flag(setting.flag, help, setting.choices ?? PARSERS[setting.type]);
    return [name, option.helpGroup(setting.heading)];
  });
}

export function withBudget(settings: Settings): Settings & { budget: number } {
  const { budget } = settings;
  if (budget !== undefined) return { ...settings, budget };
  throw new InputError('say how much may be spent, as in --budget 100.');
}

export const OF_BIDS = { bids: ['bidId', 'repeatedBids'] };
