import { InputError } from '../errors.js';
import { checkLimit, LIMITS } from './limits.js';

const [TAB, LF, CR, SPACE, QUOTE] = [0x09, 0x0a, 0x0d, 0x20, 0x22];

/** What a workbook knows of a cell beyond its text. */
export interface Remark {
  /** What the format writes beside the number, if that is no currency: "%", "kg". */
  readonly unit?: string;
  readonly isUncalculated?: boolean;
}

/**
 * The cells of CSV text, as offsets into its UTF-8. No string is made until it is asked for, which
 * for most cells is never. That is why it is not built with a CSV library: they take five times as
 * long. The tests hold it to one.
 */
export class Grid {
  /** The number of records. */
  count = 0;
  /**
   * For each record a 0, then where each of its cells ends, just past the separator. They count from
   * the start of the record, so 16 bits do until a very long one is met.
   */
  bounds: Uint16Array | Uint32Array = new Uint16Array(1024);
  private size = 0;
  /** Record r has the bounds from `firstBounds[r]` up to `firstBounds[r + 1]`. */
  private firstBounds = new Uint32Array(1024);
  private starts = new Uint32Array(1024);
  private lines = new Uint32Array(1024);
  private nextLine = 1;

  constructor(
    readonly name: string,
    readonly bytes: Buffer,
    private readonly delimiter: string,
    /** For a format whose cells have types: text is then quoted, and nothing else is. */
    readonly typed?: { remarkOn(record: number, column: number): Remark | undefined },
  ) {
    for (let at = 0; at < bytes.length;) at = this.splitRecord(at, delimiter.charCodeAt(0));
  }

  firstBound(record: number): number {
    return this.firstBounds[record];
  }

  /** Where a cell starts in `bytes`. It ends one byte before the next would start. */
  start(record: number, column = 0): number {
    return this.starts[record] + this.bounds[this.firstBounds[record] + column];
  }

  /** In bytes; 0 beyond the end of the record. */
  length(record: number, column: number): number {
    const at = this.firstBounds[record] + column;
    return column < this.width(record) ? this.bounds[at + 1] - this.bounds[at] - 1 : 0;
  }

  width(record: number): number {
    return this.firstBounds[record + 1] - this.firstBounds[record] - 1;
  }

  /** The line of the file on which the record starts, or its row in a sheet. */
  line(record: number): number {
    return this.typed ? record + 1 : this.lines[record];
  }

  isQuoted(record: number, column: number): boolean {
    return this.bytes[this.start(record, column)] === QUOTE;
  }

  /** A cell without its quotes, or '' beyond the end of the record. */
  raw(record: number, column: number): string {
    if (column >= this.width(record)) return '';
    const start = this.start(record, column);
    const text = this.bytes.toString('utf8', start, start + this.length(record, column));
    if (text.includes('"')) {
      const inner = /^\s*"(.*)"\s*$/s.exec(text)?.[1];
      if (inner?.replaceAll('""', '').includes('"') === false) return inner.replaceAll('""', '"');
    }
    return text.endsWith('\r') ? text.slice(0, -1) : text;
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
    const copy = Buffer.alloc(size, LF);
    let to = 0;
    for (const record of records) {
      const [from, length] = [this.start(record, column), this.length(record, column)];
      for (let k = 0; k < length; k++) copy[to + k] = bytes[from + k];
      to += length + 1;
    }
    return new Grid(this.name, copy, this.delimiter);
  }

  /** Returns where the next record starts, or this one again if it needs wider bounds. */
  private splitRecord(start: number, delimiter: number): number {
    this.reserve(start);
    const { bytes, bounds } = this;
    const line = this.nextLine;
    const lastAllowed = this.size + LIMITS.columns;
    let last = this.size;
    let at = start;
    for (let cellStart = start, stop = bytes.length; at < stop; at++) {
      const byte = bytes[at];
      if (byte === delimiter) {
        cellStart = at + 1;
        if (last < lastAllowed) bounds[++last] = cellStart - start;
      } else if (byte > QUOTE) continue;
      else if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) break;
      // A quote further into a cell, as in 5'10", is only text.
      else if (byte === QUOTE && this.skipSpaces(cellStart, delimiter) === at) {
        at = this.closingQuote(at, delimiter, line);
      }
    }
    bounds[++last] = ++at - start;
    if (bounds[last] !== at - start) {
      [this.bounds, this.nextLine] = [Uint32Array.from(bounds), line];
      return start;
    }
    this.size = last + 1;
    this.closeRecord(start, line);
    return at;
  }

  private skipSpaces(from: number, delimiter: number): number {
    const { bytes } = this;
    let at = from;
    while ((bytes[at] === SPACE || bytes[at] === TAB) && bytes[at] !== delimiter) at++;
    return at;
  }

  private closingQuote(opening: number, delimiter: number, line: number): number {
    const { bytes } = this;
    let breaks = 0;
    for (let at = opening + 1; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte > QUOTE) continue;
      if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) breaks++;
      if (byte !== QUOTE || bytes[++at] === QUOTE) continue;
      // Text may follow the quote on one line, but two stray quotes must not swallow rows.
      const next = breaks === 0 ? LF : (bytes.at(this.skipSpaces(at, delimiter)) ?? LF);
      if (next !== delimiter && next !== LF && next !== CR) break;
      this.nextLine += breaks;
      return at - 1;
    }
    throw new InputError(
      `${this.name}, line ${line}: a quote (") is opened and not closed where the cell ends. ` +
        'Close it, or write a quote inside a quoted cell twice ("").',
    );
  }

  private closeRecord(start: number, line: number): void {
    const record = this.count++;
    if (record + 2 > this.lines.length) {
      const length = 2 * this.lines.length;
      [this.lines, this.starts, this.firstBounds] = [this.lines, this.starts, this.firstBounds].map(
        (array) => grown(array, new Uint32Array(length)),
      );
    }
    this.lines[record] = line;
    this.starts[record] = start;
    this.firstBounds[record + 1] = this.size;
    this.nextLine++;

    const width = this.width(record);
    if (width <= LIMITS.columns && this.bounds[this.size - 1] <= LIMITS.cellBytes) return;
    const place = `${this.name}, line ${line},`;
    checkLimit(place, 'columns', width);
    for (let column = 0; column < width; column++) {
      checkLimit(place, 'cellBytes', this.length(record, column));
    }
  }

  /** Makes room for one more record of any width. */
  private reserve(bytesRead: number): void {
    const needed = this.size + LIMITS.columns + 2;
    if (needed <= this.bounds.length) return;
    checkLimit(this.name, 'cells', this.size - this.count);
    // The bytes read so far predict the total, which saves copying a large array many times.
    const predicted = Math.min(
      (1.05 * this.size * this.bytes.length) / (bytesRead + 1),
      64 * needed,
    );
    const length = Math.ceil(Math.max(predicted, 1.25 * needed)) + LIMITS.columns;
    this.bounds = grown(
      this.bounds,
      this.bounds instanceof Uint16Array ? new Uint16Array(length) : new Uint32Array(length),
    );
  }
}

function grown<Larger extends Uint16Array | Uint32Array>(
  array: ArrayLike<number>,
  larger: Larger,
): Larger {
  larger.set(array);
  return larger;
}
