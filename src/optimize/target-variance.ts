// The variance left on some targets, f = μ·Σ tᵀA⁻¹t. With T holding the targets as rows, q_ij is
// μ·xᵢᵀA⁻¹xⱼ and ρ_ij is μ²·(TA⁻¹xᵢ)·(TA⁻¹xⱼ)/f. Adding row i removes the share ρ_ii/(1 + q_ii) of f.

import { type Information, kernels } from '../math/information.js';
import { dot, range, squaredNorms, stack, sum, vectorAt, type Vectors } from '../math/pool.js';
import { log } from '../math/portable.js';
import { triangulate } from '../math/rank.js';
import { type Criterion, type Gauge, LOG_DETERMINANT } from './criterion.js';

/** Newton's step treats a row as at least this relevant, per leverage, so that its unit is finite. */
const LEAST_RELEVANCE = 1e-12;

/** The posterior variance of βᵀt, summed over the targets, in units of the noise variance. */
export function varianceLeft(information: Information, targets: Vectors): number {
  const forms = range(targets.count).map((target) => {
    const whitened = information.whiten(vectorAt(targets, target));
    return dot(whitened, whitened);
  });
  return information.pool.mu * sum(forms);
}

/**
 * What a pool is wanted for. With targets that is ½·log(f before / f after), which for one target
 * is the information gained about it.
 */
export function criterionOf({ targets }: { readonly targets?: Vectors }): Criterion {
  if (!targets) return LOG_DETERMINANT;
  const squaredLength = sum(squaredNorms(targets));
  return {
    isSubmodular: false,
    value(information) {
      const before = information.pool.mu * squaredLength;
      return Math.max(0, log(before / varianceLeft(information, targets)) / 2);
    },
    gain: (leverage, relevance) => relevance / (1 + leverage) / 2,
    gauge: (information) => varianceGauge(information, targets),
  };
}

/** A row x by its dot products: q_ij is `pull`ᵢ·xⱼ, and ρ_ij is `image`ᵢ·`image`ⱼ. */
type Probe = Record<'vector' | 'pull' | 'image', Float64Array>;

function varianceGauge(information: Information, targets: Vectors): Gauge {
  const { pool } = information;
  const unit = Math.sqrt(varianceLeft(information, targets));
  const scaled = { ...targets, data: targets.data.map((entry) => entry / unit) };
  /** The rows of T/√f. */
  const lines = range(targets.count).map((target) => vectorAt(scaled, target));

  /** μ·A⁻¹·vector. */
  const pullOf = (vector: Float64Array) => {
    const pull = information.solve(vector);
    for (let k = 0; k < pull.length; k++) pull[k] *= pool.mu;
    return pull;
  };
  const probe = (row: number): Probe => {
    const vector = vectorAt(pool, row);
    const pull = pullOf(vector);
    const image = new Float64Array(lines.length);
    for (let k = 0; k < lines.length; k++) image[k] = dot(lines[k], pull);
    return { vector, pull, image };
  };

  return {
    relevance(row) {
      const { image } = probe(row);
      return dot(image, image);
    },

    relevances(rows) {
      const relevances = new Float64Array(rows.length);
      kernels.squaredImages(triangulate(stack(lines.map(pullOf))), pool, rows, relevances);
      return relevances;
    },

    swapsFor(member) {
      const { vector, pull, image } = probe(member);
      const own = dot(pull, vector);
      const ownRelevance = dot(image, image);
      const blend = new Float64Array(vector.length);
      image.forEach((share, target) => {
        lines[target].forEach((entry, k) => (blend[k] += share * entry));
      });
      const blendPull = pullOf(blend);
      // Woodbury's identity for one row in and one out. The divisor is the factor on det A.
      return (row, leverage, relevance) => {
        const rival = vectorAt(pool, row);
        const cross = dot(pull, rival);
        const divisor = (1 + leverage) * (1 - own) + cross * cross;
        const drop =
          (1 - own) * relevance + 2 * cross * dot(blendPull, rival) - (1 + leverage) * ownRelevance;
        return divisor > 0 ? drop / divisor : -Infinity;
      };
    },

    // Moving t of money lowers f by (α·t + β·t²)/(1 + γ·t − δ·t²). This is its first peak.
    bestTransfer(taker, giver, costs) {
      const up = probe(taker);
      const down = probe(giver);
      const perMoney = (form: (left: Probe, right: Probe) => number) => [
        form(up, up) / costs[taker],
        form(down, down) / costs[giver],
        form(up, down) / Math.sqrt(costs[taker] * costs[giver]),
      ];
      const [qUp, qDown, qCross] = perMoney(leverageBetween);
      const [rhoUp, rhoDown, rhoCross] = perMoney(relevanceBetween);
      const alpha = rhoUp - rhoDown;
      if (alpha <= 0) return 0;
      const beta = Math.min(0, 2 * qCross * rhoCross - qDown * rhoUp - qUp * rhoDown);
      const gamma = qUp - qDown;
      const delta = qUp * qDown - qCross * qCross;
      const root = Math.sqrt(Math.max(0, beta * beta - alpha * (beta * gamma + alpha * delta)));
      return alpha / (root - beta);
    },

    // The gradient of −f/f₀ is ρ_ii, and its Hessian is −2·q_ij·ρ_ij.
    curvature(rows) {
      const probes = rows.map(probe);
      const leverages = probes.map((left) => probes.map((right) => leverageBetween(left, right)));
      const relevances = Float64Array.from(probes, (own) => relevanceBetween(own, own));
      const scales = relevances.map((relevance, k) =>
        Math.sqrt(2 * leverages[k][k] * Math.max(relevance, LEAST_RELEVANCE * leverages[k][k])),
      );
      return {
        scales,
        gradient: relevances.map((relevance, k) => relevance / scales[k]),
        hessian: (r, c) =>
          (2 * leverages[r][c] * relevanceBetween(probes[r], probes[c])) / (scales[r] * scales[c]),
        strain(step) {
          const change = step.map((entry, k) => entry / scales[k]);
          const terms = leverages.map((line, r) =>
            sum(line.map((q, c) => q * q * change[r] * change[c])),
          );
          return Math.sqrt(Math.max(0, sum(terms)));
        },
      };
    },
  };
}

const leverageBetween = (left: Probe, right: Probe) => dot(left.pull, right.vector);
const relevanceBetween = (left: Probe, right: Probe) => dot(left.image, right.image);
