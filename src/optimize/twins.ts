import { vectorAt, type Vectors } from '../math/pool.js';

/**
 * Rows with identical vectors, chained from the cheapest to the dearest. A greedy rule takes them
 * in that order, so it only needs to look at the front of each chain.
 */
export interface Twins {
  /** The first row of each chain. */
  readonly fronts: readonly number[];
  /** For each row, the next in its chain, or −1. */
  readonly next: Int32Array;
  /** For each row, the first in its chain. */
  readonly front: Int32Array;
}

/** A clock groups one pool many times, and reading its vectors is most of that work. */
const knownHashes = new WeakMap<Vectors, Int32Array>();

export function chainTwins(vectors: Vectors, rows: readonly number[], costs: Float64Array): Twins {
  const next = new Int32Array(vectors.count).fill(-1);
  const front = new Int32Array(vectors.count);
  const fronts: number[] = [];
  const { firsts, copies } = groupIdentical(vectors, rows);
  for (const first of firsts) {
    const chain = copies.get(first)?.sort((a, b) => costs[a] - costs[b] || a - b);
    front[first] = first;
    fronts.push(chain ? chain[0] : first);
    chain?.forEach((row, place) => {
      front[row] = chain[0];
      if (place > 0) next[chain[place - 1]] = row;
    });
  }
  return { fronts, next, front };
}

/** The first row with each distinct vector, and all the rows of each vector that is repeated. */
function groupIdentical(vectors: Vectors, rows: readonly number[]) {
  const { data, dimension } = vectors;
  const words = new Int32Array(data.buffer, data.byteOffset, 2 * data.length);
  const mask = -1 >>> Math.clz32(2 * rows.length + 1);
  const slots = new Int32Array(mask + 1).fill(-1);
  const hashes = knownHashes.get(vectors) ?? new Int32Array(vectors.count);
  knownHashes.set(vectors, hashes);
  const isCopy = (row: number, other: number) =>
    hashes[row] === hashes[other] &&
    vectorAt(vectors, row).every((entry, k) => entry === data[other * dimension + k]);

  const firsts: number[] = [];
  const copies = new Map<number, number[]>();
  for (const row of rows) {
    hashes[row] ||= hash(words, 2 * dimension * row, 2 * dimension * (row + 1));
    let slot = hashes[row] & mask;
    while (slots[slot] >= 0 && !isCopy(row, slots[slot])) slot = (slot + 1) & mask;
    const first = slots[slot];
    if (first < 0) firsts.push((slots[slot] = row));
    else if (copies.has(first)) copies.get(first)?.push(row);
    else copies.set(first, [first, row]);
  }
  return { firsts, copies };
}

function hash(words: Int32Array, start: number, end: number): number {
  let state = 0x811c9dc5 | 0;
  for (let at = start; at < end; at += 2) {
    state = Math.imul(state ^ words[at] ^ Math.imul(words[at + 1], 0x85ebca6b), 0x9e3779b1);
    state ^= state >>> 15;
  }
  return state;
}
