// Whether a command may go on with the join that was found, and what the user must be told of it.

import { InputError } from '../errors.js';
import { pasteable } from '../shell.js';
import { differenceBetween, idKey, lookalikeAmong } from '../study/id-keys.js';
import { idKeysIn } from '../study/ids.js';
import { counted, quote } from '../text.js';
import { findJoin, type Join, type Joining, type Roster } from './join.js';
import { countsResponses } from './roles.js';

/** Like `findJoin`, but throws unless at least one row matches a person. */
export function requireJoin(
  roster: Roster,
  joining: Joining,
  join = findJoin(roster, joining),
): Join {
  if (join && join.people > 0) return join;
  const { table, rows, flag = '' } = joining;
  const nearMisses = (join ? [join.column] : table.columns)
    .map((column) => describeNearMisses(roster, joining, column))
    .find((description) => description !== undefined);
  if (nearMisses) throw new InputError(`no id matches anyone. ${nearMisses}`);

  const elsewhere = join && findInPanel(roster, joining, join.column);
  if (elsewhere !== undefined) {
    throw new InputError(
      `the ids in ${table.name} are those in the panel's column ${quote(elsewhere)}, but the study knows people by another. ` +
        `Give ${pasteable('--id', elsewhere)} to a new plan, or to "bfm run" if you have no plan.`,
    );
  }

  const numbering = table.columns.find((column) => countsResponses(table, column));
  let found = '';
  if (numbering !== undefined)
    found = `, and ${quote(table.names[numbering])} only numbers its rows`;
  else if (join) found = `, and it has ${table.sample(rows.at(0) ?? 0, join.column)}`;

  const panelUsesSameNumbering = table
    .findAll(roster.idColumn ?? '')
    .some((column) => column === numbering);
  const otherFix = panelUsesSameNumbering
    ? ", or run the auction with --id and each person's own id"
    : '';
  const example = quote([...roster.keys].at(0) ?? '');
  throw new InputError(
    `${table.name} has no column of the study's ids. Those are like ${example}${found}. ` +
      `Name the right column with ${flag}${otherFix}. ${table.describeColumns()}`,
  );
}

/**
 * Warns of ids that nearly match. Returns why the user must confirm the join, if they must: two
 * columns disagree, or bfm chose the column itself and most of `rows` have an id that is nobody's.
 */
export function doubtOf(
  roster: Roster,
  joining: Joining,
  join: Join,
  rows: readonly number[],
): string | undefined {
  const { table, flag = '', named } = joining;
  if (join.doubt !== undefined) return join.doubt;
  const nearMisses = join.via ? undefined : describeNearMisses(roster, joining, join.column);
  const unknown = rows.filter((row) => table.text(row, join.column) !== '' && !join.personOf(row));
  if (named !== undefined || unknown.length <= rows.length / 2) {
    if (nearMisses) table.warn(nearMisses);
    return undefined;
  }
  const name = table.names[join.column];
  return (
    `${table.name}, column ${quote(name)}: most ids are of nobody in the study (${table.samples(unknown, join.column)}). ` +
    (nearMisses ??
      `If that is right, give ${pasteable(flag, name)}; if not, name the right column.`)
  );
}

/** The name of a column of the panel that holds most of the ids which the user pointed to. */
function findInPanel(
  { panel }: Roster,
  { table, rows, named }: Joining,
  column: number,
): string | undefined {
  if (!panel || named === undefined || countsResponses(table, column)) return undefined;
  const ids = rows.map((row) => idKey(table.text(row, column))).filter(Boolean);
  return panel.table.names.find((_, other) => {
    const keys = idKeysIn(panel.table, other);
    const isOnePerPerson = 2 * keys.size > panel.table.rowCount;
    return isOnePerPerson && 2 * ids.filter((id) => keys.has(id)).length > ids.length;
  });
}

/** Says so if ids that match nobody differ from a person's only in letter case or leading zeros. */
export function describeNearMisses(
  { keys }: Roster,
  { table, rows }: Joining,
  column: number,
): string | undefined {
  const unknown = rows.filter((row) => !keys.has(idKey(table.text(row, column))));
  if (unknown.length === 0) return undefined;
  const lookalikeOf = lookalikeAmong(keys);
  const misses = unknown.flatMap((row) => {
    const likely = lookalikeOf(table.text(row, column));
    return likely ? { row, likely } : [];
  });
  if (misses.length === 0) return undefined;

  const [{ row, likely }] = misses;
  const id = table.text(row, column);
  const difference = differenceBetween(id, likely);
  const fix =
    difference === 'leading zeros' && id.length < likely.length
      ? 'They seem to have lost their leading zeros in a spreadsheet, so export them again as text.'
      : 'If they are the same person, correct the id.';
  return (
    `In ${table.name}, ${counted(misses.length, 'id differs', 'ids differ')} from one in the study only in ${difference}, ` +
    `as ${table.sample(row, column)} does from ${quote(likely)}. bfm does not take them for the same person. ${fix}`
  );
}
