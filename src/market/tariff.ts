// Who may take part, and at what price. Units, limits and fees are all changes of the bids, each of
// which rises with the bid, so a mechanism that sees only the changed bids is still truthful.

import { InputError } from '../errors.js';
import { decimalSum, decimalSumIsWithin, fromUnits, tidy, toUnits } from '../math/decimal.js';
import { powerOfTen } from '../math/portable.js';
import { checkMoney, type MoneyOptions } from '../settings/rules.js';

/** Turns money into what a mechanism counts, which is the buyer's cost, and back again. */
export class Tariff {
  /** These three are as a mechanism counts. */
  readonly budget: number;
  readonly floor: number;
  readonly ceiling: number;
  readonly hasFees: boolean;
  /** The limits on what a person gets: in units, or in money if there are no units. */
  private readonly least: number;
  private readonly most: number;
  private readonly percent: number;
  private readonly each: number;

  constructor(private readonly options: MoneyOptions) {
    checkMoney(options);
    const { budget, decimals = 0, minPayment = 0, maxPayment = Infinity } = options;
    const { feePercent, feeEach } = options;
    this.hasFees = (feePercent ?? feeEach) !== undefined;
    this.percent = feePercent ?? 0;
    this.each = (feeEach ?? 0) * powerOfTen(decimals);
    this.least = this.inUnits(minPayment, 'up');
    this.most = this.inUnits(maxPayment, 'down');
    this.budget = this.inUnits(budget, 'down');
    this.floor = this.withFee(this.least);
    this.ceiling = this.withFee(this.most);
    if (this.least > this.most || this.most === 0) {
      throw new InputError(
        `no payment can be at least ${minPayment} and at most ${maxPayment}. Lower the minimum, or raise the maximum.`,
      );
    }
    if (this.floor > this.budget) {
      throw new InputError(
        `a budget of ${budget} cannot pay even one person, who would cost at least ` +
          `${this.inMoney(this.floor)}${this.hasFees ? ' with the fee' : ''}. Raise the budget, or lower the minimum or the fee.`,
      );
    }
  }

  /** What a bid counts as: rounded up, raised to the minimum, and with its fee. Infinity if it is over the maximum. */
  costOf(bid: number): number {
    const asked = Math.max(this.least, this.inUnits(bid, 'up'));
    return asked > this.most ? Infinity : this.withFee(asked);
  }

  /** The least that someone with this bid can be paid. */
  leastFor(bid: number): number {
    return this.inMoney(Math.max(this.least, this.inUnits(bid, 'up')));
  }

  /** The highest bid whose cost is within this amount. */
  toMoney(amount: number): number {
    return this.inMoney(Math.min(this.most, this.withoutFee(amount)));
  }

  /** What a winner with this bid gets, where the mechanism pays `amount`. */
  paymentFor(bid: number, amount: number): number {
    const payment = this.toMoney(amount);
    // Taking a fee off again may lose the last digit.
    return this.costOf(bid) <= amount ? Math.max(payment, this.leastFor(bid)) : payment;
  }

  /** The amount in whole units, if there are units. */
  roundDown(money: number): number {
    return this.inMoney(this.inUnits(money, 'down'));
  }

  /** Whether another budget, under the same limits and fees, could pay at least one person. */
  couldPayOne(budget: number): boolean {
    const units = this.inUnits(budget, 'down');
    return units > 0 && units >= this.floor;
  }

  /** The amount so many units on, or with no units so many millionths of its cost. */
  stepFrom(money: number, steps: number): number {
    if (this.options.decimals !== undefined)
      return this.inMoney(this.inUnits(money, 'down') + steps);
    return money + steps * 1e-6 * (this.withFee(money) || this.budget);
  }

  feesOn(payments: readonly number[]): number {
    const fees = payments.map((payment) => this.inMoney(this.feeOn(this.inUnits(payment, 'up'))));
    return decimalSum(fees);
  }

  /** How many people a budget can pay this rate, with its fee. */
  placesAt(rate: number, budget = this.options.budget): number {
    // Without the nudge, a budget of 0.3 would buy only two people at 0.1.
    return Math.floor(budget / (rate + this.feesOn([rate])) + 1e-9);
  }

  /** Whether the budget covers these payments and their fees: exactly, but for the last digits of unrounded fees. */
  covers(payments: readonly number[]): boolean {
    const { budget, decimals } = this.options;
    if (!this.hasFees) return decimalSumIsWithin(payments, budget);
    const most = decimals === undefined ? budget * (1 + 1e-13) : budget;
    return decimalSumIsWithin([...payments, this.feesOn(payments)], most);
  }

  private feeOn(payment: number): number {
    const fee = (payment * this.percent) / 100 + this.each;
    // 10% of 110 cents is 11.000000000000002 in floating point, which must not round up.
    return this.options.decimals === undefined ? tidy(fee) : Math.ceil(fee * (1 - 2 ** -50));
  }

  private withFee(payment: number): number {
    // No maximum stays no maximum: 0% of Infinity would be NaN.
    if (!this.hasFees || payment === Infinity) return payment;
    const cost = payment + this.feeOn(payment);
    return this.options.decimals === undefined ? tidy(cost) : cost;
  }

  private withoutFee(amount: number): number {
    const exact = (amount - this.each) / (1 + this.percent / 100);
    if (this.options.decimals !== undefined) {
      let units = Math.floor(this.hasFees ? exact + 1 : amount);
      while (units > 0 && this.withFee(units) > amount) units--;
      return Math.max(0, units);
    }
    for (let slack = 0; this.hasFees; slack = 2 * slack || amount * 2 ** -52) {
      const payment = tidy(Math.max(0, exact - slack));
      if (payment === 0 || this.withFee(payment) <= amount) return payment;
    }
    return amount;
  }

  private inUnits(money: number, round: 'up' | 'down'): number {
    const { decimals } = this.options;
    return decimals === undefined ? money : toUnits(money, decimals, round);
  }

  private inMoney(units: number): number {
    const { decimals } = this.options;
    return decimals === undefined ? units : fromUnits(units, decimals);
  }
}
