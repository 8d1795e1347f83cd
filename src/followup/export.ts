// The answers with their features, as a table for R, Stata, a spreadsheet or a second round.

import type { Warn } from '../errors.js';
import type { Column } from '../study/encoding.js';
import { nameKey } from '../table/names.js';
import { FIRST_EXPORTED, LAST_EXPORTED } from '../table/own-export.js';
import { counted, quote } from '../text.js';
import { exportedOutcomeName } from './answer-columns.js';
import type { Answers } from './answers.js';

const DAY_MS = 86_400_000;

/** A `numeral` is a number that is written just as it was typed, such as 1.50. Null is a blank. */
export type Cell = string | number | null | { readonly numeral: string };

/** A header, and one row for each answer. */
export function exportRows(answers: Answers, warn: Warn): Cell[][] {
  const { used, columns, treatments, source } = answers;
  const taken = new Set([...FIRST_EXPORTED, ...LAST_EXPORTED]);
  const unique = (wanted: string) => {
    let free = wanted;
    for (let k = 2; taken.has(nameKey(free)); k++) free = `${wanted}_${k}`;
    taken.add(nameKey(free));
    if (free !== wanted)
      warn(`In the export, ${quote(wanted)} is ${quote(free)}: its name is taken.`);
    return free;
  };
  const name = exportedOutcomeName(source);
  const names = [...columns, ...treatments, { name }].map((own) => unique(own.name));
  const gaps = used.filter((_, k) => columns.some(({ values }) => Number.isNaN(values[k]))).length;
  if (gaps > 0) {
    warn(
      `The export leaves blank what bfm filled in with means, in ${counted(gaps, 'row')}. ` +
        'A program that drops those rows will give other estimates.',
    );
  }
  const writers = columns.map(writerOf);
  const rows = used.map((answer, k) => [
    answer.id,
    ...columns.map(({ values }, c) =>
      Number.isNaN(values[k]) ? null : writers[c](values[k], answer.textAt(c)),
    ),
    ...answer.arms,
    ...[answer.outcome, answer.weight, answer.bid, answer.payment],
  ]);
  return [[...FIRST_EXPORTED, ...names, ...LAST_EXPORTED], ...rows];
}

/**
 * Writes values so that any program reads them rightly. A simple number stays as it was typed, but
 * "1,5" becomes 1.5, "22/10/2023" becomes 2023-10-22, and each level has one spelling.
 */
function writerOf(column: Column): (value: number, typed: string) => Cell {
  if (column.kind === 'levels') return (level) => column.levels[level];
  if (column.kind === 'date') {
    const hasTimes = column.values.some((days) => !Number.isNaN(days) && !Number.isInteger(days));
    return (days) => isoDate(days, hasTimes);
  }
  return (value, typed) =>
    /^-?[\d.]+$/.test(typed) && Number(typed) === value ? { numeral: typed } : value;
}

/** "2023-10-22", or "2023-10-22 14:05:00" in UTC. With a T for the space, R would drop the time unasked. */
function isoDate(days: number, withTime: boolean): string {
  const [date, time] = new Date(Math.round(days * DAY_MS)).toISOString().split('T');
  return withTime ? `${date} ${time.replace(/(\.000)?Z$/, '')}` : date;
}
