/** Kept apart from the mechanisms themselves, so that the command line starts without them. */
export const MECHANISM_NAMES = ['proportional-share', 'clock', 'pruning', 'uniform-price'] as const;

export type MechanismName = (typeof MECHANISM_NAMES)[number];

/** The others choose by gains that must shrink as a set grows, which a target's need not. */
export const TAKE_TARGETS: readonly MechanismName[] = ['clock', 'uniform-price'];

export const DEFAULT_MECHANISM: MechanismName = 'proportional-share';
