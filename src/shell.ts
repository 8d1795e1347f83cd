// Advice is pasted into shells, and often holds users' text, such as a column named "Pay $5?". Every
// such value goes through `forShell`, so that it arrives as it is and can never run as a command.

import { printable } from './text.js';

const NEEDS_NO_QUOTES = /^[\w.,:/+-][\w.,:/+=-]*$/;

/** A value as one word of a POSIX shell: age, 'Pay $5?' or 'Don'\''t know'. It is never cut short. */
export function forShell(value: string): string {
  if (NEEDS_NO_QUOTES.test(value)) return value;
  if (printable(value) === value) return inSingleQuotes(value);
  // A control character must not reach the terminal as it is, so the shell is told how to make it.
  return `"$(printf %b ${inSingleQuotes(Array.from(value, escapeForPrintf).join(''))})"`;
}

/** A flag with its value, such as --exclude 'Pay $5?'. `wrap` keeps it on one line. */
export function pasteable(flag: string, value: string): string {
  return `${flag} ${forShell(value)}`;
}

/** The value of a flag that takes a list. As in CSV, an item with a comma stands in double quotes. */
export function asList(items: readonly string[]): string {
  return items.map((item) => (/[,"]/.test(item) ? `"${item.replaceAll('"', '""')}"` : item)).join();
}

function inSingleQuotes(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function escapeForPrintf(character: string): string {
  if (character !== '\\' && printable(character) === character) return character;
  const bytes = new TextEncoder().encode(character);
  return Array.from(bytes, (byte) => `\\0${byte.toString(8).padStart(3, '0')}`).join('');
}
