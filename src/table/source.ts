// Reads a file, or standard input, into memory.

import { createHash } from 'node:crypto';
import { closeSync, createReadStream, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { describeSystemError, type Warn } from '../errors.js';
import { likeliestDelimiter } from './formats/csv.js';
import { checkLimit, SPARE_LINES } from './limits.js';

const CHUNK_BYTES = 1 << 20;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

/** The bytes of one input. */
export interface Source {
  /** How messages refer to it. */
  readonly name: string;
  readonly bytes: Buffer;

  // The switches below are off unless record/releases/ sets them, to read a file as a release once did.

  /** Rounds a workbook's times down to the millisecond, and not to the nearest. */
  readonly roundsTimesDown?: boolean;
  /** Knows a marker only as its platform spells it: "RETURNED", but not "Returned". */
  readonly matchesMarkersExactly?: boolean;
  /** Reads a number that a workbook shows as "P102" as 102. */
  readonly readsCodesAsNumbers?: boolean;
  /** Reads a table that `fit --export` wrote like any other. */
  readonly knowsNoExports?: boolean;
}

/** What helps a guess at the table in a source. */
export interface Hints {
  /** Whether a name is one that the header should hold, such as that of the bids. */
  readonly isKeyName: (name: string) => boolean;
  readonly warn: Warn;
}

const hashes = new WeakMap<Buffer, string>();

export function sha256({ bytes }: Source): string {
  const hash = hashes.get(bytes) ?? createHash('sha256').update(bytes).digest('hex');
  hashes.set(bytes, hash);
  return hash;
}

/** Reads a file, or standard input for "-". A table over the limits is refused before it is held. */
export async function readSource(path: string, kind: 'table' | 'json' = 'table'): Promise<Source> {
  const name = path === '-' ? 'standard input' : path;
  const checkLines = kind === 'table' ? lineChecker(name) : undefined;
  try {
    const stats = path === '-' ? undefined : statSync(path);
    if (stats?.isFile()) {
      checkLimit(name, 'fileBytes', stats.size);
      if (checkLines) forEachChunk(path, checkLines);
      return { name, bytes: readFileSync(path) };
    }
    // A pipe or device can be read only once.
    const stream: AsyncIterable<Buffer> = stats ? createReadStream(path) : process.stdin;
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of stream) {
      checkLimit(name, 'fileBytes', (size += chunk.length));
      checkLines?.(chunk);
      chunks.push(chunk);
    }
    return { name, bytes: Buffer.concat(chunks) };
  } catch (error) {
    throw describeSystemError(error, `cannot read ${name}`);
  }
}

/** Checks the limits on a file's lines from its raw chunks, keeping none of them. */
function lineChecker(name: string): (chunk: Buffer) => void {
  let size = 0;
  let lines = 0;
  let lineStart = 0;
  let lineEnd = LINE_FEED;
  let width = 0;
  return (chunk) => {
    // The first chunk shows how lines end, and how many cells each has.
    if (size === 0) {
      if (!chunk.includes(LINE_FEED) && chunk.includes(CARRIAGE_RETURN)) lineEnd = CARRIAGE_RETURN;
      width = likeliestDelimiter(chunk).width;
    }
    for (let at = chunk.indexOf(lineEnd); at >= 0; at = chunk.indexOf(lineEnd, at + 1)) {
      lines++;
      lineStart = size + at;
    }
    size += chunk.length;
    checkLimit(name, 'lineBytes', size - lineStart);
    checkLimit(name, 'rows', lines - SPARE_LINES);
    checkLimit(name, 'cells', (lines - SPARE_LINES) * width);
  };
}

function forEachChunk(path: string, visit: (chunk: Buffer) => void): void {
  const file = openSync(path, 'r');
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  try {
    for (let at = 0, size; (size = readSync(file, chunk, 0, CHUNK_BYTES, at)) > 0; at += size) {
      visit(chunk.subarray(0, size));
    }
  } finally {
    closeSync(file);
  }
}
