import { closest, distance } from 'fastest-levenshtein';
import { quote } from '../text.js';

/** What is left of a name once letter case and spacing are set aside. */
export function nameKey(name: string): string {
  return name.normalize('NFC').trim().replace(/\s+/g, ' ').toLowerCase();
}

/** Also sets punctuation aside: `Fixed acidity?` is `fixed_acidity`, as a --term must spell it. */
export function symbolKey(name: string): string {
  return nameKey(name)
    .replace(/[^\p{L}\p{N}]+/gu, '_')
    .replace(/^_|_$/g, '');
}

/** One spelling for a status in an export: `TIMED-OUT`, `Timed out` and `timed_out` are `timedout`. */
export function wordKey(word: string): string {
  return nameKey(word).replace(/(?<=\p{L})[ _-]+(?=\p{L})/gu, '');
}

/**
 * A flag's list is split at commas, so the name "Income, 2023" arrives in two pieces. This joins
 * the fewest pieces again that make a known name.
 */
export function rejoined(pieces: readonly string[], isKnown: (name: string) => boolean): string[] {
  const names: string[] = [];
  const rest = [...pieces];
  while (rest.length > 0) {
    const last = rest.findIndex((_, k) => isKnown(rest.slice(0, k + 1).join(', ')));
    const count = Math.max(1, last + 1);
    names.push(rest.splice(0, count).join(', '));
  }
  return names;
}

/** " Did you mean …?" if one of `names` is close, and otherwise nothing. */
export function suggestion(wanted: string, names: readonly string[]): string {
  if (names.length === 0) return '';
  const keys = names.map(nameKey);
  const key = nameKey(wanted);
  const nearest = closest(key, keys);
  const isClose = distance(key, nearest) <= Math.max(2, key.length / 3);
  const match = isClose ? nearest : keys.find((other) => key.length > 2 && other.includes(key));
  return match ? ` Did you mean ${quote(names[keys.indexOf(match)])}?` : '';
}
