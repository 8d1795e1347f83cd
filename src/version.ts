/** Kept equal to package.json by a test. */
export const VERSION = '0.5.0';
