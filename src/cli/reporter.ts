import { writeSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { InputError, type Progress, type Warn } from '../errors.js';
import type { Report } from '../output/blocks.js';
import { type AuditBlock, drawReport } from '../output/terminal.js';
import { listSome, unicodeEscape, wrap } from '../text.js';
import { checkDestination, holdsOtherText, writeAtomically } from './destination.js';

export const EXIT = { done: 0, notVerified: 1, badInput: 2, bug: 70 } as const;

export type Format = 'table' | 'json' | 'csv' | 'html';

interface OutputFlags {
  readonly format?: Format;
  readonly json?: boolean;
  readonly output?: string;
  readonly quiet?: boolean;
}

type OutputFile = readonly [path: string, text: string];

type Pages = typeof import('../output/html/pages.js');

/** How a command writes its answer in each format but JSON, which is the answer itself. */
interface Writers {
  readonly table: () => Report<AuditBlock>;
  readonly csv?: () => string | Promise<string>;
  readonly html?: (pages: Pages) => string;
}

/** Plot takes a while to load, so pages are loaded only to be written. */
export function loadPages(): Promise<Pages> {
  return import('../output/html/pages.js');
}

/** Where one command's answer, warnings and progress go. */
export class Reporter {
  readonly progress: Progress | undefined;
  /** The format that was asked for, by a flag or by the extension of -o. */
  readonly format: Format | undefined;
  readonly path: string | undefined;
  readonly isQuiet: boolean;
  private readonly outputs: readonly string[];
  /** Whether a flag other than -o was given "-". A report for people then goes to standard error. */
  private readonly isStandardOutputTaken: boolean;
  private readonly companions: OutputFile[] = [];
  private readonly inputs: string[] = [];
  private ifReplaced: string | undefined;

  /** `otherOutputs` are the files that flags other than -o ask for, such as --invite. */
  constructor(
    { format, json, output, quiet }: OutputFlags,
    formats: readonly Format[],
    otherOutputs: readonly string[],
  ) {
    if (json && format !== undefined && format !== 'json') {
      throw new InputError(`--json and --format ${format} disagree. Give one of them.`);
    }
    const isForPrograms = json === true || (format ?? 'table') !== 'table';
    const main = output ?? (isForPrograms ? '-' : []);
    const outputs = otherOutputs.concat(main);
    checkOutputNames(outputs);
    this.outputs = outputs.filter((path) => path !== '-');
    this.isStandardOutputTaken = otherOutputs.includes('-');
    this.path = output === '-' ? undefined : output;
    this.isQuiet = quiet === true;
    this.progress = progressBar(quiet);
    const extension = extname(this.path ?? '')
      .slice(1)
      .toLowerCase();
    this.format = json ? 'json' : (format ?? formats.find((known) => known === extension));
    if (this.format === undefined && /^(json|csv|html?)$/.test(extension)) {
      this.warn(
        `This command does not write .${extension} files, only ${formats.join(', ')}. ${output ?? ''} gets its usual output.`,
      );
    }
  }

  get isTerminal(): boolean {
    return this.path === undefined && process.stdout.isTTY;
  }

  /** Makes sure, before any work is done, that these files can be read and none would be lost. */
  protect(inputs: readonly string[]): void {
    if (inputs.filter((path) => path === '-').length > 1) {
      throw new InputError('only one input can be standard input (-). Name a file for the others.');
    }
    this.inputs.push(...inputs);
    for (const output of this.outputs) checkDestination(output, inputs);
  }

  /**
   * For outputs that may be the only record of who was invited or paid. Before one of them replaces a
   * file that holds something else, the user is warned, with this `advice`.
   */
  warnBeforeReplacing(advice: string): void {
    this.ifReplaced = advice;
  }

  readonly warn: Warn = (message) => {
    this.tell(`warning: ${message}`);
  };

  tell(message: string): void {
    if (!this.isQuiet) say(message);
  }

  async answer(value: unknown, { table, csv, html }: Writers): Promise<void> {
    if (this.format === 'json') this.write(toJson(value));
    else if (this.format === 'csv' && csv) this.write(await csv());
    else if (this.format === 'html' && html) this.write(html(await loadPages()));
    else if (this.path !== undefined) this.write(drawReport(table()));
    else {
      this.writeAll([]);
      this.show(table());
    }
  }

  /** Holds another output back until the answer is written, so that a failure leaves neither. */
  alsoWrite(path: string, text: string): void {
    this.companions.push([path, text]);
  }

  /** Puts a report on the screen, wherever the answer goes. */
  show(report: Report<AuditBlock>): void {
    const { env } = process;
    const screen = this.isStandardOutputTaken ? process.stderr : process.stdout;
    const useColour = screen.isTTY && !env.NO_COLOR && env.TERM !== 'dumb';
    clearProgress();
    screen.write(drawReport(report, columnsOf(screen), useColour));
  }

  /** Puts a report on standard error, as advice beside an answer that has gone to a file or a program. */
  advise(report: Report): void {
    if (this.isQuiet) return;
    clearProgress();
    process.stderr.write(drawReport(report, columnsOf(process.stderr)));
  }

  write(text: string): void {
    this.writeAll([[this.path ?? '-', text]]);
  }

  /** Writes these files and any that were held back, or else none of them. */
  writeAll(last: readonly OutputFile[]): void {
    const outputs = [...this.companions, ...last];
    const files = outputs.filter(([path]) => path !== '-');
    // The names of a numbered series were not known when the flags were checked.
    checkOutputNames(files.map(([path]) => path));
    for (const [path] of files) checkDestination(path, this.inputs);
    if (this.ifReplaced !== undefined) {
      const lost = files.filter(([path, text]) => holdsOtherText(path, text)).map(([path]) => path);
      if (lost.length > 0)
        this.warn(`This replaces what was in ${listSome(lost)}. ${this.ifReplaced}`);
    }
    clearProgress();
    writeAtomically(files);
    for (const [path, text] of outputs) if (path === '-') process.stdout.write(text);
  }
}

function checkOutputNames(paths: readonly string[]): void {
  if (paths.filter((path) => path === '-').length > 1) {
    throw new InputError('only one output can be standard output (-). Name a file for the others.');
  }
  if (new Set(paths.map((path) => resolve(path))).size < paths.length) {
    throw new InputError(
      'two outputs have the same name, and each needs a file of its own. Rename one.',
    );
  }
  const workbook = paths.find((path) => /\.xlsx?$/i.test(path));
  if (workbook !== undefined) {
    throw new InputError(
      `bfm cannot write a workbook, so it cannot write ${workbook}. For a table, give a name that ends in .csv.`,
    );
  }
}

export function toJson(value: unknown): string {
  // JSON.stringify leaves these control characters raw, and a terminal would obey them.
  const controls = /[\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;
  return `${JSON.stringify(value, null, 2).replace(controls, unicodeEscape)}\n`;
}

/** A pipe or a file counts as 80 columns, and lines of over 100 are hard to read on any screen. */
export function columnsOf(stream: NodeJS.WriteStream): number {
  return Math.min(100, (stream.isTTY && stream.columns) || 80);
}

/** Writes a message on standard error, with its later lines set in. */
export function say(message: string): void {
  clearProgress();
  process.stderr.write(`${wrap(message, columnsOf(process.stderr) - 2).join('\n  ')}\n`);
}

const QUIET_START_MS = 500;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;

let isShowing = false;

/**
 * A bar on standard error, if that is a terminal. The work is synchronous, so the bar is written
 * directly; and no signal is caught or cursor hidden, so Ctrl-C ends the process at once.
 */
function progressBar(quiet: boolean | undefined): Progress | undefined {
  if (quiet || !process.stderr.isTTY || process.env.TERM === 'dumb') return undefined;
  let nextDraw = QUIET_START_MS;
  let lastTask = '';
  return (task, done) => {
    const now = performance.now();
    if (now < QUIET_START_MS || (now < nextDraw && task === lastTask)) return;
    nextDraw = now + REDRAW_MS;
    lastTask = task;
    const share = Math.min(1, Math.max(0, done || 0));
    const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    const line = `[${bar}] ${String(Math.floor(100 * share)).padStart(3)}% ${task}`;
    writeSync(process.stderr.fd, `\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    isShowing = true;
  };
}

function clearProgress(): void {
  if (isShowing) writeSync(process.stderr.fd, '\r\x1b[K');
  isShowing = false;
}
