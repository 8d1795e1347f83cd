import { writeSync } from 'node:fs';
import type { Progress } from '../progress.js';

const QUIET_START_MS = 500;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;

let isShowing = false;

/**
 * A bar on standard error, if that is a terminal. The work is synchronous, so the bar is written
 * directly; and no signal is caught or cursor hidden, so Ctrl-C ends the process at once.
 */
export function progressBar(quiet: boolean | undefined): Progress | undefined {
  if (quiet || !process.stderr.isTTY || process.env.TERM === 'dumb') return undefined;
  let nextDraw = QUIET_START_MS;
  let lastTask = '';
  return (task, done) => {
    const now = performance.now();
    if (now < QUIET_START_MS || (now < nextDraw && task === lastTask)) return;
    [nextDraw, lastTask] = [now + REDRAW_MS, task];
    const share = Math.min(1, Math.max(0, done || 0));
    const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    const line = `[${bar}] ${String(Math.floor(100 * share)).padStart(3)}% ${task}`;
    writeSync(process.stderr.fd, `\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    isShowing = true;
  };
}

export function clearProgress(): void {
  if (isShowing) writeSync(process.stderr.fd, '\r\x1b[K');
  isShowing = false;
}
