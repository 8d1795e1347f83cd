// People who are both in the panel and in the table of --have, as those of a first round are.

import { InputError } from '../errors.js';
import { idKey } from '../study/id-keys.js';
import { idKeysIn } from '../study/ids.js';
import type { Panel } from '../study/panel.js';
import { findPeople } from '../study/people.js';
import { type ReadTable, rolesOf } from '../study/reading.js';
import { counted, listSome, quote } from '../text.js';
import { describeNearMisses } from './join-checks.js';
import { findJoin, type Join } from './join.js';

/** The table of --have, with a reading that keeps its people from being bought again. */
export function barringItsPeople(have: ReadTable, panel: ReadTable): ReadTable {
  const { table, reading } = have;
  const join = joinToPanel(have, panel);
  if (!join) {
    table.warn(
      `bfm cannot tell whether the people in ${table.name} are also in ${panel.table.name}, so they could ` +
        'win again. Give both tables a column of the same ids.',
    );
    return have;
  }
  if (join.doubt) throw new InputError(join.doubt);
  if (join.people === 0) {
    table.warn(
      `No id in ${table.name}, column ${quote(table.names[join.column])}, is one of the panel's. If some of its people ` +
        'are in the panel under other ids, they could win again.',
    );
  }
  return { table, reading: { ...reading, id: table.names[join.column], barsItsPeople: true } };
}

/** Unless a plan bars them, such people may win again. That is more often an oversight. */
export function warnIfAlreadyMeasured(have: ReadTable, data: ReadTable, panel: Panel): void {
  if (have.reading.barsItsPeople) return;
  const join = joinToPanel(have, data);
  if (!join) return;
  const measured = new Set(findPeople(have.table, have.reading).rows.map(join.personOf));
  const again = panel.rows.map(panel.idOf).filter((id) => measured.has(idKey(id)));
  if (again.length === 0) return;
  data.table.warn(
    `${have.table.name} already holds ${counted(again.length, 'bidder')} (${listSome(again.map(quote), 3)}), ` +
      'who may be bought again. To prevent that, make a new plan with --have, and run under it.',
  );
}

/** Nothing if either table has no ids. */
function joinToPanel({ table, reading }: ReadTable, panel: ReadTable): Join | undefined {
  const { id } = rolesOf(panel.table, panel.reading);
  if (id === undefined) return undefined;
  const roster = { idColumn: panel.reading.id, keys: idKeysIn(panel.table, id) };
  const { rows } = findPeople(table, reading);
  const flag = `the panel's name for it, ${quote(panel.reading.id ?? '')}`;
  const joining = { table, rows, flag, taken: rolesOf(table, reading).used };
  const join = findJoin(roster, joining);
  const nearMisses = join && describeNearMisses(roster, joining, join.column);
  if (nearMisses) table.warn(nearMisses);
  return join;
}
