import { Information } from '../math/information.js';
import { type Pool, range, vectorAt } from '../math/pool.js';
import { dot } from '../math/sum.js';

export interface Ridge {
  /** β̂ = argmin Σ (yᵢ − βᵀxᵢ)² + ‖β‖²/μ. */
  readonly estimate: Float64Array;
  /**
   * The minimum of that sum, over the number of rows. With β drawn from the prior, the minimum is
   * σ² times a χ² on n degrees of freedom, so this is unbiased for σ² and gives exact t intervals.
   */
  readonly noiseVariance: number;
  /** The posterior variance of vᵀβ, in units of σ². */
  relativeVariance(vector: Float64Array): number;
}

/** Fits one outcome for each row of the pool. */
export function fitRidge(pool: Pool, outcomes: readonly number[]): Ridge {
  const { mu, count, dimension } = pool;
  const information = Information.of(pool, range(count));
  const residualsOf = (estimate: Float64Array) =>
    outcomes.map((outcome, row) => outcome - dot(estimate, vectorAt(pool, row)));

  // The second pass refines the first, which at large μ loses digits in the normal equations.
  const estimate = new Float64Array(dimension);
  for (let pass = 0; pass < 2; pass++) {
    const gradient = estimate.map((entry) => -entry);
    residualsOf(estimate).forEach((residual, row) => {
      vectorAt(pool, row).forEach((entry, k) => (gradient[k] += mu * residual * entry));
    });
    information.solve(gradient).forEach((change, k) => (estimate[k] += change));
  }

  const residuals = Float64Array.from(residualsOf(estimate));
  return {
    estimate,
    noiseVariance: (dot(residuals, residuals) + dot(estimate, estimate) / mu) / count,
    relativeVariance(vector) {
      const whitened = information.whiten(vector);
      return mu * dot(whitened, whitened);
    },
  };
}
