// Whether a response reached the end of its survey, by the words that the platforms use for that.
// Money is paid on these words, so one that is not listed here is never taken to mean finished.

import { parseTimestamp } from './cells/timestamps.js';
import { symbolKey, wordKey } from './names.js';
import type { Table } from './table.js';

/** What one cell says of its response. A cell that says nothing either way is `silent`. */
type Meaning = 'finished' | 'unfinished' | 'unknown' | 'silent';

/** A sign of who finished: a column, with what its cell says of each row. */
interface Sign {
  readonly column: number;
  readonly meaningAt: (row: number) => Meaning;
}

/** What a row's cells say together. An unknown row comes with the column that is in doubt. */
export type Completion =
  | { readonly state: 'finished' | 'unfinished' }
  | { readonly state: 'unknown'; readonly column: number };

function wordsOf(list: string): ReadonlySet<string> {
  return new Set(list.split(/,\s+/).map(wordKey));
}

const FINISHED = wordsOf(
  `complete, completed, finished, submitted, submitted via web, approved, partially approved,
  awaiting review`,
);

/** Someone who was screened out or rejected has not earned the payment for a whole survey either. */
const UNFINISHED = wordsOf(
  `partial, partially complete, partially completed, incomplete, not complete, not completed,
  unfinished, not finished, not started, started, in progress, active, reserved, draft, abandoned,
  dropped out, timed out, expired, returned, rejected, screened out, screenout, disqualified,
  screened, terminated, over quota, quota full, quota met, deleted`,
);

/** Words that show a column to be about the survey. "Active" or "Terminated" could describe a job. */
const ABOUT_A_SURVEY = wordsOf(
  `complete, completed, finished, partial, incomplete, screened out, screenout, disqualified,
  over quota, quota full`,
);

const YES = wordsOf('1, t, true, wahr, vrai, verdadero, vero, waar, y, yes, ja, oui, sí, si, sim');
const NO = wordsOf('0, f, false, falsch, faux, falso, onwaar, n, no, nein, nee, non, não');

/** Qualtrics's `Status` says how a response arrived, as a word or a code, and not how far it came. */
const QUALTRICS_ARRIVAL = /\bIP\b|^(normal|imported|offline|ex|0|4|16|32)$/i;

// Columns are named as `symbolKey` spells them. "Student Status" and the like are questions.

/** `status`, `response_status`, `assignmentstatus`, `response_type` and the like. */
const STATUS_NAME =
  /^(((response|respondent|survey|submission|completion|interview|assignment|participant|session)_?)?status|response_?type|disposition)$/;
/** `finished`, `is_complete`, `survey_completed` and the like. */
const YES_OR_NO_NAME = /^((is|has|survey|response)_?)?(finished|completed?)$/;
const SUBMIT_DATE_NAME = /^(submitdate(_.*)?|date_submitted)$/;
/** Qualtrics calls someone whom it screened out `Finished`, and says otherwise only in this column. */
const EARLY_END_NAME = /^q_?terminate_?flag$/;
const LAST_PAGE_NAME = /^last_?page(_|$)/;

/** No date: a database's 0000-00-00 00:00:00, or Excel's 0 shown as 00/01/1900, 1/0/1900 or 1900-01-00. */
const ZERO_DATE = /^(0[0\s/:.-]*|(0?0\D0?1\D1900|0?1\D0?0\D1900|1900\D01\D00)[0\s:]*)$/;
/** A date in any language has a full year, or is as short as 10-May-25, or is one long number. */
const ANY_DATE = /\d{4}|^\d\d?\W[\p{L}\d]+\W\d\d/u;

/** Tells how far each row came, or is undefined if no column of the table says. */
export function findCompletion(table: Table): ((row: number) => Completion) | undefined {
  const usual = [
    ...signsNamed(table, YES_OR_NO_NAME, meaningOfYesOrNo),
    ...statusSigns(table),
    ...pageSigns(table),
  ];
  const stated = usual.length > 0 ? usual : lessUsualSigns(table);
  const signs = [...stated, ...submitDateSigns(table)];
  if (signs.length === 0) return undefined;
  signs.push(...signsNamed(table, EARLY_END_NAME, meaningOfStatus));
  return (row) => {
    // Any sign of an unfinished response decides. A finished one needs a sign of that, and no doubt.
    const saying = (meaning: Meaning) => signs.find(({ meaningAt }) => meaningAt(row) === meaning);
    if (saying('unfinished')) return { state: 'unfinished' };
    const doubtful = saying('unknown');
    if (!doubtful && saying('finished')) return { state: 'finished' };
    return { state: 'unknown', column: (doubtful ?? signs[0]).column };
  };
}

/**
 * Gives a test of whether one of these rows calls any of its forms unfinished, as in a second column
 * "Complete?". Such a column could as well be a question, so this is ground only for a warning.
 */
export function hasUnfinishedForm(table: Table, rows: readonly number[]): (row: number) => boolean {
  const forms = [
    ...signsNamed(table, /(completed?|finished)(_\d+)?$/, meaningOfYesOrNo),
    ...signsNamed(table, /(status|state)(_\d+)?$/, meaningOfStatus).filter((sign) =>
      isAboutSurvey(table, sign),
    ),
  ].filter(({ column }) => rows.some((row) => table.text(row, column) !== ''));
  return (row) => forms.some(({ meaningAt }) => meaningAt(row) === 'unfinished');
}

function meaningOfStatus(cell: string): Meaning {
  if (cell === '') return 'silent';
  if (FINISHED.has(wordKey(cell))) return 'finished';
  return UNFINISHED.has(wordKey(cell)) ? 'unfinished' : 'unknown';
}

function meaningOfYesOrNo(cell: string): Meaning {
  const word = wordKey(cell.replace(/^([01])[.,]0+$/, '$1')); // 1.0 is 1.
  if (word === '' || NO.has(word)) return 'unfinished';
  // LimeSurvey's list of participants has the time of completion in place of a yes.
  return YES.has(word) || parseTimestamp(cell) ? 'finished' : meaningOfStatus(cell);
}

function columnsNamed(table: Table, name: RegExp): number[] {
  return table.columns.filter((column) => name.test(symbolKey(table.names[column])));
}

function signsNamed(table: Table, name: RegExp, meaningOf: (cell: string) => Meaning): Sign[] {
  return columnsNamed(table, name).map((column) => ({
    column,
    meaningAt: (row) => meaningOf(table.text(row, column)),
  }));
}

/** Whether any cell of a column has one of these meanings. */
function everSays(table: Table, { column, meaningAt }: Sign, ...meanings: Meaning[]): boolean {
  return table.distinct(column).firstRows.some((row) => meanings.includes(meaningAt(row)));
}

function statusSigns(table: Table): Sign[] {
  const hasFinished = columnsNamed(table, /^finished$/).length > 0;
  const meaningOf = (cell: string) =>
    hasFinished && QUALTRICS_ARRIVAL.test(cell) ? 'silent' : meaningOfStatus(cell);
  return signsNamed(table, STATUS_NAME, meaningOf).filter((sign) =>
    everSays(table, sign, 'finished', 'unfinished', 'unknown'),
  );
}

/** oTree says how far each person came, and how many pages there are. */
function pageSigns(table: Table): Sign[] {
  const column = table.findAll('participant._index_in_pages').at(0);
  const total = table.findAll('participant._max_page_index').at(0);
  if (column === undefined || total === undefined) return [];
  const pagesIn = (row: number, k: number) => parseFloat(table.text(row, k));
  return [
    { column, meaningAt: (row) => meaningOfCount(pagesIn(row, column), pagesIn(row, total)) },
  ];
}

function meaningOfCount(reached: number, total: number): Meaning {
  if (reached >= total) return 'finished';
  return reached < total ? 'unfinished' : 'unknown';
}

/** A number above 100 is no percentage, so it does not show that the end was reached. */
function meaningOfPercent(cell: string): Meaning {
  // 100, 100.0 or 100%
  if (/^100([.,]0+)? ?%?$/.test(cell)) return 'finished';
  return parseFloat(cell) < 100 ? 'unfinished' : 'unknown';
}

function isAboutSurvey(table: Table, { column }: Sign): boolean {
  return table.distinct(column).texts.some((cell) => ABOUT_A_SURVEY.has(wordKey(cell)));
}

/** Columns that could as well be questions, so they count only where there is nothing surer. */
function lessUsualSigns(table: Table): Sign[] {
  const states = signsNamed(table, /(status|state|complete)$/, meaningOfStatus).filter((sign) =>
    isAboutSurvey(table, sign),
  );
  const progress = signsNamed(table, /^progress$/, meaningOfPercent).filter((sign) =>
    everSays(table, sign, 'finished'),
  );
  return [...states, ...progress];
}

/**
 * With no date of submission, a response is unfinished. But a date does not always mean finished,
 * since Alchemer dates partial responses too. So the column counts only in LimeSurvey's exports, or
 * where some rows lack a date. LimeSurvey may write Y and N in place of the dates.
 */
function submitDateSigns(table: Table): Sign[] {
  const isLimeSurvey =
    columnsNamed(table, LAST_PAGE_NAME).length > 0 || columnsNamed(table, /^submitdate/).length > 0;
  const meaningOf = (cell: string): Meaning => {
    if (cell === 'N' || ZERO_DATE.test(cell) || table.missing.hasWord(cell)) return 'unfinished';
    return cell === 'Y' || ANY_DATE.test(cell) ? 'finished' : 'unknown';
  };
  return signsNamed(table, SUBMIT_DATE_NAME, meaningOf).filter(
    (sign) => isLimeSurvey || everSays(table, sign, 'unfinished'),
  );
}
