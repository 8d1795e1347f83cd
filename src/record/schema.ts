// The shapes of the files that bfm saves, and how they are opened.

import { z } from 'zod';
import { InputError } from '../errors.js';
import { MECHANISMS } from '../mechanisms/index.js';
import { MECHANISM_NAMES } from '../mechanisms/names.js';
import { DATE_ORDERS, DECIMAL_MARKS, DECLARED, NORMALIZATIONS } from '../settings/declarations.js';
import type { Setting } from '../settings/setting.js';
import { PLAN_SCHEMA } from '../study/plan-rules.js';
import { OTHER_INPUTS, type Reading } from '../study/reading.js';
import { toUtf8 } from '../table/formats/decode.js';
import type { Source } from '../table/source.js';
import { quote } from '../text.js';
import { VERSION } from '../version.js';
import { codeOf, type Plan } from './plan.js';
import { SAVED_SETTINGS, type SavedResult, SCHEMA } from './saved.js';

/** For each kind of file: the newest schema that this bfm reads, and how to get a good one. */
const FORMATS = {
  result: {
    schema: SCHEMA,
    fix: 'Use the file that "bfm run" or "bfm design" saved with -o result.json.',
  },
  plan: { schema: PLAN_SCHEMA, fix: 'Use the file that "bfm plan -o" wrote, unchanged.' },
};

/** Enough of a file to tell what it is, and which bfm wrote it. */
const heading = z.looseObject({ schema: z.number(), version: z.string().optional() });

/** Checks form alone. Whether the figures are right is for `verify` to say. */
async function parseStored<Content>(
  source: Source,
  kind: keyof typeof FORMATS,
  shape: z.ZodType<Content>,
) {
  const { schema, fix } = FORMATS[kind];
  const refuse = (cause: string) =>
    new InputError(`${source.name} is not a bfm ${kind} (${cause}). ${fix}`);
  let json: unknown;
  try {
    // Decoded as tables are, because PowerShell's > saves UTF-16.
    json = JSON.parse((await toUtf8(source, undefined, () => undefined)).bytes.toString());
  } catch {
    throw refuse(source.bytes.length === 0 ? 'it is empty' : 'it is not valid JSON');
  }
  const head = heading.safeParse(json).data;
  const seems = head?.kind === undefined ? 'result' : 'plan';
  if (head && seems !== kind) throw refuse(`it seems to be a ${seems}`);
  if (head && head.schema > schema) throw tooNew(source, `schema ${head.schema}`, head.version);

  const parsed = shape.safeParse(json);
  if (parsed.success) return { content: parsed.data, json: json as object };
  const [{ path, message }] = parsed.error.issues;
  throw refuse(`${path.map(String).join('.') || 'the top level'}: ${message}`);
}

function tooNew({ name }: Source, what: string, version: string | undefined): InputError {
  return new InputError(
    `${name} uses ${what}${version ? `, from bfm ${quote(version)}` : ''}, which is newer than ` +
      `this bfm (${VERSION}) can read. Upgrade bfm.`,
  );
}

const number = z.number();
const text = z.string();
const names = z.array(text);
const dialect = z.union([text, names]);
const TYPES = { number, switch: z.boolean(), text, file: text, list: names, texts: names, dialect };

/** An unknown setting is refused, because to ignore it could silently change the result. */
function settingsShape(declared: readonly (readonly [string, Setting])[]) {
  const fields = declared.map(
    ([name, { type, choices }]) =>
      [name, (choices ? z.enum(choices) : TYPES[type]).optional()] as const,
  );
  return z.strictObject(Object.fromEntries(fields));
}

const count = z.int().nonnegative();
const trueOrAbsent = z.literal(true).optional();
const decimalMark = z.enum(DECIMAL_MARKS);

const columnReadings = z.array(
  z.discriminatedUnion('kind', [
    z.object({ name: text, kind: z.literal('number'), decimalMark }),
    z.object({ name: text, kind: z.literal('date'), dateOrder: z.enum(DATE_ORDERS) }),
    z.object({ name: text, kind: z.literal('levels'), keeps: names.optional() }),
    z.object({
      name: text,
      kind: z.literal('options'),
      separator: text.min(1).optional(),
      naIsBlank: trueOrAbsent,
    }),
  ]),
);

const leftOut = z.array(z.object({ name: text, reason: text }));

const markers = z.array(z.object({ column: text.nullable(), cell: text }));
const skipped = z.array(z.object({ row: z.int(), reason: text }));

const reading: z.ZodType<Reading> = z.object({
  layout: z.object({
    encoding: text.optional(),
    delimiter: text.optional(),
    sheet: text.optional(),
    headerLine: count,
    extraHeaders: count,
    namesOptions: z.boolean().optional(),
    rowNames: z.boolean().optional(),
    leastCells: count.optional(),
    lastLine: count,
    withheld: names.optional(),
    codeColumns: z.array(count).optional(),
    isExport: trueOrAbsent,
  }),
  totals: count,
  markers,
  spare: skipped.optional(),
  id: text.nullable(),
  idsAsMail: trueOrAbsent,
  barsItsPeople: trueOrAbsent,
  bid: z
    .object({
      name: text,
      decimalMark,
      currency: text.nullable(),
      inWords: trueOrAbsent,
      eitherMark: trueOrAbsent,
    })
    .nullable(),
  features: columnReadings,
  termInputs: columnReadings,
  leftOut,
});

const optionalReading = reading.optional();
const quantity = { name: text, mean: number, center: number, spread: number };
const weights = z.array(z.object({ row: z.int(), weight: number }));
const otherFile = z.object({ sha256: text, rows: z.int(), path: text });

const feature = z.discriminatedUnion('kind', [
  z.object({ kind: z.enum(['number', 'date', 'term']), ...quantity }),
  z.object({ kind: z.literal('option'), column: text, option: text, ...quantity }),
  z.object({ kind: z.literal('levels'), name: text, levels: names, shares: z.array(number) }),
]);

const savedResult: z.ZodType<SavedResult> = z.object({
  schema: z.literal([1, 2, 3, 4, SCHEMA]),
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
  lottery: trueOrAbsent,
  offer: z
    .object({
      rate: z.number().nonnegative(),
      budget: z.number().positive(),
      decimals: count.optional(),
      feePercent: z.number().nonnegative().optional(),
      feeEach: z.number().nonnegative().optional(),
    })
    .optional(),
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
      have: optionalReading,
      bids: optionalReading,
      target: optionalReading,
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
    weighted: trueOrAbsent,
  }),
  skipped,
  warnings: names,
  advice: names.optional(),
});

const readingFitsSchema = ({ schema, reading }: SavedResult) =>
  (schema === 1) === (reading === undefined);
const READING_RULE = { path: ['reading'], error: 'it must be there from schema 2 on' };

const lotteryFitsSchema = ({ schema, lottery, plan }: SavedResult) =>
  schema < 3 ? lottery === undefined : lottery !== undefined && plan !== undefined;
const LOTTERY_RULE = {
  path: ['lottery'],
  error:
    'from schema 3 on, a result must have both this and a plan, and earlier ones must not have it',
};

export async function parseResult(source: Source): Promise<SavedResult> {
  const { content } = await parseStored(
    source,
    'result',
    savedResult.refine(readingFitsSchema, READING_RULE).refine(lotteryFitsSchema, LOTTERY_RULE),
  );
  const { mechanism, revision, version } = content;
  if (revision > latestRevision(mechanism))
    throw tooNew(source, `revision ${revision} of ${mechanism}`, version);
  return content;
}

export function latestRevision(mechanism: SavedResult['mechanism']): number {
  return mechanism === 'design' ? 1 : MECHANISMS[mechanism].revision;
}

// Fields that an auction does not use, such as most of the forecast, are kept unchecked.
const planShape: z.ZodType<Plan> = z.looseObject({
  kind: z.literal('plan'),
  schema: z.literal([1, 2, 3, 4, PLAN_SCHEMA]),
  version: text,
  code: text,
  lottery: trueOrAbsent,
  settings: settingsShape(DECLARED),
  inputs: z.partialRecord(z.enum(OTHER_INPUTS), z.object({ sha256: text, path: text })),
  panel: z
    .object({
      id: text.nullable(),
      features: columnReadings,
      termInputs: columnReadings,
      leftOut,
      fingerprint: z.object({
        people: z.int(),
        ids: text,
        columns: z.array(z.object({ name: text, sha256: text })),
      }),
      estimates: text.nullable(),
      markers: markers.optional(),
      complete: count.optional(),
    })
    .nullable(),
  asking: z.looseObject({ total: number }).optional(),
  forecast: z
    .looseObject({
      typicalBid: z.number().nullable(),
      bidRate: number.optional(),
      budgets: z.array(
        z.looseObject({
          budget: number,
          goingRate: z.looseObject({ rate: number }).optional(),
          chosenList: z.looseObject({ count }).optional(),
        }),
      ),
    })
    .nullable(),
});

export async function parsePlan(source: Source): Promise<Plan> {
  const { content, json } = await parseStored(source, 'plan', planShape);
  if (codeOf(json) === content.code) return content;
  throw new InputError(
    `${source.name} has been edited or damaged: its code does not match its content. ${FORMATS.plan.fix}`,
  );
}
