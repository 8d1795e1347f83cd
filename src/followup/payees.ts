import type { Warn } from '../errors.js';
import { InputError } from '../errors.js';
import { guessTable } from '../guess/layout.js';
import { findMarkers } from '../study/markers.js';
import { matchIdColumn } from '../guess/roles.js';
import type { SavedResult } from '../record/saved.js';
import { findPeople } from '../study/people.js';
import { nameKey } from '../table/names.js';
import { idKey } from '../table/platforms.js';
import type { Source } from '../table/source.js';
import { listSome, quote } from '../text.js';

/** The ids in a table such as the answers, as `idKey` spells them. Previews and the like do not count. */
export async function readPayees(
  source: Source,
  { selected, model }: SavedResult,
  warn: Warn,
): Promise<Set<string>> {
  const winners = new Set(selected.map(({ id }) => idKey(id)));
  const isKeyName = (name: string) => nameKey(name) === nameKey(model.idColumn ?? 'id');
  const table = await guessTable(source, {}, { isKeyName, warn });
  const column = matchIdColumn(table, model.idColumn, winners) ?? table.columns[0];
  const { rows } = findPeople(table, { totals: 0, markers: findMarkers(table) });
  // A bare list of ids has its first where a header would be.
  const ids = [table.names[column], ...rows.map((row) => table.text(row, column))].map(idKey);
  if (winners.size === 0 || ids.some((id) => winners.has(id))) return new Set(ids);
  throw new InputError(
    `${source.name} has the id of no winner (${listSome(
      selected.map(({ id }) => quote(id)),
      3,
    )}). Check that it is the right file.`,
  );
}
