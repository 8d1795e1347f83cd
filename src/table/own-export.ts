// The form of the table that `fit --export` writes: id, the features, any arms, the outcome, and then
// weight, bid and payment. A second round reads it back as its --have, which must undo what was done
// to make it safe for R and for spreadsheets. Saved results rest on that, so this form must not change.

import { FORMULA_START } from '../text.js';
import { nameKey } from './names.js';

export const FIRST_EXPORTED = ['id'];
export const LAST_EXPORTED = ['weight', 'bid', 'payment'];

/** What the mean of several items is called, since "mean of q1, q2" would be awkward in a formula. */
export const EXPORTED_MEAN = 'outcome';

export function isHeaderOfExport(names: readonly string[]): boolean {
  const ends = [names[0], ...names.slice(-LAST_EXPORTED.length)];
  return names.length > ends.length && ends.join() === [...FIRST_EXPORTED, ...LAST_EXPORTED].join();
}

/** A feature called "weight" was exported as "weight_2". It gets its name back, and the weights lose theirs. */
export function namesBeforeExport(names: readonly string[]): string[] {
  return names.map((name, column) => {
    if (column >= names.length - LAST_EXPORTED.length) return `exported ${name}`;
    const original = /^(.*)_2$/.exec(name)?.[1] ?? '';
    return LAST_EXPORTED.includes(nameKey(original)) ? original : textBeforeExport(name);
  });
}

/** Text that a spreadsheet would run, such as the level "+10%", was exported with an apostrophe before it. */
export function textBeforeExport(cell: string): string {
  return cell.startsWith("'") && FORMULA_START.test(cell.slice(1)) ? cell.slice(1) : cell;
}
