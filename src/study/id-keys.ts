// When two ids are the same person's. Ids are compared by their keys, and never as they are written.

import { PROLIFIC_ID, PROLIFIC_MAILBOX } from '../table/platforms.js';

/**
 * One spelling for an id. Letter case is ignored only in email addresses and long hex ids. Lots are
 * drawn from this, so it must never change.
 */
export function spellingKey(id: string): string {
  const isCaseless = id.includes('@') || (id.length >= 24 && /^[\da-f-]+$/i.test(id));
  // Two programs may spell the same accent in two ways.
  const key = isCaseless ? id.toLowerCase() : id;
  return /[^ -~]/.test(key) ? key.normalize() : key;
}

/** The same for everything that names one person: ID@email.prolific.com is ID. */
export function idKey(id: string): string {
  return spellingKey(id).replace(PROLIFIC_MAILBOX, '');
}

/** Whether an id is written as ID@email.prolific.com. */
export function isProlificAddress(id: string): boolean {
  return PROLIFIC_MAILBOX.test(id.toLowerCase());
}

export function isProlificId(id: string): boolean {
  return PROLIFIC_ID.test(idKey(id));
}

/** A few ids that were mistyped in a screening survey do not make it another platform's. */
export function areMostlyProlificIds(ids: readonly string[]): boolean {
  return 2 * ids.filter(isProlificId).length > ids.length;
}

/** The same for ids that only look alike, such as ab07 and AB7. bfm warns of those, but keeps them apart. */
export function lookalikeKey(id: string): string {
  return withoutLeadingZeros(idKey(id).toLowerCase());
}

/** Gives a function that finds which of these keys an id looks like, if any. */
export function lookalikeAmong(keys: Iterable<string>): (id: string) => string | undefined {
  const known = new Map(Array.from(keys, (key) => [lookalikeKey(key), key]));
  return (id) => known.get(lookalikeKey(id));
}

/** How two ids with one `lookalikeKey` differ, to follow the words "differ only in". */
export function differenceBetween(one: string, other: string): string {
  if (one.toLowerCase() === other.toLowerCase()) return 'letter case';
  const areZeros = withoutLeadingZeros(idKey(one)) === withoutLeadingZeros(idKey(other));
  return areZeros ? 'leading zeros' : 'letter case and leading zeros';
}

function withoutLeadingZeros(id: string): string {
  return id.replace(/(?<!\d)0+(?=\d)/g, '');
}
