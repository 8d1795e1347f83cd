// As plausible.ts, for the part that each column of the panel plays.

import { InputError } from '../errors.js';
import { isYesOrNo, spellingsOf } from '../table/cells/levels.js';
import { scanNumbers } from '../table/cells/number-column.js';
import { isBookkeeping } from '../table/platforms.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';
import { ID_WORD } from './ids.js';
import { isCostName, namedColumns } from './named.js';
import { expectSame, rolesOf } from './plausible.js';
import type { ReadTable } from './reading.js';

/** The people, and the bidders. A guess may go by either. */
type Crowds = readonly (readonly number[])[];

/** Each column has the role that the flags give it, or is left out for a reason that holds. */
export function checkRoles(
  { table, reading }: ReadTable,
  crowds: Crowds,
  isPlanned: boolean,
): void {
  const { asked, allowed, categorical, split } = namedColumns(table);
  const { id, bid, used } = rolesOf(table, reading);
  const given = table.settings.id;
  if (given !== undefined)
    expectSame('the column of ids', reading.id, table.names[table.require(given, '--id')]);
  const kinds = new Map(reading.features.map(({ name, kind }) => [table.find(name), kind]));
  for (const column of table.columns) {
    const [name, kind] = [table.names[column], kinds.get(column)];
    const refuse = (fault: string) => new InputError(`column ${quote(name)} ${fault}.`);
    if (used.includes(column) && (column === id || column === bid)) {
      const role =
        column === id ? 'is the id' : 'holds the bids, so bidders could set their own value';
      throw refuse(`${role}. Leave it out of the features and terms`);
    }
    if (!allowed.includes(column)) {
      if (kind) throw refuse('is a feature against --features or --exclude');
    } else if (kind && (split.includes(column) || categorical.includes(column))) {
      expectSame(`the kind of ${quote(name)}`, kind, split.includes(column) ? 'options' : 'levels');
    } else if (kind === 'levels' && crowds.every((rows) => holdsOnlyNumbers(table, column, rows))) {
      throw refuse('holds numbers, but is recorded as levels with no --categorical');
    } else if (kind && kind !== 'options' && !asked.includes(column)) {
      if (crowds.every((rows) => isSparse(table, column, rows, kind)))
        throw refuse('is mostly empty, but is a feature with no --features');
    } else if (!kind && column !== id && !isCostName(name, table.settings)) {
      const holds = ({ reason }: { reason: string }) =>
        isPlanned || isReason(reason, table, column, crowds, asked.includes(column));
      if (!reading.leftOut.some((entry) => entry.name === name && holds(entry)))
        throw refuse('should be a feature, and is not');
    }
  }
}

/** Under a plan, the plan answers for the columns. */
function isReason(
  reason: string,
  table: Table,
  column: number,
  crowds: Crowds,
  isAskedFor: boolean,
): boolean {
  const name = table.names[column];
  if (isAskedFor)
    return crowds.some((rows) =>
      rows.every((row) => table.missing.hasWord(table.text(row, column))),
    );
  if (reason === 'an identifier') return ID_WORD.test(name);
  if (reason === 'bookkeeping')
    return Boolean(table.settings.dropBookkeeping) && isBookkeeping(name, table.names);
  if (reason === 'mostly empty')
    return crowds.some((rows) => isSparse(table, column, rows, 'number'));
  const isProse = (rows: readonly number[]) => {
    const texts = spellingsOf(table, column, rows);
    return (
      !holdsOnlyNumbers(table, column, rows) &&
      (4 * texts.length > rows.length ||
        /comment|note|remark/i.test(name) ||
        texts.every((text) => /@|^http/.test(text)))
    );
  };
  return reason === 'free text' && crowds.some(isProse);
}

function holdsOnlyNumbers(table: Table, column: number, rows: readonly number[]): boolean {
  const { numberCount, others } = scanNumbers(table, column, rows);
  return (
    numberCount > 0 && others.length === 0 && !spellingsOf(table, column, rows).every(isYesOrNo)
  );
}

/** Among levels, words such as "none" and a minus sign may be answers. */
function isSparse(table: Table, column: number, rows: readonly number[], kind: string): boolean {
  const { numberCount, others } = scanNumbers(table, column, rows);
  if (2 * (numberCount + others.length) >= rows.length) return false;
  return (
    kind !== 'levels' ||
    2 * rows.filter((row) => table.text(row, column) !== '').length < rows.length
  );
}
