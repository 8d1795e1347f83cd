import type { Warn } from '../errors.js';
import { readAnswers } from '../guess/answers.js';
import { matchIdColumn } from '../guess/roles.js';
import { vectorAt } from '../math/pool.js';
import { locateWinners } from '../record/reopen.js';
import type { SavedResult } from '../record/saved.js';
import type { Study } from '../study/study.js';
import { counted, listSome, quote } from '../text.js';

interface Answers {
  readonly name: string;
  readonly byId: ReadonlyMap<string, number>;
}

/** Pairs each answer with its vector: the winners' first, then those of the rows of --have. */
export function joinAnswers(result: SavedResult, study: Study, outcomes: Answers, warn: Warn) {
  const winners = locateWinners(result, study).map((bidder, k) => {
    const { id } = result.selected[k];
    return { id, vector: vectorAt(study.vectors, bidder), answer: outcomes.byId.get(id) ?? NaN };
  });
  const winnerIds = new Set(winners.map(({ id }) => id));
  const earlier = earlierAnswers(study, outcomes, winnerIds);
  const known = new Set([...winnerIds, ...earlier.map(({ id }) => id)]);
  const isBlank = ({ answer }: { answer: number }) => Number.isNaN(answer);

  const unanswered = winners.filter(isBlank).map(({ id }) => id);
  const unknown = [...outcomes.byId]
    .filter(([id, answer]) => !known.has(id) && !isBlank({ answer }))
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
  return {
    vectors: used.map(({ vector }) => vector),
    answers: used.map(({ answer }) => answer),
    unanswered,
    unknown,
  };
}

/** A measured row's answer is in its own file, under the outcome's name, or else in the outcomes. */
function earlierAnswers(
  { measured, idColumn }: Study,
  outcomes: Answers,
  winnerIds: ReadonlySet<string>,
) {
  if (!measured) return [];
  const { table, rows, vectors } = measured;
  const [ids, column] = [matchIdColumn(table, idColumn), table.find(outcomes.name)];
  const own = column === undefined ? undefined : readAnswers(table, column, rows);
  return rows.map((row, k) => {
    const id = ids === undefined ? undefined : table.text(row, ids);
    // An answer under a winner's id is the winner's, and must not count twice.
    const listed = id === undefined || winnerIds.has(id) ? undefined : outcomes.byId.get(id);
    const answer = own && !Number.isNaN(own[row]) ? own[row] : (listed ?? NaN);
    return { id, vector: vectorAt(vectors, k), answer };
  });
}
