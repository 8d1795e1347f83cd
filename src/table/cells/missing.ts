import { isWithheld, WITHHELD } from '../withheld.js';

/** The usual codes of spreadsheets, databases, R, pandas, Stata (.a to .z), SPSS and MTurk. */
const USUAL =
  /^(n\/?a|n\.a\.|#n\/?a|<na>|na_(integer|real|character)_|nan|nat|null|#null!|\(null\)|\\n|\$?sysmis|\.[.a-z]?|-{1,3}|[–—?]|\{\})$/i;

/** Words that are real answers in a text column. */
const AMONG_NUMBERS = /^(none|nil|missing|unknown|undefined|n\/d|n\.d\.)$/i;

/** Which cells of a table stand for no value. */
export class MissingCodes {
  readonly numbers: ReadonlySet<number>;
  private readonly words: ReadonlySet<string> | undefined;
  private readonly withheld: readonly string[];

  /** `respelled` are the table's own spellings of Prolific's words. No other word counts among them. */
  constructor(given?: readonly string[], respelled: readonly string[] = []) {
    this.withheld = [...WITHHELD, ...respelled.filter(isWithheld)];
    this.words = given && new Set(given.map((code) => code.toLowerCase()));
    this.numbers = new Set(given?.map(Number).filter(Number.isFinite));
  }

  /** The user's codes replace the usual ones, so that NA can be a region. */
  hasText(cell: string): boolean {
    if (cell === '' || this.withheld.includes(cell)) return true;
    if (!this.words) return USUAL.test(cell);
    return this.words.has(cell.toLowerCase()) || this.numbers.has(Number(cell));
  }

  /** For a column of numbers or dates, where the usual codes could mean nothing else. */
  hasWord(cell: string): boolean {
    return USUAL.test(cell) || AMONG_NUMBERS.test(cell) || this.hasText(cell);
  }
}
