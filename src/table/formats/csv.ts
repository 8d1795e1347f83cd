// Finds the delimiter of a CSV file, and where each of its cells lies. csv-parse reads ordinary files.
// A large file goes first to a faster scanner, which hands over at the first quote out of place.

import { once } from 'node:events';
import { InputError } from '../../errors.js';
import { quote } from '../../text.js';
import { Grid, unquoted } from '../grid.js';
import { LIMITS } from '../limits.js';

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const LETTER_X = 0x78;

/** Up to this size csv-parse takes about as long as starting Node, so a faster way gains little. */
const LARGE_FILE_BYTES = 1 << 20;

/** On equal evidence the earlier wins: a comma on every line may be a decimal comma. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE = { bytes: 1 << 18, lines: 100 };

const NAMED_DELIMITERS: Partial<Record<string, string>> = {
  tab: '\t',
  '\\t': '\t',
  comma: ',',
  semicolon: ';',
  bar: '|',
  space: ' ',
};

/** Finds the cells of UTF-8 text. `isLarge` changes how long that takes, and nothing else. */
export async function splitCsv(
  name: string,
  bytes: Buffer,
  delimiter: string,
  isLarge = bytes.length > LARGE_FILE_BYTES,
): Promise<Grid> {
  const grid = new Grid(name, bytes);
  const scan = (into: Grid, isStrict: boolean) => {
    const ends = new Uint32Array(LIMITS.columns + 1);
    while (scanRecord(into, delimiter.charCodeAt(0), ends, isStrict));
  };
  if (isLarge) scan(grid, true);
  // csv-parse would take minutes to reach a limit. So if much is left for it, the scanner first reads
  // the whole file into a grid that is thrown away, only to raise the error for a limit sooner.
  if (bytes.length - grid.nextStart > LARGE_FILE_BYTES) scan(new Grid(name, bytes), false);
  if (grid.nextStart < bytes.length) await parseRest(grid, delimiter);
  return grid;
}

/**
 * Adds the next record to the grid without making a string, and says whether it could. It cannot at
 * the end of the file, or if the last line has no line break. If `isStrict`, it also gives up at a
 * quote that does not enclose a whole cell, as in 5'10". `ends` is scratch space for the cells' ends.
 */
function scanRecord(grid: Grid, delimiter: number, ends: Uint32Array, isStrict: boolean): boolean {
  const { bytes, nextStart: start } = grid;
  for (let at = start, width = 0, lineCount = 1, stop = bytes.length; at < stop; at++) {
    const byte = bytes[at];
    if (byte === delimiter) ends[width++] = at + 1;
    // Digits and letters come after the quote in ASCII, and line breaks before it.
    else if (byte > QUOTE) continue;
    else if (byte === QUOTE) {
      // A quote opens a cell only if nothing of that cell stands before it.
      let before = at - 1;
      while (!isStrict && bytes[before] !== delimiter && isSpace(bytes[before])) before--;
      const isText = before >= start && bytes[before] !== delimiter;
      if (isText && isStrict) return false;
      if (isText) continue;
      const openingLine = lineCount;
      // This passes over doubled quotes, and stops one byte past the closing quote.
      while (++at < stop && (bytes[at] !== QUOTE || bytes[++at] === QUOTE)) {
        if (bytes[at] <= CR && endsLine(bytes, at)) lineCount++;
      }
      const next = bytes[at];
      at--; // The outer loop has yet to see that byte.
      if (next === delimiter || next === LF || next === CR) continue;
      // Text after a quote that was opened on an earlier line is an error, which parseRest reports.
      if (isStrict || (lineCount > openingLine && !isSpace(next))) return false;
    } else if (endsLine(bytes, at)) {
      ends[width++] = at + 1;
      grid.add(ends, width, lineCount);
      return true;
    }
  }
  return false;
}

const isSpace = (byte: number) => byte === SPACE || byte === TAB;
const endsLine = (bytes: Buffer, at: number) =>
  bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF);

/** Has csv-parse read all that the grid does not hold yet. */
async function parseRest(grid: Grid, delimiter: string): Promise<void> {
  const { CsvError, Parser } = await import('csv-parse');
  const { bytes, nextStart: offset } = grid;
  const parser = new Parser({
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    encoding: 'latin1',
    ltrim: true,
    // A quote further into a cell, as in 5'10", is only text.
    relax_quotes: true,
    ignore_last_delimiters: LIMITS.columns + 1,
    max_record_size: LIMITS.lineBytes,
    on_record(cells: string[]) {
      addParsed(grid, cells, delimiter, offset + parser.info.bytes);
      // csv-parse compares each record's width with the first's, so each is made to seem the first.
      // Its own option, relax_column_count, builds an Error for each odd row, which is slow.
      Object.assign(parser.info, { records: 0 });
      return null;
    },
  });
  // `ltrim` would take some other bytes for spaces, such as "(" and "_". Only the cells' positions are
  // wanted, so the parser gets a copy in which all content is x: `12,"a b"` becomes `xx,"x x"`.
  const masked = new Uint8Array(256).fill(LETTER_X);
  for (const byte of Buffer.from(` \t\r\n"${delimiter}`)) masked[byte] = byte;
  parser.write(bytes.subarray(offset).map((byte) => masked[byte]));
  parser.end([LF, CR].includes(bytes[bytes.length - 1]) ? '' : '\n');
  await once(parser.resume(), 'end').catch((error: unknown) => {
    throw error instanceof CsvError ? unclosedQuote(grid) : error;
  });
}

/** csv-parse gives a record's cells without their positions, so this finds where each one ends. */
function addParsed(grid: Grid, cells: readonly string[], delimiter: string, recordEnd: number) {
  const { bytes } = grid;
  const ends: number[] = [];
  let start = grid.nextStart;
  let lineCount = 1;
  for (const cell of cells) {
    const isLast = ends.length === cells.length - 1;
    const end = isLast ? recordEnd : endOfCell(bytes, start, cell, delimiter);
    const lineBreaks = cell.match(/\r\n?|\n/g)?.length ?? 0;
    if (lineBreaks > 0) {
      // Text may follow a closing quote on one line, but two stray quotes must not swallow rows.
      const written = bytes.toString('latin1', start, end - 1);
      const endsInQuote = /"[ \t\r]*$/.test(written);
      if (!unquoted(written) || !endsInQuote) throw unclosedQuote(grid);
    }
    lineCount += lineBreaks;
    ends.push(end);
    start = end;
  }
  grid.add(ends, ends.length, lineCount);
}

/** Just past the delimiter that ends a cell. The cell "a,b" holds one comma, so the second ends it. */
function endOfCell(bytes: Buffer, start: number, cell: string, delimiter: string): number {
  const delimitersInside = cell.split(delimiter).length - 1;
  let end = start;
  for (let passed = 0; passed <= delimitersInside; passed++) {
    end = bytes.indexOf(delimiter.charCodeAt(0), end) + 1;
  }
  return end;
}

function unclosedQuote({ name, nextLine }: Grid): InputError {
  return new InputError(
    `${name}, line ${nextLine}: a quote (") is opened and not closed where the cell ends. ` +
      'Close it, or write a quote inside a quoted cell twice ("").',
  );
}

/** Excel's way to name the delimiter: a first line of `sep=;`, perhaps quoted or with empty cells. */
export function declaredDelimiter(bytes: Buffer): string | undefined {
  return /^"?sep=(.)"?[,;\t]*(\r|\n|$)/i.exec(bytes.toString('latin1', 0, 200))?.[1];
}

/** The delimiter that the user gave, or else the one that the file declares, or else a guess. */
export function findDelimiter(bytes: Buffer, given?: string): string {
  const declared = declaredDelimiter(bytes);
  const named = given === undefined ? declared : (NAMED_DELIMITERS[given.toLowerCase()] ?? given);
  const delimiter = named ?? likeliestDelimiter(bytes).delimiter;
  const isOneAsciiCharacter = /^[\t -~]$/.test(delimiter);
  if (!isOneAsciiCharacter || /["\w]/.test(delimiter)) {
    throw new InputError(
      `${quote(delimiter)} cannot separate cells. Give --delimiter one mark, such as ";" or "tab".`,
    );
  }
  return delimiter;
}

/** A quoted cell such as `"a, b"`, at the start of a line or after any of the delimiters. */
const QUOTED_CELL = /(?<=^|[,;|\t\r\n]) ?"(?:[^"]|"")*"/g;

/**
 * The delimiter that is found on the most lines. `width` is the usual number of cells in those lines.
 * With spaces or with no delimiter, the cells are not counted and it is 1.
 */
export function likeliestDelimiter(bytes: Buffer): { delimiter: string; width: number } {
  const text = bytes.toString('latin1', 0, SAMPLE.bytes);
  if (isSeparatedBySpaces(text)) return { delimiter: ' ', width: 1 };
  const lines = text
    .replace(QUOTED_CELL, 'x')
    .split(/[\r\n]+/, SAMPLE.lines)
    .filter((line, at) => line.trim() !== '' && (at === 0 || !line.startsWith('# ')));
  let best = { delimiter: ',', width: 1, score: 0 };
  for (const delimiter of DELIMITERS) {
    const widths = lines.map((line) => line.split(delimiter).length);
    const splitWidths = widths.filter((width) => width > 1);
    if (splitWidths.length === 0) continue;
    // Every line with the delimiter scores 1, so that one ragged row cannot change the verdict. The
    // fraction only breaks ties: a delimiter may well be absent from a title, but not from a later row.
    const lastLineWithout = widths.lastIndexOf(1);
    const score = splitWidths.length - lastLineWithout / 1000;
    if (score > best.score) best = { delimiter, width: mostCommon(splitWidths), score };
  }
  return best;
}

/** A first line of names with single spaces between them: `id age bid` or `"id" "first name"`. */
const HEADER_WITH_SPACES = /^("[^"\r\n]*"|[\w.]+)( ("[^"\r\n]*"|[\w.]+))+[\r\n]/;

/** Whether the text is as R's write.table leaves a table. Some row must hold a number, unlike prose. */
function isSeparatedBySpaces(text: string): boolean {
  if (!HEADER_WITH_SPACES.test(text)) return false;
  const [header, ...rows] = text
    .replace(/"(?:[^"]|"")*"/g, 'x') // Any quoted text becomes one word.
    .split(/[\r\n]+/, SAMPLE.lines)
    .slice(0, -1)
    .map((line) => line.split(' '));
  // A cell holds no other delimiter, except as the decimal comma of a number such as -1,5.
  const isCell = (cell: string) => !/[,;|\t]/.test(cell) || /^-?\d+,\d+$/.test(cell);
  // A row has one cell more than the header if R wrote its row name.
  const fitting = rows.filter(
    (row) => row.every(isCell) && [0, 1].includes(row.length - header.length),
  );
  const hasNumber = (row: string[]) => row.some((cell) => /^-?\d/.test(cell));
  return 2 * fitting.length > rows.length && fitting.some(hasNumber);
}

/** The most frequent value, and the largest of them on a tie; 0 if there are none. */
export function mostCommon(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const ranked = [...counts].sort(([a, countOfA], [b, countOfB]) => countOfB - countOfA || b - a);
  return ranked.at(0)?.[0] ?? 0;
}
