// Release 0.4.0, with plans of schema 3, and results of schema 3 under them and otherwise of schema 2.
//
// All that is here holds for the earlier releases too.

import type { Plan } from '../plan.js';
import type { SavedResult } from '../saved.js';

/** Whether a plan, or the plan that a result followed, keeps the rules from before schema 4. */
export function hasOldPlanRules({ schema }: Plan | SavedResult): boolean {
  return schema < 4;
}
