// The settings as the library takes them, and the rules that tie several together.

import { InputError } from '../errors.js';
import { powerOfTen } from '../math/portable.js';
import { DEFAULT_MECHANISM, type MechanismName, TAKE_TARGETS } from '../mechanisms/names.js';
import { checkPositive, checkRange } from './checks.js';
import { checkEach, type Normalization, SETTINGS } from './declarations.js';

/** Give `mu`, or `kappa` and `sigma`, or nothing for a `mu` of 1. */
export interface PriorOptions {
  /** Prior variance of a coefficient over the variance of the noise. */
  readonly mu?: number;
  /** Prior variance of a coefficient. */
  readonly kappa?: number;
  /** Standard deviation of the noise. */
  readonly sigma?: number;
}

/** How rows of numbers become the vectors that are bought, and the prior that goes with them. */
export interface ModelOptions extends PriorOptions {
  /** In place of `mu`: the share of the outcome's variance that the features should explain. */
  readonly r2?: number;
  /** Trust far rows less, when choosing and when fitting. */
  readonly robust?: boolean;
  /** How vectors are brought to length at most 1. Default: `max`. */
  readonly normalize?: Normalization;
}

export interface MechanismOptions extends PriorOptions {
  /** Default: `proportional-share`. */
  readonly mechanism?: MechanismName;
  /** The constant C of `proportional-share`. Default: the one with the best ratio. */
  readonly threshold?: number;
  /** The ratio K of `clock`, at least 4.75. Default: 20. */
  readonly guarantee?: number;
}

export interface MoneyOptions extends PaymentOptions {
  readonly budget: number;
}

/** How people are paid. */
export interface PaymentOptions {
  /** Money comes in units of 10^−decimals: bids are rounded up, payments down. Default: exact. */
  readonly decimals?: number;
  /** No winner is paid less: every bid counts as at least this. */
  readonly minPayment?: number;
  /** No winner is paid more: a higher bid loses. */
  readonly maxPayment?: number;
  /** A platform's fee, as a percentage of each payment. The budget covers fees too. */
  readonly feePercent?: number;
  /** A platform's fee for each person paid. */
  readonly feeEach?: number;
}

export interface AuctionOptions extends MechanismOptions, MoneyOptions {}

/** Beyond these, rounding error would reach the digits that decide payments. */
export const MU_RANGE = [1e-12, 1e12] as const;
const MAX_UNITS = 1e15;

/** Any positive μ: enough for a formula, but see `resolveMu` for one to compute with. */
export function muOf({ mu, kappa, sigma }: PriorOptions): number {
  checkEach({ mu, kappa, sigma });
  if (kappa === undefined && sigma === undefined) return mu ?? 1;
  if (mu !== undefined || kappa === undefined || sigma === undefined) {
    throw new InputError(
      'to set the prior, give either mu alone, or both kappa and sigma (then mu = kappa / sigma²).',
    );
  }
  return checkPositive('kappa / sigma²', kappa / (sigma * sigma), 1);
}

export function resolveMu(options: PriorOptions): number {
  return checkRange('mu', muOf(options), MU_RANGE);
}

/** With `r2`, μ depends on the rows, and `sigma` only says how large the noise is. */
export function checkModelOptions(options: ModelOptions & Purposes): void {
  checkPurpose(options);
  const { r2, robust, normalize = 'max', mu, kappa, sigma } = options;
  checkEach({ r2, robust, normalize, sigma });
  if (r2 === undefined) resolveMu(options);
  else if (mu !== undefined || kappa !== undefined) {
    throw new InputError(
      `r2 and ${mu === undefined ? 'kappa' : 'mu'} both set the prior. Give only one of them.`,
    );
  }
  if (robust && normalize !== 'max') {
    throw new InputError(
      `robust cannot be used with normalize ${normalize}, because it weighs each row by changing ` +
        'its length, which only normalize max allows. Leave one out.',
    );
  }
}

/** Those of the options that say how people are paid. */
export function paymentOptionsOf(options: PaymentOptions): PaymentOptions {
  const { decimals, minPayment, maxPayment, feePercent, feeEach } = options;
  return { decimals, minPayment, maxPayment, feePercent, feeEach };
}

export function checkMoney(options: MoneyOptions): void {
  const { budget, decimals } = options;
  SETTINGS.budget.check('budget', budget);
  checkEach(paymentOptionsOf(options));
  if (decimals !== undefined && budget * powerOfTen(decimals) > MAX_UNITS) {
    throw new InputError(
      `a budget of ${budget} is too large to count to ${decimals} decimals. Use fewer decimals.`,
    );
  }
}

/** The mechanism's name, once it is clear that no constant of another mechanism was given. */
export function resolveMechanism(options: MechanismOptions): MechanismName {
  const { mechanism, threshold, guarantee } = options;
  checkEach({ mechanism, threshold, guarantee });
  const name = mechanism ?? DEFAULT_MECHANISM;
  for (const [constant, owner] of [
    ['threshold', 'proportional-share'],
    ['guarantee', 'clock'],
  ] as const) {
    if (options[constant] === undefined || name === owner) continue;
    throw new InputError(
      `${constant} belongs to the mechanism ${owner}, not ${name}. Leave it out, or choose ${owner}.`,
    );
  }
  return name;
}

/** Files and names on the command line, and arrays in the library. */
interface Purposes {
  readonly focus?: unknown;
  readonly target?: unknown;
}

function checkPurpose({ focus, target }: Purposes): void {
  if (focus === undefined || target === undefined) return;
  throw new InputError(
    'give either a focus (for coefficients) or a target (for predictions), but not both.',
  );
}

export function checkTakesTargets(mechanism: MechanismName): void {
  if (TAKE_TARGETS.includes(mechanism)) return;
  throw new InputError(
    `${mechanism} cannot buy for a focus or a target, because its proof holds only when ` +
      'all coefficients count alike. Choose the mechanism clock, which is just as truthful.',
  );
}

/** Throws now for any setting that an auction would refuse after reading a large file. */
export function checkAuctionOptions(options: AuctionOptions & Purposes): void {
  checkMoney(options);
  checkModelOptions(options);
  const mechanism = resolveMechanism(options);
  if (options.focus ?? options.target) checkTakesTargets(mechanism);
}
