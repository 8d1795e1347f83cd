import { valueOf } from '../../math/information.js';
import { DEFAULT_CLOCK_GUARANTEE } from '../guarantees.js';
import type { Mechanism } from '../mechanism.js';
import { descend } from './descent.js';
import { Guard } from './guard.js';
import { prune } from './pruning.js';
import { type Room, runClock } from './room.js';

export const clock: Mechanism = {
  revision: 1,
  constants: (_mu, { guarantee = DEFAULT_CLOCK_GUARANTEE }) => ({ guarantee }),
  ratio: (_mu, { guarantee = DEFAULT_CLOCK_GUARANTEE }) => guarantee,
  run(market, { guarantee = DEFAULT_CLOCK_GUARANTEE }) {
    const openingPrice = Math.min(market.budget, market.ceiling ?? Infinity);
    return runClock(market, (room) => guardedClock(room, guarantee), openingPrice);
  },
};

/** docs/clock-rules.md proves that each way out is within a factor `guarantee` of the best. */
function guardedClock(room: Room, guarantee: number): readonly number[] {
  const { pool } = room.market;
  const enough = valueOf(pool, room.bidders) / guarantee;

  // Lower the prices, for as long as some reserve outweighs everyone who has left.
  if (descend(room, Guard.rising(room, enough, guarantee))) return room.bidders;

  // No such reserve was found. Let Iterative Pruning secure one, and go on with it as the bar.
  const reserve = prune(room.reopen(), enough);
  descend(room, Guard.fixed(room, reserve, Math.min(enough, valueOf(pool, reserve))));
  return room.bidders;
}
