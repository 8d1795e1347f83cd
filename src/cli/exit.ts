export const EXIT = { done: 0, notVerified: 1, badInput: 2, bug: 70 } as const;
