// How much of the upper bound each mechanism reaches.
//
//   node bench/quality.js FOLDER    the quality grid, on the tables in FOLDER
//   node bench/quality.js           synthetic markets

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readSource } from '../dist/table/source.js';
import { readStudy } from '../dist/study/study.js';
import { design, runAuction } from '../dist/index.js';
import { range, vectorAt } from '../dist/math/pool.js';
import { MECHANISM_NAMES } from '../dist/mechanisms/names.js';
import { syntheticMarkets } from './markets.js';
import { mean, median, startTable } from './report.js';
import { createSampler } from './synthetic.js';

/** The public data sets of the grid. Any other table must have a column named cost or bid. */
const KNOWN = {
  'CPS1985.csv': { cost: 'wage' },
  'SLID.csv': { cost: 'wages' },
  'Wage.csv': { cost: 'wage', exclude: ['logwage'] },
  'insurance.csv': { cost: 'charges' },
  'winequality-red.csv': { cost: 'alcohol' },
};
const RULES = [...MECHANISM_NAMES, 'design'];
const SEEDS = [101, 102, 103];

/** For each budget and mu, every rule's share of the bound and of the budget. */
function score({ features, bids, budgets, mus }) {
  return budgets.flatMap((multiple) =>
    mus.map((mu) => {
      const input = { features, bids, costs: bids, mu, budget: multiple * median(bids) };
      const entries = RULES.map((mechanism) => {
        const { certificate, totalPayment, selected } =
          mechanism === 'design' ? design(input) : runAuction({ ...input, mechanism });
        return [
          mechanism,
          {
            score: certificate.fraction,
            spent: totalPayment / input.budget,
            people: selected.length,
          },
        ];
      });
      return Object.fromEntries(entries);
    }),
  );
}

async function scoreGrid(folder) {
  const cases = [];
  for (const name of readdirSync(folder).filter((name) => /\.(csv|tsv|xlsx)$/.test(name))) {
    const data = await readSource(join(folder, name));
    const study = await readStudy({ data }, { ...KNOWN[name], standardize: true }).catch(
      (error) => {
        console.error(`Skipped: ${error.message}`);
      },
    );
    if (!study) continue;
    const features = range(study.rows.length).map((row) => vectorAt(study.vectors, row));
    cases.push(...score({ features, bids: study.bids, budgets: [10, 50, 200], mus: [1, 100] }));
  }

  console.log(`${cases.length} auctions`);
  const printRow = startTable(
    'Rule',
    'Mean',
    'Worst',
    'Budget spent',
    'Buys one person',
    'Below `uniform-price`',
  );
  for (const rule of RULES) {
    const scores = cases.map((entry) => entry[rule].score);
    printRow(
      `\`${rule}\``,
      mean(scores).toFixed(3),
      Math.min(...scores).toFixed(3),
      `${(100 * mean(cases.map((entry) => entry[rule].spent))).toFixed(1)}%`,
      cases.filter((entry) => entry[rule].people === 1).length,
      cases.filter((entry) => entry[rule].score < entry['uniform-price'].score).length,
    );
  }
}

function scoreSynthetic() {
  const draws = SEEDS.map((seed) => syntheticMarkets(createSampler(seed)));
  const printRow = startTable('Market', ...RULES.map((rule) => `\`${rule}\``), '`clock`, worst');
  for (const name of Object.keys(draws[0])) {
    const cases = draws.flatMap((markets) => score(markets[name]));
    const scoresOf = (rule) => cases.map((entry) => entry[rule].score);
    printRow(
      name,
      ...RULES.map((rule) => mean(scoresOf(rule)).toFixed(2)),
      Math.min(...scoresOf('clock')).toFixed(2),
    );
  }
}

if (process.argv[2]) await scoreGrid(process.argv[2]);
else scoreSynthetic();
