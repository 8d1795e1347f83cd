// The first release: version 0.1.0, with results of schema 1 and no plans.
//
// Its results record the features and the skipped rows, but no reading: not where the table lies in
// the file, nor how its numbers are written. This file works the reading out as that release did, so
// that such a result can be checked like any other.

import { InputError, type Warn } from '../../errors.js';
import { guessMatching } from '../../guess/index.js';
import { keptIn, type Kind, quantityIn, termInputsOf } from '../../guess/kinds.js';
import { checkNobodyIsOutside } from '../../guess/layout.js';
import { checkMark, type Guessers, guessNotation, marksShown } from '../../guess/notation.js';
import { guessPanelTable } from '../../guess/panel.js';
import { findCostColumn, namedColumns } from '../../guess/roles.js';
import { checkTotals } from '../../guess/totals.js';
import { range } from '../../math/pool.js';
import { nearestPow } from '../../math/portable.js';
import type { DecimalMark } from '../../settings/declarations.js';
import { findMarkers, findPeople, TOTALS_ROW } from '../../study/people.js';
import {
  type LeftOut,
  type PerInput,
  type ReadTable,
  rolesOf,
  type Skipped,
} from '../../study/reading.js';
import { mayMean } from '../../table/cells/currency.js';
import { parseDate } from '../../table/cells/dates.js';
import { type NumberScan, scanNumbers } from '../../table/cells/number-column.js';
import type { Source } from '../../table/source.js';
import type { Table } from '../../table/table.js';
import { quote } from '../../text.js';
import type { Release } from '../../version.js';
import type { SavedResult } from '../saved.js';
import { withoutNewerMarkers } from './v0.1.0-schema-2.js';
import { withOldCellRules } from './v0.3.0.js';

/** The tables of a result that has no reading, each with the reading that this release gave it. */
export async function reconstructReadings(
  result: SavedResult,
  files: PerInput<Source>,
  warn: Warn,
): Promise<PerInput<ReadTable>> {
  const { model, settings, inputs, skipped } = result;
  const sources = withOldCellRules(files);
  const table = await guessPanelTable(sources.data, { settings, warn });

  // Rows of totals were not counted, so they are whatever rows the table has beyond the count.
  const totals = table.rowCount - inputs.data.rows;
  if (totals < 0)
    throw new InputError(
      `${table.name} has ${table.rowCount} rows under its header, not ${inputs.data.rows}.`,
    );
  refuseMarkedWinner(result, table);

  const withNoBid = new Set(skipped.flatMap(({ row, reason }) => (reason === 'no bid' ? row : [])));
  const bidders = range(inputs.data.rows).filter((row) => !withNoBid.has(row + 1));
  const features = recordedFeatures(result, table, bidders);
  const termInputs = await termInputsOf(table, bidders, settings);
  const bid = model.costColumn === null ? undefined : findCostColumn(table, settings);
  const guess = oldGuessers(model.currency);
  const notation = guessNotation(table, bidders, { features, termInputs, bid }, settings, guess);
  const reading = {
    layout: table.layout,
    totals,
    markers: [],
    id: model.idColumn,
    ...notation,
    leftOut: model.leftOut.filter((column) => !isConstant(column)),
  };
  checkTotals(table, totals, rolesOf(table, reading));
  checkNobodyIsOutside({ table, reading }, settings);
  const data = { table, reading };
  if (!sources.have) return { data };

  const beside = {
    source: sources.have,
    settings: { ...settings, sheet: undefined, delimiter: undefined },
    warn,
  };
  const have = await guessMatching(beside, reading, guess);
  return { data, have: { ...have, reading: { ...have.reading, markers: [] } } };
}

/** It knew no platform's markers, so it could buy a survey preview or a row of spam. */
function refuseMarkedWinner({ selected }: SavedResult, table: Table): void {
  const markers = withoutNewerMarkers(table, findMarkers(table), []);
  const { skipped } = findPeople(table, { totals: 0, markers });
  const marked = skipped.find(({ row }) => selected.some((winner) => winner.row === row));
  if (marked)
    throw new InputError(
      `row ${marked.row} is a winner, but its platform marks it as ${quote(marked.reason)}.`,
    );
}

/** A reading lists a constant column among its features. It is only the model that leaves it out. */
function recordedFeatures(
  { model, settings }: SavedResult,
  table: Table,
  bidders: readonly number[],
): Kind[] {
  const locate = (name: string) => table.require(name, 'the recorded model');
  const constants = model.leftOut
    .filter(isConstant)
    .filter(({ name }) => !settings.terms?.includes(name));
  const { allowed } = namedColumns(table, settings);
  return [
    ...model.features.flatMap(({ name, kind }): Kind[] =>
      kind === 'term' || kind === 'option' ? [] : [{ column: locate(name), kind }],
    ),
    ...constants.map(({ name }) => quantityIn(table, locate(name), bidders)),
  ].sort((a, b) => allowed.indexOf(a.column) - allowed.indexOf(b.column));
}

function isConstant({ reason }: LeftOut): boolean {
  return reason === 'constant';
}

/** These guess as the release did, but throw where the file shows that its guess was wrong. */
function oldGuessers(currency: string | null): Guessers {
  return {
    mark(scan, context) {
      const mark = oldDecimalMark(scan);
      checkMark(scan, mark, context);
      return mark;
    },
    currency({ table, column, formatted, numberCount }) {
      const signed = [...formatted].filter(([, { currencyAsWritten }]) => currencyAsWritten);
      const areMostSigned = 2 * signed.length > numberCount;
      const fitsSomeSign = signed.some(
        ([, { currencyAsWritten = '' }]) => currency && mayMean(currencyAsWritten, currency),
      );
      if (!areMostSigned || fitsSomeSign) return currency;
      throw new InputError(
        `${table.name}: the currency is recorded as ${JSON.stringify(currency)}, but the bids are like ${table.sample(signed[0][0], column)}.`,
      );
    },
  };
}

/**
 * One cell such as "4,5" settled the decimal mark of its whole column. If the column had only
 * cells such as "1,250", which can be read either way, the file's other columns settled it.
 */
function oldDecimalMark(scan: NumberScan): DecimalMark {
  const { table, marks } = scan;
  const own = marksShown([scan]).at(0);
  if (own !== undefined) return own;
  if (marks.either.count === 0) return '.';
  const rows = range(Math.min(table.rowCount, 1000));
  const scans = table.columns.map((column) => scanNumbers(table, column, rows));
  const shown = marksShown(scans.filter(({ others, numberCount }) => others.length < numberCount));
  return shown.length === 1 ? shown[0] : '.';
}

/**
 * It took "-" for a missing value even beside "+", and so could leave such a column out. And it took
 * times with a named zone for categories, and not for dates. An undefined `kind` means left out.
 */
export function isKindOfSchema1(
  release: Release,
  table: Table,
  column: number,
  kind: Kind['kind'] | undefined,
): boolean {
  if (release !== '0.1.0, the first') return false;
  if (kind === undefined) return keptIn(table, column) !== undefined;
  return (
    kind === 'levels' && table.distinct(column).texts.some((text) => parseDate(text)?.hasNamedZone)
  );
}

/** Those of the skipped rows that this result should list. Schema 1 did not list rows of totals. */
export function skippedRowsToList(
  { schema }: SavedResult,
  skipped: readonly Skipped[],
): readonly Skipped[] {
  return schema === 1 ? skipped.filter(({ reason }) => reason !== TOTALS_ROW) : skipped;
}

/** This release misread some files, so a fault in one of its results need not be a forgery. */
export function withLikelyCause(result: SavedResult, fault?: string): string | undefined {
  if (!fault || result.reading) return fault;
  return `the file was misread, or the result altered: ${fault}`;
}

/**
 * Its clock auction took its prices from Math.pow, whose last bit depends on the version of Node,
 * and a result does not say which version ran. Up to Node 22, Math.pow agrees with the portable pow
 * that bfm uses now. Later versions almost always round to the nearest, as `nearestPow` does. In the
 * rare case that they do not, only the Node that made the result can repeat it.
 */
export function otherPowFunctions({ schema, mechanism }: SavedResult): (typeof nearestPow)[] {
  // eslint-disable-next-line no-restricted-properties -- the engine's own bits are the point here
  return schema === 1 && mechanism === 'clock' ? [Math.pow, nearestPow] : [];
}
