import { clock } from './clock/index.js';
import { pruning } from './clock/pruning.js';
import type { Mechanism } from './mechanism.js';
import type { MechanismName } from './names.js';
import { proportionalShare } from './proportional-share/index.js';
import { uniformPrice } from './uniform-price.js';

export const MECHANISMS: Readonly<Record<MechanismName, Mechanism>> = {
  'proportional-share': proportionalShare,
  clock,
  pruning,
  'uniform-price': uniformPrice,
};
