// Reads the files afresh from the recorded flags, and compares. A record may differ only where a
// release could have read it so, and never in what anybody bid.

import { InputError } from '../../errors.js';
import { guessInputs } from '../../guess/index.js';
import { judgeOfColumns, kindOf, termInputsOf } from '../../guess/kinds.js';
import { guessNotation } from '../../guess/notation.js';
import type { Brief } from '../../guess/panel.js';
import {
  findIdColumn,
  findOwnId,
  idLikeColumns,
  isCostName,
  namedColumns,
} from '../../guess/roles.js';
import { dialectOf } from '../../settings/declarations.js';
import { readOffers, whoBids } from '../../study/bids.js';
import { findPeople, markersKnownTo, without } from '../../study/people.js';
import {
  eachInput,
  type Inputs,
  type PerInput,
  type Reading,
  type ReadTable,
  rolesOf,
} from '../../study/reading.js';
import { isKnownLater, platformsOf } from '../../table/platforms.js';
import type { Source } from '../../table/source.js';
import { counted, listSome, quote } from '../../text.js';
import { findDifference } from '../difference.js';
import {
  asPlanned,
  asPlannedBefore04,
  asReadBefore04,
  explainBidsOutOfTime,
  isFromBefore04,
  mayHaveKeptTimestamps,
  refuseMisreadResult,
} from '../earlier-readings.js';
import type { Plan } from '../plan.js';
import { openRecorded } from '../reopen.js';
import { type SavedResult, settingsOf } from '../saved.js';
import { isKindAsThen } from '../schema-1.js';

/** The inputs as recorded, and how this bfm would read them otherwise. Throws if they are wrong. */
export async function reread(result: SavedResult, sources: PerInput<Source>, plan?: Plan) {
  const settings = settingsOf(result);
  const doubts = new Set<string>();
  const onDoubt = (doubt: string) => void doubts.add(`Read afresh, this would stop: ${doubt}`);
  const isPlanned = result.plan !== undefined;
  const costs = settings.count === undefined ? 'needed' : 'unused';
  const brief: Brief = { settings, costs, isPlanned, onDoubt, warn: () => undefined };
  // The check of the plan holds these columns to its own.
  const settled = plan?.panel ? result.reading?.data : undefined;
  const fresh = await guessInputs(sources, { ...brief, settled }).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    onDoubt(error.message);
    return undefined;
  });
  const inputs = await openRecorded(result, sources, fresh?.tables);
  refuseMisreadResult(result, inputs);
  if (fresh && !findChangedDecision(inputs, fresh)) return { inputs, differences: [...doubts] };

  const changes = fresh ? changedBids(inputs, fresh) : [];
  const cause = explainBidsOutOfTime(result, fresh);
  refuse(
    changes.find(({ was, is }) => was && is),
    cause,
  );
  if (!plan?.panel && inputs.tables.data.reading.id !== fresh?.tables.data.reading.id)
    checkId(inputs, isPlanned);
  // A plan answers for its features, even to someone who does not have it.
  const hasFixedColumns = isPlanned && plan?.panel !== null;
  if (!hasFixedColumns) checkColumns(inputs, fresh?.tables.data.reading, result);
  // Schema 1 recorded nothing else, and the rest was worked out as it was opened.
  if (result.reading) {
    await checkAsReleased(result, plan, sources, async (read) => {
      const again = await guessGivenColumns(inputs, read, brief, hasFixedColumns);
      refuse(changedBids(inputs, asReleased(inputs, again)).at(0), cause);
      const fault = findChangedDecision(inputs, asReleased(inputs, again, true));
      if (fault) throw new InputError(`the files were not read as the flags say: ${fault}.`);
    });
  }
  const others = fresh ? describeDifferences(inputs, fresh, changes) : [];
  return { inputs, differences: [...doubts, ...others] };
}

/** Runs a check on the sources, read as by the release that made the result, or else its plan. */
function checkAsReleased(
  result: SavedResult,
  plan: Plan | undefined,
  sources: PerInput<Source>,
  check: (read: PerInput<Source>) => Promise<void>,
): Promise<void> {
  if (isFromBefore04(result)) return check(asReadBefore04(sources));
  if (result.plan === undefined) return check(sources);
  if (plan) return check(asPlanned(plan, sources));
  // Without the plan, nothing shows which release made it.
  return check(sources).catch(() => check(asPlannedBefore04(sources)));
}

/** The reasons for which columns were left out decide nothing. */
function findChangedDecision(recorded: Inputs, fresh: Inputs): string | undefined {
  const decisionsOf = ({ tables }: Inputs) =>
    Object.fromEntries(
      eachInput(tables).map(([name, { reading }]) => [name, { ...reading, leftOut: [] }]),
    );
  return findDifference(decisionsOf(recorded), decisionsOf(fresh), 'reading');
}

/** Guesses all else from the recorded columns, and their notation too unless a plan has fixed it. */
async function guessGivenColumns(
  recorded: Inputs,
  sources: PerInput<Source>,
  brief: Brief,
  isFixed: boolean,
) {
  const [{ table, reading }, { settings }] = [recorded.tables.data, brief];
  if (isFixed) return guessInputs(sources, { ...brief, settled: reading });
  const { rows } = findPeople(table, reading);
  const features = reading.features.map(({ name, kind }) => ({
    column: table.require(name, ''),
    kind,
  }));
  const termInputs = await termInputsOf(table, rows, settings);
  const notation = guessNotation(
    table,
    rows,
    { ...rolesOf(table, reading), features, termInputs },
    settings,
  );
  const marked = {
    ...settings,
    bidDecimalMark: notation.bid?.decimalMark ?? settings.bidDecimalMark,
  };
  return guessInputs(sources, { ...brief, settings: marked, settled: { ...reading, ...notation } });
}

/**
 * The fresh readings, less whatever the record lacks and some release did not yet know. Once the
 * bids are known to be the same, a second table's ids and encoding may also be the recorded ones.
 */
function asReleased(recorded: Inputs, fresh: Inputs, hasSameBids = false): Inputs {
  const tables = eachInput(fresh.tables).map(([name, now]) => {
    const then = recorded.tables[name] ?? now;
    const [own, { markers, spare, idsAsMail, bid }] = [then.reading, now.reading];
    const layout = { ...now.reading.layout };
    const isLater = platformsOf(now.table.names).some(
      (known) => known.secondHeader && !known.isBinding,
    );
    if (isLater && own.layout.extraHeaders === 0) layout.extraHeaders = 0;
    // The panel's --encoding once held for every file.
    const { encoding } = dialectOf(recorded.settings);
    if (hasSameBids && encoding && own.layout.encoding === encoding) layout.encoding = encoding;
    const reading = {
      ...now.reading,
      layout,
      id: hasSameBids && name !== 'data' ? own.id : now.reading.id,
      markers: markersKnownTo(now.table, markers, own.markers),
      spare: name === 'bids' ? spare : own.spare && spare,
      idsAsMail: own.idsAsMail && idsAsMail,
      bid: bid && { ...bid, inWords: own.bid?.inWords && bid.inWords },
    };
    const { table } = findDifference(layout, own.layout) ? now : then;
    return [name, { table, reading }] as const;
  });
  return { ...recorded, tables: { ...fresh.tables, ...Object.fromEntries(tables) } };
}

/** The panel as recorded, and what the flags left for a release to judge. */
function asJudged({ tables: { data }, settings }: Inputs) {
  const { table, reading } = data;
  const { id, bid } = rolesOf(table, reading);
  const { rows: people } = findPeople(table, reading);
  const bidders = bid === undefined ? people : whoBids(table, bid, people);
  const { asked, allowed } = namedColumns(table, settings);
  const isFree = (k: number) => !asked.includes(k) && !isCostName(table.names[k], settings);
  const isLater = (k: number) => isKnownLater(table.names[k], table.names);
  return { ...data, settings, id, people, bidders, asked, allowed, isFree, isLater };
}

const wrong = (what: string) => new InputError(`${what}, but no bfm would read it so.`);

function checkId(inputs: Inputs, isPlanned: boolean): void {
  const { table, reading, settings, id, people, bidders, isFree, isLater } = asJudged(inputs);
  const wasFree = (k: number) => isFree(k) && !isLater(k);
  const needsIds = isPlanned || (settings.bids ?? settings.repeatedRows) !== undefined;
  const guessed = [people, bidders].map((rows) =>
    findIdColumn(table, { people: rows, bidders }, wasFree, needsIds),
  );
  if (isPlanned) {
    const usual = findIdColumn(table, { people, bidders }, isFree, true);
    const own = findOwnId(table, usual, isFree, settings.bidId);
    if (own !== undefined) guessed.push(own);
    // The panel may have gained a likelier column since its plan was made.
    guessed.push(...idLikeColumns(table).sure);
  }
  if (!(settings.id ? [table.find(settings.id)] : guessed).includes(id))
    throw wrong(`the id is recorded as ${quote(reading.id ?? 'the row number')}`);
}

/** Every release has judged the panel's columns by the same rules, among its people or its bidders. */
function checkColumns(inputs: Inputs, fresh: Reading | undefined, result: SavedResult): void {
  const { table, reading, settings, id, people, bidders, asked, allowed, isFree, isLater } =
    asJudged(inputs);
  const judge = judgeOfColumns(table, settings);
  const kindIn = (of: Reading, k: number) =>
    of.features.find(({ name }) => name === table.names[k])?.kind;
  const open = allowed.filter((k) => asked.includes(k) || (isFree(k) && k !== id));
  for (const column of open) {
    const [name, kind] = [table.names[column], kindIn(reading, column)];
    const wasJudgedByCells = isLater(column) || mayHaveKeptTimestamps(result, table, column);
    const isVerdict = (rows: readonly number[]) => {
      const crowd = { people: rows, bidders: rows };
      const verdict =
        wasJudgedByCells && kind && !asked.includes(column)
          ? kindOf(table, column, crowd, false)
          : judge(column, crowd);
      return kind ? verdict === kind : typeof verdict !== 'string';
    };
    if ((fresh && kind === kindIn(fresh, column)) || [people, bidders].some(isVerdict)) continue;
    if (result.schema === 1 && isKindAsThen(table, column, kind)) continue;
    throw wrong(`column ${quote(name)} is recorded as ${roleOf(reading, name)}`);
  }
  const order = open.filter((column) => kindIn(reading, column)).map((k) => table.names[k]);
  const fault = findDifference(
    reading.features.map(({ name }) => name),
    order,
    'features',
  );
  if (fault)
    throw new InputError(`the recorded features are not those that the flags allow: ${fault}.`);
}

/** The people whose bid is another amount, or from another row, or only in one of the readings. */
function changedBids(recorded: Inputs, fresh: Inputs) {
  const [then, now] = [recorded, fresh].map((inputs) => {
    const { data, bids: joined = data } = inputs.tables;
    const { people, reasons, bids, lines, idOf } = readOffers(inputs);
    const offers = without(people, reasons).rows.map((row) => {
      const line = data.table.line(row);
      const place = `on line ${lines?.[row] ?? line} of ${joined.table.name}`;
      return [line, { id: idOf(row), bid: `a bid of ${bids?.[row] ?? 1} ${place}` }] as const;
    });
    return new Map(offers);
  });
  return [...new Map([...then, ...now])]
    .map(([line, { id }]) => ({ id, was: then.get(line)?.bid, is: now.get(line)?.bid }))
    .filter(({ was, is }) => was !== is);
}

type Change = ReturnType<typeof changedBids>[number];

function refuse(
  change: Change | undefined,
  cause = 'It is forged, or the file was misread.',
): void {
  if (!change) return;
  const { id, was = 'none', is = 'no bid' } = change;
  throw new InputError(
    `${quote(id)} has ${is}, but the recorded reading gives them ${was}. ${cause}`,
  );
}

function describeDifferences(recorded: Inputs, fresh: Inputs, changes: readonly Change[]) {
  const [then, now] = [recorded.tables.data, fresh.tables.data];
  const people = (['was', 'is'] as const).flatMap((side) => {
    const ids = changes.filter((change) => change[side]).map(({ id }) => quote(id));
    const verb = side === 'was' ? 'would not take part' : 'would take part too';
    return ids.length > 0
      ? `${counted(ids.length, 'person', 'people')} ${verb}: ${listSome(ids)}`
      : [];
  });
  const columns = then.table.names.flatMap((name) => {
    const [was, is] = [roleOf(then.reading, name), roleOf(now.reading, name)];
    return was === is ? [] : `column ${quote(name)} would be ${is}, but is recorded as ${was}`;
  });
  const named = [...people, ...columns, ...describeCellsReadOtherwise(then, now)];
  const all = named.length > 0 ? named : [findChangedDecision(recorded, fresh)];
  return all.map((difference = '') => `Read afresh, ${difference}.`);
}

function describeCellsReadOtherwise(then: ReadTable, now: ReadTable): string[] {
  const was = then.reading.layout;
  const { withheld = [], codeColumns = [] } = now.reading.layout;
  return [
    ...withheld
      .filter((cell) => !was.withheld?.includes(cell))
      .map((cell) => `${quote(cell)} would be no answer`),
    ...codeColumns
      .filter((number) => !was.codeColumns?.includes(number))
      .map((number) => `column ${quote(now.table.names[number - 1])} would be read as it is shown`),
  ];
}

function roleOf({ id, features }: Reading, name: string): string {
  const feature = features.find((column) => column.name === name);
  if (!feature) return name === id ? 'the id' : 'left out';
  return `a feature (${Object.values(feature).slice(1).filter(Boolean).join(' ')})`;
}
