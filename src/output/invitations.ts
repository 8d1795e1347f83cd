// The file of --invite: one id on each line, with no header, to paste into a platform.

import type { Warn } from '../errors.js';
import { range } from '../math/pool.js';
import { checkPlatformIds, withoutProlificMailbox } from '../record/platform-ids.js';
import { areMostlyProlificIds, isProlificId } from '../study/id-keys.js';
import { listSome, quote } from '../text.js';
import { toBareCsv } from './csv-writer.js';

/** The text of each wave, which is the whole list unless `waveSize` cuts it. `row` counts from 1. */
export function invitations(
  people: readonly { readonly id: string; readonly row: number }[],
  idColumn: string | null,
  warn: Warn,
  waveSize = people.length,
): string[] {
  checkPlatformIds(people, idColumn, 'make the plan');
  const ids = people.map(({ id }) => id);
  const odd = areMostlyProlificIds(ids) ? ids.filter((id) => !isProlificId(id)) : [];
  if (odd.length > 0) {
    warn(
      `Prolific's ids are 24 hex digits, so it will not take ${listSome(odd.map(quote), 20)}. ` +
        'Leave those out when you paste the invitations, or correct them in the panel and make the plan again.',
    );
  }
  const lines = people.map(({ id }) => [withoutProlificMailbox(id)]);
  return range(Math.ceil(lines.length / waveSize)).map((wave) =>
    toBareCsv(lines.slice(wave * waveSize, (wave + 1) * waveSize)),
  );
}
