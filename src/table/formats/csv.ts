import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../../errors.js';
import { Grid } from '../grid.js';
import { checkLimit, LIMITS } from '../limits.js';

const QUOTE = 0x22;

/**
 * Splits UTF-8 text into cells. csv-parse reads everything up to the last quote. What follows has
 * no syntax but delimiters and line ends, and is split in place, many times faster.
 */
export function parseCsv(name: string, bytes: Buffer, delimiter: string): Grid {
  const quotedEnd = endOfLine(bytes, bytes.lastIndexOf(QUOTE));
  if (quotedEnd === 0) {
    const grid = new Grid(name, bytes);
    grid.splitUnquoted(bytes.length, delimiter.charCodeAt(0), 1);
    return grid;
  }

  const grid = new Grid(name, Buffer.alloc(bytes.length + 2));
  const nextLine = appendQuoted(grid, bytes.subarray(0, quotedEnd), delimiter);
  const stop = grid.end + bytes.copy(grid.bytes, grid.end, quotedEnd);
  grid.splitUnquoted(stop, delimiter.charCodeAt(0), nextLine);
  return grid;
}

/** Just past the end of the line that holds `position`; 0 for −1. */
function endOfLine(bytes: Buffer, position: number): number {
  if (position < 0) return 0;
  let at = position;
  while (at < bytes.length && bytes[at] !== 0x0a && bytes[at] !== 0x0d) at++;
  return Math.min(bytes.length, at + (bytes[at] === 0x0d && bytes[at + 1] === 0x0a ? 2 : 1));
}

/** Returns the number of the line after the last one read. */
function appendQuoted(grid: Grid, bytes: Buffer, delimiter: string): number {
  let line = 1;
  const unbalanced = () =>
    new InputError(
      `${grid.name}, line ${line}: a quote (") is opened and not closed where the cell ends. ` +
        'Close it, or write a quote inside a quoted cell twice ("").',
    );
  const append = (cells: string[]) => {
    const multiline = cells.filter((cell) => cell.includes('\n') || cell.includes('\r'));
    // Lenient parsing lets 5'10" through, but two stray quotes must not swallow the rows between.
    if (multiline.some((cell) => /^"[^"]*[\r\n]/.test(cell))) throw unbalanced();
    grid.append(cells, line);
    line += multiline.join(' ').split(/\r\n|\r|\n/).length;
    return null;
  };
  try {
    parse(bytes, {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      trim: delimiter !== ' ',
      max_record_size: LIMITS.lineBytes,
      on_record: append,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === 'CSV_MAX_RECORD_SIZE') {
      checkLimit(`${grid.name}, line ${line},`, 'cellBytes', Infinity);
    }
    throw unbalanced();
  }
  return line;
}
