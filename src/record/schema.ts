import { z } from 'zod';
import { NORMALIZATIONS } from '../settings/declarations.js';
import { MECHANISMS } from '../mechanisms/index.js';
import { MECHANISM_NAMES } from '../mechanisms/names.js';
import type { Source } from '../table/source.js';
import { parseStored, settingsShape, tooNew } from './json-file.js';
import { leftOut, reading } from './reading-schema.js';
import { SAVED_SETTINGS, type SavedResult, SCHEMA } from './saved.js';

const number = z.number();
const text = z.string();
const names = z.array(text);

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
    rank: z.int().optional(),
    efficiency: number.optional(),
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
  plan: text.optional(),
  settings: settingsShape(SAVED_SETTINGS),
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
    weighted: z.literal(true).optional(),
  }),
  skipped: z.array(z.object({ row: z.int(), reason: text })),
  warnings: names,
  advice: names.optional(),
});

const shape = savedResult.refine(
  ({ schema, reading }) => (schema === 1) === (reading === undefined),
  {
    path: ['reading'],
    error: 'it must be there from schema 2 on',
  },
);

export async function parseResult(source: Source): Promise<SavedResult> {
  const fix = 'Use what "bfm run --json" printed.';
  const { content } = await parseStored(source, { noun: 'result', schema: SCHEMA, shape, fix });
  const { mechanism, revision, version } = content;
  if (revision > latestRevision(mechanism))
    throw tooNew(source, `revision ${revision} of ${mechanism}`, version);
  return content;
}

export function latestRevision(mechanism: SavedResult['mechanism']): number {
  return mechanism === 'design' ? 1 : MECHANISMS[mechanism].revision;
}
