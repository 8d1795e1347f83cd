// Finds a saved result's files again, and rebuilds its study by the reading that it records.

import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../errors.js';
import { type Panel, readPanel } from '../study/panel.js';
import { rulesOfPlan } from '../study/plan-rules.js';
import {
  eachInput,
  type Inputs,
  OTHER_INPUTS,
  type OtherInput,
  type PerInput,
  type ReadTable,
} from '../study/reading.js';
import { buildStudy, type Study } from '../study/study.js';
import { readGrid } from '../table/formats/index.js';
import { readSource, sha256, type Source } from '../table/source.js';
import { Table } from '../table/table.js';
import { quote } from '../text.js';
import { findDifference } from './difference.js';
import {
  originOf,
  reconstructReadings,
  retryWithEarlyTimes,
  skippedRowsToList,
} from './releases/index.js';
import {
  locateWinners,
  lotteryOf,
  type Provenance,
  provenanceOf,
  repeatsOf,
  type SavedResult,
  settingsOf,
  type Stamp,
  stampsOf,
} from './saved.js';

export type OtherPaths = Partial<Record<OtherInput, string>>;

/** Reads a result's data and its other files. Each of those is at its path in `paths`, or is looked for. */
export async function readSourcesOf(
  { inputs }: { inputs: Partial<Record<OtherInput, Stamp>> },
  dataPath: string,
  paths: OtherPaths = {},
): Promise<PerInput<Source>> {
  const data = await readSource(dataPath);
  const others: Partial<Record<OtherInput, Source>> = {};
  for (const name of OTHER_INPUTS) {
    const recorded = inputs[name];
    const given = paths[name];
    if (!recorded && given !== undefined) {
      throw new InputError(`this result was made without --${name}. Leave that flag out.`);
    }
    if (recorded)
      others[name] = await readSource(given ?? (await locate(name, recorded, dataPath)));
  }
  return { data, ...others };
}

/**
 * Looks for a file at its recorded path, and then beside the data. If only a changed file is found,
 * its path is returned all the same, so that the caller can say that it has changed.
 */
export async function locate(name: OtherInput, recorded: Stamp, dataPath: string): Promise<string> {
  const guesses = [recorded.path, join(dirname(dataPath), basename(recorded.path))].filter(
    (guess) => guess !== '-' && existsSync(guess) && statSync(guess).isFile(),
  );
  for (const guess of guesses) {
    if (guess === guesses.at(-1) || sha256(await readSource(guess)) === recorded.sha256)
      return guess;
  }
  throw new InputError(
    `this was made with --${name} ${quote(recorded.path)}, which was not found. Give that file with --${name}.`,
  );
}

/** Says which input is not the one that the result was made from, if any. */
export function findChangedInput(
  { inputs }: SavedResult,
  sources: PerInput<Source>,
): string | undefined {
  const changed = eachInput(sources).find(
    ([name, source]) => sha256(source) !== inputs[name]?.sha256,
  );
  return (
    changed &&
    `${changed[1].name} is not the file that the result was made from: its SHA-256 differs`
  );
}

/** Opens each table by its recorded reading. One in `opened` with the same layout is not parsed again. */
export async function openTables(
  result: SavedResult,
  sources: PerInput<Source>,
  opened?: PerInput<ReadTable>,
): Promise<PerInput<ReadTable>> {
  const hints = { isKeyName: () => false, warn: () => undefined };
  const settings = settingsOf(result);
  const open = async (name: keyof PerInput<Source>): Promise<ReadTable> => {
    const source = sources[name];
    const reading = result.reading?.[name];
    const known = opened?.[name]?.table;
    if (!source || !reading) throw new InputError(`no reading of --${name} is recorded.`);
    if (known && !findDifference(reading.layout, known.layout)) return { table: known, reading };
    const { grid } = await readGrid(source, reading.layout, hints);
    return { table: new Table(grid, reading.layout, settings.missingCodes, hints.warn), reading };
  };
  const tables: { data: ReadTable } & Partial<Record<OtherInput, ReadTable>> = result.reading
    ? { data: await open('data') }
    : await reconstructReadings({ ...result, settings }, sources, hints.warn);
  for (const name of OTHER_INPUTS) if (sources[name]) tables[name] ??= await open(name);
  return tables;
}

/** As `openTables`, for all of a result's files. It throws unless they have the bids that it needs. */
export async function openRecorded(
  result: SavedResult,
  sources: PerInput<Source>,
  opened?: PerInput<ReadTable>,
): Promise<Inputs> {
  const tables = await openTables(result, sources, opened);
  const settings = settingsOf(result);
  const hasBids = Boolean((tables.bids ?? tables.data).reading.bid);
  const needsBids = settings.count === undefined;
  if (needsBids && !hasBids) throw new InputError('no column of bids is recorded.');
  if (hasBids && !needsBids)
    throw new InputError('a column of bids is recorded, but a design with --count reads none.');
  const isPlanned = result.plan !== undefined;
  // A result has its plan's schema, or 2 under the oldest plans, which have none of these rules.
  return { tables, settings, isPlanned, rules: rulesOfPlan(isPlanned ? result.schema : undefined) };
}

/** The first place where the recorded model or skipped rows differ from those of the rebuilt study. */
export function findChangedModel(
  result: SavedResult,
  study: Study,
  sources: PerInput<Source>,
): string | undefined {
  const skipped = skippedRowsToList(result, study.skipped);
  const computed = provenanceOf({ ...study, skipped }, stampsOf(sources), []);
  const reasons = new Map(skipped.map(({ row, reason }) => [row, reason]));
  const forged = result.skipped.find(({ row, reason }) => reasons.get(row) !== reason);
  if (forged) {
    const truth = reasons.get(forged.row);
    return `row ${forged.row} is skipped as ${quote(forged.reason)}, but ${truth ? `its reason is ${quote(truth)}` : 'it takes part'}`;
  }
  // A path may change and warnings may be reworded, so neither is compared.
  const essentials = ({ inputs, model, skipped }: Provenance) => ({
    model,
    skipped,
    inputs: Object.fromEntries(
      Object.entries(inputs).map(([name, file]) => [name, { ...file, path: '' }]),
    ),
  });
  return (
    findDifference(essentials(result), essentials(computed)) ??
    findDifference(result.mu, study.model.mu, 'mu')
  );
}

/** A saved result, with the study and the panel that it was made from. */
export interface Reopened {
  readonly result: SavedResult;
  readonly study: Study;
  /** What the study was built from, with its features in their own units. */
  readonly panel: Panel;
  readonly data: ReadTable;
}

/** For commands that trust a result, such as `fit`. It throws if the result does not fit its files. */
export async function reopen(result: SavedResult, sources: PerInput<Source>): Promise<Reopened> {
  const changed = findChangedInput(result, sources);
  if (changed) throw new InputError(`${changed}. Use the original file, byte for byte.`);
  return retryWithEarlyTimes(originOf(result).panel, sources, async (read) => {
    const { fault, ...reopened } = await rebuildStudy(result, read);
    if (fault) throw inconsistent(fault);
    return reopened;
  });
}

/** `fault` is the first place, if any, where the result differs from the study that its own reading gives. */
export async function rebuildStudy(
  result: SavedResult,
  sources: PerInput<Source>,
): Promise<Reopened & { readonly fault: string | undefined }> {
  const inputs = await openRecorded(result, sources);
  const panel = await readPanel(inputs, lotteryOf(result));
  const study = buildStudy(panel);
  const fault = findChangedModel(result, study, sources) ?? findUnknownWinner(result, study);
  return { result, study, panel, data: inputs.tables.data, fault };
}

export function inconsistent(fault: string): InputError {
  return new InputError(
    `the result does not add up: ${fault}. Run "bfm verify" to see what is wrong.`,
  );
}

/** The first winner whose row, id or bid is not that of a bidder in the data, or who is listed too often. */
export function findUnknownWinner(result: SavedResult, study: Study): string | undefined {
  const winners = locateWinners(result, study);
  const most = repeatsOf(result);
  const times = new Map<number, number>();
  for (const [k, { id, row, cost }] of result.selected.entries()) {
    const bidder = winners[k];
    if (bidder < 0) return `${quote(id)} is given row ${row}, which holds no bidder`;
    const time = 1 + (times.get(bidder) ?? 0);
    if (time > most) return `row ${row} is selected ${time === 2 ? 'twice' : `${time} times`}`;
    times.set(bidder, time);
    if (study.idOf(row - 1) !== id)
      return `row ${row} has the id ${quote(study.idOf(row - 1))}, not ${quote(id)}`;
    if (study.bids[bidder] !== cost) return `${quote(id)} bid ${study.bids[bidder]}, not ${cost}`;
  }
  return undefined;
}
