import { checkLimit, LIMITS } from './limits.js';

/**
 * A file's records as one block of UTF-8 and the offsets of its cells. No string is made until it
 * is asked for, which for most cells, being plain numbers, is never.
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

  constructor(
    readonly name: string,
    readonly bytes: Buffer,
  ) {}

  /** Where the next cell starts in `bytes`. */
  get end(): number {
    return this.bounds[this.cells];
  }

  firstCell(record: number): number {
    return this.firstCells[record];
  }

  width(record: number): number {
    return this.firstCells[record + 1] - this.firstCells[record];
  }

  /** The line of the file on which the record starts. */
  line(record: number): number {
    return this.lines[record];
  }

  /** A cell exactly as written, or '' beyond the end of the record. */
  raw(record: number, column: number): string {
    if (column >= this.width(record)) return '';
    const cell = this.firstCells[record] + column;
    const text = this.bytes.toString('utf8', this.bounds[cell], this.bounds[cell + 1] - 1);
    return text.endsWith('\r') && column === this.width(record) - 1 ? text.slice(0, -1) : text;
  }

  /** A cell without the spaces around it, visible or not. */
  text(record: number, column: number): string {
    const text = this.raw(record, column).trim();
    return text.includes('\u200b') ? text.replaceAll('\u200b', '').trim() : text;
  }

  texts(record: number): string[] {
    return Array.from({ length: this.width(record) }, (_, column) => this.text(record, column));
  }

  /** Copies a record into `bytes`. */
  append(cells: readonly string[], line: number): void {
    this.reserveCells(cells.length);
    const joined = cells.join('\0');
    const isAscii = this.bytes.write(joined, this.end) === joined.length;
    for (const cell of cells) {
      const next = this.end + (isAscii ? cell.length : Buffer.byteLength(cell)) + 1;
      this.bounds[++this.cells] = next;
    }
    this.closeRecord(line);
  }

  /** Splits the rest of `bytes`, up to `stop`, into records. It must hold no quotes. */
  splitUnquoted(stop: number, delimiter: number, firstLine: number): void {
    const { bytes } = this;
    for (let at = this.end, line = firstLine; at < stop; line++) {
      this.reserveCells(LIMITS.columns + 1);
      const { bounds } = this;
      const lastAllowed = this.cells + LIMITS.columns;
      let { cells } = this;
      for (; at < stop; at++) {
        const byte = bytes[at];
        if (byte === delimiter && cells < lastAllowed) bounds[++cells] = at + 1;
        else if (byte === 0x0a || (byte === 0x0d && bytes[at + 1] !== 0x0a)) break;
      }
      bounds[++cells] = ++at;
      this.cells = cells;
      this.closeRecord(line);
    }
  }

  private closeRecord(line: number): void {
    const first = this.firstCells[this.count];
    const width = this.cells - first;
    if (width > LIMITS.columns || this.end - this.bounds[first] > LIMITS.cellBytes) {
      const place = `${this.name}, line ${line},`;
      checkLimit(place, 'columns', width);
      for (let cell = first; cell < this.cells; cell++) {
        checkLimit(place, 'cellBytes', this.bounds[cell + 1] - this.bounds[cell] - 1);
      }
    }
    if (this.count + 2 > this.lines.length) {
      this.lines = grown(this.lines, 2 * this.lines.length);
      this.firstCells = grown(this.firstCells, this.lines.length);
    }
    this.lines[this.count] = line;
    this.firstCells[++this.count] = this.cells;
  }

  private reserveCells(more: number): void {
    const needed = this.cells + more + 1;
    if (needed <= this.bounds.length) return;
    checkLimit(this.name, 'cells', this.cells);
    // The bytes read so far predict the total, which saves copying a large array many times.
    const predicted = Math.min(
      (1.05 * this.cells * this.bytes.length) / (this.end + 1),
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
