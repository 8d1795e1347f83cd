// How the people of an auction and of a chosen list differ, once the answers are in.

import { isChosenList, type SavedResult } from '../record/saved.js';
import { counted } from '../text.js';

export interface Chosen {
  /**
   * Whether all of them should answer. A winner has promised to, and has been promised a payment. Most
   * of a list decline or are never invited, so their silence is no cause for a warning.
   */
  readonly areAllExpected: boolean;
  /** Such as "3 winners", or "3 people on the list". */
  readonly count: (people: number) => string;
  /** These follow a word such as "someone". */
  readonly inside: string;
  readonly outside: string;
  /** How to pay everyone at least the amount that follows these words. */
  readonly toPayAtLeast: string;
}

const WINNERS: Chosen = {
  areAllExpected: true,
  count: (people) => counted(people, 'winner'),
  inside: 'who won',
  outside: 'who did not win',
  toPayAtLeast: 'run the auction with --min-payment',
};

const LISTED: Chosen = {
  areAllExpected: false,
  count: (people) => `${counted(people, 'person', 'people')} on the list`,
  inside: 'on the list',
  outside: 'not on the list',
  toPayAtLeast: 'make the plan and the list again with --typical-bid',
};

export function chosenIn(result: SavedResult): Chosen {
  return isChosenList(result) ? LISTED : WINNERS;
}
