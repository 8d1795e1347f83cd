// The steps of a command, in this process, for tests that need too many runs to spawn each.

import { auction } from '../../src/market/auction.js';
import { design, type DesignOptions } from '../../src/market/design.js';
import type { Bidders, Purchase } from '../../src/market/purchase.js';
import {
  biddersOf,
  provenanceOf,
  type SavedResult,
  toSavedResult,
} from '../../src/record/saved.js';
import type { Settings } from '../../src/settings/declarations.js';
import { type AuctionOptions, resolveMu } from '../../src/settings/options.js';
import { readStudy, type StudySources } from '../../src/study/study.js';
import type { Source } from '../../src/table/source.js';
import type { TestMarket } from './markets.js';

export function source(contents: string | Buffer, name = 'data.csv'): Source {
  return { name, bytes: Buffer.from(contents) };
}

export function study(contents: string | Buffer, options: Settings = {}) {
  return readStudy({ data: source(contents) }, options);
}

export function csvOf({ features, bids }: TestMarket): string {
  const header = ['id', ...features[0].map((_, k) => `x${k + 1}`), 'cost'];
  return [header, ...features.map((row, k) => [`p${k + 1}`, ...row, bids[k]])].join('\n');
}

async function save(
  sources: StudySources,
  options: Settings & DesignOptions,
  buy: (bidders: Bidders) => Purchase,
) {
  const read = await readStudy(sources, options, { needsCosts: options.count === undefined });
  const purchase = buy(biddersOf(read, resolveMu(options)));
  const result: SavedResult = JSON.parse(
    JSON.stringify(toSavedResult(purchase, provenanceOf(read, sources), options)),
  );
  return { result, study: read, sources };
}

export function savedAuction(sources: StudySources, options: Settings & AuctionOptions) {
  return save(sources, options, (bidders) => auction(bidders, options));
}

export function savedDesign(sources: StudySources, options: Settings & DesignOptions) {
  return save(sources, options, (bidders) => design(bidders, options));
}
