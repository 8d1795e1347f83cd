// --date-order says whether 01/02/2024 has its day or its month first. It cannot apply to every table,
// and a user who gave it must hear when it does not.

import type { DateOrder } from '../settings/declarations.js';
import { sampleOf } from '../table/cells/timestamps.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';

const WITH_POINTS = /(?<![\d.])\d\d?\. ?\d\d?\. ?(\d{4}|\d\d)(?![\d.])/;
const WITH_ANY_MARK = /(?<![\d./-])\d\d?([-/.]) ?\d\d?\1 ?(\d{4}|\d\d)(?!\d)/;

/** Saved results rest on 03.04.2024 being the 3rd of April, so the flag cannot change that. */
export function warnOfDatesWithPoints(table: Table, order: DateOrder | undefined): void {
  if (order !== 'mdy') return;
  for (const column of table.columns) {
    const example = sampleOf(table, column).find((cell) => WITH_POINTS.test(cell));
    if (example === undefined) continue;
    table.warn(
      `--date-order mdy does not apply to column ${quote(table.names[column])} of ${table.name}. Dates with points, ` +
        `such as ${quote(example)}, are always read with the day first. If the month is first, write them with slashes.`,
    );
  }
}

export function warnIfNoDatesToOrder(tables: readonly Table[], order: DateOrder | undefined): void {
  const hasSuchDates = (table: Table) =>
    table.columns.some((column) =>
      sampleOf(table, column).some((cell) => WITH_ANY_MARK.test(cell)),
    );
  if (order === undefined || tables.some(hasSuchDates)) return;
  const names = tables.map(({ name }) => name).join(' or ');
  tables[0].warn(
    `--date-order has no effect on ${names}, where no date is written like 01/02/2024.`,
  );
}
