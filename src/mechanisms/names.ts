/** Kept apart from the mechanisms themselves, so that the command line starts without them. */
export const MECHANISM_NAMES = ['proportional-share', 'clock', 'pruning', 'uniform-price'] as const;

export type MechanismName = (typeof MECHANISM_NAMES)[number];

export const DEFAULT_MECHANISM: MechanismName = 'proportional-share';
