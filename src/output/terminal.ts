import { Chalk, type ChalkInstance } from 'chalk';
import Table from 'cli-table3';
import { printable } from '../text.js';

export type Style = ChalkInstance;

/** A heading, and text for each row. Text columns are aligned left and the rest right. */
export interface TableColumn {
  readonly title: string;
  readonly isText?: boolean;
}

export interface TableData {
  readonly columns: readonly TableColumn[];
  readonly rows: readonly (readonly string[])[];
}

/** A label, and a sentence or two. */
export type Fact = readonly [label: string, text: string];

const WIDTH = 88;
/** cli-table3 takes quadratic time in its rows, so long tables are drawn in pieces. */
const ROWS_PER_PIECE = 50;
const BORDERS =
  'top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right left left-mid mid mid-mid right right-mid'.split(
    ' ',
  );
const CHARS = { ...Object.fromEntries(BORDERS.map((name) => [name, ''])), middle: ' ' };

export function createStyle(useColour: boolean): Style {
  return new Chalk({ level: useColour ? 1 : 0 });
}

export function drawTable({ columns, rows }: TableData, style: Style): string {
  const lines = [columns.map(({ title }) => title), ...rows].map((row) => row.map(printable));
  const colWidths = columns.map(
    (_, k) => 1 + lines.reduce((most, row) => Math.max(most, widthBound(row[k])), 1),
  );
  const drawn: string[] = [];
  for (let first = 0; first < lines.length; first += ROWS_PER_PIECE) {
    const piece = new Table({
      chars: CHARS,
      colWidths,
      colAligns: columns.map(({ isText }) => (isText ? 'left' : 'right')),
      style: { 'padding-left': 1, 'padding-right': 0, head: [], border: [], compact: true },
    });
    piece.push(...lines.slice(first, first + ROWS_PER_PIECE));
    drawn.push(
      ...piece
        .toString()
        .split('\n')
        .map((line) => ` ${line.trimEnd()}`),
    );
  }
  return [style.bold(drawn[0]), ...drawn.slice(1)].join('\n');
}

/** At least the width on screen, so that no id is ever cut short. */
function widthBound(text: string): number {
  return text.length + (text.match(/[^ -\u10ff]/g)?.length ?? 0);
}

export function drawFacts(facts: readonly Fact[], style: Style): string {
  const indent = 2 + Math.max(...facts.map(([label]) => label.length));
  const hanging = `\n${' '.repeat(indent)}`;
  return facts
    .map(
      ([label, text]) =>
        style.bold(label.padEnd(indent)) + wrap(text, WIDTH - indent).join(hanging),
    )
    .join('\n');
}

export function drawParagraph(text: string): string {
  return wrap(text, WIDTH).join('\n');
}

export function joinBlocks(...blocks: (string | false | undefined)[]): string {
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

function wrap(text: string, width: number): string[] {
  const lines = [''];
  // A flag stays on one line with its value, so that it can be copied.
  for (const word of printable(text).split(/(?<!--[a-z\d-]+) | (?=--)/)) {
    const last = lines[lines.length - 1];
    if (last !== '' && last.length + word.length >= width) lines.push(word);
    else lines[lines.length - 1] = last === '' ? word : `${last} ${word}`;
  }
  return lines;
}
