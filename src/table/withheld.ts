// What Prolific writes in place of an answer that it may no longer give out.

import type { Grid } from './grid.js';
import { wordKey } from './names.js';

/** This word, in any column, keeps its row out of the auction. */
export const REVOKED = 'CONSENT_REVOKED';

/** As Prolific spells them today. Its exports of 2022 have spaces, and people change the case. */
export const WITHHELD = [REVOKED, 'DATA_EXPIRED'];

const KEYS = WITHHELD.map(wordKey);
/** Every spelling of `WITHHELD` has one of these words, which are quick to search for. */
const TELLTALE = /revoked|expired/i;
const CHUNK_BYTES = 1 << 16;
/** Chunks overlap by more than a word's length, so that no word is missed for being cut in two. */
const OVERLAP_BYTES = 15;

export function isRevoked(cell: string): boolean {
  return wordKey(cell) === wordKey(REVOKED);
}

export function isWithheld(cell: string): boolean {
  return KEYS.includes(wordKey(cell));
}

/** The other spellings of `WITHHELD` that a file's cells have, such as "Data expired". */
export function findRespelledWithheld(grid: Grid): string[] {
  if (!mayHoldWithheld(grid.bytes)) return [];
  const spellings = new Set<string>();
  for (let record = 0; record < grid.count; record++) {
    const recordEnd = grid.start(record, grid.width(record));
    const line = grid.bytes.toString('latin1', grid.start(record), recordEnd);
    if (!TELLTALE.test(line)) continue;
    for (const cell of grid.texts(record)) {
      if (TELLTALE.test(cell) && isWithheld(cell)) spellings.add(cell);
    }
  }
  return [...spellings].filter((cell) => !WITHHELD.includes(cell));
}

/** A quick test, which spares nearly every file a look at each of its rows. */
function mayHoldWithheld(bytes: Buffer): boolean {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    const chunk = bytes.subarray(at, at + CHUNK_BYTES + OVERLAP_BYTES);
    // Both words have a D, so a chunk of nothing but numbers need not be made into a string.
    const hasD = chunk.includes('d') || chunk.includes('D');
    if (hasD && TELLTALE.test(chunk.toString('latin1'))) return true;
  }
  return false;
}
