import { InputError, type Warn } from '../errors.js';
import { readAnswers } from '../guess/answers.js';
import { matchIdColumn } from '../guess/roles.js';
import { stack, vectorAt } from '../math/pool.js';
import { locateWinners } from '../record/reopen.js';
import type { SavedResult } from '../record/saved.js';
import { withoutWeights } from '../regression/sample.js';
import type { Study } from '../study/study.js';
import { counted, listSome, quote } from '../text.js';

interface Answers {
  readonly name: string;
  readonly byId: ReadonlyMap<string, readonly number[]>;
}

/** Pairs each answer with its vector: the winners' first, then those of the rows of --have. */
export function joinAnswers(result: SavedResult, study: Study, outcomes: Answers, warn: Warn) {
  // A row that a design repeats has one answer for each time that it is listed.
  const times = new Map<string, number>();
  const winners = locateWinners(result, study).map((bidder, k) => {
    const { id } = result.selected[k];
    const time = times.get(id) ?? 0;
    times.set(id, time + 1);
    return { id, ...rowOf(study, bidder), answer: outcomes.byId.get(id)?.at(time) ?? NaN };
  });
  const winnerIds = new Set(winners.map(({ id }) => id));
  const earlier = earlierAnswers(study, outcomes, winnerIds);
  const known = new Set([...winnerIds, ...earlier.map(({ id }) => id)]);
  for (const [id, { length: given }] of outcomes.byId) {
    const bought = times.get(id) ?? 1;
    if (!known.has(id) || given <= bought) continue;
    throw new InputError(
      `${quote(id)} has ${given} rows of answers, but was selected ${counted(bought, 'time')}. Keep one row for each.`,
    );
  }
  const isBlank = ({ answer }: { answer: number }) => Number.isNaN(answer);

  const unanswered = winners.filter(isBlank).map(({ id }) => id);
  const unknown = [...outcomes.byId]
    .filter(([id, answers]) => !known.has(id) && !answers.every(Number.isNaN))
    .map(([id]) => id);
  if (unanswered.length > 0) {
    warn(
      `No answer from ${counted(unanswered.length, 'winner')}: ${listSome(unanswered.map(quote), 20)}.`,
    );
  }
  if (unknown.length > 0) {
    warn(
      `Left out ${counted(unknown.length, 'unknown id')}, of no winner: ${listSome(unknown.map(quote), 20)}.`,
    );
  }
  if (earlier.some(isBlank)) {
    warn(
      `Left out ${counted(earlier.filter(isBlank).length, 'row')} of --have with no answer. ` +
        `To use them, give that file a column ${quote(outcomes.name)}.`,
    );
  }
  const used = [...winners, ...earlier].filter((person) => !isBlank(person));
  const rows = withoutWeights(
    stack(used.map(({ vector }) => vector)),
    Float64Array.from(used, ({ weight }) => weight),
  );
  return {
    sample: { ...rows, outcomes: Float64Array.from(used, ({ answer }) => answer) },
    ids: used.map(({ id }) => id ?? null),
    unanswered,
    unknown,
  };
}

function rowOf({ vectors, weights }: Pick<Study, 'vectors' | 'weights'>, index: number) {
  return { vector: vectorAt(vectors, index), weight: weights?.[index] ?? 1 };
}

/** A measured row's answer is in its own file, under the outcome's name, or else in the outcomes. */
function earlierAnswers(
  { measured, idColumn }: Study,
  outcomes: Answers,
  winnerIds: ReadonlySet<string>,
) {
  if (!measured) return [];
  const { table, rows } = measured;
  const [ids, column] = [matchIdColumn(table, idColumn), table.find(outcomes.name)];
  const own = column === undefined ? undefined : readAnswers(table, column, rows);
  return rows.map((row, k) => {
    const id = ids === undefined ? undefined : table.text(row, ids);
    // An answer under a winner's id is the winner's, and must not count twice.
    const listed = id === undefined || winnerIds.has(id) ? undefined : outcomes.byId.get(id)?.at(0);
    const answer = own && !Number.isNaN(own[row]) ? own[row] : (listed ?? NaN);
    return { id, ...rowOf(measured, k), answer };
  });
}
