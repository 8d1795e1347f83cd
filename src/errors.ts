// What the user is told along the way: faults, warnings and progress.

/** A fault in what the user gave us. Its message names the cause and the fix. */
export class InputError extends Error {
  override name = 'InputError';
}

const SYSTEM_ERRORS: Partial<Record<string, string>> = {
  ENOENT: 'no such file or folder. Check the path',
  EISDIR: 'it is a folder. Name a file instead',
  EACCES: 'permission denied. Check who may use it',
};

/** Turns a complaint of the operating system, or of Node's permission model, into an InputError, and leaves any other error alone. */
export function describeSystemError(error: unknown, action: string): unknown {
  if (error instanceof Error && 'code' in error && error.code === 'ERR_ACCESS_DENIED') {
    const what =
      'resource' in error && error.resource ? `access to ${error.resource as string}` : 'it';
    return new InputError(
      `${action}: Node's permission model denies ${what}. Allow the folder with --allow-fs-read and --allow-fs-write.`,
    );
  }
  if (!(error instanceof Error && 'syscall' in error && 'code' in error)) return error;
  return new InputError(`${action}: ${SYSTEM_ERRORS[String(error.code)] ?? error.message}.`);
}

/** Told of something that is allowed but may be a mistake. */
export type Warn = (message: string) => void;

/** Told about long work: its name, and the share of it that is done, from 0 to 1. */
export type Progress = (task: string, done: number) => void;
