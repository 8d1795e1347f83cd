// A chosen list is the top of the panel's ranking. The researcher offers one going rate to the people
// on it, in order, until the places are filled. Nobody is asked for a price, so nobody can lie.

import { InputError, type Progress } from '../errors.js';
import { boundsOf } from '../optimize/bounds.js';
import type { Ranking } from '../optimize/ranking.js';
import { counted, grouped } from '../text.js';
import { openMarket, problemOf } from './auction.js';
import { type Bidders, type Purchase, settle } from './purchase.js';

/** The list, in the form of a design by count. Its people stand in the order of the `ranking`. */
export function chosenList(
  panel: Bidders,
  ranking: Ranking,
  { count, sigma }: { readonly count: number; readonly sigma?: number },
  progress?: Progress,
): Purchase {
  const { pool } = panel;
  if (count > pool.count) {
    throw new InputError(
      `cannot list ${counted(count, 'person', 'people')}, since the panel has only ${grouped(pool.count)} who can ` +
        `take part. Give --count ${pool.count} or less.`,
    );
  }
  const winners = ranking.top(count);
  progress?.('Proving the bound', 0);
  const market = openMarket(panel, { budget: count });
  const deal = { winners, payments: winners.map(() => 1), tariff: market.tariff };
  return {
    mechanism: 'design',
    revision: 1,
    budget: count,
    mu: pool.mu,
    ...settle(panel, deal, null, boundsOf(problemOf(market)), sigma),
  };
}
