// The auction and the chosen list against a going rate paid to a random sample, at the same total
// spending, where the bids, features and outcomes are all one person's. It also holds the forecast and
// its verdict to what was measured, and asks how like the panel a list is.
//
//   node bench/prices.js FOLDER [PANELS]
//
// Each table has the columns id and bid, features, and outcomes named y_*. docs/gains.md gives the
// method, and credits the tables that it was run on.

import { fit } from '../dist/index.js';
import {
  drawSome,
  encode,
  findTables,
  fitTo,
  geometricMean,
  predictionGaps,
  readRecords,
  scoreOf,
  withOutcomes,
} from './learning-grid.js';
import { judgeWays, printLikeness } from './likeness.js';
import { planStudy } from './planned-study.js';
import { deviationOf, mean, median, percent, startTable } from './report.js';

const PANEL = { share: 0.7, most: 1200 };
/** What is spent on asking and buying together, in median bids. */
const TOTALS = [45, 110];
/** The going rate's error is measured at these budgets, to find the one that equals an auction. */
const LADDER = [30, 45, 70, 110, 170, 260, 400, 600];
/** The factors by which a forecast of that budget may be found to be off. */
const FACTORS = { least: 0.25, most: 4, step: 1.005 };
/** A going rate's sample is random, so several are averaged for each panel. */
const GOING_SAMPLES = 3;

/** Lists need no auctions, so they are set beside their rivals on this many times as many panels. */
const MORE_PANELS = 8;

/** The costs of asking one person for a bid, in median bids. */
const ASKING = [0.02, 0.05, 0.2];
const USUAL_ASKING = 0.05;
/** The sizes of the correlation of price with an outcome, by which the outcomes are grouped. */
const BANDS = [
  { name: 'Under 0.1', from: 0, to: 0.1 },
  { name: '0.1 to 0.2', from: 0.1, to: 0.2 },
  { name: 'Over 0.2', from: 0.2, to: Infinity },
];

/** What is estimated. Only the first is planned with a focus. */
const MEASURES = {
  effect: 'One effect',
  differences: 'Differences between people',
  predictions: 'Predictions',
};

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
  const focusName = focus.name ?? focus;
  const cells = rows.map((row) => row[focusName]);
  const focusValues = cells.map((cell) => Number(focus.levels ? cell === focus.levels[1] : cell));
  const rate = inCents(median(bids));
  const willing = [...bids.keys()].filter((row) => bids[row] <= rate);
  const values = outcomes.map((outcome) => rows.map((row) => Number(row[outcome])));
  return {
    seed,
    rows,
    features,
    encoded,
    outcomes: values,
    rate,
    willing,
    focus,
    focusName,
    focusValues,
  };
}

/** The panel, with a table for each outcome that holds the fit to all its rows. */
function withWholeFits(panel) {
  return { ...panel, tables: panel.outcomes.map((own) => withOutcomes(panel.encoded, own)) };
}

function effectOf(table, rows, focus, robust = false) {
  return fitTo(table, rows, { robust, mu: 1, effects: [focus.name ?? focus] }).effects[0];
}

/**
 * An effect with no estimate counts as 0. Every effect is for one standard deviation of its feature,
 * or those of rare levels would outweigh the rest.
 */
function errorOfEffect(panel, table, rows, robust) {
  const unit = panel.focus.levels ? deviationOf(panel.focusValues) : 1;
  table.effect ??= effectOf(table, [...panel.rows.keys()], panel.focus).estimate;
  const estimate = effectOf(table, rows, panel.focus, robust).estimate ?? 0;
  return { effect: (unit * (estimate - table.effect)) ** 2 };
}

/** Differences between people are the predictions less their mean, so a common shift does not count. */
function errorsOfPredictions(table, rows, robust) {
  const gaps = predictionGaps(table, fitTo(table, rows, { robust }), table.features);
  return { predictions: mean(gaps.map((gap) => gap ** 2)), differences: deviationOf(gaps) ** 2 };
}

/** For each outcome, the squared errors of the fit to these rows, by the name of their measure. */
function errorsOf(panel, rows, { hasFocus, robust }) {
  return panel.tables.map((table) =>
    hasFocus ? errorOfEffect(panel, table, rows, robust) : errorsOfPredictions(table, rows, robust),
  );
}

/** The same for the median bid, paid to a random sample of those who would take it. */
function goingRateErrors(panel, people, hasFocus) {
  const { willing } = panel;
  const samples = Array.from({ length: GOING_SAMPLES }, (_, k) =>
    errorsOf(panel, drawSome(willing, people, -GOING_SAMPLES * panel.seed - k), { hasFocus }),
  );
  return samples[0].map((errors, outcome) => {
    const meanOf = (measure) => mean(samples.map((sample) => sample[outcome][measure]));
    return Object.fromEntries(Object.keys(errors).map((measure) => [measure, meanOf(measure)]));
  });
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

/** One panel and one total: the errors of the chosen list, and of an auction at each cost of asking. */
async function tryStudy(panel, total, hasFocus) {
  const { rows, features, rate, focusName } = panel;
  const flags = {
    budget: inCents(total * rate),
    focus: hasFocus ? [focusName] : undefined,
  };
  const errorsAfter = (bought) => errorsOf(panel, bought, { hasFocus, robust: true });
  const auctions = [];
  let list;
  for (const ask of ASKING) {
    const expected = { typicalBid: rate, askCost: ask * rate };
    const { outlook, best, byAuction, downTheList } = await planStudy(
      rows,
      features,
      flags,
      expected,
    );
    // The list asks for no bids, so it is the same at every cost of asking.
    list ??= errorsAfter(await downTheList());
    const winners = await byAuction();
    const smallest = outlook.effects[0]?.smallestEffect;
    const { equalBudget } = outlook.goingRate;
    auctions.push({
      errors: errorsAfter(winners),
      isRecommended: best === 'auction',
      equalBudget: equalBudget && equalBudget / rate,
      found: smallest ? findsPlanted(panel, winners, smallest) : [],
    });
  }
  return { list, auctions };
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
function equalBudgetsOf(studies, rungs, total, measure) {
  const ladder = rungs.map((byPanel) => byPanel.map((errors) => only(measure, errors)));
  const named = [...studies.keys()].filter((panel) => studies[panel].equalBudget !== null);
  if (named.length < studies.length / 4) return [];
  const auction = overall(named.map((panel) => only(measure, studies[panel].errors)));
  const goingRateAt = (factor) =>
    overall(named.map((panel) => errorsAt(factor * studies[panel].equalBudget, ladder, panel)));
  let factor = FACTORS.least;
  while (factor < FACTORS.most && goingRateAt(factor) > auction) factor *= FACTORS.step;
  const forecast = geometricMean(named.map((panel) => studies[panel].equalBudget)) / total;
  return [{ forecast, measured: factor * forecast, studies: named.length }];
}

function only(measure, errorsByOutcome) {
  return errorsByOutcome.map((errors) => errors[measure]);
}

/** One figure for some errors by panel and outcome: the geometric mean of each outcome's mean. */
function overall(byPanel) {
  return geometricMean(byPanel[0].map((_, k) => mean(byPanel.map((each) => each[k]))));
}

/** A table's studies with a focus or without, and the going rate's errors at each rung of the ladder. */
async function tryGoal(panels, hasFocus) {
  const ladder = LADDER.map((people) =>
    panels.map((panel) => goingRateErrors(panel, people, hasFocus)),
  );
  const studies = [];
  for (const total of TOTALS) {
    studies.push(await Promise.all(panels.map((panel) => tryStudy(panel, total, hasFocus))));
  }
  return { ladder, studies };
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
  const panels = Array.from({ length: panelCount }, (_, k) =>
    withWholeFits(drawPanel(table, k + 1)),
  );
  const likeness = [];
  for (let seed = 1; seed <= MORE_PANELS * panelCount; seed++) {
    likeness.push(await judgeWays(drawPanel(table, seed), TOTALS));
  }
  return {
    name,
    outcomes,
    correlations: outcomes.map((outcome) => correlationWithBid(table, outcome)),
    likeness,
    plain: await tryGoal(panels, false),
    focused: await tryGoal(panels, true),
  };
}

// A way to buy picks its errors out of a study. `k` is a place in ASKING.

const byList = ({ list }) => list;
const byAuction = (k) => (study) => study.auctions[k].errors;
const asAdvised = (k) => (study) =>
  (study.auctions[k].isRecommended ? byAuction(k) : byList)(study);
const againstAdvice = (k) => (study) =>
  (study.auctions[k].isRecommended ? byList : byAuction(k))(study);

function goalOf(table, measure) {
  return measure === 'effect' ? table.focused : table.plain;
}

/** For each outcome of a table: a way's mean error over the going rate's. */
function scoresOf(table, measure, way) {
  const { ladder, studies } = goalOf(table, measure);
  const going = TOTALS.map((total) => ladder[LADDER.indexOf(total)]);
  const own = studies.map((byPanel) => byPanel.map(way));
  return table.outcomes.map((_, outcome) => {
    const of = (all) => all.map((byPanel) => byPanel.map((errors) => errors[outcome][measure]));
    return scoreOf(of(own), of(going));
  });
}

const score = (scores) => geometricMean(scores).toFixed(2);
const pooled = (tables, measure, way) => tables.flatMap((table) => scoresOf(table, measure, way));
const usualAuction = byAuction(ASKING.indexOf(USUAL_ASKING));

function printOverall(tables) {
  const auctions = ASKING.map((ask) => `Auction, asking at ${percent(ask)}`);
  const printRow = startTable('What is estimated', ...auctions, 'Chosen list');
  for (const [measure, title] of Object.entries(MEASURES)) {
    const figures = [...ASKING.map((_, k) => byAuction(k)), byList].map((way) => {
      const scores = pooled(tables, measure, way);
      return `${score(scores)} (${scores.filter((own) => own < 1).length})`;
    });
    printRow(title, ...figures);
  }
}

function printByCorrelation(tables) {
  const columns = ['differences', 'predictions'].flatMap((measure) => [
    { title: `${MEASURES[measure]}, auction`, scores: pooled(tables, measure, usualAuction) },
    { title: 'List', scores: pooled(tables, measure, byList) },
  ]);
  const correlations = tables.flatMap((table) => table.correlations);
  const printRow = startTable('Correlation', 'Outcomes', ...columns.map(({ title }) => title));
  for (const { name, from, to } of BANDS) {
    const isInBand = (_, k) => correlations[k] >= from && correlations[k] < to;
    const count = correlations.filter(isInBand).length;
    if (count > 0)
      printRow(name, count, ...columns.map(({ scores }) => score(scores.filter(isInBand))));
  }
  const names = tables.flatMap(({ name, outcomes }) => outcomes.map((own) => `${own} in ${name}`));
  const scores = pooled(tables, 'predictions', usualAuction);
  const worst = scores.indexOf(Math.max(...scores));
  console.log(
    `\nThe correlation has a median size of ${median(correlations).toFixed(2)}, and a largest of ${Math.max(...correlations).toFixed(2)}.`,
    `The auction's worst predictions are of ${names[worst]}, at ${scores[worst].toFixed(1)}.`,
    `Without that outcome they score ${score(scores.toSpliced(worst, 1))}.`,
  );
}

function printVerdicts(tables) {
  const printRow = startTable(
    'What is estimated',
    'Asking costs',
    'Plans that advise the auction',
    'Error, as advised',
    'Against the advice',
    'Tables on which the advice wins',
  );
  for (const measure of ['effect', 'differences']) {
    ASKING.forEach((ask, k) => {
      const studies = tables.flatMap((table) => goalOf(table, measure).studies.flat());
      const advised = mean(studies.map(({ auctions }) => Number(auctions[k].isRecommended)));
      const ways = [asAdvised(k), againstAdvice(k)];
      const won = tables.filter((table) => {
        const [followed, ignored] = ways.map((way) => geometricMean(scoresOf(table, measure, way)));
        return followed < ignored;
      });
      const errors = ways.map((way) => score(pooled(tables, measure, way)));
      printRow(
        MEASURES[measure],
        percent(ask),
        percent(advised),
        ...errors,
        `${won.length} of ${tables.length}`,
      );
    });
  }
}

function printForecasts(tables) {
  const printRow = startTable(
    'What is estimated',
    'Asking costs',
    'Equal budget, forecast',
    'Measured',
    'Studies compared',
    'Largest miss',
    'Smallest effect found',
  );
  for (const [measure, title] of Object.entries(MEASURES)) {
    ASKING.forEach((ask, k) => {
      const goals = tables.map((table) => goalOf(table, measure));
      const auctionsIn = (studies) => studies.map(({ auctions }) => auctions[k]);
      const pairs = goals.flatMap(({ ladder, studies }) =>
        TOTALS.flatMap((total, at) =>
          equalBudgetsOf(auctionsIn(studies[at]), ladder, total, measure),
        ),
      );
      const times = (key) => `${score(pairs.map((pair) => pair[key]))}×`;
      const misses = pairs.map(({ forecast, measured }) => Math.abs(forecast / measured - 1));
      const found = goals
        .flatMap(({ studies }) => auctionsIn(studies.flat()))
        .flatMap((one) => one.found);
      const power = found.length > 0 ? `${percent(mean(found))} of ${found.length}` : '';
      const compared = pairs.reduce((count, { studies }) => count + studies, 0);
      printRow(
        title,
        percent(ask),
        times('forecast'),
        times('measured'),
        compared,
        percent(Math.max(...misses)),
        power,
      );
    });
  }
}

function printEachTable(tables) {
  const titles = Object.values(MEASURES).map((title) => `${title}: auction, list`);
  const printRow = startTable('Table', 'Outcomes', ...titles);
  for (const table of tables) {
    const pairs = Object.keys(MEASURES).map((measure) =>
      [usualAuction, byList].map((way) => score(scoresOf(table, measure, way))).join(', '),
    );
    printRow(table.name, table.outcomes.length, ...pairs);
  }
}

const [folder, panelCount = 24] = process.argv.slice(2);
const tables = [];
for (const [name, path] of findTables(folder)) {
  console.error(`Trying ${name}…`);
  tables.push(await tryTable(name, path, Number(panelCount)));
}
printOverall(tables);
printLikeness(tables.map(({ likeness }) => likeness));
printByCorrelation(tables);
printVerdicts(tables);
printForecasts(tables);
printEachTable(tables);
