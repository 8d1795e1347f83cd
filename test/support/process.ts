import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { afterAll } from 'vitest';

export function fromRoot(...parts: string[]): string {
  return join(fileURLToPath(new URL('../..', import.meta.url)), ...parts);
}

export const BINARY = fromRoot('bin/bfm.js');
export const PANEL = fromRoot('examples/data.csv');
export const SMALL = fromRoot('examples/small.csv');

export function spawn(command: string, args: string[], options: SpawnSyncOptions = {}) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    maxBuffer: 1e8,
    ...options,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}

const COMMAND_TIMEOUT = 120_000;
let runInThread: ((args: string[]) => ReturnType<typeof spawn>) | undefined;

function startThread() {
  const { port1, port2: port } = new MessageChannel();
  const isDone = new Int32Array(new SharedArrayBuffer(4));
  new Worker(fromRoot('test/support/command-thread.js'), {
    workerData: { port, isDone },
    transferList: [port],
    execArgv: [],
  }).unref();
  return (args: string[]) => {
    Atomics.store(isDone, 0, 0);
    port1.postMessage(args);
    Atomics.wait(isDone, 0, 0, COMMAND_TIMEOUT);
    const answer = receiveMessageOnPort(port1);
    if (answer) return answer.message as ReturnType<typeof spawn>;
    runInThread = undefined;
    throw new Error(`bfm ${args.join(' ')} did not finish.`);
  };
}

/** Runs the built command line in a thread. */
export function printedBy(args: string[]) {
  return (runInThread ??= startThread())(args);
}

/** As `printedBy` or, given any `options`, as a process of its own. */
export function bfm(args: string[], options?: SpawnSyncOptions) {
  const answer = options ? spawn(process.execPath, [BINARY, ...args], options) : printedBy(args);
  // Each message on one line, wherever it was wrapped.
  return { ...answer, stderr: answer.stderr.replaceAll('\n  ', ' ') };
}

/** A folder that lasts as long as the test file. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'bfm-test-'));
  afterAll(() => rmSync(path, { recursive: true, force: true }));
  const write = (name: string, contents: string | Uint8Array) => {
    writeFileSync(join(path, name), contents);
    return join(path, name);
  };
  const read = (name: string) => readFileSync(join(path, name), 'utf8');
  return { path, write, read };
}
