import type { Bound } from '../market/auction.js';
import type { Report } from './blocks.js';
import { briefly } from './figures.js';

export function boundReport({ mechanism, mu, cMu, threshold, ratio, draftRatio }: Bound): Report {
  const facts = {
    Ratio:
      ratio === null
        ? 'none: it is truthful and keeps the budget, but has no guarantee of value'
        : `C_max = ${briefly(ratio)}: on any data, the best choice is worth at most this many times as much`,
    'Threshold C': threshold !== null && briefly(threshold),
    C_mu: threshold !== null && briefly(cMu),
    'Draft ratio':
      draftRatio !== null &&
      `${briefly(draftRatio)}, as the authors' draft prints it: valid, but not the least`,
  };
  return [{ heading: `${mechanism} at mu = ${mu}` }, { facts }];
}
