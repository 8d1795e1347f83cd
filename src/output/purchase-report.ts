// The report of an auction or a design.

import { log10 } from '../math/portable.js';
import type { SavedResult } from '../record/saved.js';
import { asMoney, counted, grouped } from '../text.js';
import { notes, type Report, type TableBlock } from './blocks.js';
import { modelFacts, varianceFacts } from './facts.js';
import { atMost, briefly, figure, moneyFormat, percent } from './figures.js';

const CLOCK_ADVICE =
  '--mechanism clock is just as truthful and usually buys much more. If you will really pay people, ' +
  'start from "bfm plan", which chooses it for you. Choose before bids are collected: picking a ' +
  'mechanism after seeing them is not truthful.';

/** A payment of over this many times its bid is worth a remark. */
const MANY_TIMES = 5;

export function purchaseReport(result: SavedResult, listsWinners = true): Report {
  return [
    { heading: headline(result) },
    listsWinners && result.selected.length > 0 && winnersTable(result),
    ...purchaseSummary(result),
  ];
}

export function headline(result: SavedResult): string {
  const { mechanism, selected, inputs, settings } = result;
  const everyone = counted(inputs.data.bidders, settings.count === undefined ? 'bidder' : 'row');
  const people = new Set(selected.map(({ row }) => row)).size;
  const times = people < selected.length ? `, ${grouped(selected.length)} times in all` : '';
  return `${mechanism}: selected ${grouped(people)} of ${everyone}${times}`;
}

function moneyOf({ selected, settings }: SavedResult) {
  return moneyFormat(
    selected.flatMap(({ cost, payment }) => [cost, payment]),
    settings.decimals,
  );
}

export function winnersTable(result: SavedResult): TableBlock {
  const money = moneyOf(result);
  const isPaid = result.settings.count === undefined;
  return {
    titles: ['id', 'row', ...(isPaid ? ['bid', 'payment'] : []), 'gain'],
    rows: result.selected.map(({ id, row, cost, payment, gain }) => [
      id,
      String(row),
      ...(isPaid ? [money(cost), money(payment)] : []),
      gain >= 1e-3 ? gain.toFixed(4) : figure(gain, 2),
    ]),
  };
}

export function purchaseSummary(result: SavedResult): Report {
  const { mechanism, variance, settings } = result;
  const { count, sigma } = settings;
  const scope = count === undefined ? 'within this budget' : `of ${counted(count, 'row')}`;
  // With nobody bought there is no choice to judge, and a remark below says why.
  const isJudged = result.selected.length > 0 && !variance;
  const facts = {
    Paid: count === undefined && describePaid(result),
    ...varianceFacts(result, sigma, scope),
    Value: describeValue(result),
    Quality: isJudged && describeQuality(result, scope),
    Search: mechanism === 'design' && describeSearch(result),
    'Worst case': mechanism !== 'design' && describeWorstCase(result),
    Plan: result.lottery ? `${result.plan ?? ''}, with ties drawn by lot` : result.plan,
    ...modelFacts(result),
  };
  return [{ facts }, ...notes(remarksOn(result))];
}

function describePaid(result: SavedResult): string {
  const { budget, totalCost, totalPayment, totalFees } = result;
  const money = moneyOf(result);
  const places = Math.max(0, Math.min(100, 13 - Math.ceil(log10(budget))));
  const left = Math.max(0, Number((budget - totalPayment - (totalFees ?? 0)).toFixed(places)));
  const fees = totalFees === undefined ? '' : ` and ${money(totalFees)} in fees`;
  return `${money(totalPayment)}${fees} of ${asMoney(budget, result.settings.decimals)}, leaving ${money(left)} (the bids came to ${money(totalCost)})`;
}

function describeValue({ value, mu, settings, inputs }: SavedResult): string {
  const prior = settings.r2 === undefined ? mu : figure(mu);
  const beyond = inputs.have ? ' beyond the rows of --have' : '';
  return `V(S) = ${figure(value)} nats: the information that the selected people's answers will give${beyond}, at mu = ${prior}`;
}

/** A share of the nats can hide a wide gap, so the bound is also given as the width of intervals. */
function describeQuality({ certificate }: SavedResult, scope: string): string {
  const { fraction, rank, efficiency = 1 } = certificate;
  const narrower = Math.max(0, Math.ceil(1000 * (1 - Math.sqrt(efficiency)) - 1e-3)) / 10;
  const widths = rank ? `, whose intervals would be at most ${narrower}% narrower on average` : '';
  return `V(S) is at least ${percent(fraction)} of the information in the best choice ${scope}${widths}`;
}

function describeSearch({ optimal, value, variance, certificate }: SavedResult): string {
  if (optimal === undefined) return 'no single swap improves it; --exact looks for a proof';
  if (optimal) return variance ? 'proven to leave the least error' : 'proven optimal';
  if (variance) return 'stopped at --time-limit';
  return `stopped at --time-limit with a proven gap of ${atMost(certificate.upperBound - value)} nats`;
}

function describeWorstCase({ variance, certificate: { ratio } }: SavedResult): string {
  if (ratio === null) return 'no guarantee holds for all data';
  const limit = '. This is about V(S) alone, and promises nothing about the standard error';
  return `C_max = ${briefly(ratio)}: on any data, the best choice is worth at most this many times V(S)${variance ? limit : ''}`;
}

/** What a reader would otherwise ask. */
function remarksOn(result: SavedResult): (string | false)[] {
  const { mechanism, selected, branch, branchTest, settings, budget, totalPayment } = result;
  if (selected.length === 0)
    return ['Nothing was bought: nobody with a useful answer asked for a price within the budget.'];
  if (mechanism === 'design') {
    return [
      settings.count === undefined &&
        'A design pays what is asked, so it is not truthful: use it only when costs are known. For bids, use "bfm run".',
    ];
  }
  if (branch === 'single' && branchTest) {
    const digits =
      [4, 6, 9].find((d) => figure(branchTest.upper, d) !== figure(branchTest.target, d)) ?? 12;
    return [
      'Why one person? Within this budget everyone else together could be worth at most ' +
        `${figure(branchTest.upper, digits)} nats. This mechanism buys a group only if that reaches ` +
        `${figure(branchTest.target, digits)} nats, which is ${figure(settings.threshold ?? NaN)} times the best person's value.`,
      CLOCK_ADVICE,
      overpayment(result),
    ];
  }
  const spent = totalPayment + (result.totalFees ?? 0);
  const leavesMost = branch === 'greedy' && (spent < budget / 2 || selected.length === 1);
  return [leavesMost && `Most of the budget is unspent. ${CLOCK_ADVICE}`, overpayment(result)];
}

function overpayment(result: SavedResult): string | false {
  const { minPayment = 0, maxPayment } = result.settings;
  const most = result.selected
    .toSorted((a, b) => b.payment - a.payment)
    .filter(({ cost }) => cost + minPayment > 0)
    .find(({ cost, payment }) => payment > MANY_TIMES * Math.max(cost, minPayment));
  if (maxPayment !== undefined || !most) return false;
  const money = moneyOf(result);
  return (
    `Someone who asked ${money(most.cost)} is paid ${money(most.payment)}, since they would have won at or ` +
    'below that. In a later study, --max-payment caps payments and spends the rest on more people.'
  );
}
