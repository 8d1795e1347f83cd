// The file of --invite: one id on each line, with no header, to paste into a platform's allowlist.

import { checkPlatformIds } from '../record/platform-ids.js';
import { toBareCsv } from './csv-writer.js';

/** `row` counts from 1. */
export function invitations(
  people: readonly { readonly id: string; readonly row: number }[],
  idColumn: string | null,
): string {
  checkPlatformIds(people, idColumn, 'make the plan');
  return toBareCsv(people.map(({ id }) => [id]));
}
