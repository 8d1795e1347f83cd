// The steps of `bfm plan --ask-cost` and `bfm run --plan`, in this process, on records that each hold
// an id, a bid and features.

import { stringify } from 'csv-stringify/sync';
import { readAfresh } from '../dist/guess/index.js';
import { allocate, openMarket } from '../dist/market/auction.js';
import { readUnder } from '../dist/plan/follow.js';
import { forecast } from '../dist/plan/forecast.js';
import { makePlan, planSettings, withBidReading } from '../dist/plan/make.js';
import { biddersOf } from '../dist/record/saved.js';
import { CODE_TO_COME } from '../dist/study/lottery.js';
import { buildStudy } from '../dist/study/study.js';

const warn = () => undefined;

function tableOf(name, records, columns) {
  return { name, bytes: Buffer.from(stringify(records, { header: true, columns })) };
}

/**
 * Plans from the features and a typical bid alone, as a researcher must. Returns the forecast for
 * the budget, the rows to ask, and a function that runs the auction among any rows on their real bids.
 */
export async function planStudy(records, features, flags, { typicalBid, askCost }) {
  const data = tableOf('panel.csv', records, ['id', ...features]);
  const given = { ...flags, features, id: 'id', bidId: 'id', cost: 'bid' };
  const settings = withBidReading(planSettings(given, []), given);
  const brief = { settings, warn, costs: 'unused', isPlanned: true };
  const study = buildStudy(await readAfresh({ data }, brief, CODE_TO_COME));
  const assumed = { typicalBid, askCost, given, budgetShares: [1] };
  const { forecast: expected, split } = forecast(study, biddersOf(study), settings, assumed);
  const plan = makePlan(
    { ...settings, budget: split.auctionBudget },
    { study, inputs: {}, warnings: [], forecast: expected },
  );

  async function winnersAmong(rows) {
    const asked = rows.map((row) => records[row]);
    const sources = { data, bids: tableOf('bids.csv', asked, ['id', 'bid']) };
    const options = { ...plan.settings, bids: 'bids.csv' };
    const bidding = buildStudy(await readUnder(plan, sources, { settings: options, warn }));
    const { winners } = allocate(openMarket(biddersOf(bidding), options), options);
    return winners.map((winner) => bidding.rows[winner]);
  }
  const shortlist = split.asked.map((person) => study.rows[person]);
  return { outlook: expected.budgets[0], shortlist, winnersAmong };
}
