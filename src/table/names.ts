import { closest, distance } from 'fastest-levenshtein';
import { quote } from '../text.js';

/** What is left of a name once letter case and spacing are set aside. */
export function nameKey(name: string): string {
  return name.normalize('NFC').trim().replace(/\s+/g, ' ').toLowerCase();
}

/** The name as a term must spell it: `fixed acidity` is `fixed_acidity`. */
export function symbolKey(name: string): string {
  return nameKey(name)
    .replace(/[^\p{L}\p{N}]+/gu, '_')
    .replace(/^_|_$/g, '');
}

/** What is left of a platform's word however it is written: `TIMED-OUT`, `Timed out` or `timed_out`. */
export function wordKey(word: string): string {
  return nameKey(word).replace(/(?<=\p{L})[ _-]+(?=\p{L})/gu, '');
}

/** A flag is split at commas, so "Income, 2023" arrives in two pieces. This joins them again. */
export function rejoined(pieces: readonly string[], isKnown: (name: string) => boolean): string[] {
  const [names, rest] = [[] as string[], [...pieces]];
  while (rest.length > 0) {
    const count = [1, 2, 3, 4].find((count) => isKnown(rest.slice(0, count).join(', '))) ?? 1;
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
