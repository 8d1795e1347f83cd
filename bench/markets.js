// Synthetic markets of different shapes. Budgets are in median bids.

const repeat = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const oneHot = (size, at) => repeat(size, (k) => Number(k === at));

function market(rows, vector, bid, { budgets = [10, 50, 200], mus = [1, 100] } = {}) {
  const features = repeat(rows, vector);
  return { features, bids: features.map(bid), budgets, mus };
}

export function syntheticMarkets({ uniform, normals, logNormal, pick }) {
  const normal = (size) => () => normals(size);
  const usual = () => logNormal(1, 0.6);
  const zipf = repeat(30, (k) => (k + 1) ** -1.7);
  const stretched = (scale) => normals(10).map((x) => x * scale);
  return {
    'log-normal bids': market(1500, normal(12), usual),
    'nearly equal bids': market(1500, normal(12), () => 9.5 + uniform()),
    'bids over four orders of magnitude': market(1500, normal(12), () => 10 ** (4 * uniform()), {
      budgets: [1, 10, 50],
    }),
    'bids that rise with value': market(
      1500,
      () => stretched(logNormal(0, 0.5)),
      (x) => Math.hypot(...x) ** 1.5 * logNormal(0, 0.2),
    ),
    'rare categories': market(
      1500,
      () => [...oneHot(30, pick(zipf)), ...normals(3).map((x) => 0.4 * x)],
      usual,
    ),
    'categories alone, and round bids': market(
      1000,
      () => [2, 3, 5].flatMap((size) => oneHot(size, Math.floor(size * uniform()))),
      () => [5, 8, 10, 15, 20, 25][pick([1, 1, 2, 1, 1, 1])],
    ),
    'one category each, and a minimum bid': market(
      2000,
      () => oneHot(30, pick(zipf)),
      () => Math.max(Math.E, usual()),
    ),
    'budgets of 2 and 4 bids': market(3000, normal(20), () => logNormal(1, 0.4), {
      budgets: [2, 4],
    }),
    'more features than winners': market(500, normal(80), usual, { budgets: [10, 30] }),
    '20,000 × 30, budget of 10 bids': market(20_000, normal(30), usual, {
      budgets: [10],
      mus: [1],
    }),
  };
}
