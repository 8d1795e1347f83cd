/** Kept equal to package.json by a test. */
export const VERSION = '0.6.0';

/** Every release, oldest first. The first two both called themselves 0.1.0. */
const RELEASES = ['0.1.0, the first', '0.1.0', '0.3.0', '0.4.0', '0.5.0', VERSION] as const;

export type Release = (typeof RELEASES)[number];

/** A version that this bfm does not know counts as its own. */
export function releaseNamed(version: string): Release {
  return RELEASES.find((release) => release === version) ?? VERSION;
}

export function isBefore(release: Release, other: Release): boolean {
  return RELEASES.indexOf(release) < RELEASES.indexOf(other);
}
