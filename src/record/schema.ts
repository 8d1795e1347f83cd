import { z } from 'zod';
import { InputError } from '../errors.js';
import { NORMALIZATIONS } from '../settings/declarations.js';
import { MECHANISMS } from '../mechanisms/index.js';
import { MECHANISM_NAMES } from '../mechanisms/names.js';
import { toUtf8 } from '../table/formats/decode.js';
import type { Source } from '../table/source.js';
import { quote } from '../text.js';
import { VERSION } from '../version.js';
import { leftOut, reading } from './reading-schema.js';
import { SAVED_SETTINGS, type SavedResult, SCHEMA } from './saved.js';

// The schema checks form alone. Whether the figures are right is for `verify` to say.
const number = z.number();
const text = z.string();
const names = z.array(text);

const TYPES = { number, switch: z.boolean(), text, file: text, list: names, texts: names };

const settings = z.strictObject(
  Object.fromEntries(
    SAVED_SETTINGS.map(([name, { type, choices }]) => [
      name,
      (choices ? z.enum(choices) : TYPES[type]).optional(),
    ]),
  ),
);

const quantity = { name: text, mean: number, center: number, spread: number };
const weights = z.array(z.object({ row: z.int(), weight: number }));
const otherFile = z.object({ sha256: text, rows: z.int(), path: text });

const feature = z.discriminatedUnion('kind', [
  z.object({ kind: z.enum(['number', 'date', 'term']), ...quantity }),
  z.object({ kind: z.literal('option'), column: text, option: text, ...quantity }),
  z.object({ kind: z.literal('levels'), name: text, levels: names, shares: z.array(number) }),
]);

const savedResult: z.ZodType<SavedResult> = z.object({
  schema: z.literal([1, SCHEMA]),
  version: text,
  mechanism: z.enum([...MECHANISM_NAMES, 'design']),
  revision: z.int(),
  budget: number,
  mu: number,
  branch: z.enum(['empty', 'single', 'greedy']).optional(),
  branchTest: z.object({ lower: number, upper: number, target: number }).optional(),
  optimal: z.boolean().optional(),
  selected: z.array(
    z.object({ id: text, row: z.int(), cost: number, payment: number, gain: number }),
  ),
  value: number,
  totalCost: number,
  totalPayment: number,
  totalFees: number.optional(),
  certificate: z.object({
    ratio: number.nullable(),
    upperBound: number,
    fraction: number,
    method: z.enum(['relaxation', 'singles', 'search']),
    weights,
  }),
  variance: z
    .object({
      before: number,
      left: number,
      lowerBound: number,
      standardError: number,
      leastStandardError: number,
      effects: z.array(z.object({ name: text, standardError: number })).optional(),
      method: z.enum(['relaxation', 'search']),
      weights,
    })
    .optional(),
  settings,
  inputs: z.object({
    data: z.object({ sha256: text, rows: z.int(), bidders: z.int() }),
    have: otherFile.optional(),
    target: otherFile.optional(),
    bids: otherFile.extend({ unknown: names }).optional(),
  }),
  reading: z
    .object({
      data: reading,
      have: reading.optional(),
      bids: reading.optional(),
      target: reading.optional(),
    })
    .optional(),
  model: z.object({
    costColumn: text.nullable(),
    currency: text.nullable(),
    idColumn: text.nullable(),
    features: z.array(feature),
    intercept: z.boolean(),
    normalize: z.enum(NORMALIZATIONS),
    scale: number,
    leftOut,
  }),
  skipped: z.array(z.object({ row: z.int(), reason: text })),
  warnings: names,
});

const stamp = z.object({ schema: number, version: text.optional() });

export async function parseResult(source: Source): Promise<SavedResult> {
  const { name } = source;
  const json = await parseJson(source);
  const newer = (what: string, version: string | undefined) =>
    new InputError(
      `${name} uses ${what}${version ? `, from bfm ${quote(version)}` : ''}, which is newer than ` +
        `this bfm (${VERSION}) can read. Upgrade bfm.`,
    );
  const stamped = stamp.safeParse(json).data;
  if (stamped && stamped.schema > SCHEMA) throw newer(`schema ${stamped.schema}`, stamped.version);

  const parsed = savedResult.safeParse(json);
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw notAResult(name, `${path.map(String).join('.') || 'the top level'}: ${message}`);
  }
  const { mechanism, revision, version, schema } = parsed.data;
  if ((schema === 1) !== (parsed.data.reading === undefined)) {
    throw notAResult(name, `reading: it must be there in schema ${SCHEMA}, and only there`);
  }
  if (revision > latestRevision(mechanism))
    throw newer(`revision ${revision} of ${mechanism}`, version);
  return parsed.data;
}

export function latestRevision(mechanism: SavedResult['mechanism']): number {
  return mechanism === 'design' ? 1 : MECHANISMS[mechanism].revision;
}

/** Decodes as tables are decoded, because PowerShell's > saves UTF-16. */
async function parseJson(source: Source): Promise<unknown> {
  try {
    return JSON.parse((await toUtf8(source, undefined, () => undefined)).bytes.toString());
  } catch {
    throw notAResult(
      source.name,
      source.bytes.length === 0 ? 'it is empty' : 'it is not valid JSON',
    );
  }
}

function notAResult(name: string, cause: string): InputError {
  return new InputError(
    `${name} is not a bfm result (${cause}). Use what "bfm run --json" printed.`,
  );
}
