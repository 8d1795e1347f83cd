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
  /** Cell k lies between `bounds[k]` and the separator just before `bounds[k + 1]`. */
  bounds = new Uint32Array(1024);
  private cells = 0;
  /** Record r is the cells from `firstCells[r]` up to `firstCells[r + 1]`. */
  private firstCells = new Uint32Array(1024);
  private lines = new Uint32Array(1024);
  private nextLine = 1;

  constructor(
    readonly name: string,
    readonly bytes: Buffer,
    delimiter: string,
    /** For a format whose cells have types: text is then quoted, and nothing else is. */
    readonly typed?: { remarkOn(record: number, column: number): Remark | undefined },
  ) {
    for (let at = 0; at < bytes.length;) at = this.splitRecord(at, delimiter.charCodeAt(0));
  }

  firstCell(record: number): number {
    return this.firstCells[record];
  }

  width(record: number): number {
    return this.firstCells[record + 1] - this.firstCells[record];
  }

  /** The line of the file on which the record starts, or its row in a sheet. */
  line(record: number): number {
    return this.typed ? record + 1 : this.lines[record];
  }

  isQuoted(record: number, column: number): boolean {
    return this.bytes[this.bounds[this.firstCells[record] + column]] === QUOTE;
  }

  /** A cell without its quotes, or '' beyond the end of the record. */
  raw(record: number, column: number): string {
    if (column >= this.width(record)) return '';
    const cell = this.firstCells[record] + column;
    const text = this.bytes.toString('utf8', this.bounds[cell], this.bounds[cell + 1] - 1);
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

  /** Returns where the next record starts. */
  private splitRecord(start: number, delimiter: number): number {
    this.reserveCells(LIMITS.columns + 1);
    const { bytes, bounds } = this;
    const line = this.nextLine++;
    const lastAllowed = this.cells + LIMITS.columns;
    let { cells } = this;
    let at = start;
    for (const stop = bytes.length; at < stop; at++) {
      const byte = bytes[at];
      if (byte === delimiter) {
        if (cells < lastAllowed) bounds[++cells] = at + 1;
      } else if (byte > QUOTE) continue;
      else if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) break;
      // A quote further into a cell, as in 5'10", is only text.
      else if (byte === QUOTE && this.skipSpaces(bounds[cells], delimiter) === at) {
        at = this.closingQuote(at, delimiter, line);
      }
    }
    bounds[++cells] = ++at;
    this.cells = cells;
    this.closeRecord(line);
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

  private closeRecord(line: number): void {
    const { bounds, cells } = this;
    const first = this.firstCells[this.count];
    if (cells - first > LIMITS.columns || bounds[cells] - bounds[first] > LIMITS.cellBytes) {
      const place = `${this.name}, line ${line},`;
      checkLimit(place, 'columns', cells - first);
      for (let cell = first; cell < cells; cell++) {
        checkLimit(place, 'cellBytes', bounds[cell + 1] - bounds[cell] - 1);
      }
    }
    if (this.count + 2 > this.lines.length) {
      this.lines = grown(this.lines, 2 * this.lines.length);
      this.firstCells = grown(this.firstCells, this.lines.length);
    }
    this.lines[this.count] = line;
    this.firstCells[++this.count] = cells;
  }

  private reserveCells(more: number): void {
    const needed = this.cells + more + 1;
    if (needed <= this.bounds.length) return;
    checkLimit(this.name, 'cells', this.cells);
    // The bytes read so far predict the total, which saves copying a large array many times.
    const predicted = Math.min(
      (1.05 * this.cells * this.bytes.length) / (this.bounds[this.cells] + 1),
      16 * needed,
    );
    this.bounds = grown(this.bounds, Math.ceil(Math.max(predicted, 1.25 * needed)) + more);
  }
}

function grown(array: Uint32Array, length: number) {
  const larger = new Uint32Array(length);
  larger.set(array);
  return larger;
}
