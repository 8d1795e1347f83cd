export function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function mean(values) {
  return values.reduce((total, value) => total + value) / values.length;
}

/** Prints the head of a Markdown table, and returns a function that prints a row. */
export function startTable(...titles) {
  const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log();
  printRow(...titles);
  printRow(...titles.map(() => '---'));
  return printRow;
}

export function cpuSeconds(run) {
  const start = process.cpuUsage();
  const result = run();
  const { user, system } = process.cpuUsage(start);
  return { result, seconds: (user + system) / 1e6 };
}

export function deviationOf(values) {
  const center = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - center) ** 2)));
}

export function percent(share) {
  return `${Math.round(100 * share)}%`;
}
