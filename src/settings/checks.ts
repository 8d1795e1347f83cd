import { InputError } from '../errors.js';
import { PRUNING_RATIO } from '../mechanisms/guarantees.js';
import { DEFAULT_MECHANISM, MECHANISM_NAMES, type MechanismName } from '../mechanisms/names.js';

/** Give `mu`, or `kappa` and `sigma`, or nothing for a `mu` of 1. */
export interface PriorOptions {
  /** Prior variance of a coefficient over the variance of the noise. */
  readonly mu?: number;
  /** Prior variance of a coefficient. */
  readonly kappa?: number;
  /** Standard deviation of the noise. */
  readonly sigma?: number;
}

export interface MechanismOptions extends PriorOptions {
  /** Default: `proportional-share`. */
  readonly mechanism?: MechanismName;
  /** The constant C of `proportional-share`. Default: the one with the best ratio. */
  readonly threshold?: number;
  /** The ratio K of `clock`, at least 4.75. Default: 20. */
  readonly guarantee?: number;
}

export interface MoneyOptions {
  readonly budget: number;
  /** Money comes in units of 10^−decimals: bids are rounded up, payments down. Default: exact. */
  readonly decimals?: number;
}

export interface AuctionOptions extends MechanismOptions, MoneyOptions {}

/** Beyond these, rounding error would reach the digits that decide payments. */
const MU_RANGE = [1e-12, 1e12] as const;
const BUDGET_RANGE = [1e-100, 1e100] as const;
const MAX_DECIMALS = 12;
const MAX_UNITS = 1e15;

function refuse(name: string, expected: string, got: unknown): never {
  throw new InputError(`${name} must be ${expected}, but it is ${String(got)}.`);
}

export function checkPositive(name: string, value: number, example: number): number {
  if (Number.isFinite(value) && value > 0) return value;
  return refuse(name, `a positive finite number, such as ${example}`, value);
}

export function checkAtLeast(name: string, value: number, least: number): number {
  if (Number.isFinite(value) && value >= least) return value;
  return refuse(name, `a finite number of at least ${least}`, value);
}

export function checkWhole(name: string, value: number, least: number, most = 2 ** 31 - 1): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  return refuse(name, `a whole number from ${least} to ${most}`, value);
}

export function checkChoice<Choice extends string>(
  name: string,
  value: Choice,
  choices: readonly Choice[],
): Choice {
  return choices.includes(value) ? value : refuse(name, `one of ${choices.join(', ')}`, value);
}

function checkRange(name: string, value: number, [least, most]: readonly [number, number]): number {
  if (value >= least && value <= most) return value;
  return refuse(name, `between ${least.toExponential()} and ${most.toExponential()}`, value);
}

/** Any positive μ: enough for a formula, but see `resolveMu` for one to compute with. */
export function muOf({ mu, kappa, sigma }: PriorOptions): number {
  if (kappa === undefined && sigma === undefined) return checkPositive('mu', mu ?? 1, 1);
  if (mu !== undefined || kappa === undefined || sigma === undefined) {
    throw new InputError('give either mu, or both kappa and sigma (then mu = kappa / sigma²).');
  }
  const ratio = checkPositive('kappa', kappa, 1) / checkPositive('sigma', sigma, 1) ** 2;
  return checkPositive('kappa / sigma²', ratio, 1);
}

export function resolveMu(options: PriorOptions): number {
  return checkRange('mu', muOf(options), MU_RANGE);
}

export function checkMoney({ budget, decimals }: MoneyOptions): void {
  checkRange('budget', checkPositive('budget', budget, 100), BUDGET_RANGE);
  if (decimals === undefined) return;
  if (budget * 10 ** checkWhole('decimals', decimals, 0, MAX_DECIMALS) > MAX_UNITS) {
    throw new InputError(
      `a budget of ${budget} is too large to count to ${decimals} decimals. Use fewer.`,
    );
  }
}

export function checkConstants({ threshold, guarantee }: MechanismOptions): void {
  if (threshold !== undefined)
    checkRange('threshold', checkAtLeast('threshold', threshold, 0), [0, 1e100]);
  if (guarantee !== undefined) checkAtLeast('guarantee', guarantee, PRUNING_RATIO);
}

/** The mechanism's name, once it is clear that no constant of another mechanism was given. */
export function resolveMechanism(options: MechanismOptions): MechanismName {
  const name = checkChoice('mechanism', options.mechanism ?? DEFAULT_MECHANISM, MECHANISM_NAMES);
  checkConstants(options);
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

/** Throws now for any setting that an auction would refuse after reading a large file. */
export function checkAuctionOptions(options: AuctionOptions): void {
  checkMoney(options);
  resolveMu(options);
  resolveMechanism(options);
}
