import { isWithheld, WITHHELD } from '../withheld.js';

/**
 * The usual codes of spreadsheets, databases, R, pandas, Stata, SPSS and MTurk. Among them are NA,
 * #N/A, <NA>, NA_real_, NaN, NULL, \N, $sysmis, a full stop, .a to .z, dashes, ? and {}.
 */
const USUAL =
  /^(n\/?a|n\.a\.|#n\/?a|<na>|na_(integer|real|character)_|nan|nat|null|#null!|\(null\)|\\n|\$?sysmis|\.[.a-z]?|-{1,3}|[–—?]|\{\})$/i;

/** These mean missing among numbers or dates, but are real answers in a column of text. */
const AMONG_NUMBERS = /^(none|nil|missing|unknown|undefined|n\/d|n\.d\.)$/i;

/** Which cells of a table stand for no value. */
export class MissingCodes {
  /** Those of the user's --missing-codes that are numbers. */
  readonly numbers: ReadonlySet<number>;
  /** All of the user's codes, in lower case. Undefined if the flag was not given. */
  private readonly words: ReadonlySet<string> | undefined;
  private readonly withheld: readonly string[];

  /** `given` is --missing-codes. `respelled` is how this table spells Prolific's words: "Data expired". */
  constructor(given?: readonly string[], respelled: readonly string[] = []) {
    this.withheld = [...WITHHELD, ...respelled.filter(isWithheld)];
    this.words = given && new Set(given.map((code) => code.toLowerCase()));
    this.numbers = new Set(given?.map(Number).filter(Number.isFinite));
  }

  /**
   * Whether a cell is missing in a column of text. The user's codes replace the usual ones here, so
   * that NA can be a region.
   */
  hasText(cell: string): boolean {
    if (cell === '' || this.withheld.includes(cell)) return true;
    if (!this.words) return USUAL.test(cell);
    return this.words.has(cell.toLowerCase()) || this.numbers.has(Number(cell));
  }

  /** Whether a cell is what a program writes for a blank, such as R's NA. A withheld answer is not. */
  standsForBlank(cell: string): boolean {
    return USUAL.test(cell) && this.hasText(cell);
  }

  /**
   * Whether a cell is missing in a column of numbers or dates. This is the wider test: NA and "none"
   * could mean nothing else there, so they count beside the user's codes.
   */
  hasWord(cell: string): boolean {
    return USUAL.test(cell) || AMONG_NUMBERS.test(cell) || this.hasText(cell);
  }
}
