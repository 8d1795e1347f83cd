import { InputError } from '../../errors.js';
import { quote } from '../../text.js';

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

export interface Dialect {
  readonly delimiter: string;
  /** Whether the first line is Excel's `sep=;` rather than part of the table. */
  readonly hasSepLine: boolean;
}

export function detectDialect(bytes: Buffer, given?: string): Dialect {
  const declared = /^"?sep=(.)"?[,;\t]*(\r|\n|$)/i.exec(bytes.toString('latin1', 0, 200))?.[1];
  const named = given === undefined ? declared : (NAMED_DELIMITERS[given.toLowerCase()] ?? given);
  const delimiter = named ?? likeliestDelimiter(bytes).delimiter;
  if (!/^[\t -~]$/.test(delimiter) || /["\w]/.test(delimiter)) {
    throw new InputError(
      `${quote(delimiter)} cannot separate cells. Give --delimiter one mark, such as ";" or "tab".`,
    );
  }
  return { delimiter, hasSepLine: declared !== undefined };
}

/** The usual number of cells in a line, judged from the first bytes of a file. */
export function roughWidth(head: Buffer): number {
  return likeliestDelimiter(head).width;
}

/** The delimiter that splits the most lines into one same number of cells. */
function likeliestDelimiter(bytes: Buffer) {
  const lines = bytes
    .toString('latin1', 0, SAMPLE.bytes)
    .replace(/(?<=^|[,;|\t\r\n]) ?"(?:[^"]|"")*"/g, 'x')
    .split(/[\r\n]+/, SAMPLE.lines)
    .filter((line, at) => line.trim() !== '' && (at === 0 || !line.startsWith('# ')));
  let best = { delimiter: ',', width: 1, agreeing: 0 };
  for (const delimiter of DELIMITERS) {
    const widths = lines.map((line) => line.split(delimiter).length);
    const split = widths.filter((width) => width > 1);
    const width = mostCommon(split);
    // Every line with the mark counts, so that one ragged row cannot change the verdict. A tie goes
    // to the mark that reaches furthest up unbroken, since a title may hold either.
    const agreeing = split.length - widths.findLastIndex((other) => other === 1) / 1000;
    if (split.length > 0 && agreeing > best.agreeing) best = { delimiter, width, agreeing };
  }
  return best;
}

/** The most frequent value, and the largest of them on a tie; 0 if there are none. */
export function mostCommon(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, many], [b, more]) => more - many || b - a).at(0)?.[0] ?? 0;
}
