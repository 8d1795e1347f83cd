import { Chalk, type ChalkInstance } from 'chalk';
import Table from 'cli-table3';
import { sum } from '../math/pool.js';
import type { Verification } from '../record/verify/index.js';
import { printable, widthBound, wrap } from '../text.js';
import { type Block, listFacts, nameLines, type Report, type TableBlock } from './blocks.js';

/** The blocks that only `verify` has, which has no page. */
export type AuditBlock = Pick<Verification, 'checks'> | { verdict: readonly string[] };

/** cli-table3 takes quadratic time in its rows, so long tables are drawn in pieces. */
const ROWS_PER_PIECE = 50;
const BORDERS =
  'top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right left left-mid mid mid-mid right right-mid'.split(
    ' ',
  );
const CHARS = { ...Object.fromEntries(BORDERS.map((name) => [name, ''])), middle: ' ' };

export function drawReport(report: Report<AuditBlock>, width = 80, useColour = false): string {
  const style = new Chalk({ level: useColour ? 1 : 0 });
  /** Text that starts at column `indent`, and stays right of it. */
  const flow = (text: string, indent = 0) =>
    wrap(text, width - indent).join(`\n${' '.repeat(indent)}`);
  const draw = (block: Block | AuditBlock): string | string[] => {
    if (typeof block === 'string') return flow(block);
    if ('heading' in block) return style.bold(flow(block.heading));
    if ('note' in block) return style.yellow(flow(block.note));
    if ('commands' in block) {
      return [flow(block.lead), ...block.commands.map((command) => `  ${printable(command)}`)];
    }
    if ('rows' in block) return drawTable(block, width, style);
    if ('verdict' in block) return block.verdict.map((line) => style.bold(flow(line)));
    if ('checks' in block) {
      return block.checks.map(({ passed, name, detail }) => {
        const mark = passed ? style.green('ok  ') : style.red('FAIL');
        return `${mark}  ${name.padEnd(10)}  ${flow(detail, 18)}`;
      });
    }
    const facts = listFacts(block.facts);
    const indent = 2 + Math.max(...facts.map(([label]) => label.length));
    return facts.map(([label, text]) => style.bold(label.padEnd(indent)) + flow(text, indent));
  };
  return report
    .flatMap((block) => (block ? `${[draw(block)].flat().join('\n')}\n` : []))
    .join('\n');
}

function drawTable({ titles, rows, folds }: TableBlock, width: number, style: ChalkInstance) {
  const cells = [titles, ...rows].map((row) => row.map(printable));
  const widthsOf = (some: readonly (readonly string[])[]) =>
    titles.map((_, k) => 1 + some.reduce((most, row) => Math.max(most, widthBound(row[k])), 1));
  const room = width - sum(widthsOf(cells).slice(1)) - titles.length - 1;
  const firsts = cells.map(([first]) => first);
  // All lines of a first cell but its last stand above the row, as does one that leaves no room.
  const folded = (folds ? nameLines(firsts, room) : firsts.map((first) => [first])).map((own) =>
    widthBound(own[own.length - 1]) > room ? [...own, ''] : own,
  );
  const lines = cells.map((row, k) => row.with(0, folded[k].pop() ?? ''));
  const colWidths = widthsOf(lines);
  const drawn: string[] = [];
  for (let first = 0; first < lines.length; first += ROWS_PER_PIECE) {
    const piece = new Table({
      chars: CHARS,
      colWidths,
      colAligns: titles.map((_, k) => (k === 0 ? 'left' : 'right')),
      style: { 'padding-left': 1, 'padding-right': 0, head: [], border: [], compact: true },
    });
    piece.push(...lines.slice(first, first + ROWS_PER_PIECE));
    drawn.push(...piece.toString().split('\n'));
  }
  return drawn
    .map((line, k) => [...folded[k].map((above) => `  ${above}`), ` ${line.trimEnd()}`].join('\n'))
    .map((text, k) => (k === 0 ? style.bold(text) : text));
}
