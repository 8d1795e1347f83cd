// The decisions by which a table was read, in words.

import type { ColumnReading, PerInput, Reading, Skipped } from '../study/reading.js';
import { counted, listSome, quote } from '../text.js';
import type { Fact } from './terminal.js';

export function readingFacts(
  { data, ...others }: PerInput<Reading>,
  skipped: readonly Skipped[],
): Fact[] {
  const reasons = [...new Set(skipped.map(({ reason }) => reason))].map((reason) => {
    const rows = skipped.filter((entry) => entry.reason === reason).map(({ row }) => String(row));
    return `${reason} (${rows.length > 1 ? 'rows' : 'row'} ${listSome(rows)})`;
  });
  const facts: Fact[] = [
    ['Table', describeTable(data)],
    ['Features', data.features.map(describeColumn).join(', ')],
    ['In terms', data.termInputs.map(describeColumn).join(', ')],
    ['Left out', data.leftOut.map(({ name, reason }) => `${name} (${reason})`).join(', ')],
    ['Skipped', reasons.join('; ')],
    ...Object.entries(others).map(([name, reading]): Fact => [`--${name}`, describeTable(reading)]),
  ];
  return facts.filter(([, text]) => text !== '');
}

function describeTable({ layout, totals, id, bid }: Reading): string {
  const { sheet, encoding = '', delimiter = '', headerLine, extraHeaders, lastLine } = layout;
  return [
    sheet === undefined ? `${encoding}, split at ${quote(delimiter)}` : `sheet ${quote(sheet)}`,
    `header on line ${headerLine}${extraHeaders > 0 ? ` and ${extraHeaders} more` : ''}`,
    layout.rowNames && 'rows start with their names',
    `rows to line ${lastLine}${totals > 0 ? `, of which ${counted(totals, 'total')}` : ''}`,
    id === null ? 'ids are row numbers' : `ids from ${id}`,
    bid &&
      `bids from ${bid.name}, with decimal ${bid.decimalMark === '.' ? 'points' : 'commas'}${bid.currency ? `, in ${bid.currency}` : ''}`,
  ]
    .filter(Boolean)
    .join('; ');
}

export function describeColumn(column: ColumnReading): string {
  const { name } = column;
  switch (column.kind) {
    case 'number':
      return column.decimalMark === '.' ? name : `${name} (decimal commas)`;
    case 'date':
      return `${name} (dates, ${column.dateOrder})`;
    case 'levels':
      return `${name} (levels${column.keeps ? `, with ${column.keeps.map(quote).join(' and ')}` : ''})`;
    case 'options':
      return `${name} (tick boxes${column.separator ? `, split at ${quote(column.separator)}` : ''})`;
  }
}
