import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../errors.js';
import type { AuctionOptions } from '../settings/options.js';
import { readStudy, type Study, type StudySources } from '../study/study.js';
import { readSource, sha256 } from '../table/source.js';
import { quote } from '../text.js';
import { findDifference } from './difference.js';
import { type Provenance, provenanceOf, type SavedResult } from './saved.js';

/** Reads the data of a saved result, and its --have file: as named, where it was, or beside the data. */
export async function readSourcesOf(
  result: SavedResult,
  dataPath: string,
  havePath?: string,
): Promise<StudySources> {
  const recorded = result.inputs.have?.path;
  if (recorded === undefined && havePath !== undefined) {
    throw new InputError('this result was made without --have. Leave that flag out.');
  }
  const data = await readSource(dataPath);
  if (recorded === undefined) return { data };
  if (havePath !== undefined) return { data, have: await readSource(havePath) };

  const guesses = [recorded, join(dirname(dataPath), basename(recorded))].filter(
    (guess) => guess !== '-' && existsSync(guess) && statSync(guess).isFile(),
  );
  for (const guess of guesses) {
    const have = await readSource(guess);
    // The last guess is returned even if it differs, so that the caller can say so.
    if (guess === guesses.at(-1) || sha256(have) === result.inputs.have?.sha256)
      return { data, have };
  }
  throw new InputError(
    `this result was made with --have ${quote(recorded)}. Give that file with --have.`,
  );
}

/** Says which input is not the one that the result was made from, if any. */
export function findChangedInput(
  { inputs }: SavedResult,
  sources: StudySources,
): string | undefined {
  const changed = (['data', 'have'] as const).find((input) => {
    const source = sources[input];
    return source && sha256(source) !== inputs[input]?.sha256;
  });
  return (
    changed &&
    `${sources[changed]?.name ?? changed} is not the file that the result was made from: its SHA-256 differs`
  );
}

export function rebuildStudy({ settings }: SavedResult, sources: StudySources): Promise<Study> {
  return readStudy(sources, settings, { needsCosts: settings.count === undefined });
}

/** Where the recorded reading of the table parts from what its settings give today, if anywhere. */
export function findChangedReading(result: SavedResult, study: Study, sources: StudySources) {
  // The path of --have may change and warnings may be reworded, so neither is compared.
  const essentials = ({ inputs: { data, have }, model, skipped }: Provenance) => ({
    model,
    skipped,
    inputs: { data: { rows: data.rows, bidders: data.bidders }, have: { rows: have?.rows } },
  });
  return findDifference(essentials(result), essentials(provenanceOf(study, sources)));
}

/** The study behind a result, for commands that take the result at its word. */
export async function reopenStudy(result: SavedResult, sources: StudySources): Promise<Study> {
  const changed = findChangedInput(result, sources);
  if (changed) throw new InputError(`${changed}. Use the original file, byte for byte.`);
  const study = await rebuildStudy(result, sources);
  const fault = findChangedReading(result, study, sources) ?? findUnknownWinner(result, study);
  if (fault) throw inconsistent(fault);
  return study;
}

export function inconsistent(fault: string): InputError {
  return new InputError(
    `the result does not add up: ${fault}. Run "bfm verify" to see what is wrong.`,
  );
}

/** For each winner, their place among the study's bidders, or −1. */
export function locateWinners({ selected }: SavedResult, study: Study): number[] {
  const places = new Map(study.rows.map((row, bidder) => [row + 1, bidder]));
  return selected.map(({ row }) => places.get(row) ?? -1);
}

export function findUnknownWinner(result: SavedResult, study: Study): string | undefined {
  const winners = locateWinners(result, study);
  const seen = new Set<number>();
  for (const [k, { id, row, cost }] of result.selected.entries()) {
    const bidder = winners[k];
    if (bidder < 0) return `${quote(id)} is given row ${row}, which holds no bidder`;
    if (seen.has(bidder)) return `row ${row} is selected twice`;
    seen.add(bidder);
    if (study.idOf(row - 1) !== id)
      return `row ${row} has the id ${quote(study.idOf(row - 1))}, not ${quote(id)}`;
    if (study.bids[bidder] !== cost) return `${quote(id)} bid ${study.bids[bidder]}, not ${cost}`;
  }
  return undefined;
}

/** The options that run a saved auction again; nothing for a design. */
export function auctionOptionsOf({
  mechanism,
  budget,
  settings,
}: SavedResult): AuctionOptions | undefined {
  return mechanism === 'design' ? undefined : { ...settings, mechanism, budget };
}
