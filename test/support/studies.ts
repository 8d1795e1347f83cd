// The steps of a command, in this process, for tests that need too many runs to spawn each.

import { warnIfOneEntryDominates } from '../../src/guess/diagnostics.js';
import { readAfresh } from '../../src/guess/index.js';
import { auction } from '../../src/market/auction.js';
import { design, type DesignOptions } from '../../src/market/known-costs.js';
import type { Bidders, Purchase } from '../../src/market/purchase.js';
import {
  biddersOf,
  provenanceOf,
  type SavedResult,
  stampsOf,
  toSavedResult,
} from '../../src/record/saved.js';
import type { Settings } from '../../src/settings/declarations.js';
import type { AuctionOptions } from '../../src/settings/rules.js';
import type { PerInput } from '../../src/study/reading.js';
import { buildStudy } from '../../src/study/study.js';
import type { Source } from '../../src/table/source.js';
import type { TestMarket } from './markets.js';

export function source(contents: string | Buffer, name = 'data.csv'): Source {
  return { name, bytes: Buffer.from(contents) };
}

/** A table with one row for each object, under the keys of the first. */
export function tableOf(rows: readonly object[], name?: string): Source {
  return source([Object.keys(rows[0]), ...rows.map(Object.values)].join('\n'), name);
}

export type StudySources = PerInput<Source>;

export async function readStudy(sources: StudySources, given: Settings) {
  const warnings = new Set<string>();
  const warn = (message: string) => void warnings.add(message);
  const settings = { ...given, bids: sources.bids?.name };
  const costs = settings.count === undefined ? 'needed' : 'unused';
  const read = buildStudy(await readAfresh(sources, { settings, costs, warn }));
  warnIfOneEntryDominates(read, warn);
  return {
    ...read,
    ...provenanceOf(read, stampsOf(sources), warnings),
    model: read.model,
    currency: (read.readings.bids ?? read.readings.data).bid?.currency,
  };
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
  const read = await readStudy(sources, options);
  const provenance = provenanceOf(read, stampsOf(sources), read.warnings);
  const result: SavedResult = JSON.parse(
    JSON.stringify(toSavedResult(buy(biddersOf(read)), provenance, options)),
  );
  return { result, study: read, sources };
}

export function savedAuction(sources: StudySources, options: Settings & AuctionOptions) {
  return save(sources, options, (bidders) => auction(bidders, options));
}

export function savedDesign(sources: StudySources, options: Settings & DesignOptions) {
  return save(sources, options, (bidders) => design(bidders, options));
}
