import { checkChoice } from './checks.js';

/** The commands that take settings. */
type CommandName = 'run' | 'bound' | 'compare' | 'design' | 'relax' | 'fit' | 'payouts';

/** One thing that a user can choose, and that can change a result. */
export interface Setting<Value = unknown> {
  /** As --help shows it. */
  readonly flag: string;
  readonly help: string;
  /**
   * A `list` is split at commas, and `texts` has one item each time that its flag is given. A
   * `dialect` is a text, or texts if some are for another table, as "bids:2" is.
   */
  readonly type: 'number' | 'switch' | 'text' | 'list' | 'texts' | 'file' | 'dialect';
  readonly choices?: readonly string[];
  /** Written out in a result, so that it keeps its meaning if a default changes. */
  readonly default?: Value;
  /** Throws for a bad value. */
  check(name: string, value: Value): unknown;
}

/** Settings that stand together in --help. */
export interface Group {
  readonly heading: string;
  readonly commands: readonly CommandName[];
}

const anyValue = () => undefined;

type Check<Value> = Setting<Value>['check'];

export function number(flag: string, help: string, check: Check<number>): Setting<number> {
  return { flag, help, type: 'number', check };
}

export function choice<const Choice extends string>(
  flag: string,
  help: string,
  choices: readonly Choice[],
  preset?: Choice,
): Setting<Choice> {
  const check = (name: string, value: Choice) => checkChoice(name, value, choices);
  return { flag, help, type: 'text', choices, default: preset, check };
}

export function toggle(flag: string, help: string, preset?: boolean): Setting<boolean> {
  return { flag, help, type: 'switch', default: preset, check: anyValue };
}

export function text(flag: string, help: string, check: Check<string> = anyValue): Setting<string> {
  return { flag, help, type: 'text', check };
}

/** Declares settings of a type that any value suits. */
function unchecked<Value>(type: Setting['type']) {
  return (flag: string, help: string): Setting<Value> => ({ flag, help, type, check: anyValue });
}

export const file = unchecked<string>('file');
export const list = unchecked<readonly string[]>('list');
export const texts = unchecked<readonly string[]>('texts');
export const dialect = unchecked<string | readonly string[]>('dialect');

/** The same settings, each of which also knows its group. */
type Grouped<Members> = { [Name in keyof Members]: Members[Name] & Group };

/** Puts settings under one heading, for these commands. */
export function group<Members extends Record<string, Setting>>(
  heading: string,
  commands: readonly CommandName[],
  members: Members,
): Grouped<Members> {
  const added = { heading, commands };
  const entries = Object.entries(members).map(([name, own]) => [name, { ...own, ...added }]);
  return Object.fromEntries(entries) as Grouped<Members>;
}
