// Reads the values of features and terms, from the panel or from a second table with the same features.

import { InputError } from '../errors.js';
import type { Settings } from '../settings/declarations.js';
import { asList, pasteable } from '../shell.js';
import { readDates } from '../table/cells/dates.js';
import { readLevels, readOptions } from '../table/cells/levels.js';
import {
  type Fix,
  LARGEST_NUMBER,
  readNumbers,
  scanNumbers,
} from '../table/cells/number-column.js';
import { nameKey } from '../table/names.js';
import type { Table } from '../table/table.js';
import { counted, listSome, quote } from '../text.js';
import type { Column, Feature } from './encoding.js';
import { findPeople, handleMissing } from './people.js';
import type { ColumnReading, ReadTable } from './reading.js';
import { type CompiledTerm, compileTerm } from './terms.js';

/** A column with more words than this is no column of numbers, so the advice lists no more. */
const MOST_CODES = 20;

type Features = readonly Feature[];

const waysOut = (name: string) =>
  `${pasteable('--categorical', name)}, ${pasteable('--split', name)} or ${pasteable('--exclude', name)}`;

/**
 * Reads a column as its reading says. A column of tick boxes gives one `Column` for each box. The
 * levels and boxes of the `known` features come first, so that a second table numbers them as the
 * panel does. `fix` ends the message for a cell that cannot be read.
 */
export function readColumn(
  table: Table,
  reading: ColumnReading,
  rows: readonly number[],
  known: Features = [],
  fix: Fix = (cells) =>
    `Correct it, or give ${pasteable('--missing-codes', asList(cells.slice(0, MOST_CODES)))} to count that as missing. ` +
    `To read the whole column in another way, give ${waysOut(reading.name)}.`,
): Column[] {
  const { name, kind } = reading;
  const column = table.require(name, 'the features of the study');
  table.checkCalculated(column, rows);
  if (kind === 'number') {
    const values = readNumbers(scanNumbers(table, column, rows), reading.decimalMark, fix);
    return [{ kind, name, values }];
  }
  if (kind === 'date') {
    return [{ kind, name, values: readDates(table, column, rows, reading.dateOrder, fix) }];
  }
  if (kind === 'levels') {
    const levels = known.flatMap((feature) => (feature.kind === 'levels' ? feature.levels : []));
    const options = { known: levels, keeps: reading.keeps };
    return [{ kind, name, ...readLevels(table, column, rows, options) }];
  }
  const boxes = known.flatMap((feature) => (feature.kind === 'option' ? feature.option : []));
  return readOptions(table, column, rows, reading, boxes).map((box) => ({
    kind: 'option',
    name: reading.separator === undefined ? name : `${name}=${box.option}`,
    column: name,
    ...box,
  }));
}

/** A column that a term uses, by row. */
export interface TermInput {
  readonly reading: Extract<ColumnReading, { kind: 'number' | 'date' }>;
  readonly values: Float64Array;
}

/** A term's values, with what they were computed from. */
export interface Term extends Pick<CompiledTerm, 'formula' | 'derivativeBy'> {
  readonly column: Column;
  readonly inputs: readonly TermInput[];
}

/** Computes a term for `rows`. */
export async function readTerm(
  table: Table,
  term: string,
  rows: readonly number[],
  termInputs: readonly ColumnReading[],
): Promise<Term> {
  const { formula, derivativeBy, columns, usedBy } = await compileTerm(table, term);
  if (columns.length === 0) {
    throw new InputError(`${usedBy} names no column. For a constant, use --intercept.`);
  }
  const fix = `${usedBy} needs numbers in this column.`;
  const inputs = columns.map((column) => {
    const reading = termInputs.find(({ name }) => table.find(name) === column);
    if (reading?.kind !== 'number' && reading?.kind !== 'date') throw new InputError(fix);
    return { reading, values: readColumn(table, reading, rows, [], fix)[0].values };
  });
  const operands = inputs.map((input) => input.values);
  const values = new Float64Array(table.rowCount).fill(NaN);
  for (const row of rows) {
    if (operands.some((operand) => Number.isNaN(operand[row]))) continue;
    values[row] = formula(operands, row);
    if (Math.abs(values[row]) <= LARGEST_NUMBER) continue;
    throw new InputError(
      `${table.name}, line ${table.line(row)}: ${usedBy} is ${values[row]} here, not a finite ` +
        'number of usable size. Change the term (log1p allows 0, say) or correct the row.',
    );
  }
  return { column: { kind: 'term', name: term, values }, inputs, formula, derivativeBy };
}

/** The complete rows of a second table, with one column for each feature of a study. */
export interface MatchingRows {
  readonly table: Table;
  readonly columns: readonly Column[];
  readonly rows: readonly number[];
}

/** Reads a study's features from a second table: rows already measured, or rows to predict for. */
export async function readMatching(
  read: ReadTable,
  features: Features,
  settings: Settings,
): Promise<MatchingRows> {
  const { table, reading } = read;
  const people = findPeople(table, reading).rows;
  const sourceOf = (feature: Feature) =>
    feature.kind === 'option' ? feature.column : feature.name;
  const columns: Column[] = [];
  for (const feature of features) {
    const exported = table.layout.isExport && readExported(table, feature, people);
    if (exported) {
      columns.push(exported);
      continue;
    }
    if (feature.kind === 'term') {
      columns.push((await readTerm(table, feature.name, people, reading.termInputs)).column);
      continue;
    }
    const name = sourceOf(feature);
    const known = features.filter((other) => other.kind !== 'term' && sourceOf(other) === name);
    // Several tick boxes come from one column, which is read once, at the first of them.
    if (feature !== known[0]) continue;
    const column = table.require(name, 'the features of the study');
    const how = reading.features.find((other) => table.find(other.name) === column);
    const fix = 'Correct it, or leave it blank.';
    const found = how ? readColumn(table, how, people, known, fix) : [];
    const extraBox = found.at(known.length);
    if (extraBox || found.at(0)?.kind !== feature.kind) {
      throw new InputError(
        `${table.name} has ${quote(extraBox?.name ?? name)}, unlike the study. Correct or remove the rows with it.`,
      );
    }
    columns.push(...found);
  }
  const { rows, skipped } = handleMissing(table, columns, people, settings);
  const lost = `Skipped ${counted(skipped.length, 'row')} of ${table.name} with a missing feature.`;
  if (skipped.length > 0) table.warn(lost);
  return { table, columns, rows };
}

/** An export holds each tick box and term as a column of numbers, and not the cells that it came from. */
function readExported(table: Table, feature: Feature, rows: readonly number[]): Column | undefined {
  if (feature.kind !== 'option' && feature.kind !== 'term') return undefined;
  const { name } = feature;
  const isNamed = (column: number) => nameKey(table.names[column]) === nameKey(name);
  const column = table.columns.find(isNamed);
  // A term that is new in this round is worked out from its columns.
  if (column === undefined && feature.kind === 'term') return undefined;
  const scan = scanNumbers(table, column ?? table.require(name, 'the features of the study'), rows);
  const values = readNumbers(scan, '.', 'Export the answers again.');
  if (feature.kind !== 'option') return { kind: 'term', name, values };
  return { kind: 'option', name, column: feature.column, option: feature.option, values };
}

/** Rows to predict for. Nothing is known of a level that the study lacks, so it is refused. */
export async function readKnownRows(
  read: ReadTable,
  features: Features,
  settings: Settings,
): Promise<MatchingRows> {
  const matching = await readMatching(read, features, settings);
  const { table, columns, rows } = matching;
  features.forEach((feature, k) => {
    const column = columns[k];
    if (feature.kind !== 'levels' || column.kind !== 'levels') return;
    const row = rows.find((row) => column.values[row] >= feature.levels.length);
    if (row === undefined) return;
    throw new InputError(
      `${table.name}, line ${table.line(row)}: ${quote(column.levels[column.values[row]])} is not a level of ` +
        `${quote(feature.name)} in the study, which has ${listSome(feature.levels.map(quote))}. Correct or remove that row.`,
    );
  });
  return matching;
}
