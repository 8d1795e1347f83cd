/**
 * Collects garbage now. Left to itself, the engine may hold on to a table of hundreds of megabytes
 * while as much again is filled with its vectors.
 */
export async function freeMemory(): Promise<void> {
  const { setFlagsFromString } = await import('node:v8');
  const { runInNewContext } = await import('node:vm');
  setFlagsFromString('--expose-gc');
  runInNewContext('gc()');
}
