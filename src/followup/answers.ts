// Pairs each answer with its person's features. The people are the winners, followed by the rows of
// --have, who were measured before the auction. outcomes.ts finds each person's row in the answers'
// file, and responses.ts reads its cells.

import { InputError, type Warn } from '../errors.js';
import type { Beside } from '../guess/layout.js';
import { range, stack, vectorAt } from '../math/pool.js';
import type { Reopened } from '../record/reopen.js';
import { locateWinners } from '../record/saved.js';
import type { ArmCount, Treatment } from '../regression/arms.js';
import { type Sample, withoutWeights } from '../regression/sample.js';
import type { Column } from '../study/encoding.js';
import { idKey } from '../study/id-keys.js';
import type { Study } from '../study/study.js';
import type { Table } from '../table/table.js';
import { counted, listSome, quote } from '../text.js';
import {
  type AnswerColumns,
  outcomeName,
  sameColumnsIn,
  sameColumnsInExport,
} from './answer-columns.js';
import { checkArms } from './arm-checks.js';
import { type Chosen, chosenIn } from './chosen.js';
import { findOutcomes, type FoundOutcomes, type OutcomeOptions } from './outcomes.js';
import { readResponses, type Responses, type RowResponse } from './responses.js';

/** A winner, or a row of --have, with what they answered. */
interface Respondent extends RowResponse {
  readonly id: string | null;
  readonly bid: number | null;
  readonly payment: number | null;
  readonly vector: Float64Array;
  readonly weight: number;
  /** The value of a feature, by its place among the panel's columns. */
  readonly valueAt: (feature: number) => number;
  /** Its cell as it was typed, or '' if the feature is not a number. */
  readonly textAt: (feature: number) => string;
}

export interface Answers {
  /** The outcome's name, and the columns that it and the arms were read from. */
  readonly name: string;
  readonly source: AnswerColumns;
  /** Whether the answers were written as yes and no, and not as 1 and 0. */
  readonly areYesOrNoWords: boolean;
  /** Those who answered. The sample, the columns and the treatments are in this order. */
  readonly used: readonly Respondent[];
  readonly sample: Sample;
  /** The features before any scaling. A category has the panel's levels, then any new ones of --have. */
  readonly columns: readonly Column[];
  readonly treatments: readonly Treatment[];
  readonly arms: readonly ArmCount[];
  /** The ids of winners with no answer, and those with an answer that belong to no winner. */
  readonly unanswered: readonly string[];
  readonly unknown: readonly string[];
}

const isBlank = ({ outcome }: RowResponse) => Number.isNaN(outcome);
const lacksArm = ({ arms }: RowResponse) => arms.includes(null);
const listIds = (ids: readonly string[], most = 20) => listSome(ids.map(quote), most);

export async function joinAnswers(
  reopened: Reopened,
  beside: Beside,
  options: OutcomeOptions,
): Promise<Answers> {
  const { panel } = reopened;
  const chosen = chosenIn(reopened.result);
  const { found, winners, earlier, areYesOrNoWords } = await pairWithRows(
    reopened,
    beside,
    options,
  );
  const everyone = [...winners, ...earlier];
  const used = everyone.filter((person) => !isBlank(person));
  const unanswered = winners.filter(isBlank).map(({ id }) => id);
  if (used.length === 0) {
    throw new InputError(
      `${found.table.name} has no answer from anyone ${chosen.inside} (${listIds(unanswered, 3)}). Check its ids.`,
    );
  }
  warnOfLeftOut(found, winners, earlier, chosen, beside.warn);
  const weights = Float64Array.from(used, ({ weight }) => weight);
  const outcomes = Float64Array.from(used, ({ outcome }) => outcome);
  return {
    name: outcomeName(found),
    source: found,
    areYesOrNoWords,
    used,
    sample: { ...withoutWeights(stack(used.map(({ vector }) => vector)), weights), outcomes },
    columns: (panel.earlier ?? panel).columns.map((column, c) => ({
      ...column,
      name: panel.columns[c].name,
      values: Float64Array.from(used, ({ valueAt }) => valueAt(c)),
    })),
    treatments: found.treatments.map(({ name }, k) => ({
      name,
      arms: used.map(({ arms }) => arms[k]),
    })),
    arms: checkArms(found, everyone),
    unanswered,
    unknown: [...found.unasked.keys()],
  };
}

/** Gives every winner, and every row of --have, their response. It is blank if they have no row. */
async function pairWithRows(reopened: Reopened, beside: Beside, options: OutcomeOptions) {
  const { study, data } = reopened;
  const bought = winnersOf(reopened);
  const measured = measuredOf(reopened);
  // How many answers to expect under each id. A result of `bfm design` may list a person several times.
  const asked = new Map<string, number>();
  for (const { id } of bought) asked.set(idKey(id), 1 + (asked.get(idKey(id)) ?? 0));
  for (const { id } of measured) if (id && !asked.has(idKey(id))) asked.set(idKey(id), 1);

  const everyone = range(data.table.rowCount).map((row) => idKey(study.idOf(row)));
  const keys = new Set([...asked.keys(), ...everyone.filter(Boolean)]);
  const roster = { idColumn: study.idColumn, keys, panel: data };
  const found = await findOutcomes(beside, roster, asked, chosenIn(reopened.result), options);
  const listed = [...found.rowsOf.values()].flat().sort((a, b) => a - b);
  const responses = readResponses(found, listed, { ...beside.settings, ...options });

  // Each row of the answers is used once: by a winner for each time that they are listed, or else by
  // a row of --have.
  const blank = { outcome: NaN, answeredItems: [], arms: found.treatments.map(() => null) };
  const takeNextRow = (id: string | null): (RowResponse & { row: number }) | undefined => {
    const row = found.rowsOf.get(idKey(id ?? ''))?.shift();
    return row === undefined ? undefined : { ...responses.at(row), row };
  };
  const winners = bought.map((one) => ({ ...one, ...(takeNextRow(one.id) ?? blank) }));
  const inHaveFile = responsesInHaveFile(study, found, options, responses.spellings);
  const earlier = measured.map((one, k) => {
    const own = inHaveFile.at(k) ?? blank;
    if (!isBlank(own)) return { ...one, ...own };
    return { ...one, ...(takeNextRow(one.id) ?? own) };
  });
  return { found, winners, earlier, areYesOrNoWords: responses.areYesOrNoWords };
}

function warnOfLeftOut(
  { table, outcomes, unasked }: FoundOutcomes,
  winners: readonly (Respondent & { id: string })[],
  earlier: readonly Respondent[],
  chosen: Chosen,
  warn: Warn,
): void {
  const silent = chosen.areAllExpected ? winners.filter(isBlank) : [];
  const uncounted = silent.filter(lacksArm).length;
  const losers = [...unasked].filter(([, isInPanel]) => isInPanel).map(([id]) => id);
  const strangers = [...unasked].filter(([, isInPanel]) => !isInPanel).map(([id]) => id);
  const unused = earlier.filter(isBlank).length;
  const armless = [...winners, ...earlier].filter((one) => !isBlank(one) && lacksArm(one)).length;
  const warnings = [
    silent.length > 0 &&
      `No answer from ${counted(silent.length, 'winner')}: ${listIds(silent.map(({ id }) => id))}.`,
    uncounted > 0 &&
      `${table.name} gives no arm for ${counted(uncounted, 'winner')} with no answer, so the counts ` +
        'by arm leave them out. If they were given an arm, add a row with it and a blank answer.',
    losers.length > 0 &&
      `Left out the answers of ${counted(losers.length, 'person', 'people')} ${chosen.outside}: ${listIds(losers)}.`,
    strangers.length > 0 &&
      `Left out ${counted(strangers.length, 'unknown id')}, of nobody in the study: ${listIds(strangers)}.`,
    unused > 0 &&
      `Left out ${counted(unused, 'row')} of --have with no answer. To use them, add their rows to ${table.name}, or give the file of --have a column ${quote(table.names[outcomes[0]])}.`,
    armless > 0 &&
      `The effects leave out ${counted(armless, 'answer')} with no arm. If a blank means the control group, fill it in.`,
  ];
  for (const warning of warnings) if (warning) warn(warning);
}

function winnersOf({ result, study, data, panel }: Reopened) {
  const personAt = peopleIn(data.table, panel.columns, study);
  const isPaid = result.settings.count === undefined;
  return locateWinners(result, study).map((bidder, k) => {
    const { id, cost, payment } = result.selected[k];
    return { id, bid: isPaid ? cost : null, payment: isPaid ? payment : null, ...personAt(bidder) };
  });
}

/** The people of --have. */
function measuredOf({ study: { measured, readings }, panel }: Reopened) {
  if (!measured || !panel.earlier) return [];
  const { table, rows } = measured;
  const personAt = peopleIn(table, panel.earlier.columns, measured);
  const ids = readings.have?.id ? table.find(readings.have.id) : undefined;
  return rows.map((row, k) => {
    const id = ids === undefined ? null : table.text(row, ids);
    return { id, bid: null, payment: null, ...personAt(k) };
  });
}

/** Gives a person's vector and weight, and each of their features as read and as typed. */
function peopleIn(
  table: Table,
  columns: readonly Column[],
  { rows, vectors, weights }: Pick<Study, 'rows' | 'vectors' | 'weights'>,
) {
  const places = columns.map(({ kind, name }) =>
    kind === 'number' ? table.find(name) : undefined,
  );
  return (k: number) => ({
    vector: vectorAt(vectors, k),
    weight: weights?.[k] ?? 1,
    valueAt: (c: number) => columns[c].values[rows[k]],
    textAt: (c: number) => (places[c] === undefined ? '' : table.text(rows[k], places[c])),
  });
}

/** The file of --have may hold its people's answers and arms, in columns named as in the answers' file. */
function responsesInHaveFile(
  { measured, settings }: Study,
  columns: AnswerColumns,
  { scale }: OutcomeOptions,
  known: Responses['spellings'],
): RowResponse[] {
  if (!measured) return [];
  const { table, rows } = measured;
  const { isExport } = table.layout;
  const own = (isExport ? sameColumnsInExport : sameColumnsIn)(table, columns);
  if (own.outcomes.length === 0) return [];
  // An export holds scores and not the words of a scale, and writes them with a decimal point.
  const notation = isExport ? { decimalMark: '.' as const } : { ...settings, scale };
  const { at } = readResponses(own, rows, notation, known);
  return rows.map(at);
}
