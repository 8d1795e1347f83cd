// A report is a list of blocks of plain text. A terminal and a page each show them in their way.

/** Blocks that are `false` or `undefined` are left out. */
export type Report<Other = never> = readonly (Block | Other | false | undefined)[];

/** Bare text is a paragraph, and a note is one that stands out. Commands follow their `lead`, and are never wrapped. */
export type Block =
  | string
  | { heading: string }
  | { note: string }
  | { lead: string; commands: readonly string[] }
  | { facts: Facts }
  | TableBlock;

/** A sentence or two under each label. A label with no text is left out. */
export type Facts = Readonly<Record<string, string | false | undefined>>;

/** Its first column names the rows, and the others hold figures. */
export interface TableBlock {
  readonly titles: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** Whether long names may be folded, as an effect's may. An id stays whole. */
  readonly folds?: boolean;
}

const LEAST_ROOM = 16;

export function notes(texts: readonly (string | false)[]): Block[] {
  return texts.flatMap((note) => (note ? { note } : []));
}

export function listFacts(facts: Facts): [label: string, text: string][] {
  return Object.entries(facts).flatMap(([label, text]) => (text ? [[label, text]] : []));
}

/** The lines of each name. If one of a column's levels is too long, all go under the column's name. */
export function nameLines(names: readonly string[], width: number): string[][] {
  const room = Math.max(LEAST_ROOM, width);
  const columnOf = (name = '') => /^.+?(?==.)/.exec(name)?.[0];
  const long = new Set(names.filter(({ length }) => length > room).map(columnOf));
  const piece = new RegExp(`\\S.{0,${room - 5}}(?= |$)|\\S{${room - 4}}`, 'gu');
  const fold = (text: string, indent = '') =>
    (indent + text).length <= room
      ? [indent + text]
      : [...text.matchAll(piece)].map(([line], at) => `${indent}${at > 0 ? '  ' : ''}${line}`);
  return names.map((name, k) => {
    const column = columnOf(name);
    if (column === undefined || !long.has(column)) return fold(name);
    const level = fold(name.slice(column.length + 1), '  ');
    return column === columnOf(names[k - 1]) ? level : [...fold(column), ...level];
  });
}
