// A mechanism gives a tie to whoever comes first. In file order, that would favour the quickest
// responders, and a buyer could change the winners by sorting the file. So under a plan with a
// lottery, people are put in an order that depends only on their ids and on the plan's code.
// That code is a hash of the plan. Both orders here decide who wins, so they must never change, or
// saved results would no longer verify.

import { createHash } from 'node:crypto';
import { spellingKey } from './id-keys.js';

/** What the lots are drawn from while a plan is being made, and so has no code yet. */
export const CODE_TO_COME = '';

/**
 * The code from which lots are drawn under a plan. A chosen list, which has a `count`, must be the
 * ranking that the plan forecast, so it draws them as the plan did while it was being made.
 */
export function codeForLots(planCode: string, { count }: { readonly count?: number }): string {
  return count === undefined ? planCode : CODE_TO_COME;
}

type IdOf = (row: number) => string;

/** The rows in the order of their lots. A lot is the SHA-256 of the text "code:id". */
export function inOrderOfLots(rows: readonly number[], idOf: IdOf, code: string): number[] {
  const lotOf = (id: string) => createHash('sha256').update(`${code}:${id}`).digest('hex');
  return sortedByText(rows, (row) => lotOf(spellingKey(idOf(row))));
}

/**
 * The order in which means and weights are summed. The order of a sum changes its last bits, and one
 * bit can change a winner. Unlike the lots, this order is known before the plan has its code, so the
 * plan and its result get exactly the same prior, μ.
 */
export function inOrderOfIds(rows: readonly number[], idOf: IdOf): number[] {
  return sortedByText(rows, (row) => spellingKey(idOf(row)));
}

function sortedByText(rows: readonly number[], textOf: (row: number) => string): number[] {
  return rows
    .map((row) => ({ row, text: textOf(row) }))
    .sort((a, b) => (a.text < b.text ? -1 : Number(a.text > b.text)))
    .map(({ row }) => row);
}
