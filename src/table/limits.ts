import { InputError } from '../errors.js';
import { grouped } from '../text.js';

export const LIMITS = {
  rows: 5_000_000,
  columns: 10_000,
  features: 2_000,
  /** Both rows × columns and rows × encoded features. */
  cells: 100_000_000,
  cellBytes: 100_000,
  lineBytes: 10_000_000,
  fileBytes: 1_000_000_000,
  /** Of a workbook once unzipped. Its XML takes many times this much memory to parse. */
  workbookBytes: 100_000_000,
} as const;

const OVER_LIMIT: Record<keyof typeof LIMITS, [what: string, fix: string]> = {
  rows: ['rows', 'Use a sample of the rows'],
  columns: ['columns', 'Remove the columns that you do not need'],
  features: ['encoded features', 'Choose fewer with --features or --exclude'],
  cells: ['cells (rows × columns or features)', 'Use fewer rows or columns'],
  cellBytes: ['bytes in one cell', 'Shorten it, or look there for a quote that is never closed'],
  lineBytes: ['bytes in one line', 'Check that this is a table, with one row to a line'],
  fileBytes: ['bytes', 'Remove rows or columns that you do not need'],
  workbookBytes: ['bytes once unzipped', 'Save the sheet as CSV, which may be much larger'],
};

export function checkLimit(place: string, limit: keyof typeof LIMITS, amount: number): void {
  if (amount <= LIMITS[limit]) return;
  const [what, fix] = OVER_LIMIT[limit];
  throw new InputError(`${place} is over the limit of ${grouped(LIMITS[limit])} ${what}. ${fix}.`);
}

/** Lines allowed for beyond the row limit: titles, the header, blank lines. */
const SPARE_LINES = 1000;

/** Checks the limits on a file's lines from its raw chunks, keeping none of them. */
export class SizeGuard {
  private bytes = 0;
  private lines = 0;
  private lineStart = 0;
  private lineEnd = 0x0a;
  private width = 0;

  constructor(
    private readonly name: string,
    private readonly widthOf: (head: Buffer) => number,
  ) {}

  feed(chunk: Buffer): void {
    if (this.bytes === 0) {
      if (!chunk.includes(0x0a) && chunk.includes(0x0d)) this.lineEnd = 0x0d;
      this.width = this.widthOf(chunk);
    }
    const { name, lineEnd } = this;
    for (let at = chunk.indexOf(lineEnd); at >= 0; at = chunk.indexOf(lineEnd, at + 1)) {
      this.lines++;
      this.lineStart = this.bytes + at;
    }
    this.bytes += chunk.length;
    checkLimit(name, 'fileBytes', this.bytes);
    checkLimit(name, 'lineBytes', this.bytes - this.lineStart);
    checkLimit(name, 'rows', this.lines - SPARE_LINES);
    checkLimit(name, 'cells', (this.lines - SPARE_LINES) * this.width);
  }
}
