// --focus and --target: what a study is for.

import { InputError } from '../errors.js';
import { range } from '../math/pool.js';
import { INTERCEPT_NAME } from '../model/legend.js';
import type { FocusColumn } from '../model/targets.js';
import type { Settings } from '../settings/declarations.js';
import { nameKey, rejoined, suggestion, symbolKey } from '../table/names.js';
import { listSome, quote } from '../text.js';
import { type MatchingRows, readKnownRows } from './columns.js';
import { type Column, type Encoding, type Feature, widthOf } from './encoding.js';
import type { LeftOut, ReadTable } from './reading.js';

/** The effects that --focus names, or the rows of --target to predict for. */
export type Purpose = { readonly effects: readonly FocusColumn[] } | MatchingRows;

/** The features of a study. `columns[k]` holds the values of `features[k]`. */
interface Candidates extends Pick<Encoding, 'features' | 'intercept'> {
  readonly columns: readonly Column[];
  readonly basis: readonly number[];
  readonly leftOut: readonly LeftOut[];
}

export async function readTarget(
  read: ReadTable,
  features: readonly Feature[],
  flags: Settings,
): Promise<MatchingRows> {
  const target = await readKnownRows(read, features, flags);
  if (target.rows.length > 0) return target;
  throw new InputError(
    `${read.table.name} has no complete row to predict for. Fill in its features, or leave out --target.`,
  );
}

/** Finds the features that a flag names. `pieces` is its value split at commas, which a name may contain. */
export function readFocus(
  pieces: readonly string[],
  candidates: Candidates,
  flag = '--focus',
): { effects: FocusColumn[] } {
  const choices = choicesIn(candidates);
  const named = (name: string) => {
    const matchingBy = (key: (name: string) => string) =>
      choices.filter(({ names }) => names.some((own) => key(own) === key(name)));
    // Case and spaces never count. Punctuation is ignored too, if that leaves just one match.
    const exact = matchingBy((text) => nameKey(text).replaceAll(' ', ''));
    if (exact.length > 0) return exact;
    const loose = matchingBy(symbolKey);
    return loose.length === 1 ? loose : [];
  };
  const effects = rejoined(pieces, (name) => named(name).length > 0).flatMap((name) => {
    const found = named(name);
    const varying = found.filter(({ isConstant }) => !isConstant);
    if (varying.length > 0) return varying;
    const reason = candidates.leftOut.find((out) => nameKey(out.name) === nameKey(name))?.reason;
    if (found.length > 0 || reason === 'constant') {
      throw new InputError(
        `${flag} names ${quote(found.at(0)?.name ?? name)}, which is the same for everyone, so it ` +
          'has no effect to measure. Choose a column that differs between people.',
      );
    }
    const names = choices.map((choice) => choice.name);
    const hint = reason ? ` It was left out (${reason}).` : suggestion(name, names);
    throw new InputError(
      `${flag} names ${quote(name)}, which is not a feature.${hint} ` +
        `Choose from ${listSome(names.map(quote), 30)}.`,
    );
  });
  if (effects.length === 0) throw new InputError(`${flag} needs a column, as in ${flag} age.`);
  return { effects: [...new Set(effects)] };
}

/** The effects that may be asked for, each by its own name or by that of its column of tick boxes. */
function choicesIn({ features, columns, basis, intercept }: Candidates) {
  let width = 0;
  const choices = features.map((feature, k) => {
    const { values } = columns[k];
    const present = basis.filter((row) => !Number.isNaN(values[row]));
    return {
      name: feature.name,
      names: feature.kind === 'option' ? [feature.name, feature.column] : [feature.name],
      positions: range(widthOf(feature)).map(() => width++),
      spread: feature.kind === 'levels' ? 1 : feature.spread,
      isConstant: present.every((row) => values[row] === values[present[0]]),
    };
  });
  const name = INTERCEPT_NAME;
  const last = { name, names: [name], positions: [width], spread: 1, isConstant: false };
  return intercept ? [...choices, last] : choices;
}
