import type { Progress } from '../../errors.js';
import type { PricedMarket } from '../../market/auction.js';
import type { Study } from '../../study/study.js';
import type { SavedResult } from '../saved.js';
import type { Auditor } from './algebra.js';

/** A result beside the market rebuilt from its data. */
export interface Audit {
  readonly result: SavedResult;
  readonly study: Study;
  readonly market: PricedMarket;
  /** The result's winners, as bidders of the market. */
  readonly winners: readonly number[];
  /** Works out values and bounds without the code that made the result. */
  readonly auditor: Auditor;
  readonly progress?: Progress;
}

/** The outcome of one check. It fails if it has a `fault`, and otherwise prints its `claim`. */
export interface Finding {
  readonly fault?: string;
  readonly claim?: string;
}
