// Whom to ask for a bid, when asking costs money. A longer list gives the auction more to choose
// from, but leaves it less to spend. The list rests on public features alone, so nobody's bid can
// get them on it, and the auction stays truthful.

import { InputError } from '../errors.js';
import { Tariff } from '../market/tariff.js';
import { decimalSum, tidy } from '../math/decimal.js';
import { range } from '../math/pool.js';
import type { Ranking } from '../optimize/ranking.js';
import type { AuctionOptions } from '../settings/rules.js';
import { counted } from '../text.js';
import type { GoingRate } from './going-rate.js';
import type { Simulation } from './trial.js';

/** The lengths that are tried, in bidders for each person that the going rate would buy. */
const BIDDERS_PER_PURCHASE = [1, 2, 3, 4.5, 7, 11];

/** One way to split a total: whom to ask, and what is then left for the auction. */
export interface Split {
  /** By their place in the panel, the most useful first. */
  readonly asked: readonly number[];
  readonly auctionBudget: number;
}

export class Shortlists {
  private readonly tariff: Tariff;

  constructor(
    private readonly simulation: Simulation,
    private readonly ranking: Ranking,
    private readonly goingRate: GoingRate,
    private readonly options: AuctionOptions,
    private readonly askCost: number,
  ) {
    this.tariff = new Tariff(options);
    if (!this.canSplit(options.budget)) throw this.tooDear();
  }

  canSplit(total: number): boolean {
    return this.lengthsFor(total).length > 0;
  }

  /** The lengths that are worth a try, shortest first. Each leaves enough to pay one person. */
  lengthsFor(total: number): number[] {
    return this.everyLengthFor(total).filter((length) =>
      this.tariff.couldPayOne(this.leftAfterAsking(total, length)),
    );
  }

  split(total: number, length: number): Split {
    const everyone = this.simulation.panel.pool.count;
    // To ask everyone needs no ranking, so that list is in order only as far as the shorter ones reach.
    const depth = length < everyone ? length : (this.everyLengthFor(total).at(-2) ?? 0);
    const asked = [...new Set([...this.ranking.top(depth), ...range(everyone)])].slice(0, length);
    return { asked, auctionBudget: this.leftAfterAsking(total, length) };
  }

  private everyLengthFor(total: number): number[] {
    const { panel, expected } = this.simulation;
    const everyone = panel.pool.count;
    const toAsk = Math.max(1, this.goingRate.peopleFor(total)) / (expected.bidRate ?? 1);
    const lengths = BIDDERS_PER_PURCHASE.map((times) => Math.ceil(times * toAsk));
    return [...new Set([...lengths.filter((length) => length < everyone), everyone])];
  }

  /** Rounded down to the unit of money, so that asking and buying never pass the total. */
  private leftAfterAsking(total: number, people: number): number {
    const asking = tidy(people * this.askCost);
    return this.tariff.roundDown(decimalSum([total, -asking]));
  }

  private tooDear(): InputError {
    const { budget } = this.options;
    const [fewest] = this.everyLengthFor(budget);
    return new InputError(
      `at --ask-cost ${this.askCost}, asking would use up the budget of ${budget}. An auction is of no use ` +
        `unless at least ${counted(fewest, 'person', 'people')} can be asked, and that would leave nothing to pay for answers. ` +
        'Give the cost of asking one person, not everyone. If it really is this high, pay a going rate instead: ' +
        'leave out --ask-cost, and the plan prints the command that chooses whom to offer it to.',
    );
  }
}
