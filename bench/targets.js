// What buying for one question gains, on the learning grid's tables. Lower is better.
//
//   node bench/targets.js FOLDER [SEEDS]    the scores
//   node bench/targets.js                   the time that 100 targets add to a large auction

import { runAuction } from '../dist/index.js';
import { bidsFor, buy, fitTo, geometricMean, loadTables, predictionGaps } from './learning-grid.js';
import { cpuSeconds, mean, median, startTable } from './report.js';
import { createSampler } from './synthetic.js';

const BUDGET = 100;
const ROBUST_CLOCK = { mechanism: 'clock', robust: true, r2: 0.5 };

/** One numeric coefficient and one row, drawn at random: how to ask for each, and a fit's error on it. */
function questionsFor(table, seed) {
  const { uniform } = createSampler(-seed);
  const draw = (items) => items[Math.floor(uniform() * items.length)];
  const entries = table.columns.flatMap((column) => column.levels?.map(() => null) ?? [column]);
  const position = draw([...entries.keys()].filter((k) => entries[k] && entries[k] !== 'constant'));
  const row = draw(table.features);
  const slopeOf = ({ coefficients }) => coefficients[position].estimate;
  return [
    { purpose: { focus: [position] }, gapOf: (fitted) => slopeOf(fitted) - slopeOf(table.whole) },
    { purpose: { target: [row] }, gapOf: (fitted) => predictionGaps(table, fitted, [row])[0] },
  ];
}

/** For each question, the squared errors at a flat price, without the target, and with it. */
function errorsOf(table, seed) {
  const bids = bidsFor(table, seed);
  const study = (options) =>
    fitTo(table, buy(table, bids, { ...options, budget: BUDGET }), { robust: options.robust });
  const blind = [study({ mechanism: 'uniform-price' }), study(ROBUST_CLOCK)];
  return questionsFor(table, seed).map(({ purpose, gapOf }) =>
    [...blind, study({ ...ROBUST_CLOCK, ...purpose })].map((fitted) => gapOf(fitted) ** 2),
  );
}

function scoreTables(folder, seedCount) {
  const printRow = startTable('Table', 'Coefficient', 'with `--focus`', 'Row', 'with `--target`');
  const printScores = (name, scores) => printRow(name, ...scores.map((score) => score.toFixed(2)));
  const byTable = loadTables(folder).map((table) => {
    const bySeed = Array.from({ length: seedCount }, (_, k) => errorsOf(table, k + 1));
    const error = (question, rule) => mean(bySeed.map((errors) => errors[question][rule]));
    const scores = [0, 1].flatMap((question) =>
      [1, 2].map((rule) => error(question, rule) / error(question, 0)),
    );
    printScores(table.name, scores);
    return scores;
  });
  printScores(
    '**Score**',
    byTable[0].map((_, k) => geometricMean(byTable.map((scores) => scores[k]))),
  );
}

function timeTargets() {
  const { normals, logNormal } = createSampler(1);
  const rows = (count) => Array.from({ length: count }, () => normals(50));
  const [features, target] = [rows(1e5), rows(100)];
  const bids = features.map(() => logNormal(1, 0.6));
  const seconds = (purpose) =>
    cpuSeconds(() => runAuction({ features, bids, budget: 1000, mechanism: 'clock', ...purpose }))
      .seconds;
  const ratio = median(Array.from({ length: 5 }, () => seconds({ target }) / seconds({})));
  console.log(
    `At 100,000 × 50, clock with 100 target rows takes ${ratio.toFixed(2)}× its time without.`,
  );
}

const [folder, seedCount = 96] = process.argv.slice(2);
if (folder) scoreTables(folder, Number(seedCount));
else timeTargets();
