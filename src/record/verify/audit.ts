import type { Study } from '../../study/study.js';
import type { Progress } from '../../progress.js';
import type { PricedMarket } from '../../market/auction.js';
import type { SavedResult } from '../saved.js';

/** A result beside the market rebuilt from its data. */
export interface Audit {
  readonly result: SavedResult;
  readonly study: Study;
  readonly market: PricedMarket;
  /** The result's winners, as bidders of the market. */
  readonly winners: readonly number[];
  readonly progress?: Progress;
}

export interface Finding {
  readonly passed: boolean;
  readonly detail: string;
}

/** Fails with the fault if there is one, and otherwise passes with the claim. */
export function finding(fault: string | undefined, claim: string): Finding {
  return { passed: fault === undefined, detail: fault ?? claim };
}
