/** Two computers may differ in the last digits of a logarithm, and so of what follows from it. */
const TOLERANCE = 1e-9;

export function isNear(recorded: number, computed: number, absolute = 0): boolean {
  return Math.abs(recorded - computed) <= TOLERANCE * Math.abs(computed) + absolute;
}

/** Describes the first place where two JSON values differ by more than their last digits. */
export function findDifference(
  recorded: unknown,
  computed: unknown,
  path = '',
): string | undefined {
  if (recorded === computed) return undefined;
  if (typeof recorded === 'number' && typeof computed === 'number' && isNear(recorded, computed)) {
    return undefined;
  }
  if (!isRecord(recorded) || !isRecord(computed)) {
    return `${path} is ${show(recorded)} but should be ${show(computed)}`;
  }
  for (const key of new Set([...Object.keys(computed), ...Object.keys(recorded)])) {
    const difference = findDifference(recorded[key], computed[key], path ? `${path}.${key}` : key);
    if (difference) return difference;
  }
  return undefined;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function show(value: unknown): string {
  return value === undefined ? 'absent' : JSON.stringify(value).slice(0, 100);
}
