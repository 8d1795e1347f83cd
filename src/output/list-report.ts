// The report of a chosen list. Only some of a list will accept, so the value of all of it says nothing
// of the study, and is not shown.

import { type Offer, placesOf, type SavedResult } from '../record/saved.js';
import { asMoney, counted, grouped, withDecimals } from '../text.js';
import type { Facts, TableBlock } from './blocks.js';
import { modelFacts } from './facts.js';

export function listHeadline({ selected, inputs }: SavedResult): string {
  return `chosen list: ${grouped(selected.length)} of ${counted(inputs.data.bidders, 'person', 'people')}, the most useful first`;
}

export function listTable(list: SavedResult): TableBlock {
  const places = placesOf(list);
  const waveOf = (place: number) => (places ? [String(1 + Math.floor(place / places))] : []);
  return {
    titles: ['id', 'row', ...(places ? ['wave'] : [])],
    rows: list.selected.map(({ id, row }, place) => [id, String(row), ...waveOf(place)]),
  };
}

export function chosenListFacts(list: SavedResult): Facts {
  return { Offer: list.offer && describeOffer(list.offer), Plan: list.plan, ...modelFacts(list) };
}

/** The terms by which `payouts` pays those on a list. */
export function describeOffer({ rate, budget, decimals, feePercent, feeEach }: Offer): string {
  const fees = [
    feePercent !== undefined && `${feePercent}%`,
    feeEach !== undefined && `${withDecimals(feeEach, decimals)} each`,
  ].filter((fee) => fee !== false);
  return (
    `a rate of ${withDecimals(rate, decimals)}, within a budget of ${asMoney(budget, decimals)}, ` +
    `with ${fees.length > 0 ? `fees of ${fees.join(' and ')}` : 'no fees'}`
  );
}
