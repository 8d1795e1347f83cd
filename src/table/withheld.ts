// What Prolific writes in place of an answer that it may no longer give out.

import type { Grid } from './grid.js';
import { wordKey } from './names.js';

/** It may stand in any column, and keeps its row out of the auction. */
export const REVOKED = 'CONSENT_REVOKED';

/** As Prolific spells them today. Its exports of 2022 have spaces, and people change the case. */
export const WITHHELD = [REVOKED, 'DATA_EXPIRED'];

const KEYS = WITHHELD.map(wordKey);
const LAST_WORDS = /revoked|expired/i;
const CHUNK_BYTES = 1 << 16;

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
    const line = grid.bytes.toString(
      'latin1',
      grid.start(record),
      grid.start(record, grid.width(record)),
    );
    if (!LAST_WORDS.test(line)) continue;
    for (const cell of grid.texts(record)) {
      if (LAST_WORDS.test(cell) && isWithheld(cell)) spellings.add(cell);
    }
  }
  return [...spellings].filter((cell) => !WITHHELD.includes(cell));
}

/** A quick test, which spares nearly every file a look at each of its rows. */
function mayHoldWithheld(bytes: Buffer): boolean {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    // Chunks overlap, so that no word is cut in two. Both words have a D, which no number has.
    const chunk = bytes.subarray(at, at + CHUNK_BYTES + LAST_WORDS.source.length);
    const hasLetter = chunk.includes('d') || chunk.includes('D');
    if (hasLetter && LAST_WORDS.test(chunk.toString('latin1'))) return true;
  }
  return false;
}
