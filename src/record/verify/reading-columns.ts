// Whether the id and the features that a result records are ones that bfm could have chosen.

import { InputError } from '../../errors.js';
import {
  type Crowd,
  findIdColumn,
  findIdFromLink,
  findOwnId,
  idLikeColumns,
  isCostName,
  namedColumns,
} from '../../guess/roles.js';
import { whoBids } from '../../study/bids.js';
import { findPeople } from '../../study/people.js';
import { type Inputs, type Reading, rolesOf } from '../../study/reading.js';
import { quote } from '../../text.js';
import type { Release } from '../../version.js';
import { findDifference } from '../difference.js';
import { earlierIdColumns, earlierKindTest } from '../releases/index.js';
import { describeRole } from './reading-differences.js';

/** Throws unless the recorded id is the column of --id, or one that a guess could have given. */
export function checkIdColumn(release: Release, recorded: Inputs, isPlanUnseen: boolean): void {
  const { tables, settings, isPlanned, rules } = recorded;
  const { table, reading } = tables.data;
  const { id, crowd, isFree } = describePanel(recorded);
  const needsIds = isPlanned || settings.bids !== undefined || settings.repeatedRows !== undefined;
  const fromLink = rules.prefersIdFromLink
    ? findIdFromLink(table, crowd.people, isFree)
    : undefined;
  const guesses =
    fromLink === undefined ? earlierIdColumns(release, table, crowd, isFree, needsIds) : [fromLink];
  if (isPlanned && fromLink === undefined) {
    // A plan prefers the person's own id to one that only numbers the responses.
    const usual = findIdColumn(table, crowd, isFree, true);
    const own = findOwnId(table, usual, isFree, settings.bidId);
    if (own !== undefined) guesses.push(own);
  }
  // The panel may have gained a likelier column since its plan was made.
  if (isPlanUnseen) guesses.push(...idLikeColumns(table).sure);
  const possible = settings.id ? [table.find(settings.id)] : guesses;
  if (!possible.includes(id))
    throw impossible(`the id is recorded as ${quote(reading.id ?? 'the row number')}`);
}

/** Throws unless each column is used, or left out, as it is in `fresh` or could have been by that release. */
export function checkFeatures(
  release: Release,
  recorded: Inputs,
  fresh: Reading | undefined,
): void {
  const { table, reading } = recorded.tables.data;
  const { id, crowd, isFree } = describePanel(recorded);
  const { asked, allowed } = namedColumns(table, recorded.settings);
  const candidates = allowed.filter((k) => asked.includes(k) || (isFree(k) && k !== id));
  const kindIn = ({ features }: Reading, column: number) =>
    features.find(({ name }) => name === table.names[column])?.kind;

  const isEarlierKind = earlierKindTest(release, recorded, crowd);
  for (const column of candidates) {
    const kind = kindIn(reading, column);
    const isTodaysKind = fresh !== undefined && kind === kindIn(fresh, column);
    if (isTodaysKind || isEarlierKind(column, kind)) continue;
    const name = table.names[column];
    throw impossible(`column ${quote(name)} is recorded as ${describeRole(reading, name)}`);
  }

  // There must be no features but those, and they must be in the same order.
  const expected = candidates.filter((k) => kindIn(reading, k)).map((k) => table.names[k]);
  const names = reading.features.map(({ name }) => name);
  const fault = findDifference(names, expected, 'features');
  if (fault)
    throw new InputError(`the recorded features are not those that the flags allow: ${fault}.`);
}

interface RecordedPanel {
  readonly id: number | undefined;
  readonly crowd: Crowd;
  /** Whether a column's part is left to a guess: no flag makes it a feature, and it is not the bids. */
  readonly isFree: (column: number) => boolean;
}

function describePanel({ tables, settings }: Inputs): RecordedPanel {
  const { table, reading } = tables.data;
  const { id, bid } = rolesOf(table, reading);
  const { rows: people } = findPeople(table, reading);
  const bidders = bid === undefined ? people : whoBids(table, bid, people);
  const { asked } = namedColumns(table, settings);
  const isFree = (k: number) => !asked.includes(k) && !isCostName(table.names[k], settings);
  return { id, crowd: { people, bidders }, isFree };
}

function impossible(decision: string): InputError {
  return new InputError(
    `${decision}, but the bfm that made this result would not read the file that way.`,
  );
}
