import type { Bidders, Purchase } from '../market/purchase.js';
import { poolGiven } from '../math/normalize.js';
import { MECHANISMS } from '../mechanisms/index.js';
import { DECLARED, type SettingName, type Settings } from '../settings/declarations.js';
import type { LeftOut } from '../study/columns.js';
import type { Encoding } from '../study/encoding.js';
import type { Skipped } from '../study/features.js';
import type { Study, StudySources } from '../study/study.js';
import { sha256 } from '../table/source.js';
import { VERSION } from '../version.js';

/** The version of the stored format. docs/result-format.md says when it must change. */
export const SCHEMA = 1;

/** These stand at the top of a result, and files stand in its `inputs`. */
const SAVED_APART: readonly SettingName[] = ['mechanism', 'budget', 'mu'];

/** The settings that stand in a result's `settings`. */
export const SAVED_SETTINGS = DECLARED.filter(
  ([name, { type }]) => !SAVED_APART.includes(name) && type !== 'file',
);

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
  const all = {
    ...given,
    ...(mechanism !== 'design' && MECHANISMS[mechanism].constants(mu, given)),
  };
  const settings = Object.fromEntries(
    SAVED_SETTINGS.map(([name, setting]) => [name, all[name] ?? setting.default]),
  );
  return { schema: SCHEMA, version: VERSION, ...purchase, settings, ...provenance };
}

/** Everything that the user chose, gathered from wherever a result holds it. */
export function settingsOf({ mechanism, budget, mu, settings, inputs }: SavedResult): Settings {
  return {
    ...settings,
    mechanism: mechanism === 'design' ? undefined : mechanism,
    budget: settings.count === undefined ? budget : undefined,
    mu: settings.kappa === undefined ? mu : undefined,
    have: inputs.have?.path,
  };
}
