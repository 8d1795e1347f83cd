import { randomBytes } from 'node:crypto';
import {
  accessSync,
  constants,
  existsSync,
  fstatSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, format, join, parse } from 'node:path';
import { describeSystemError, InputError } from '../errors.js';

/** Refuses, before any work is done, a path that cannot be written or that is one of the inputs. */
export function checkDestination(path: string, inputs: readonly string[]): void {
  whileWriting(path, () => {
    const target = statSync(path, { throwIfNoEntry: false });
    if (target?.isDirectory())
      throw new InputError(`cannot write ${path}: it is a folder. Name a file instead.`);
    if (!target) accessSync(dirname(path), constants.W_OK);
    const isTarget = (input?: Stats) =>
      input && target?.isFile() && input.dev === target.dev && input.ino === target.ino;
    if (
      inputs.some((input) =>
        isTarget(input === '-' ? fstatSync(0) : statSync(input, { throwIfNoEntry: false })),
      )
    ) {
      throw new InputError(`${path} is one of the inputs, and would be lost. Choose another name.`);
    }
  });
}

/** Whether writing this text would lose something else that the file holds. */
export function holdsOtherText(path: string, text: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  try {
    return !['', text].includes(readFileSync(path, 'utf8'));
  } catch {
    // A file that cannot be read may hold anything.
    return true;
  }
}

/** The part of a series with this number: pay.csv has pay-1.csv, pay-2.csv and so on. */
export function numbered(path: string, number: number): string {
  const { dir, name, ext } = parse(path);
  return format({ dir, name: `${name}-${number}`, ext });
}

/** The files that look like parts of the series at `path`, but are not among those `written` now. */
export function leftOverBeside(path: string, written: readonly string[]): string[] {
  const found = existsSync(path) ? [path] : [];
  for (let k = 1; existsSync(numbered(path, k)); k++) found.push(numbered(path, k));
  return found.filter((part) => !written.includes(part));
}

/** Every file is written in full under a temporary name before any takes its place. */
export function writeAtomically(files: readonly (readonly [path: string, text: string])[]): void {
  // Holding Ctrl-C for this one synchronous step means that no temporary file is left behind.
  const hold = () => undefined;
  process.on('SIGINT', hold).on('SIGTERM', hold);
  const staged: { path: string; temporary: string }[] = [];
  try {
    for (const [given, text] of files) {
      whileWriting(given, () => {
        const target = statSync(given, { throwIfNoEntry: false });
        // A device or a pipe, such as /dev/null, must not be replaced.
        if (target && !target.isFile()) {
          writeFileSync(given, text);
          return;
        }
        const path = target ? realpathSync(given) : given;
        const temporary = join(
          dirname(path),
          `.${basename(path).slice(0, 100)}.${randomBytes(4).toString('hex')}`,
        );
        staged.push({ path, temporary });
        // Node's permission model denies flushing, even for a file that may be written.
        const flush = !('permission' in process);
        writeFileSync(temporary, text, { flag: 'wx', mode: target?.mode, flush });
      });
    }
    for (const { path, temporary } of staged) {
      whileWriting(path, () => {
        renameSync(temporary, path);
      });
    }
  } finally {
    for (const { temporary } of staged) rmSync(temporary, { force: true });
    process.off('SIGINT', hold).off('SIGTERM', hold);
  }
}

function whileWriting(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw describeSystemError(error, `cannot write ${path}`);
  }
}
