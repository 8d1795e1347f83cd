// Where a recorded reading and a fresh reading of the same files differ, and how to say so.

import { readOffers } from '../../study/bids.js';
import { without } from '../../study/people.js';
import { eachInput, type Inputs, type Reading, type ReadTable } from '../../study/reading.js';
import { counted, listSome, quote } from '../../text.js';
import { findDifference } from '../difference.js';

/** The first decision that differs. The reasons given for leaving columns out decide nothing. */
export function findChangedDecision(recorded: Inputs, fresh: Inputs): string | undefined {
  const decisionsOf = ({ tables }: Inputs) =>
    Object.fromEntries(
      eachInput(tables).map(([name, { reading }]) => [name, { ...reading, leftOut: [] }]),
    );
  return findDifference(decisionsOf(recorded), decisionsOf(fresh), 'reading');
}

/** Someone's bid under each reading, as in "a bid of 2 on line 5 of bids.csv". Undefined is no bid. */
export interface ChangedBid {
  readonly id: string;
  readonly recorded: string | undefined;
  readonly fresh: string | undefined;
}

/** The people whose bid is another amount, or from another row, or only in one of the readings. */
export function findChangedBids(recorded: Inputs, fresh: Inputs): ChangedBid[] {
  const recordedBids = bidsByLine(recorded);
  const freshBids = bidsByLine(fresh);
  const everyone = new Map([...recordedBids, ...freshBids]);
  return [...everyone]
    .map(([line, { id }]) => ({
      id,
      recorded: recordedBids.get(line)?.bid,
      fresh: freshBids.get(line)?.bid,
    }))
    .filter((change) => change.recorded !== change.fresh);
}

/** People are known by their line in the panel's file, because ids and rows depend on the reading. */
function bidsByLine(inputs: Inputs): Map<number, { id: string; bid: string }> {
  const { data, bids: tableOfBids = data } = inputs.tables;
  const { people, reasons, bids, lines, idOf } = readOffers(inputs);
  const entries = without(people, reasons).rows.map((row) => {
    const line = data.table.line(row);
    // A design by --count reads no bids, and everyone costs 1.
    const amount = bids?.[row] ?? 1;
    const bid = `a bid of ${amount} on line ${lines?.[row] ?? line} of ${tableOfBids.table.name}`;
    return [line, { id: idOf(row), bid }] as const;
  });
  return new Map(entries);
}

/** A sentence for each difference. Each of the `changedBids` must be in only one of the readings. */
export function describeDifferences(
  recorded: Inputs,
  fresh: Inputs,
  changedBids: readonly ChangedBid[],
): string[] {
  const dropped = changedBids.filter((change) => change.recorded);
  const added = changedBids.filter((change) => change.fresh);
  const differences = [
    ...describePeople(dropped, 'would not take part'),
    ...describePeople(added, 'would take part too'),
    ...describeColumns(recorded.tables.data, fresh.tables.data),
    ...describeCells(recorded.tables.data, fresh.tables.data),
  ];
  if (
    fresh.tables.have?.reading.layout.isExport &&
    !recorded.tables.have?.reading.layout.isExport
  ) {
    differences.push('the file of --have would be known for an export of "bfm fit"');
  }
  if (differences.length === 0) differences.push(findChangedDecision(recorded, fresh) ?? '');
  return differences.map((difference) => `If the files were read afresh, ${difference}.`);
}

function describePeople(people: readonly ChangedBid[], what: string): string[] {
  if (people.length === 0) return [];
  const ids = people.map(({ id }) => quote(id));
  return [`${counted(ids.length, 'person', 'people')} ${what}: ${listSome(ids)}`];
}

function describeColumns(recorded: ReadTable, fresh: ReadTable): string[] {
  return recorded.table.names.flatMap((name) => {
    const recordedRole = describeRole(recorded.reading, name);
    const freshRole = describeRole(fresh.reading, name);
    if (recordedRole === freshRole) return [];
    return `column ${quote(name)} would be ${freshRole}, but is recorded as ${recordedRole}`;
  });
}

function describeCells(recorded: ReadTable, fresh: ReadTable): string[] {
  const { layout } = recorded.reading;
  const { withheld = [], codeColumns = [] } = fresh.reading.layout;
  return [
    ...withheld
      .filter((cell) => !layout.withheld?.includes(cell))
      .map((cell) => `${quote(cell)} would count as a missing value`),
    ...codeColumns
      .filter((number) => !layout.codeColumns?.includes(number))
      .map(
        (number) =>
          `column ${quote(fresh.table.names[number - 1])} would be read as the workbook shows it, and not as bare numbers`,
      ),
  ];
}

/** What a reading makes of a column: "the id", "left out", or for example "a feature (date dmy)". */
export function describeRole({ id, features }: Reading, name: string): string {
  const feature = features.find((column) => column.name === name);
  if (!feature) return name === id ? 'the id' : 'left out';
  const kindAndNotation = Object.values({ ...feature, name: undefined }).filter(Boolean);
  return `a feature (${kindAndNotation.join(' ')})`;
}
