// How `design` does on classic problems, against R's packages and against orthogonal arrays.
//
//   node bench/designs.js [OTHER/dist/index.js]
//
// Given another build, it also times 100 picks from 10,000 × 20 against that one.

import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { design } from '../dist/index.js';
import { efficiency, PEER_CASES, twoLevel } from './design-cases.js';
import { cpuSeconds, median, startTable } from './report.js';
import { createSampler } from './synthetic.js';

function solve(problem) {
  const { result, seconds } = cpuSeconds(() => design({ ...problem.input, mu: 1e9 }));
  return { efficiency: efficiency(problem, result), seconds };
}

function printWorst(printRow, name, problems) {
  const results = problems.map(solve);
  printRow(
    name,
    `${(100 * Math.min(...results.map(({ efficiency }) => efficiency))).toFixed(2)}%`,
    `${Math.max(...results.map(({ seconds }) => seconds)).toFixed(1)} s`,
  );
}

const printPeer = startTable('Problem', 'D-efficiency over the best peer', 'CPU time');
for (const problem of PEER_CASES) printWorst(printPeer, problem.name, [problem]);

const printArray = startTable('5 to 11 two-level factors', 'Least D-efficiency', 'Most CPU time');
for (const runs of [12, 16, 20]) {
  // With fewer factors, an orthogonal array of 12 or 20 runs must repeat one.
  const factors = [5, 6, 7, 8, 9, 10, 11];
  printWorst(
    printArray,
    `${runs} runs`,
    factors.map((count) => twoLevel(count, runs)),
  );
}

if (process.argv[2]) {
  const other = await import(pathToFileURL(resolve(process.argv[2])).href);
  const { normals } = createSampler(1);
  const input = { features: Array.from({ length: 1e4 }, () => normals(20)), count: 100, mu: 1e6 };
  const ratios = Array.from({ length: 9 }, () => {
    const [ours, theirs] = [design, other.design].map(
      (run) => cpuSeconds(() => run(input)).seconds,
    );
    return ours / theirs;
  });
  console.log(`\n100 of 10,000 × 20 takes ${median(ratios).toFixed(2)}× the other build's time.`);
}
