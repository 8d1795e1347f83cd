// Which release a saved file is from. A forger can write any `version`, so a result is never taken to
// be older than its schema or its plan shows it to be.

import { isBefore, type Release, releaseNamed } from '../../version.js';
import type { Plan } from '../plan.js';
import type { SavedResult } from '../saved.js';

/** By schema, the first release that wrote it. */
const FIRST_TO_WRITE = {
  result: { 1: '0.1.0, the first', 2: '0.1.0', 3: '0.4.0', 4: '0.5.0', 5: '0.6.0' },
  plan: { 1: '0.1.0', 2: '0.3.0', 3: '0.4.0', 4: '0.5.0', 5: '0.6.0' },
} as const;

/** The releases whose ways a result may be excused for. */
export interface Origin {
  /** The release that made the result. */
  readonly result: Release;
  /** The release that settled how the panel is read. Under a plan with a panel, it made the plan. */
  readonly panel: Release;
}

/** `plan` is the plan that the result followed, if we have it. */
export function originOf(result: SavedResult, plan?: Plan): Origin {
  if (result.schema === 1) return { result: '0.1.0, the first', panel: '0.1.0, the first' };
  const oldestForSchema = FIRST_TO_WRITE.result[result.schema];
  const stated = laterOf(releaseNamed(result.version), oldestForSchema);
  if (result.plan === undefined) return { result: stated, panel: stated };
  // A result's schema follows its plan's, so it also shows how old a plan that we lack can be.
  if (!plan) return { result: stated, panel: oldestForSchema };
  const own = laterOf(stated, releaseOfPlan(plan));
  return { result: own, panel: plan.panel ? releaseOfPlan(plan) : own };
}

export function releaseOfPlan({ version, schema }: Plan): Release {
  return laterOf(releaseNamed(version), FIRST_TO_WRITE.plan[schema]);
}

/** Says so if the release that a result names could not have written it. */
export function findFalseVersion({ version, schema, plan }: SavedResult): string | undefined {
  const isPossible =
    schema === 1
      ? version === '0.1.0' && plan === undefined
      : !isBefore(releaseNamed(version), FIRST_TO_WRITE.result[schema]);
  if (isPossible) return undefined;
  const kind = `result of schema ${schema}${plan === undefined ? '' : ' under a plan'}`;
  return `it says that bfm ${version} made it, but that release wrote no ${kind}`;
}

function laterOf(one: Release, other: Release): Release {
  return isBefore(one, other) ? other : one;
}
