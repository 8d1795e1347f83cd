// bfm against a going rate at the same total spending, where the bids, features and outcomes are all
// one person's. It also holds the forecast to what was measured.
//
//   node bench/prices.js FOLDER [PANELS]
//
// Each table has the columns id and bid, features, and outcomes named y_*. docs/worth.md gives the
// method, and credits the tables that it was run on.

import { fit } from '../dist/index.js';
import {
  buy,
  drawSome,
  encode,
  errorOf,
  findTables,
  fitTo,
  geometricMean,
  readRecords,
  scoreOf,
  withOutcomes,
} from './learning-grid.js';
import { planStudy } from './planned-study.js';
import { mean, median, startTable } from './report.js';

const PANEL = { share: 0.7, most: 1200 };
/** What is spent on asking and buying together, in median bids. */
const TOTALS = [45, 110];
/** The going rate's error is measured at these budgets, to find the one that equals an auction. */
const LADDER = [30, 45, 70, 110, 170, 260, 400, 600];
/** The factors by which a forecast of that budget may be found to be off. */
const FACTORS = { least: 0.25, most: 4, step: 1.005 };
/** A going rate's sample is random, so several are averaged for each panel. */
const GOING_SAMPLES = 3;

/** `ask` is the cost of asking one person, and `floor` the minimum payment, both in median bids. */
const CASES = [
  ...[0, 0.02, 0.05, 0.1, 0.2].map((ask) => ({ goal: 'Predictions', ask })),
  ...[0, 0.05].map((ask) => ({ goal: 'Predictions, minimum at the median', ask, floor: 1 })),
  ...[0, 0.05, 0.1, 0.2].map((ask) => ({ goal: 'One effect', ask, hasFocus: true })),
];

const inCents = (amount) => Math.ceil(100 * amount) / 100;

/** One panel of a table, with everyone's real bid and every outcome. */
function drawPanel({ records, features, outcomes }, seed) {
  const size = Math.min(PANEL.most, Math.round(PANEL.share * records.length));
  const rows = drawSome(records, size, seed);
  const encoded = encode(rows, features);
  const bids = rows.map(({ bid }) => Number(bid));
  // Each panel takes the next feature as its focus, of those that have a single effect.
  const single = encoded.columns.slice(0, -1).filter(({ levels = [] }) => levels.length <= 2);
  const focus = single[seed % single.length];
  const tables = outcomes.map((outcome) =>
    withOutcomes(
      encoded,
      rows.map((row) => Number(row[outcome])),
    ),
  );
  const cells = rows.map((row) => row[focus.name ?? focus]);
  const focusValues = cells.map((cell) => Number(focus.levels ? cell === focus.levels[1] : cell));
  const rate = inCents(median(bids));
  return { seed, rows, features, bids, rate, focus, focusValues, tables };
}

function effectOf(table, rows, focus, robust = false) {
  return fitTo(table, rows, { robust, mu: 1, effects: [focus.name ?? focus] }).effects[0];
}

/**
 * For each outcome, the error of the fit to these rows. An effect with no estimate counts as 0. Every
 * effect is for one standard deviation of its feature, or those of rare levels would outweigh the rest.
 */
function errorsOf(panel, rows, { hasFocus, robust }) {
  const unit = panel.focus.levels ? deviationOf(panel.focusValues) : 1;
  return panel.tables.map((table) => {
    if (!hasFocus) return errorOf(table, fitTo(table, rows, { robust }));
    table.effect ??= effectOf(table, [...panel.rows.keys()], panel.focus).estimate;
    const estimate = effectOf(table, rows, panel.focus, robust).estimate ?? 0;
    return (unit * (estimate - table.effect)) ** 2;
  });
}

/** The median bid, paid to a random sample of those who would take it. */
function goingRateErrors(panel, people, hasFocus) {
  const willing = [...panel.bids.keys()].filter((row) => panel.bids[row] <= panel.rate);
  const samples = Array.from({ length: GOING_SAMPLES }, (_, k) =>
    errorsOf(panel, drawSome(willing, people, -GOING_SAMPLES * panel.seed - k), { hasFocus }),
  );
  return panel.tables.map((_, outcome) => mean(samples.map((errors) => errors[outcome])));
}

/**
 * For each outcome: whether a test at 5% finds an effect of `size` standard deviations, once that has
 * taken the place of the focus's real effect.
 */
function findsPlanted(panel, winners, size) {
  const { focus, focusValues: values, tables } = panel;
  // The benchmark's own fits take numbers in standard deviations, and the forecast in their units.
  const unit = focus.levels ? 1 : deviationOf(values);
  return tables.map((table) => {
    const change = size * deviationOf(table.outcomes) - table.effect / unit;
    const outcomes = table.outcomes.map((outcome, row) => outcome + change * values[row]);
    const { estimate, pValue } = effectOf({ ...table, outcomes }, winners, focus, true);
    return Number(estimate > 0 && pValue < 0.05);
  });
}

function deviationOf(values) {
  const center = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - center) ** 2)));
}

/** One planned study, with the shortlist that bfm chose, and with a random one of the same length. */
async function tryStudy(panel, total, { ask, floor, hasFocus }) {
  const { rows, features, rate, focus, seed } = panel;
  const flags = {
    budget: inCents(total * rate),
    minPayment: floor && floor * rate,
    focus: hasFocus && [focus.name ?? focus],
  };
  const planned = await planStudy(rows, features, flags, { typicalBid: rate, askCost: ask * rate });
  const { outlook, shortlist, winnersAmong } = planned;
  const winners = await winnersAmong(shortlist);
  const atRandom = await winnersAmong(drawSome([...rows.keys()], shortlist.length, 1000 + seed));
  const chosen = errorsOf(panel, winners, { hasFocus, robust: true });
  const smallest = outlook.effects[0]?.smallestEffect;
  const { equalBudget } = outlook.goingRate;
  return {
    chosen,
    random: errorsOf(panel, atRandom, { hasFocus, robust: true }),
    asked: shortlist.length / total,
    equalBudget: equalBudget && equalBudget / rate,
    found: smallest ? findsPlanted(panel, winners, smallest) : [],
  };
}

/** The going rate's errors on one panel at any budget. Between two rungs they go as 1 / budget. */
function errorsAt(budget, ladder, panel) {
  const within = Math.min(budget, LADDER.at(-1));
  const upper = Math.max(
    1,
    LADDER.findIndex((rung) => rung >= within),
  );
  const share = (1 / LADDER[upper - 1] - 1 / within) / (1 / LADDER[upper - 1] - 1 / LADDER[upper]);
  return ladder[upper - 1][panel].map((error, k) =>
    Math.max(0, error + share * (ladder[upper][panel][k] - error)),
  );
}

/**
 * The forecast's equal budget and the measured one, for the studies whose forecast names any. One
 * study's error is too noisy to measure by. So all the forecasts are multiplied by one factor, until
 * the going rate's error over those studies equals the auction's.
 */
function equalBudgetsOf(studies, ladder, total) {
  const named = [...studies.keys()].filter((panel) => studies[panel].equalBudget !== null);
  if (named.length < studies.length / 4) return [];
  const auction = overall(named.map((panel) => studies[panel].chosen));
  const goingRateAt = (factor) =>
    overall(named.map((panel) => errorsAt(factor * studies[panel].equalBudget, ladder, panel)));
  let factor = FACTORS.least;
  while (factor < FACTORS.most && goingRateAt(factor) > auction) factor *= FACTORS.step;
  const forecast = geometricMean(named.map((panel) => studies[panel].equalBudget)) / total;
  return [{ forecast, measured: factor * forecast, studies: named.length }];
}

/** Errors are listed by total, then by panel, then by outcome. Gives one score for each outcome. */
function scoresOf(errors, baseline) {
  const of = (all, outcome) => all.map((byPanel) => byPanel.map((each) => each[outcome]));
  return errors[0][0].map((_, outcome) => scoreOf(of(errors, outcome), of(baseline, outcome)));
}

/** One figure for some errors by panel and outcome: the geometric mean of each outcome's mean. */
function overall(byPanel) {
  return geometricMean(byPanel[0].map((_, k) => mean(byPanel.map((each) => each[k]))));
}

async function tryCase(panels, ladders, scenario) {
  const ladder = ladders[Number(scenario.hasFocus ?? false)];
  const going = TOTALS.map((total) => ladder[LADDER.indexOf(total)]);
  const studies = [];
  for (const total of TOTALS) {
    studies.push(await Promise.all(panels.map((panel) => tryStudy(panel, total, scenario))));
  }
  const each = (key) => studies.map((byPanel) => byPanel.map((study) => study[key]));
  return {
    chosen: scoresOf(each('chosen'), going),
    random: scoresOf(each('random'), going),
    asked: each('asked').flat(),
    found: each('found').flat(2),
    equalBudgets: TOTALS.flatMap((total, k) => equalBudgetsOf(studies[k], ladder, total)),
  };
}

/** The lowest flat price that fills the budget. It needs everyone's bid, here for nothing. */
function flatPriceScores(panels, ladder) {
  const errors = TOTALS.map((total) =>
    panels.map((panel) => {
      const options = { mechanism: 'uniform-price', budget: inCents(total * panel.rate) };
      return errorsOf(panel, buy(panel.tables[0], panel.bids, options), {});
    }),
  );
  const going = TOTALS.map((total) => ladder[LADDER.indexOf(total)]);
  return scoresOf(errors, going);
}

/** Its size, given the features: the geometric mean of each one's effect on the other. */
function correlationWithBid({ records, features }, outcome) {
  const rows = records.map((row) => ({ ...row, bid: Math.log(row.bid) }));
  const standardEffect = (cause, result) => {
    const outcomes = encode(rows, [result]).features.map(([value]) => value);
    const input = { ...encode(rows, [cause, ...features]), outcomes, mu: 1, effects: [cause] };
    return fit(input).effects[0].estimate;
  };
  return Math.sqrt(standardEffect('bid', outcome) * standardEffect(outcome, 'bid'));
}

async function tryTable(name, path, panelCount) {
  const records = readRecords(path);
  const names = Object.keys(records[0]).filter((name) => !['id', 'bid'].includes(name));
  const outcomes = names.filter((name) => name.startsWith('y_'));
  const table = { records, outcomes, features: names.filter((name) => !outcomes.includes(name)) };
  const panels = Array.from({ length: panelCount }, (_, k) => drawPanel(table, k + 1));
  const ladders = [false, true].map((hasFocus) =>
    LADDER.map((people) => panels.map((panel) => goingRateErrors(panel, people, hasFocus))),
  );
  const cases = [];
  for (const scenario of CASES) cases.push(await tryCase(panels, ladders, scenario));
  const correlations = outcomes.map((outcome) => correlationWithBid(table, outcome));
  return { name, cases, flatPrice: flatPriceScores(panels, ladders[0]), correlations };
}

const [folder, panelCount = 20] = process.argv.slice(2);
const tables = [];
for (const [name, path] of findTables(folder)) {
  console.error(`Trying ${name}…`);
  tables.push(await tryTable(name, path, Number(panelCount)));
}

const percent = (share) => `${Math.round(100 * share)}%`;
const score = (scores) => geometricMean(scores).toFixed(2);
const pooled = (k, key) => tables.flatMap(({ cases }) => cases[k][key]);

const printCase = startTable(
  'Goal',
  'Asking costs',
  'Asked for each median bid spent',
  'Error',
  'With a random shortlist',
  'Outcomes won',
);
CASES.forEach(({ goal, ask }, k) => {
  const scores = pooled(k, 'chosen');
  const won = `${scores.filter((own) => own < 1).length} of ${scores.length}`;
  const asked = median(pooled(k, 'asked')).toFixed(1);
  printCase(goal, percent(ask), asked, score(scores), score(pooled(k, 'random')), won);
});

const printForecast = startTable(
  'Goal',
  'Asking costs',
  'Equal budget, forecast',
  'Measured',
  'Studies compared',
  'Largest miss',
  'Smallest effect found',
);
CASES.forEach(({ goal, ask }, k) => {
  const pairs = pooled(k, 'equalBudgets');
  const times = (key) => `${score(pairs.map((pair) => pair[key]))}×`;
  const miss = Math.max(
    ...pairs.map(({ forecast, measured }) => Math.abs(forecast / measured - 1)),
  );
  const found = pooled(k, 'found');
  const power = found.length > 0 ? `${percent(mean(found))} of ${found.length}` : '';
  const compared = pairs.reduce((count, { studies }) => count + studies, 0);
  printForecast(
    goal,
    percent(ask),
    times('forecast'),
    times('measured'),
    compared,
    percent(miss),
    power,
  );
});

const plain = CASES.filter(({ goal }) => goal === 'Predictions');
const printTable = startTable(
  'Table',
  'Outcomes',
  ...plain.map(({ ask }) => `Asking at ${percent(ask)}`),
  'Lowest flat price',
);
for (const { name, cases, flatPrice } of tables) {
  const scores = plain.map((_, k) => score(cases[k].chosen));
  printTable(name, flatPrice.length, ...scores, score(flatPrice));
}
const correlations = tables.flatMap((table) => table.correlations);
console.log(
  `\nThe lowest flat price scores ${score(tables.flatMap(({ flatPrice }) => flatPrice))} in all.`,
  `Given the features, the correlation of the log of the bid with an outcome has a median size of`,
  `${median(correlations).toFixed(2)}, and a largest of ${Math.max(...correlations).toFixed(2)}.`,
);
