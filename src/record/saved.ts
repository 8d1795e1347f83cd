import type { LeftOut } from '../study/columns.js';
import type { Encoding } from '../study/encoding.js';
import type { Skipped } from '../study/features.js';
import type { StudyOptions } from '../table/options.js';
import { sha256 } from '../table/source.js';
import type { Study, StudySources } from '../study/study.js';
import { poolGiven } from '../math/normalize.js';
import { MECHANISMS } from '../mechanisms/index.js';
import type { Constants } from '../mechanisms/mechanism.js';
import { VERSION } from '../version.js';
import type { DesignOptions } from '../market/design.js';
import type { Bidders, Purchase } from '../market/purchase.js';

/** The version of the stored format. docs/result-format.md says when it must change. */
export const SCHEMA = 1;

/** Everything that the user chose, beside the mechanism, the budget and μ. */
export interface Settings extends StudyOptions, Constants, Omit<DesignOptions, 'budget' | 'mu'> {}

/** How the table became vectors. */
export interface Model extends Encoding {
  readonly costColumn: string | null;
  /** The sign or code with which the bids were written, if any. */
  readonly currency: string | null;
  /** Null when ids are row numbers. */
  readonly idColumn: string | null;
  readonly leftOut: readonly LeftOut[];
}

/** What every command that reads a table says about it. */
export interface Provenance {
  readonly inputs: {
    readonly data: { readonly sha256: string; readonly rows: number; readonly bidders: number };
    readonly have?: { readonly sha256: string; readonly rows: number; readonly path: string };
  };
  readonly model: Model;
  readonly skipped: readonly Skipped[];
  readonly warnings: readonly string[];
}

export interface SavedResult extends Purchase, Provenance {
  readonly schema: typeof SCHEMA;
  /** Of the bfm that wrote it. */
  readonly version: string;
  readonly settings: Settings;
}

export function biddersOf(study: Study, mu: number): Bidders {
  return {
    pool: poolGiven(study.vectors, study.measured?.vectors, mu),
    bids: study.bids,
    rowOf: (bidder) => study.rows[bidder] + 1,
    idOf: (bidder) => study.idOf(study.rows[bidder]),
  };
}

export function provenanceOf(study: Study, { data, have }: StudySources): Provenance {
  const { costColumn, currency, idColumn, encoding, leftOut, skipped, warnings, measured } = study;
  const bidders = study.rows.length;
  return {
    inputs: {
      data: { sha256: sha256(data), rows: bidders + skipped.length, bidders },
      ...(have &&
        measured && {
          have: { sha256: sha256(have), rows: measured.rows.length, path: have.name },
        }),
    },
    model: { costColumn, currency, idColumn, ...encoding, leftOut },
    skipped,
    warnings,
  };
}

export function toSavedResult(
  purchase: Purchase,
  provenance: Provenance,
  given: Settings,
): SavedResult {
  const { mechanism, mu } = purchase;
  // Defaults are written out, so that a result does not change meaning if one of them does.
  const settings: Settings = {
    ...(mechanism !== 'design' && MECHANISMS[mechanism].constants(mu, given)),
    kappa: given.kappa,
    sigma: given.sigma,
    decimals: given.decimals,
    count: given.count,
    exact: given.exact,
    timeLimit: given.timeLimit,
    cost: given.cost,
    id: given.id,
    features: given.features,
    exclude: given.exclude,
    categorical: given.categorical,
    terms: given.terms,
    standardize: given.standardize ?? false,
    intercept: given.intercept ?? false,
    normalize: given.normalize ?? 'max',
    missing: given.missing ?? 'skip',
    delimiter: given.delimiter,
    encoding: given.encoding,
    sheet: given.sheet,
    decimalMark: given.decimalMark,
    dateOrder: given.dateOrder,
  };
  return { schema: SCHEMA, version: VERSION, ...purchase, settings, ...provenance };
}
