// Ids that go to a platform, to be invited or paid, are written as the panel has them. To alter one
// could reach the wrong person, so an id that is unsafe to write is refused instead.

import { InputError } from '../errors.js';
import { isRowNumberName } from '../guess/roles.js';
import { idKey, isProlificAddress } from '../study/id-keys.js';
import { FORMULA_START, printable, quote } from '../text.js';

/** Such as 1.23457E+15, which is what a spreadsheet makes of a long number. */
const ROUNDED_NUMBER = /^\d\.\d+E\+\d+$/i;

/** `row` counts from 1. */
type People = readonly { readonly id: string; readonly row: number }[];

/** Prolific takes ID alone, even if the panel knows that person as ID@email.prolific.com. */
export function withoutProlificMailbox(id: string): string {
  return isProlificAddress(id) ? idKey(id) : id;
}

/** R and pandas export their row numbers as a column of their own, so a column of ids may be no more. */
export function areRowNumbers(people: People, idColumn: string | null): boolean {
  if (idColumn === null) return true;
  const countsRows = people.every(({ id, row }) => id === String(row));
  const isRowNames = isRowNumberName(idColumn) && people.every(({ id }) => /^\d+$/.test(id));
  return people.length > 0 && (countsRows || isRowNames);
}

/** `redo` is the step that the user must repeat, such as "run the auction". */
export function checkPlatformIds(people: People, idColumn: string | null, redo: string): void {
  if (areRowNumbers(people, idColumn)) {
    throw new InputError(
      'the ids are only row numbers, by which no platform knows anyone. ' +
        `Name the column of the platform's ids with --id, and ${redo} again.`,
    );
  }
  const unsafe = people.find(
    ({ id }) => id === '' || FORMULA_START.test(id) || printable(id) !== id,
  );
  if (unsafe) {
    throw new InputError(
      `the id ${quote(unsafe.id)} could run as a formula in a spreadsheet or holds control characters, ` +
        `and altering it could reach the wrong person. Correct it in the data, and ${redo} again.`,
    );
  }
  const rounded = people.find(({ id }) => ROUNDED_NUMBER.test(id));
  if (rounded) {
    throw new InputError(
      `the id ${quote(rounded.id)} is a long number that a spreadsheet has rounded. ` +
        `Export the ids as text, and ${redo} again.`,
    );
  }
}
