// Times whole processes.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { median } from './report.js';

/** Node, made to report its peak memory. */
export const NODE = [process.execPath, '--import', new URL('peak-memory.js', import.meta.url).href];

/** Runs the commands in turn, several times over, so that a busy spell slows them all alike. */
export function measure(commands, repeats) {
  const samples = commands.map(() => []);
  for (let repeat = 0; repeat < repeats; repeat++) {
    commands.forEach(([program, ...args], k) => {
      const start = performance.now();
      const { status, output } = spawnSync(program, args, {
        stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
        maxBuffer: 1e9,
      });
      assert.equal(status, 0, `${args.join(' ')}\n${output[2]}`);
      samples[k].push({ seconds: (performance.now() - start) / 1000, output });
    });
  }
  return samples.map((runs) => ({
    seconds: median(runs.map(({ seconds }) => seconds)),
    megabytes: Math.max(...runs.map(({ output }) => Number(output[3]))) / 1024,
    stdout: String(runs[0].output[1]),
  }));
}
