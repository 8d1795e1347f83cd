// Whole-process times, each as a ratio to a baseline measured in turn with it, in Markdown tables.
//
//   node bench/speed.js [SUITE...] [--repeats N] [--only PATTERN] [--against OTHER/bin/bfm.js]
//
// With no names it runs every suite of SUITES. numpy and design need python3 with NumPy. --against
// also times another build in the suites start, run, shapes, branch and plan, and checks that it
// makes the same purchase. The suite focus needs it. --only keeps the workloads whose names match, in
// those and in forecast and verify.

import assert from 'node:assert/strict';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { measure, NODE } from './measure.js';
import { startTable } from './report.js';
import { categorical, dense } from './workloads.js';

const { values: flags, positionals: names } = parseArgs({
  options: {
    only: { type: 'string', default: '' },
    repeats: { type: 'string', default: '3' },
    against: { type: 'string' },
  },
  allowPositionals: true,
});
const repeats = Number(flags.repeats);
const isWanted = (name) => new RegExp(flags.only).test(name);

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const BFM = beside('../bin/bfm.js');

const bfm = (...args) => [...NODE, BFM, ...args.map(String), '--json'];
const run = (path, budget, ...flags) => bfm('run', path, '--budget', budget, ...flags);
const floor = (path) => [...NODE, beside('floor.js'), path];
const numpy = (...args) => ['python3', beside('baseline.py'), ...args.map(String)];

const CLOCK = ['--mechanism', 'clock'];
const BOTH = [['--mechanism', 'proportional-share'], CLOCK];
const SURVEY = ['--standardize', '--intercept', '--decimals', 2];
const PLAN = [...CLOCK, ...SURVEY, '--robust', '--r2', 0.5, '--guarantee', 12];

const FOCUSES = { 'A number': 'x1', '50 levels': 'q10' };

/** Each gives the arguments of `run`: a table, a budget, and flags. */
const SHAPES = {
  '600 × 20': () => [dense(600, 20), 100],
  '10,000 × 20': () => [dense(1e4, 20), 1000],
  '100,000 × 50': () => [dense(1e5, 50), 1000],
  categorical: () => [categorical(1e5), 1000, ...SURVEY],
  'budget 10,000': () => [dense(1e5, 50), 10_000],
  '5,000 × 300': () => [dense(5000, 300), 1000],
  '90% identical rows': () => [dense(1e5, 50, { identical: true }), 1000],
};
const shape = (name, ...flags) => ({ name, args: [...SHAPES[name](), ...flags], auctions: BOTH });

const time = ({ seconds }) => `${seconds.toPrecision(3)} s`;
const memory = ({ megabytes }) => `${megabytes.toFixed(0)} MB`;
const ratio = (a, b, digits = a.seconds > 20 * b.seconds ? 0 : 1) =>
  `${(a.seconds / b.seconds).toFixed(digits)}×`;

function dealOf({ stdout }) {
  const { selected, certificate } = JSON.parse(stdout);
  return JSON.stringify([selected, certificate.upperBound, certificate.weights]);
}

function againstFloor(cases) {
  const other = flags.against ? [flags.against] : [];
  const titles = ['Workload', 'Mechanism', 'Winners', 'Time', 'Over the floor', 'Memory'];
  const printRow = startTable(...titles, ...other.map(() => 'Over the other build'));
  for (const { name, args, auctions } of cases.filter(({ name }) => isWanted(name))) {
    for (const auction of auctions) {
      const command = run(...args, ...auction);
      const theirs = other.map((binary) => command.with(NODE.length, binary));
      const [reading, ours, ...others] = measure([floor(args[0]), command, ...theirs], repeats);
      const { mechanism, selected } = JSON.parse(ours.stdout);
      const isSame = (entry) => dealOf(entry) === dealOf(ours);
      assert(others.every(isSame), `The builds make different purchases on ${name}.`);
      const figures = [selected.length, time(ours), ratio(ours, reading), memory(ours)];
      printRow(
        name,
        `\`${mechanism}\``,
        ...figures,
        ...others.map((entry) => ratio(ours, entry, 2)),
      );
    }
  }
}

/** `verify` is timed straight after each run that it audits. */
function verifyOverRun([path, ...args]) {
  const saved = beside('generated/result.json');
  const [running, verifying] = measure(
    [[...run(path, ...args), '--output', saved], bfm('verify', saved, path)],
    Math.max(1, repeats - 2),
  );
  return ratio(verifying, running);
}

const resultOf = (...args) => JSON.parse(measure([run(...args)], 1)[0].stdout);

/** A budget at which L* clears the default branch test by a hair. */
function budgetAtBranch(path) {
  let [low, high] = [1, 1000];
  while (high / low > 1.0005) {
    const middle = Math.sqrt(low * high);
    if (resultOf(path, middle).branch === 'greedy') high = middle;
    else low = middle;
  }
  return high;
}

/** The same for a --threshold, which lets the test bind among hundreds of winners. */
function thresholdAtBranch(path, budget) {
  const { branchTest, settings } = resultOf(path, budget);
  return (settings.threshold * branchTest.lower) / branchTest.target;
}

/** A workload, named for how many of its payments the branch threshold sets. */
function atBranch(path, budget, threshold) {
  const capped = resultOf(path, budget, ...(threshold ? ['--threshold', threshold] : []));
  const { selected } = resultOf(path, budget, '--threshold', 1);
  const count = capped.selected.filter(({ payment }, k) => payment < selected[k].payment).length;
  assert(capped.branch === 'greedy' && count > 0);
  const name = `budget ${Math.round(budget)}, ${count} branch thresholds`;
  return { name, args: [path, budget], auctions: threshold ? [['--threshold', threshold]] : BOTH };
}

const SUITES = {
  start() {
    const args = ['run', beside('../examples/data.csv'), '--budget', '100', '--mu', '1'];
    const builds = [BFM, flags.against].filter(Boolean);
    const commands = builds.map((binary) => [process.execPath, binary, ...args]);
    const [empty, ours, ...others] = measure(
      [[process.execPath, '-e', '0'], ...commands],
      7 * repeats,
    );
    assert(
      others.every(({ stdout }) => stdout === ours.stdout),
      'The builds print different purchases.',
    );
    const titles = [
      'Workload',
      'Time',
      'Over `node -e 0`',
      ...others.map(() => 'Over the other build'),
    ];
    const overOthers = others.map((entry) => ratio(ours, entry, 2));
    startTable(...titles)("The README's `run`", time(ours), ratio(ours, empty), ...overOthers);
  },

  run() {
    againstFloor([shape('10,000 × 20'), shape('100,000 × 50'), shape('categorical', '--mu', 10)]);
  },

  plan() {
    const planned = (name) => ({
      name: `${name}, a plan's defaults`,
      args: SHAPES[name]().slice(0, 2),
      auctions: [PLAN],
    });
    againstFloor([planned('100,000 × 50'), planned('categorical')]);
  },

  forecast() {
    const forms = {
      '`plan --typical-bid`': [],
      'With `--ask-cost`': ['--ask-cost', 0.15, '--invite', beside('generated/invite.txt')],
      'With `--focus` too': ['--ask-cost', 0.15, '--focus', 'x1'],
    };
    const titles = ['`run --plan`', ...Object.keys(forms), '`design --plan`'];
    const printRow = startTable('Categorical table', ...titles);
    for (const [name, rows, runs] of [
      ['2,000 rows', 2000, 2 * repeats + 1],
      ['100,000 rows', 1e5, 1],
    ]) {
      if (!isWanted(name)) continue;
      const path = categorical(rows);
      const saved = beside('generated/plan.json');
      const plan = (...flags) => bfm('plan', path, '--budget', 1000, '--typical-bid', 3, ...flags);
      measure([plan('--output', saved)], 1);
      const [running, ...planning] = measure(
        [
          bfm('run', path, '--plan', saved),
          ...Object.values(forms).map((flags) => plan(...flags)),
          bfm('design', path, '--plan', saved, '--count', 1000),
        ],
        runs,
      );
      const figures = planning.map((each) => `${time(each)}, ${ratio(each, running)}`);
      printRow(name, time(running), ...figures);
    }
  },

  /** Each build makes its own plan, and the list from it, since their rankings may differ. */
  focus() {
    if (!flags.against) return;
    const printRow = startTable('Over the other build', 'Focus', '`plan`', '`design --plan`');
    for (const [name, rows, runs] of [
      ['2,000 rows', 2000, repeats],
      ['100,000 rows', 1e5, 1],
    ]) {
      for (const [focus, column] of isWanted(name) ? Object.entries(FOCUSES) : []) {
        const timeBoth = (argsFor) => {
          const commands = [BFM, flags.against].map((binary, k) =>
            bfm(...argsFor(beside(`generated/plan-${k}.json`))).with(NODE.length, binary),
          );
          const [ours, theirs] = measure(commands, runs);
          return `${time(ours)}, ${ratio(ours, theirs, 2)}`;
        };
        const path = categorical(rows);
        const terms = ['--budget', 1000, '--typical-bid', 3, '--ask-cost', 0.15, '--focus', column];
        printRow(
          name,
          focus,
          timeBoth((saved) => ['plan', path, ...terms, '--output', saved]),
          timeBoth((saved) => ['design', path, '--plan', saved, '--count', 1000]),
        );
      }
    }
  },

  shapes() {
    againstFloor([shape('budget 10,000'), shape('5,000 × 300'), shape('90% identical rows')]);
  },

  branch() {
    const large = dense(1e5, 50);
    againstFloor([
      atBranch(large, budgetAtBranch(large)),
      atBranch(large, 1000, thresholdAtBranch(large, 1000)),
    ]);
  },

  verify() {
    const priors = [1, 10, 1000, 1e6];
    const printRow = startTable(
      '`verify` over `run`',
      'Mechanism',
      ...priors.map((mu) => `mu ${mu}`),
    );
    for (const [name, argsOf] of Object.entries(SHAPES)) {
      if (!isWanted(name)) continue;
      for (const auction of BOTH) {
        const ratios = priors.map((mu) => verifyOverRun([...argsOf(), ...auction, '--mu', mu]));
        printRow(name, `\`${auction[1]}\``, ...ratios);
      }
    }
  },

  million() {
    const printRow = startTable('1,000,000 × 50', 'Time', 'Over 100,000', 'Memory');
    for (const auction of BOTH) {
      const commands = [1e5, 1e6].map((rows) => run(dense(rows, 50), 1000, ...auction));
      const [small, large] = measure(commands, repeats);
      printRow(`\`${auction[1]}\``, time(large), ratio(large, small), memory(large));
    }
  },

  techniques() {
    const printRow = startTable('Technique', 'Workload', 'Speed-up');
    const withoutSimd = (command) =>
      command.toSpliced(1, 0, '--import', 'data:text/javascript,delete globalThis.WebAssembly');
    const compare = (technique, name, slow, fast) => {
      const [before, after] = measure([slow, fast], repeats);
      assert.equal(before.stdout, after.stdout);
      printRow(technique, name, ratio(before, after));
    };
    const [large, wide] = [dense(1e5, 50), dense(5000, 300)];
    compare('SIMD', '100,000 × 50', withoutSimd(run(large, 1000)), run(large, 1000));
    compare(
      'SIMD',
      '100,000 × 50, `clock`',
      withoutSimd(run(large, 1000, ...CLOCK)),
      run(large, 1000, ...CLOCK),
    );
    for (const [name, path, budget] of [
      ['100,000 × 50', large, 1000],
      ['5,000 × 300', wide, 1000],
      ['budget 10,000', large, 10_000],
    ]) {
      compare(
        'Two threads',
        name,
        run(path, budget, '--threads', 1),
        run(path, budget, '--threads', 2),
      );
    }
  },

  numpy() {
    const printRow = startTable('Workload', 'NumPy', 'Over bfm');
    for (const [name, path] of [
      ['10,000 × 20', dense(1e4, 20)],
      ['100,000 × 50', dense(1e5, 50)],
    ]) {
      const [baseline] = measure([numpy('auction', path, 1000, 1)], 1);
      const [ours] = measure([run(path, 1000)], repeats);
      const [payments, { selected }] = [baseline, ours].map(({ stdout }) => JSON.parse(stdout));
      assert.deepEqual(selected.map(({ row }) => String(row)).sort(), Object.keys(payments).sort());
      for (const { row, payment } of selected) assert(Math.abs(payment - payments[row]) < 1e-8);
      printRow(name, time(baseline), ratio(baseline, ours));
    }
  },

  design() {
    const printRow = startTable('Design', 'bfm', 'NumPy', 'Over bfm', 'Value, bfm', 'Value, NumPy');
    const path = dense(1e4, 20);
    const [ours, baseline] = measure(
      [bfm('design', path, '--count', 100, '--mu', 1e6), numpy('design', path, 100, 1e6)],
      5,
    );
    const values = [ours, baseline].map(({ stdout }) => JSON.parse(stdout).value.toFixed(4));
    printRow(
      '100 of 10,000 × 20, mu 1e6',
      time(ours),
      time(baseline),
      ratio(baseline, ours),
      ...values,
    );
    const [exact] = measure([bfm('design', dense(50, 5), '--budget', 30, '--exact')], repeats);
    assert(JSON.parse(exact.stdout).optimal);
    printRow('`--exact` on 50 × 5, budget 30', time(exact), '', '', '', '');
  },

  bound() {
    const [empty, ours] = measure(
      [
        [process.execPath, '-e', '0'],
        [process.execPath, BFM, 'bound'],
      ],
      21,
    );
    console.log(`\nbfm bound takes ${ratio(ours, empty)} as long as node -e 0 (${time(ours)}).`);
  },
};

const unknown = names.find((name) => !Object.hasOwn(SUITES, name));
assert(!unknown, `There is no suite ${unknown}. Choose from ${Object.keys(SUITES).join(', ')}.`);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of names.length > 0 ? names : Object.keys(SUITES)) SUITES[name]();
