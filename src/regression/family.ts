export const FAMILIES = ['linear', 'logistic'] as const;
export type Family = (typeof FAMILIES)[number];

/** Whether outcomes are 0s and 1s, with at least one of each. */
export function areYesAndNo(outcomes: Iterable<number>): boolean {
  const values = new Set(outcomes);
  return values.size === 2 && values.has(0) && values.has(1);
}
