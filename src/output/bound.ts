import type { Bound } from '../market/bound.js';

/** Plain lines with no library behind them, so that `bfm bound` starts at once. */
export function boundText({ mechanism, mu, cMu, threshold, ratio, draftRatio }: Bound): string {
  const show = (value: number) => String(Number(value.toPrecision(6)));
  const lines = [
    `${mechanism} at mu = ${mu}`,
    '',
    ratio === null
      ? 'Ratio        none: it is truthful and keeps the budget, but has no guarantee of value'
      : `Ratio        ${show(ratio)}  (on any data, the best choice is worth at most this times as much)`,
  ];
  if (threshold !== null && draftRatio !== null) {
    lines.push(
      `Threshold C  ${show(threshold)}`,
      `C_mu         ${show(cMu)}`,
      `Draft ratio  ${show(draftRatio)}  (as the authors' draft prints it: valid, but not the least)`,
    );
  }
  return `${lines.join('\n')}\n`;
}
