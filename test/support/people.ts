// A small synthetic panel in natural units. Everyone is in the same ward.

import { repeat, sampler } from './markets.js';

const random = sampler(14);
const rows = repeat(40, (k) => ({
  id: `p${k + 1}`,
  age: random.whole(18, 80),
  income: 500 * random.whole(20, 180),
  site: ['east', 'north', 'south'][k % 3],
  ward: 3,
  cost: random.bid(),
}));

export const PEOPLE = {
  rows,
  csv: [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))].join('\n'),
};
