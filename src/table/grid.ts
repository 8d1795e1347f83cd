import { checkLimit, LIMITS, SPARE_LINES } from './limits.js';

const QUOTE = 0x22;

/** What a workbook knows of a cell beyond its text. */
export interface Remark {
  /** What the format writes beside the number, if that is no currency: "%", "kg". */
  readonly unit?: string;
  readonly isUncalculated?: boolean;
  /** The cell as it is shown, if its format adds letters that could be part of a code: "P102". */
  readonly asCode?: () => string;
  /** The part of a text before its font first changes. Earlier releases read no more than this. */
  readonly inFirstFont?: string;
}

/** What a workbook can say of its cells, which unlike those of a CSV have types and formats. */
export interface Typed {
  remarkOn(record: number, column: number): Remark | undefined;
  /** The same cells, but with those of these columns as their `asCode` shows them. */
  withCodesIn(columns: readonly number[]): Grid;
}

/**
 * The cells of CSV text, as offsets into its UTF-8. No string is made until it is asked for, which
 * for most cells is never. The reader of a format fills it, a record at a time.
 *
 * A record is any row of cells, be it a title, the header, a blank or a person. It takes several
 * lines of the file if a quoted cell holds a line break.
 */
export class Grid {
  /** The number of records. */
  count = 0;
  /** Where the next record starts: in `bytes`, and as a line of the file or a row of the sheet. */
  nextStart = 0;
  nextLine = 1;
  /**
   * For each record a 0, then where each of its cells ends, just past the separator: `ab,c` and its
   * line break give 0, 3, 5. They count from the start of the record, so 16 bits are enough until a
   * very long one is met.
   */
  bounds: Uint16Array | Uint32Array = new Uint16Array(1 << 14);
  /** Record r has the bounds from `firstBounds[r]` up to `firstBounds[r + 1]`. */
  firstBounds = new Uint32Array(1024);
  private starts = new Uint32Array(1024);
  private lines = new Uint32Array(1024);

  constructor(
    readonly name: string,
    readonly bytes: Buffer,
    /** Only for a workbook. Its cells of text are quoted in `bytes`, and no others are. */
    readonly typed?: Typed,
  ) {}

  /** Where a cell starts in `bytes`. It ends one byte before the next would start. */
  start(record: number, column = 0): number {
    return this.starts[record] + this.bounds[this.firstBounds[record] + column];
  }

  /** In bytes; 0 beyond the end of the record. */
  length(record: number, column: number): number {
    const at = this.firstBounds[record] + column;
    return column < this.width(record) ? this.bounds[at + 1] - this.bounds[at] - 1 : 0;
  }

  /** The number of cells. */
  width(record: number): number {
    return this.firstBounds[record + 1] - this.firstBounds[record] - 1;
  }

  line(record: number): number {
    return this.lines[record];
  }

  isQuoted(record: number, column: number): boolean {
    return this.bytes[this.start(record, column)] === QUOTE;
  }

  /** A cell without its quotes, or '' beyond the end of the record. */
  raw(record: number, column: number): string {
    if (column >= this.width(record)) return '';
    const start = this.start(record, column);
    const text = this.bytes.toString('utf8', start, start + this.length(record, column));
    return unquoted(text) ?? (text.endsWith('\r') ? text.slice(0, -1) : text);
  }

  /** A cell without the spaces around it, visible or not. */
  text(record: number, column: number): string {
    const text = this.raw(record, column).trim();
    return text.includes('\u200b') ? text.replaceAll('\u200b', '').trim() : text;
  }

  texts(record: number): string[] {
    return Array.from({ length: this.width(record) }, (_, column) => this.text(record, column));
  }

  /** A grid of one column of these records, which is far smaller than their strings would be. */
  extract(records: readonly number[], column: number): Grid {
    const { bytes } = this;
    const size = records.reduce((total, record) => total + this.length(record, column) + 1, 0);
    const part = new Grid(this.name, Buffer.alloc(size, '\n'));
    for (const record of records) {
      const from = this.start(record, column);
      const length = this.length(record, column);
      for (let k = 0; k < length; k++) part.bytes[part.nextStart + k] = bytes[from + k];
      part.add([part.nextStart + length + 1]);
    }
    return part;
  }

  /** Adds a record by where its cells end in `bytes`, each just past its separator. */
  add(ends: ArrayLike<number>, width = ends.length, lineCount = 1): void {
    const { count: record, nextStart: start, nextLine: line } = this;
    const size = this.firstBounds[record];
    if (width > LIMITS.columns) checkLimit(`${this.name}, line ${line},`, 'columns', width);
    // Each earlier record has one bound more than it has cells. Titles and headers are allowed for.
    const cellsSoFar = size - record;
    checkLimit(this.name, 'cells', cellsSoFar - SPARE_LINES * LIMITS.columns);
    const length = ends[width - 1] - start;
    this.reserve(size + width + 1, length);
    const { bounds } = this;
    for (let column = 0; column < width; column++) bounds[size + 1 + column] = ends[column] - start;
    this.lines[record] = line;
    this.starts[record] = start;
    this.firstBounds[++this.count] = size + width + 1;
    this.nextStart += length;
    this.nextLine += lineCount;
    if (length <= LIMITS.cellBytes) return;
    for (let column = 0; column < width; column++) {
      checkLimit(`${this.name}, line ${line},`, 'cellBytes', this.length(record, column));
    }
  }

  /** Makes room for one more record of `recordBytes`, after which `needed` bounds are in use. */
  private reserve(needed: number, recordBytes: number): void {
    if (this.count + 2 > this.lines.length) {
      const capacity = 2 * this.lines.length;
      this.lines = grown(this.lines, new Uint32Array(capacity));
      this.starts = grown(this.starts, new Uint32Array(capacity));
      this.firstBounds = grown(this.firstBounds, new Uint32Array(capacity));
    }
    if (recordBytes > 0xffff && this.bounds instanceof Uint16Array) {
      this.bounds = new Uint32Array(this.bounds);
    }
    if (needed <= this.bounds.length) return;
    // The bytes read so far predict the total, which saves copying a large array many times.
    // In case the prediction is far off, the array grows by a factor between 1.25 and 64.
    const predicted = (1.05 * needed * this.bytes.length) / (this.nextStart + recordBytes);
    const length = Math.ceil(Math.max(Math.min(predicted, 64 * needed), 1.25 * needed));
    const Bounds = this.bounds instanceof Uint16Array ? Uint16Array : Uint32Array;
    this.bounds = grown(this.bounds, new Bounds(length));
  }
}

/** The content of a properly quoted cell: `"5'10"""` gives `5'10"`. Nothing, for any other cell. */
export function unquoted(text: string): string | undefined {
  if (!text.includes('"')) return undefined;
  const inner = /^\s*"(.*)"\s*$/s.exec(text)?.[1];
  if (inner === undefined) return undefined;
  const hasLoneQuote = inner.replaceAll('""', '').includes('"');
  return hasLoneQuote ? undefined : inner.replaceAll('""', '"');
}

function grown<Larger extends Uint16Array | Uint32Array>(array: Larger, larger: Larger): Larger {
  larger.set(array);
  return larger;
}
