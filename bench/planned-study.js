// The steps of `bfm plan --ask-cost`, `bfm run --plan` and `bfm design --plan`, in this process, on
// records that each hold an id, a bid and features.

import { stringify } from 'csv-stringify/sync';
import { readAfresh } from '../dist/guess/index.js';
import { allocate, openMarket } from '../dist/market/auction.js';
import { readUnder } from '../dist/plan/follow.js';
import { forecast } from '../dist/plan/forecast.js';
import { makePlan, planSettings, withBidReading } from '../dist/plan/make.js';
import { planForList } from '../dist/record/plan.js';
import { rankingOf } from '../dist/record/ranking.js';
import { biddersOf } from '../dist/record/saved.js';
import { CODE_TO_COME } from '../dist/study/lottery.js';
import { buildStudy } from '../dist/study/study.js';

const warn = () => undefined;

function tableOf(name, records, columns) {
  return { name, bytes: Buffer.from(stringify(records, { header: true, columns })) };
}

/** The panel as a plan reads it, with a plan's settings. */
async function readAsPlanned(records, features, flags) {
  const data = tableOf('panel.csv', records, ['id', ...features]);
  const given = { ...flags, features, id: 'id', bidId: 'id', cost: 'bid' };
  const settings = withBidReading(planSettings(given, []), given);
  const brief = { settings, warn, costs: 'unused', isPlanned: true };
  const study = buildStudy(await readAfresh({ data }, brief, CODE_TO_COME));
  return { data, given, settings, study };
}

/** The study, and two functions that give the top rows of its ranking for a focus. */
export async function rankPanel(records, features, focus) {
  const { study } = await readAsPlanned(records, features, { budget: 1, focus: [focus] });
  const topOf = (ranksWithProducts) => {
    const rules = { ...study.rules, ranksWithProducts };
    const ranking = rankingOf({ ...study, rules }, biddersOf(study).pool);
    return (count) => ranking.top(count).map((person) => study.rows[person]);
  };
  return { study, withProducts: topOf(true), withoutProducts: topOf(false) };
}

/**
 * Plans from the features and a typical bid alone, as a researcher must. Returns the forecast, and
 * a function for each way to carry the plan out. Each gives the rows that are bought at the real bids.
 */
export async function planStudy(records, features, flags, { typicalBid, askCost }) {
  const { data, given, settings, study } = await readAsPlanned(records, features, flags);
  const assumed = { typicalBid, askCost, given, budgetShares: [1] };
  const { forecast: expected, split } = forecast(study, biddersOf(study), settings, assumed);
  const plan = makePlan(
    { ...settings, budget: split.auctionBudget },
    { study, inputs: {}, warnings: [], forecast: expected },
  );

  const [outlook] = expected.budgets;

  async function byAuction() {
    const asked = split.asked.map((person) => records[study.rows[person]]);
    const sources = { data, bids: tableOf('bids.csv', asked, ['id', 'bid']) };
    const options = { ...plan.settings, bids: 'bids.csv' };
    const bidding = buildStudy(await readUnder(plan, sources, { settings: options, warn }));
    const { winners } = allocate(openMarket(biddersOf(bidding), options), options);
    return winners.map((winner) => bidding.rows[winner]);
  }

  async function downTheList() {
    const { rate, places, count } = outlook.chosenList;
    const { settings } = planForList(plan, count);
    const panel = buildStudy(await readUnder(plan, { data }, { settings, warn, costs: 'unused' }));
    const ranked = rankingOf(panel, biddersOf(panel).pool).top(count);
    const offered = ranked.map((person) => panel.rows[person]);
    return offered.filter((row) => Number(records[row].bid) <= rate).slice(0, places);
  }

  return { outlook, best: expected.best, byAuction, downTheList };
}
