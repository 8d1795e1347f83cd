import { expect, it } from 'vitest';
import { casesIn } from '../support/cases.js';

const { study } = casesIn('surveys');

it.each(['recorded-late.csv', 'days-only.csv'])(
  'counts the bid of 9.00 in %s, which was begun first and is over the limit',
  (bids) => {
    const { result, ran, verify } = study('first', 'panel.csv', bids);
    expect(result.selected).toHaveLength(11);
    expect(result.selected.map(({ id }) => id)).not.toContain('d17fab4ac7877f5bf2f1e5a5');
    expect(ran.stderr).toMatch(/Kept the first bid of "d17f\w+" \(line 14\)/);
    expect(verify().status).toBe(0);
  },
);
