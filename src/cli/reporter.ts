import { extname } from 'node:path';
import { InputError } from '../errors.js';
import { toJson } from '../output/json.js';
import type { Style } from '../output/terminal.js';
import type { Progress } from '../progress.js';
import { printable } from '../text.js';
import { clearProgress, progressBar } from './progress.js';

export type Format = 'table' | 'json' | 'csv' | 'html';

export interface OutputFlags {
  readonly format?: Format;
  readonly json?: boolean;
  readonly output?: string;
  readonly quiet?: boolean;
}

/** How a command writes its answer in each format but JSON, which is the answer itself. */
export interface Writers {
  readonly table: (style: Style) => string | Promise<string>;
  readonly csv?: () => string | Promise<string>;
  readonly html?: () => Promise<string>;
}

/** Where one command's answer, warnings and progress go. */
export class Reporter {
  readonly progress: Progress | undefined;
  /** The format that was asked for, by a flag or by the extension of -o. */
  readonly format: Format | undefined;
  readonly path: string | undefined;

  private constructor(
    private readonly flags: OutputFlags,
    formats: readonly Format[],
  ) {
    if (flags.json && flags.format !== undefined && flags.format !== 'json') {
      throw new InputError(`--json and --format ${flags.format} disagree. Give one of them.`);
    }
    this.path = flags.output === '-' ? undefined : flags.output;
    const extension = extname(this.path ?? '')
      .slice(1)
      .toLowerCase();
    if (/^xlsx?$/.test(extension))
      throw new InputError('bfm cannot write a workbook. Give -o a name that ends in .csv.');
    this.format = flags.json
      ? 'json'
      : (flags.format ?? formats.find((format) => format === extension));
    this.progress = progressBar(flags.quiet);
  }

  /** Checks the output flags against the inputs before any work is done. */
  static async open(
    flags: OutputFlags,
    formats: readonly Format[],
    inputs: readonly (string | undefined)[] = [],
  ) {
    const reporter = new Reporter(flags, formats);
    const paths = inputs.filter((input) => input !== undefined);
    if (paths.filter((path) => path === '-').length > 1) {
      throw new InputError('only one input can be standard input (-). Name a file for the others.');
    }
    await reporter.protect(paths);
    return reporter;
  }

  get isTerminal(): boolean {
    return this.path === undefined && process.stdout.isTTY;
  }

  /** Makes sure that -o names none of these files. */
  async protect(inputs: readonly string[]): Promise<void> {
    if (this.path !== undefined)
      (await import('./destination.js')).checkDestination(this.path, inputs);
  }

  warn(warnings: readonly string[]): void {
    for (const warning of warnings) this.tell(`warning: ${warning}`);
  }

  tell(message: string): void {
    clearProgress();
    if (!this.flags.quiet) process.stderr.write(`${printable(message)}\n`);
  }

  async answer(value: unknown, writers: Writers): Promise<void> {
    const { format } = this;
    if (format === 'json') await this.write(toJson(value));
    else if (format === 'csv' && writers.csv) await this.write(await writers.csv());
    else if (format === 'html' && writers.html) await this.write(await writers.html());
    else {
      const { createStyle } = await import('../output/terminal.js');
      const useColour = this.isTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
      await this.write(await writers.table(createStyle(useColour)));
    }
  }

  async write(text: string): Promise<void> {
    clearProgress();
    if (this.path === undefined) process.stdout.write(text);
    else (await import('./destination.js')).writeAtomically([[this.path, text]]);
  }
}
