import { z } from 'zod';
import { InputError } from '../errors.js';
import { DECLARED } from '../settings/declarations.js';
import { OTHER_INPUTS } from '../study/reading.js';
import type { Source } from '../table/source.js';
import { parseStored, settingsShape } from './json-file.js';
import { codeOf, type Plan, PLAN_SCHEMA } from './plan.js';
import { columnReadings, leftOut } from './reading-schema.js';

const text = z.string();
const FIX = 'Use the file that "bfm plan -o" wrote, unchanged.';

// What binds nothing, such as the forecast, is kept as it is.
const shape: z.ZodType<Plan> = z.looseObject({
  kind: z.literal('plan'),
  schema: z.literal(PLAN_SCHEMA),
  version: text,
  code: text,
  settings: settingsShape(DECLARED),
  inputs: z.partialRecord(z.enum(OTHER_INPUTS), z.object({ sha256: text, path: text })),
  panel: z.object({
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
  }),
  forecast: z.looseObject({ typicalBid: z.number().nullable() }).nullable(),
});

export async function parsePlan(source: Source): Promise<Plan> {
  const { content, json } = await parseStored(source, {
    noun: 'plan',
    schema: PLAN_SCHEMA,
    shape,
    fix: FIX,
  });
  if (codeOf(json) === content.code) return content;
  throw new InputError(
    `${source.name} has been edited or damaged: its code does not match its content. ${FIX}`,
  );
}
