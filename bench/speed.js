// Whole-process times, each as a ratio to a baseline measured in turn with it.
//
//   node bench/speed.js [run] [shapes] [million] [techniques] [numpy] [design] [bound]
//
// With no names it runs them all. numpy and design need python3 with NumPy.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { median, startTable } from './report.js';
import { workload } from './workloads.js';

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const MEASURED = [process.execPath, '--import', new URL('peak-memory.js', import.meta.url).href];
const BFM = beside('../bin/bfm.js');

const bfm = (...args) => [...MEASURED, BFM, ...args.map(String), '--json'];
const run = (path, budget, ...flags) => bfm('run', path, '--budget', budget, ...flags);
const floor = (path) => [...MEASURED, beside('floor.js'), path];
const numpy = (...args) => ['python3', beside('baseline.py'), ...args.map(String)];
const CLOCK = ['--mechanism', 'clock'];

/** Runs the commands in turn, several times over, so that a busy spell slows them all alike. */
function measure(commands, repeats = 3) {
  const samples = commands.map(() => []);
  for (let repeat = 0; repeat < repeats; repeat++) {
    commands.forEach(([program, ...args], k) => {
      const start = performance.now();
      const { status, output } = spawnSync(program, args, {
        stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
        maxBuffer: 1e9,
      });
      assert.equal(status, 0, args.join(' '));
      samples[k].push({ seconds: (performance.now() - start) / 1000, output });
    });
  }
  return samples.map((runs) => ({
    seconds: median(runs.map(({ seconds }) => seconds)),
    megabytes: Math.max(...runs.map(({ output }) => Number(output[3]))) / 1024,
    stdout: String(runs[0].output[1]),
  }));
}

const time = ({ seconds }) => `${seconds.toPrecision(3)} s`;
const ratio = (a, b, field = 'seconds') =>
  `${(a[field] / b[field]).toFixed(a[field] > 20 * b[field] ? 0 : 1)}×`;

function againstFloor(cases) {
  const printRow = startTable(
    'Workload',
    'Mechanism',
    'Winners',
    'Time',
    'Over the floor',
    'Memory',
  );
  for (const [name, path, budget, threshold] of cases) {
    const auctions = threshold ? [['--threshold', threshold]] : [[], CLOCK];
    const [reading, ...runs] = measure([
      floor(path),
      ...auctions.map((flags) => run(path, budget, ...flags)),
    ]);
    for (const entry of runs) {
      const { mechanism, selected } = JSON.parse(entry.stdout);
      printRow(
        name,
        `\`${mechanism}\``,
        selected.length,
        time(entry),
        ratio(entry, reading),
        `${entry.megabytes.toFixed(0)} MB`,
      );
    }
  }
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
  return [`budget ${Math.round(budget)}, ${count} branch thresholds`, path, budget, threshold];
}

const SUITES = {
  run() {
    againstFloor([
      ['10,000 × 20', workload(1e4, 20), 1000],
      ['100,000 × 50', workload(1e5, 50), 1000],
    ]);
  },

  shapes() {
    const large = workload(1e5, 50);

    againstFloor([
      ['budget 10,000', large, 10_000],
      ['5,000 × 300', workload(5000, 300), 1000],
      ['90% identical rows', workload(1e5, 50, { identical: true }), 1000],
      atBranch(large, budgetAtBranch(large)),
      atBranch(large, 1000, thresholdAtBranch(large, 1000)),
    ]);
  },

  million() {
    const printRow = startTable('1,000,000 × 50', 'Time', 'Over 100,000', 'Memory', 'Over 100,000');
    for (const mechanism of ['proportional-share', 'clock']) {
      const [small, large] = measure(
        [1e5, 1e6].map((rows) => run(workload(rows, 50), 1000, '--mechanism', mechanism)),
      );
      printRow(
        `\`${mechanism}\``,
        time(large),
        ratio(large, small),
        `${large.megabytes.toFixed(0)} MB`,
        ratio(large, small, 'megabytes'),
      );
    }
  },

  techniques() {
    const printRow = startTable('Technique', 'Workload', 'Speed-up');
    const withoutSimd = (command) =>
      command.toSpliced(1, 0, '--import', 'data:text/javascript,delete globalThis.WebAssembly');
    const compare = (technique, name, slow, fast) => {
      const [before, after] = measure([slow, fast]);
      assert.equal(before.stdout, after.stdout);
      printRow(technique, name, ratio(before, after));
    };
    const [large, wide] = [workload(1e5, 50), workload(5000, 300)];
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
      ['10,000 × 20', workload(1e4, 20)],
      ['100,000 × 50', workload(1e5, 50)],
    ]) {
      const [baseline] = measure([numpy('auction', path, 1000, 1)], 1);
      const [ours] = measure([run(path, 1000)]);
      const [payments, { selected }] = [baseline, ours].map(({ stdout }) => JSON.parse(stdout));
      assert.deepEqual(selected.map(({ row }) => String(row)).sort(), Object.keys(payments).sort());
      for (const { row, payment } of selected) assert(Math.abs(payment - payments[row]) < 1e-8);
      printRow(name, time(baseline), ratio(baseline, ours));
    }
  },

  design() {
    const printRow = startTable('Design', 'bfm', 'NumPy', 'Over bfm', 'Value, bfm', 'Value, NumPy');
    const path = workload(1e4, 20);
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
    const [exact] = measure([bfm('design', workload(50, 5), '--budget', 30, '--exact')]);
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

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
const names = process.argv.slice(2);
for (const name of names.length > 0 ? names : Object.keys(SUITES)) SUITES[name]();
