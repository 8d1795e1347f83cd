import { z } from 'zod';
import { DATE_ORDERS, DECIMAL_MARKS } from '../settings/declarations.js';
import type { Reading } from '../study/reading.js';

const name = z.string();
const count = z.int().nonnegative();
const decimalMark = z.enum(DECIMAL_MARKS);

export const columnReadings = z.array(
  z.discriminatedUnion('kind', [
    z.object({ name, kind: z.literal('number'), decimalMark }),
    z.object({ name, kind: z.literal('date'), dateOrder: z.enum(DATE_ORDERS) }),
    z.object({ name, kind: z.literal('levels'), keeps: z.array(name).optional() }),
    z.object({ name, kind: z.literal('options'), separator: name.min(1).optional() }),
  ]),
);

export const leftOut = z.array(z.object({ name, reason: name }));

export const reading: z.ZodType<Reading> = z.object({
  layout: z.object({
    encoding: name.optional(),
    delimiter: name.optional(),
    sheet: name.optional(),
    headerLine: count,
    extraHeaders: count,
    namesOptions: z.boolean().optional(),
    rowNames: z.boolean().optional(),
    leastCells: count.optional(),
    lastLine: count,
  }),
  totals: count,
  markers: z.array(z.object({ column: name.nullable(), cell: name })),
  id: name.nullable(),
  bid: z.object({ name, decimalMark, currency: name.nullable() }).nullable(),
  features: columnReadings,
  termInputs: columnReadings,
  leftOut,
});
