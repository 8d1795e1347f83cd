// To measure one effect, a linear model is happiest when everyone is alike in all else. So a ranking
// for the effect of sex might list only people who are white and married, and the study would then
// measure the effect among them alone. To prevent that, people are ranked as if the effect might
// differ between them: the model gains the products of the focus with the other columns, such as
// sex × married. A sample must then resemble the panel to measure the panel's effect.
//
// Only the ranking sees these products. A chosen list rests on their every bit, so they must never change.

import { identityFactor } from '../math/factor.js';
import { Information, kernels } from '../math/information.js';
import { createPool, dot, range, summarizeColumns, vectorAt, type Vectors } from '../math/pool.js';

/** The prior standard deviation of a product's coefficient, in standard deviations of the noise. */
export const PRODUCT_SPREAD = 0.15;

/** The time that a ranking takes grows with the square of the number of columns. */
const MOST_PRODUCTS = 32;

/** Least squares is solved as a ridge this weak, so that collinear columns do no harm. */
const RIDGE = 1e-6;

/** A column of the rows that may enter a product. */
export interface ProductColumn {
  readonly position: number;
  readonly isInFocus: boolean;
  /** For a level, the name of its category. Two levels of one category have no product. */
  readonly category?: string;
}

/**
 * One row of products for each of the panel's `rows`, which must have no weights. Each product is
 * left as its residual from the columns, so that the focus's coefficient is still the whole panel's.
 */
export function productsOf(rows: Vectors, candidates: readonly ProductColumn[]): Vectors {
  const { columns, standard } = standardize(rows, candidates);
  const pairs = choosePairs(columns, standard);
  const data = new Float64Array(rows.count * pairs.length);
  for (let row = 0, at = 0; row < rows.count; row++) {
    const values = vectorAt(standard, row);
    for (const [first, second] of pairs) data[at++] = values[first] * values[second];
  }
  const products = { data, count: rows.count, dimension: pairs.length };
  subtractFit(products, standard);
  return products;
}

/** The columns that vary, each with a mean of 0 and a variance of 1, and then a column of ones. */
function standardize(rows: Vectors, candidates: readonly ProductColumn[]) {
  const { means, variances } = summarizeColumns(rows);
  // A constant column keeps a trace of rounding from the weights that were taken off it.
  const columns = candidates.filter(
    ({ position }) => variances[position] > 1e-20 * means[position] ** 2,
  );
  const spreads = variances.map(Math.sqrt);
  const dimension = columns.length + 1;
  const data = new Float64Array(rows.count * dimension);
  for (let row = 0, at = 0; row < rows.count; row++) {
    const values = vectorAt(rows, row);
    for (const { position } of columns) {
      data[at++] = (values[position] - means[position]) / spreads[position];
    }
    data[at++] = 1;
  }
  return { columns, standard: { data, count: rows.count, dimension } };
}

/**
 * Each column in focus with each column, by their places in `columns`. If those are too many, the
 * columns in focus take turns, and the columns that divide people most evenly are taken first.
 */
function choosePairs(columns: readonly ProductColumn[], standard: Vectors): [number, number][] {
  // The fourth moment is least for an even split, and large for a rare level or a long tail.
  const moments = fourthMoments(standard);
  const evenFirst = range(columns.length).sort((a, b) => moments[a] - moments[b]);
  const offers = evenFirst
    .filter((place) => columns[place].isInFocus)
    .flatMap((focus, turn) => {
      const { category } = columns[focus];
      const partners = evenFirst.filter(
        (other) => !category || columns[other].category !== category,
      );
      // Each starts one partner further on, so that a single round already covers many columns.
      return range(Math.min(partners.length, MOST_PRODUCTS)).map((round) => ({
        round,
        pair: [focus, partners[(turn + round) % partners.length]] as [number, number],
      }));
    });
  return offers
    .sort((a, b) => a.round - b.round)
    .slice(0, MOST_PRODUCTS)
    .map(({ pair }) => pair);
}

function fourthMoments({ data, count, dimension }: Vectors): Float64Array {
  const totals = new Float64Array(dimension);
  for (let row = 0, at = 0; row < count; row++) {
    for (let c = 0; c < dimension; c++, at++) totals[c] += (data[at] ** 2) ** 2;
  }
  return totals.map((total) => total / count);
}

/** Overwrites each column of `outcomes` with its residuals from a least-squares fit on `inputs`. */
function subtractFit(outcomes: Vectors, inputs: Vectors): void {
  const { count, dimension } = inputs;
  const weight = 1 / (RIDGE * count);
  const gram = identityFactor(dimension);
  kernels.accumulateGram(gram, inputs, range(count), new Float64Array(count).fill(weight));
  kernels.factorize(gram);
  const normalEquations = new Information(createPool(inputs, weight), gram);

  const totals = range(outcomes.dimension).map(() => new Float64Array(dimension));
  for (let row = 0, at = 0; row < count; row++) {
    const values = vectorAt(inputs, row);
    for (const total of totals) {
      const outcome = weight * outcomes.data[at++];
      for (let c = 0; c < dimension; c++) total[c] += outcome * values[c];
    }
  }
  const fits = totals.map((total) => normalEquations.solve(total));
  for (let row = 0, at = 0; row < count; row++) {
    const values = vectorAt(inputs, row);
    for (const slopes of fits) outcomes.data[at++] -= dot(slopes, values);
  }
}
