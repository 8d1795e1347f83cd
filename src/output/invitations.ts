// The file of --invite: one id on each line, with no header, to paste into a platform.

import { range } from '../math/pool.js';
import { checkPlatformIds, withoutProlificMailbox } from '../record/platform-ids.js';
import { toBareCsv } from './csv-writer.js';

/** The text of each wave, which is the whole list unless `waveSize` cuts it. `row` counts from 1. */
export function invitations(
  people: readonly { readonly id: string; readonly row: number }[],
  idColumn: string | null,
  waveSize = people.length,
): string[] {
  checkPlatformIds(people, idColumn, 'make the plan');
  const lines = people.map(({ id }) => [withoutProlificMailbox(id)]);
  return range(Math.ceil(lines.length / waveSize)).map((wave) =>
    toBareCsv(lines.slice(wave * waveSize, (wave + 1) * waveSize)),
  );
}
