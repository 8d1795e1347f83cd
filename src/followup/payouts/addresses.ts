// Where each winner is paid, when that is not at their id: `payouts --pay-to COLUMN`.

import { InputError, type Warn } from '../../errors.js';
import { inconsistent, openTables } from '../../record/reopen.js';
import type { SavedResult } from '../../record/saved.js';
import { idKey } from '../../study/id-keys.js';
import { idsOf } from '../../study/ids.js';
import { findPeople } from '../../study/people.js';
import { rolesOf } from '../../study/reading.js';
import type { Source } from '../../table/source.js';
import type { Table } from '../../table/table.js';
import { listSome, quote } from '../../text.js';
import type { Chosen } from '../chosen.js';
import { groupBy } from '../grouping.js';
import type { Payees } from './payees.js';
import { isEmailAddress, isPhoneNumber, type Payer, usableAddress } from './payers.js';
import type { RowsByPerson } from './who-is-due.js';

/** The addresses of the winners, each of whom is known by `idKey`. */
export interface Addresses {
  /** The column's name. */
  readonly column: string;
  /** How a message names the column, such as `"email" of panel.csv`. */
  readonly origin: string;
  /** The one address to pay someone at, or else what is wrong, such as `a blank`. */
  readonly of: (person: string) => { address: string } | { fault: string };
  /** Whether any table has a usable address for someone. */
  readonly hasAny: (person: string) => boolean;
  /** All their cells, usable or not. An earlier payout, perhaps by an earlier bfm, may have used any. */
  readonly cellsOf: (person: string) => string[];
}

/** A table, and the rows of the winners in it. `due` are the rows to prefer, if some are better. */
interface Listing {
  readonly table: Table;
  readonly present: RowsByPerson;
  readonly due?: RowsByPerson;
}

/** Reads the column `name` from the table of --only or, if that lacks it, from the panel. */
export async function readAddresses(
  name: string,
  payer: Payer,
  result: SavedResult,
  { only, panel }: { readonly only?: Payees; readonly panel?: Source },
): Promise<Addresses> {
  const listings = [only, panel && (await findWinnersInPanel(result, panel))].filter(
    (listing) => listing !== undefined,
  );
  const holders = listings.filter(({ table }) => table.find(name) !== undefined);
  const chosen = holders.at(0);
  if (!chosen) throw noSuchColumn(name, listings, panel !== undefined);

  const cellsIn = ({ table }: Listing, rows: readonly number[] = []) => {
    const column = table.require(name, '--pay-to');
    table.checkCalculated(column, rows);
    return rows.map((row) => table.text(row, column)).filter(Boolean);
  };
  // Among email addresses, a number is likelier a student's number than a telephone's.
  const filled = cellsIn(chosen, [...chosen.present.values()].flat());
  const areEmails = payer === 'paypal' && 2 * filled.filter(isEmailAddress).length >= filled.length;
  const usableAmong = (cells: readonly string[]) => {
    const usable = cells
      .filter((cell) => !areEmails || !isPhoneNumber(cell))
      .flatMap((cell) => usableAddress(payer, cell) ?? []);
    return [...new Map(usable.map((address) => [idKey(address), address])).values()];
  };
  const cellsOf = (person: string) =>
    holders.flatMap((own) => cellsIn(own, own.present.get(person)));
  return {
    column: name,
    origin: `${quote(name)} of ${chosen.table.name}`,
    of(person) {
      // Someone who started again may have corrected their address, so the row that counts goes first.
      const cells = cellsIn(chosen, chosen.present.get(person));
      const preferred = usableAmong(cellsIn(chosen, chosen.due?.get(person)));
      const usable = preferred.length > 0 ? preferred : usableAmong(cells);
      if (usable.length === 1) return { address: usable[0] };
      if (usable.length > 1) return { fault: `both ${usable.map(quote).join(' and ')}` };
      return { fault: cells.length > 0 ? quote(cells[0]) : 'a blank' };
    },
    hasAny: (person) => usableAmong(cellsOf(person)).length > 0,
    cellsOf,
  };
}

/** `panel` must be the file that the result was made from. */
async function findWinnersInPanel(result: SavedResult, panel: Source): Promise<Listing> {
  const { table, reading } = (await openTables(result, { data: panel })).data;
  const idOf = idsOf(table, rolesOf(table, reading).id);
  const misplaced = result.selected.find(
    ({ id, row }) => row > table.rowCount || idOf(row - 1) !== id,
  );
  if (misplaced) throw inconsistent(`${quote(misplaced.id)} is not in row ${misplaced.row}`);

  // Someone who began the screening survey twice may have given their address only in the spare row.
  const present = new Map(result.selected.map(({ id }): [string, number[]] => [idKey(id), []]));
  for (const row of findPeople(table, { ...reading, spare: [] }).rows) {
    present.get(idKey(idOf(row)))?.push(row);
  }
  const due = new Map(result.selected.map(({ id, row }) => [idKey(id), [row - 1]]));
  return { table, present, due };
}

function noSuchColumn(name: string, listings: readonly Listing[], hasPanel: boolean): InputError {
  const searched = listings.map(
    ({ table }) => `${table.name} has no such column. ${table.describeColumns()}`,
  );
  const fix = hasPanel
    ? []
    : [
        'If it is in the panel, name that file after the result, as in "bfm payouts result.json panel.csv".',
      ];
  return new InputError(
    [`cannot find ${quote(name)} (for --pay-to).`, ...searched, ...fix].join(' '),
  );
}

/** Gives each person their address. Those with none are left out, and `warn` is told of them. */
export function withAddresses<Person extends { readonly id: string }>(
  people: readonly Person[],
  addresses: Addresses,
  chosen: Chosen,
  warn: Warn,
): (Person & { readonly recipient: string })[] {
  const faults: string[] = [];
  const reached = people.flatMap((person) => {
    const found = addresses.of(idKey(person.id));
    if ('address' in found) return { ...person, recipient: found.address };
    faults.push(`${quote(person.id)} (${found.fault})`);
    return [];
  });
  if (faults.length > 0) {
    warn(
      `Left out ${chosen.count(faults.length)} with no usable address in ${addresses.origin}: ${faults.join(', ')}. ` +
        'They are still owed. To pay them later, give a table of their ids and addresses as --only, and this payout as --except.',
    );
  }
  return reached;
}

/** Two winners with one address may be one person who signed up twice. */
export function warnOfSharedAddresses(
  winners: readonly { readonly id: string }[],
  addresses: Addresses,
  warn: Warn,
): void {
  const owners = groupBy(
    winners.map(({ id }) => id),
    (id) => {
      const found = addresses.of(idKey(id));
      return 'address' in found ? idKey(found.address) : undefined;
    },
  );
  const shared = [...owners]
    .filter(([, ids]) => ids.length > 1)
    .map(([address, ids]) => `${ids.map(quote).join(' and ')} share ${quote(address)}`);
  if (shared.length === 0) return;
  warn(
    `Some people have the same address: ${listSome(shared, 20)}. Each has a payment of their own, ` +
      'so check that they are different people.',
  );
}
