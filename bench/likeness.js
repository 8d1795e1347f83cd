// Whether a sample that was chosen for one effect is like its panel, and whether its interval holds the
// panel's effect. docs/gains.md defines the measures.

import { gather } from '../dist/math/pool.js';
import { testEffects } from '../dist/regression/effects.js';
import { withoutWeights } from '../dist/regression/sample.js';
import { drawSome, geometricMean, scoreOf } from './learning-grid.js';
import { rankPanel } from './planned-study.js';
import { deviationOf, mean, percent, startTable } from './report.js';
import { createSampler } from './synthetic.js';

/** A group holds between these shares of the panel. */
const GROUP = { least: 0.1, most: 0.9 };

/** `fit` gives no estimate for answers that it fits exactly, so a planted effect gets this much noise. */
const TRACE_OF_NOISE = 1e-6;

/** Several samples are drawn for each way that leaves the choice to chance. */
const SEEDS = [1, 2, 3];

/** Who is in each yes/no feature or level, other than the focus, that is neither rare nor nearly everyone's. */
function groupsIn({ rows, features, focusName }) {
  return features
    .filter((name) => name !== focusName)
    .flatMap((name) => {
      const levels = [...new Set(rows.map((row) => row[name]))].sort();
      const isNumber = levels.every((level) => !Number.isNaN(Number(level)));
      const kept = levels.length === 2 ? levels.slice(1) : isNumber ? [] : levels;
      return kept.map((level) => rows.map((row) => Number(row[name] === level)));
    })
    .filter((members) => mean(members) >= GROUP.least && mean(members) <= GROUP.most);
}

/**
 * Half the places go to each value of a yes/no focus, or to the lowest and the highest fifth of a
 * number. Places that a quota cannot fill go to others who are willing.
 */
function byQuotas({ focusValues, willing }, places, seed) {
  const sorted = focusValues.toSorted((a, b) => a - b);
  const fifth = Math.floor(sorted.length / 5);
  const low = sorted[fifth];
  const high = sorted.at(-1 - fifth);
  // Where most people share one value, as with a rare yes, they are one end and the rest the other.
  const ends =
    low < high
      ? [(value) => value <= low, (value) => value >= high]
      : [(value) => value === low, (value) => value !== low];
  const chosen = ends.flatMap((isAtEnd, k) => {
    const eligible = willing.filter((row) => isAtEnd(focusValues[row]));
    return drawSome(eligible, Math.floor((places + k) / 2), 3 * seed + k);
  });
  const others = willing.filter((row) => !chosen.includes(row));
  return [...chosen, ...drawSome(others, places - chosen.length, 3 * seed + 2)];
}

/** Gives a function that tests the focus's effect on some rows' outcomes, as `fit` does. */
function testerFor(study, focusName) {
  const all = withoutWeights(study.vectors, study.weights);
  const placeOf = new Map(study.rows.map((row, place) => [row, place]));
  return (outcomes, rows, isWeighted) => {
    const places = rows.map((row) => placeOf.get(row));
    const sample = {
      vectors: gather(all.vectors, places),
      weights: Float64Array.from(places, (place) => (isWeighted ? all.weights[place] : 1)),
      outcomes: Float64Array.from(rows, (row) => outcomes[row]),
    };
    return testEffects(sample, { legend: study.encoding, columns: [focusName] })[0];
  };
}

/** Gives a function that judges one sample of this panel. An effect with no estimate counts as 0. */
function judgeOf(panel, study) {
  const { rows, focus, focusName, focusValues, outcomes, seed } = panel;
  const test = testerFor(study, focusName);
  const { normal } = createSampler(seed);
  const withTruth = (values) => ({ values, truth: test(values, [...rows.keys()]).estimate });
  const spread = deviationOf(focusValues);
  // A planted effect is 1 for each step of a category, or for each standard deviation of a number.
  const step = focus.levels ? 1 : spread;
  const groups = groupsIn(panel);
  const real = outcomes.map(withTruth);
  const planted = groups.map((members) =>
    withTruth(
      members.map((isIn, row) => (isIn * focusValues[row]) / step + TRACE_OF_NOISE * normal()),
    ),
  );
  return (sample, isWeighted) => {
    const fitTo = ({ values, truth }) => ({ truth, ...test(values, sample, isWeighted) });
    const gapOf = ({ estimate, truth }) => (estimate ?? 0) - truth;
    const fits = real.map(fitTo);
    return {
      errors: fits.map((fit) => (spread * gapOf(fit)) ** 2),
      squaredMisses: planted.map((group) => (step * gapOf(fitTo(group))) ** 2),
      isAllAlike: groups.some((members) => new Set(sample.map((row) => members[row])).size === 1),
      holds: fits
        .filter(({ estimate }) => estimate !== null)
        .map(({ lower, truth, upper }) => Number(lower <= truth && truth <= upper)),
      isNumeric: new Set(focusValues).size > 2,
    };
  };
}

/** For each way by its title, and for each number of places: the judgements of its samples. */
export async function judgeWays(panel, totals) {
  const { rows, features, focusName, willing, seed } = panel;
  const { study, withProducts, withoutProducts } = await rankPanel(rows, features, focusName);
  const judge = judgeOf(panel, study);
  const isWilling = new Set(willing);
  const byChance = (draw) => (places) =>
    SEEDS.map((k) => judge(draw(places, -3 * seed - k), false));
  const downTheList = (top) => (places) => {
    // A plan's list is six times as long as its places, where half would accept.
    const accepting = top(6 * places).filter((row) => isWilling.has(row));
    return [judge(accepting.slice(0, places), true)];
  };
  const ways = {
    'Random sample': byChance((places, own) => drawSome(willing, places, own)),
    Quotas: byChance((places, own) => byQuotas(panel, places, own)),
    'List, without products': downTheList(withoutProducts),
    'Chosen list': downTheList(withProducts),
  };
  return Object.fromEntries(Object.entries(ways).map(([title, way]) => [title, totals.map(way)]));
}

/** `tables` holds, for each table, what `judgeWays` gave for each of its panels. */
export function printLikeness(tables) {
  const titles = ['Squared error', 'Miss', 'All alike', 'Interval holds', 'With a numeric focus'];
  const printRow = startTable('Way', ...titles);
  const [random] = Object.keys(tables[0][0]);
  for (const way of Object.keys(tables[0][0])) {
    const scores = tables.flatMap((panels) => {
      const byTotal = (own) => panels[0][own].map((_, k) => panels.flatMap((one) => one[own][k]));
      return byTotal(way)[0][0].errors.map((_, outcome) => {
        const errorsOf = (own) =>
          byTotal(own).map((all) => all.map(({ errors }) => errors[outcome]));
        return scoreOf(errorsOf(way), errorsOf(random));
      });
    });
    const samples = tables.flat().flatMap((panel) => panel[way].flat());
    const coverage = (some) => percent(mean(some.flatMap(({ holds }) => holds)));
    printRow(
      way,
      geometricMean(scores).toFixed(3),
      Math.sqrt(mean(samples.flatMap(({ squaredMisses }) => squaredMisses))).toFixed(2),
      percent(mean(samples.map(({ isAllAlike }) => Number(isAllAlike)))),
      coverage(samples),
      coverage(samples.filter(({ isNumeric }) => isNumeric)),
    );
  }
}
