const MAX_QUOTED = 60;

/** A spreadsheet runs a cell that starts with one of these signs. */
export const FORMULA_START = /^\s*[=+\-@＝＋－＠]/;

/** Users' text inside a message: in quotes, on one line, and cut short if long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text);
}

/** "a, b, c and 4 more". */
export function listSome(items: readonly string[], most = 5): string {
  const shown = items.slice(0, most).join(', ');
  return items.length > most ? `${shown} and ${grouped(items.length - most)} more` : shown;
}

/** "1 row", "1,200 rows". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** An amount of money with all its decimals, and any more that it needs: 3.00, 0.20 or 0.155. */
export function withDecimals(amount: number, decimals = 2): string {
  const fixed = amount.toFixed(decimals);
  return Number(fixed) === amount ? fixed : String(amount);
}

/** The same for a round sum, such as a budget, which needs no decimals if it is whole: 400 or 0.20. */
export function asMoney(amount: number, decimals = 2): string {
  return Number.isInteger(amount) ? String(amount) : withDecimals(amount, decimals);
}

/** Shows control characters and direction overrides as escapes, so text cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu, unicodeEscape);
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** At least the width on screen, so that nothing is ever cut short. */
export function widthBound(text: string): number {
  return text.length + (text.match(/[^ -\u10ff\u2010-\u2027\u2070-\u22ff]/g)?.length ?? 0);
}

/** A value in quotes, in either of the forms that shell.ts writes. */
const SHELL_VALUE = String.raw`(?:"\$\(printf %b )?(?:'[^']*'|\\')+(?:\)")?`;

/** Text in double quotes, or else a flag with the space after it and any quoted value. */
const QUOTATION_OR_FLAG = new RegExp(
  String.raw`"(?:[^"\\]|\\.)*"|--[a-z\d-]+ (?!--)(?:${SHELL_VALUE})?`,
  'g',
);

/** Stands for a space at which no line may break. Printable text cannot hold it. */
const GLUE = '\0';

/**
 * Printable lines of at most `width`, if the words allow. Whatever may be pasted stays on one line:
 * a flag with its value, and a command such as "bfm plan panel.csv".
 */
export function wrap(text: string, width: number): string[] {
  const lines = [''];
  const glued = printable(text).replace(QUOTATION_OR_FLAG, (piece) =>
    /^(--|"bfm )/.test(piece) ? piece.replaceAll(' ', GLUE) : piece,
  );
  for (const word of glued.split(' ').map((piece) => piece.replaceAll(GLUE, ' '))) {
    const last = lines[lines.length - 1];
    if (last !== '' && widthBound(last + word) >= width) lines.push(word);
    else lines[lines.length - 1] = last === '' ? word : `${last} ${word}`;
  }
  return lines;
}
