// Which columns of the answers' file hold the outcome and the arms.

import { InputError } from '../errors.js';
import { idLikeColumns, isResponseId } from '../guess/roles.js';
import { levelKey } from '../table/cells/levels.js';
import { nameKey } from '../table/names.js';
import { EXPORTED_MEAN, LAST_EXPORTED } from '../table/own-export.js';
import { isBookkeeping } from '../table/platforms.js';
import type { Table } from '../table/table.js';
import { listSome, quote } from '../text.js';

const OUTCOME_NAMES = ['y', 'outcome', 'answer', 'response'];

/** What was typed after a flag, once for each time that it was given. Each may be a list, "a,b". */
export type ColumnList = string | readonly string[];

/** A treatment has several columns where a survey repeats its name in each of its branches. */
export interface TreatmentColumns {
  readonly name: string;
  readonly columns: readonly number[];
}

export interface AnswerColumns {
  readonly table: Table;
  /** A person's outcome is the mean of those that they answered. */
  readonly outcomes: readonly number[];
  readonly treatments: readonly TreatmentColumns[];
}

/** Every name that a list might mean, for finding the header before the columns are known. */
export function possibleNames(list: ColumnList = []): string[] {
  return [list].flat().flatMap((text) => [text, ...text.split(',')]);
}

/** The columns that a list names, each one once. A name that two columns share means both. */
export function findListed(table: Table, list: ColumnList, flag: string): number[] {
  const columns = [list].flat().flatMap((text) => {
    const pieces = text.split(',').filter((piece) => piece.trim() !== '');
    const found: number[] = [];
    // This runs even with no pieces, so that an empty list is reported as naming no column.
    do {
      const length = lengthOfFirstName(table, pieces);
      const name = pieces.splice(0, length).join().trim();
      const namesakes = table.findAll(name);
      found.push(...(namesakes.length > 0 ? namesakes : [table.require(name, flag)]));
    } while (pieces.length > 0);
    return found;
  });
  return [...new Set(columns)];
}

/**
 * How many of a list's pieces make its first name. A column called "Mood, today" takes two. Names
 * match whatever their punctuation, but "q1,q2" must not be taken for a column "q1_q2" beside "q1".
 */
function lengthOfFirstName(table: Table, pieces: readonly string[]): number {
  const columnsOf = (length: number) => table.findAll(pieces.slice(0, length).join());
  const lengths = pieces.map((_, k) => k + 1).filter((length) => columnsOf(length).length > 0);
  const withComma = lengths.findLast((length) => table.names[columnsOf(length)[0]].includes(','));
  return withComma ?? lengths.at(0) ?? 1;
}

/**
 * Columns of one name are one treatment if no row has two different arms in them. Otherwise each is a
 * treatment of its own, and they are called "arm", "arm_2" and so on.
 */
export function groupTreatments(
  table: Table,
  columns: readonly number[],
  rows: readonly number[],
): TreatmentColumns[] {
  return columns.flatMap((column) => {
    const name = table.names[column];
    const namesakes = table.findAll(name);
    if (column !== namesakes[0]) return [];
    const armsIn = (row: number) =>
      namesakes.map((own) => table.text(row, own)).filter((text) => !table.missing.hasText(text));
    const agree = rows.every((row) => new Set(armsIn(row).map(levelKey)).size <= 1);
    if (agree) return [{ name, columns: namesakes }];
    return namesakes.map((own, k) => ({ name: k > 0 ? `${name}_${k + 1}` : name, columns: [own] }));
  });
}

/**
 * Without --outcome: the only column left beside the ids, the arms and a platform's bookkeeping. If
 * several are left, it is the only one named like an answer.
 */
export function guessOutcomeColumn(table: Table, id: number, arms: readonly number[]): number {
  const { sure: sureIds, possible: possibleIds } = idLikeColumns(table);
  // In a file of two columns, the second may have any of these names and still be the answers.
  const isIdOrBookkeeping = (column: number) =>
    table.columns.length > 2 &&
    (possibleIds.includes(column) ||
      isResponseId(table, column) ||
      isBookkeeping(table.names[column], table.names));
  const others = table.columns.filter(
    (column) => ![id, ...arms, ...sureIds].includes(column) && !isIdOrBookkeeping(column),
  );
  const named = others.filter((column) => OUTCOME_NAMES.includes(nameKey(table.names[column])));
  const choices = others.length > 1 ? named : others;
  if (choices.length === 1) return choices[0];
  throw new InputError(
    `cannot tell which column of ${table.name} holds the answers for ${quote(table.names[id])}. ` +
      `Name it with --outcome, or list several to take their mean. ${table.describeColumns()}`,
  );
}

/** "mood", or "mean of q1, q2, q3". */
export function outcomeName({ table, outcomes }: AnswerColumns): string {
  const names = [...new Set(outcomes.map((column) => table.names[column]))];
  return names.length === 1 ? names[0] : `mean of ${listSome(names, 10)}`;
}

/** The name that the outcome has in an export, unless that is taken. */
export function exportedOutcomeName(columns: AnswerColumns): string {
  const name = outcomeName(columns);
  return columns.table.names.includes(name) ? name : EXPORTED_MEAN;
}

/**
 * The same outcome and arms in the export of an earlier round. Its outcome is known by its place,
 * since a feature may have had the same name: "mood" before the study, and "mood_2" after it.
 */
export function sameColumnsInExport(other: Table, given: AnswerColumns): AnswerColumns {
  const outcome = other.names.length - LAST_EXPORTED.length - 1;
  const name = exportedOutcomeName(given);
  const isSame = [name, `${name}_2`].map(nameKey).includes(nameKey(other.names[outcome]));
  if (isSame && name === EXPORTED_MEAN && given.outcomes.length > 1) {
    given.table.warn(
      `${other.name} does not say which items its column ${quote(EXPORTED_MEAN)} averages. It is pooled with the ` +
        `${outcomeName(given)}, so check that they were the same.`,
    );
  }
  return {
    table: other,
    outcomes: isSame ? [outcome] : [],
    treatments: given.treatments.map(({ name }) => ({ name, columns: other.findAll(name) })),
  };
}

/** The columns of the same names in another table, as far as it has them. */
export function sameColumnsIn(other: Table, given: AnswerColumns): AnswerColumns {
  const { table, outcomes, treatments } = given;
  const counterpartOf = (column: number) => {
    const name = table.names[column];
    return other.findAll(name).at(table.findAll(name).indexOf(column)) ?? [];
  };
  return {
    table: other,
    outcomes: [...new Set(outcomes.flatMap((column) => other.findAll(table.names[column])))],
    treatments: treatments.map(({ name, columns }) => ({
      name,
      columns: columns.flatMap(counterpartOf),
    })),
  };
}
