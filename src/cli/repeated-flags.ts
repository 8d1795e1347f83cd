// A flag that takes one value keeps the last that it is given. The user may have meant both.

import type { Command, Option } from 'commander';
import { DECLARED, tableFlagOf } from '../settings/declarations.js';
import { listSome, quote } from '../text.js';

/** Notes each value as it is parsed. The function returned then gives a warning for each repeat. */
export function watchForRepeats(command: Command, options: readonly Option[]): () => string[] {
  const given = new Map<Option, string[]>();
  for (const option of options.filter(({ required }) => required)) {
    command.on(`option:${option.name()}`, (text: string) => {
      given.set(option, [...(given.get(option) ?? []), text]);
    });
  }
  return () =>
    [...given].flatMap(([option, texts]) =>
      rivalsAmong(option, texts, command.getOptionValue(option.attributeName()))
        .filter((rivals) => rivals.length > 1)
        .map(
          (rivals) =>
            `${option.long ?? ''} takes one value, but was given ${listSome(rivals.map(quote))}. ` +
            'Only the last is used.',
        ),
    );
}

/** The groups of values in which a later one replaces an earlier one. */
function rivalsAmong(option: Option, texts: readonly string[], parsed: unknown): string[][] {
  const setting = DECLARED.find(([name]) => name === option.attributeName())?.[1];
  if (setting?.type !== 'dialect') return Array.isArray(parsed) ? [] : [[...texts]];
  // "--sheet 1 --sheet bids:2" gives one value for each of two tables.
  const tables = [...new Set(texts.map(tableFlagOf))];
  return tables.map((table) => texts.filter((text) => tableFlagOf(text) === table));
}
