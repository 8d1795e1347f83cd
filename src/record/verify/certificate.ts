// Checks what a result says of its own quality: the worst-case ratio, the winners' value V, and the
// bounds on what any other choice could reach. docs/mechanisms.md defines these.

import { countdown, DEFAULT_TIME_LIMIT, inExactUnits } from '../../market/known-costs.js';
import {
  type Certificate,
  type CertifiedVariance,
  efficiencyOf,
  fractionOf,
} from '../../market/purchase.js';
import { successiveGains } from '../../math/information.js';
import { dot, range, sum, type Targets, vectorAt } from '../../math/pool.js';
import { log } from '../../math/portable.js';
import { MECHANISMS } from '../../mechanisms/index.js';
import { searchForBest } from '../../optimize/branch-and-bound.js';
import { quote } from '../../text.js';
import { findDifference, isNear } from '../difference.js';
import { repeatsOf, type SavedResult } from '../saved.js';
import type { Audit, Finding } from './audit.js';

/** The error of a log determinant near 0, where a relative tolerance means nothing. */
const NOISE = 1e-12;

const UNPROVEN = 'the result claims to be optimal, but its bound does not prove that';

/** A search is given this many times its original limit, as this machine may be slower. */
const SEARCH_PATIENCE = 10;

export function checkRatio({ mechanism, mu, settings, certificate }: SavedResult): Finding {
  const ratio = mechanism === 'design' ? null : MECHANISMS[mechanism].ratio(mu, settings);
  const fault = findDifference(certificate.ratio, ratio, 'certificate.ratio');
  return {
    fault: fault && `${fault} for this mechanism, mu and settings`,
    claim:
      ratio === null
        ? 'no worst-case ratio is claimed'
        : `${mechanism} guarantees a worst-case ratio of ${ratio.toPrecision(6)}`,
  };
}

export function checkValue({ result, winners, market, auditor }: Audit): Finding {
  const value = auditor.value(winners);
  if (!isNear(result.value, value, NOISE)) {
    return {
      fault: `value is ${result.value}, but with mu ${result.mu} these winners are worth ${value}`,
    };
  }
  const gains = successiveGains(market.pool, winners);
  const wrong = result.selected.find(({ gain }, k) => !isNear(gain, gains[k]));
  return {
    fault: wrong && `the gain of ${quote(wrong.id)} is not ${wrong.gain}`,
    claim: `V(S) = ${value.toPrecision(6)}, recomputed independently`,
  };
}

export function checkBound(audit: Audit): Finding {
  const { value, optimal, mechanism, certificate } = audit.result;
  const { upperBound, fraction, method, rank, efficiency } = certificate;
  const isProven = mechanism === 'design' && isNear(upperBound, value, NOISE);
  const statesEfficiency = rank !== undefined || efficiency !== undefined;
  const gap = statesEfficiency ? efficiencyOf(audit.market.pool, upperBound - value) : {};
  const fault =
    findProofFault(audit) ??
    findDifference(
      { fraction, rank, efficiency },
      { fraction: fractionOf(value, upperBound), ...gap },
      'certificate',
    ) ??
    (optimal && !audit.study.targets && !isProven ? UNPROVEN : undefined);
  const claim = `no choice is worth more than ${upperBound.toPrecision(6)} (${method}), ${checkedBy(method)}`;
  return { fault, claim };
}

function checkedBy(method: Certificate['method']): string {
  return method === 'search' ? 'searched again' : 'recomputed independently';
}

/** A relaxation buys a share of each bidder. This gives the recorded shares by bidder, if they are valid. */
function sharesOf({ result, study }: Audit, weights: Certificate['weights']) {
  const bidders = new Map(study.rows.map((row, bidder) => [row + 1, bidder]));
  const shares = new Map(weights.map(({ row, weight }) => [bidders.get(row) ?? -1, weight]));
  const isValid = [...shares].every(
    ([bidder, weight]) => bidder >= 0 && weight > 0 && weight <= repeatsOf(result),
  );
  return isValid && shares.size === weights.length ? shares : undefined;
}

function findProofFault(audit: Audit): string | undefined {
  const { result, market, auditor } = audit;
  const { upperBound, method, weights } = result.certificate;
  if (method === 'search') {
    if (audit.study.targets) return 'a search for a focus or a target gives no bound on V';
    return searchAgain(audit, upperBound, `certificate.upperBound is ${upperBound}`);
  }
  const shares = sharesOf(audit, weights);
  if (!shares || (method === 'singles' && shares.size > 0)) {
    return 'certificate.weights are not those of a relaxation over the bidders';
  }
  const proven =
    method === 'singles'
      ? auditor.singlesBound(market.bids, market.budget)
      : auditor.relaxationBound(shares, market.bids, market.budget);
  // The recorded bound carries a small safety margin, and slopes lose digits at large mu.
  if (isNear(upperBound, proven, NOISE + 1e-8 * proven)) return undefined;
  return `certificate.upperBound is ${upperBound}, but its proof gives ${proven} for a budget of ${result.budget}`;
}

/** A search leaves no short proof, so it is run again until it reaches the claim, in nats. */
function searchAgain(
  { result, market, winners, progress }: Audit,
  upperBound: number,
  recorded: string,
): string | undefined {
  if (result.mechanism !== 'design' || !result.settings.exact)
    return `${recorded}, but only an exact design has a search bound`;
  const claim = upperBound * (1 + 1e-9) + NOISE;
  const isOutOfTime = countdown(
    SEARCH_PATIENCE * (result.settings.timeLimit ?? DEFAULT_TIME_LIMIT),
    progress,
  );
  const search = searchForBest(
    inExactUnits(market, repeatsOf(result)),
    winners,
    (proven) => proven <= claim || isOutOfTime(),
  );
  if (search.upperBound <= claim) return undefined;
  return `${recorded}, but the search proves only ${search.upperBound} nats`;
}

/** The recorded bound carries a small safety margin, and slopes lose digits at large mu. */
const VARIANCE_TOLERANCE = 1e-6;

const isSameVariance = (claimed: number, actual: number) =>
  Math.abs(claimed - actual) <= VARIANCE_TOLERANCE * actual;

export function checkVariance(audit: Audit): Finding {
  const { variance } = audit.result;
  const { targets } = audit.study;
  if (!variance || !targets) {
    return {
      fault:
        'a result must record a variance if it has --focus or --target, and otherwise must not',
    };
  }
  const { standardError, leastStandardError, method } = variance;
  const error = standardError.toPrecision(6);
  const least = leastStandardError.toPrecision(6);
  return {
    fault: findWrongFigure(audit, variance, targets) ?? findBoundFault(audit, variance, targets),
    claim: `the standard error is ${error}, and no choice gets below ${least} (${method}), ${checkedBy(method)}`,
  };
}

function findWrongFigure(
  { result, study, winners, auditor }: Audit,
  variance: CertifiedVariance,
  targets: Targets,
): string | undefined {
  const { sigma = 1 } = result.settings;
  const byTarget = (rows: readonly number[]) => {
    const form = auditor.informationAt(rows.map((row) => [row, 1])).inverseForm();
    return range(targets.count).map((target) => study.model.mu * form(vectorAt(targets, target)));
  };
  const left = byTarget(winners);
  const namesOf = ({ effects }: { effects?: readonly { name: string }[] }) =>
    effects?.map(({ name }) => name);
  const misnamed = findDifference(namesOf(variance), namesOf(targets), 'variance.effects');
  if (misnamed) return misnamed;

  const figures: [name: string, claimed: number, actual: number][] = [
    ['before', variance.before, sum(byTarget([]))],
    ['left', variance.left, sum(left)],
    ['standardError', variance.standardError, sigma * Math.sqrt(sum(left))],
    ['leastStandardError', variance.leastStandardError, sigma * Math.sqrt(variance.lowerBound)],
  ];
  targets.effects?.forEach(({ rows, unit }, k) => {
    const actual = sigma * unit * Math.sqrt(sum(rows.map((row) => left[row])));
    const claimed = variance.effects?.[k].standardError ?? NaN;
    figures.push([`effects[${k}].standardError`, claimed, actual]);
  });
  const wrong = figures.find(([, claimed, actual]) => !isSameVariance(claimed, actual));
  return wrong && `variance.${wrong[0]} is ${wrong[1]}, but recomputing it gives ${wrong[2]}`;
}

function findBoundFault(
  audit: Audit,
  { before, left, lowerBound, method, weights }: CertifiedVariance,
  targets: Targets,
): string | undefined {
  const { optimal, mechanism } = audit.result;
  if (optimal && !(isSameVariance(lowerBound, left) && mechanism === 'design')) return UNPROVEN;
  const recorded = `variance.lowerBound is ${lowerBound}`;
  if (method === 'search') return searchAgain(audit, log(before / lowerBound) / 2, recorded);
  const shares = sharesOf(audit, weights);
  if (!shares) return 'variance.weights are not those of a relaxation over the bidders';
  const proven = Math.min(left, tangentBound(audit, shares, targets));
  return isSameVariance(lowerBound, proven)
    ? undefined
    : `${recorded}, but its proof gives ${proven}`;
}

/**
 * A lower bound on the variance that any affordable choice leaves. Let f be the variance at these
 * shares. 1/f is concave, so no choice gets below f² / (f + the most that f's tangent plane can fall).
 */
function tangentBound(
  { study: { vectors, model }, market, auditor }: Audit,
  shares: ReadonlyMap<number, number>,
  targets: Targets,
): number {
  const whiten = auditor.informationAt(shares).whitener();
  const whitenedTargets = range(targets.count).map((target) =>
    whiten(vectorAt(targets, target)).slice(),
  );
  const variance = model.mu * sum(whitenedTargets.map((target) => dot(target, target)));
  const slopes = range(vectors.count).map((row) => {
    const whitened = whiten(vectorAt(vectors, row));
    return sum(whitenedTargets.map((target) => (model.mu * dot(target, whitened)) ** 2));
  });
  const atShares = sum([...shares].map(([row, weight]) => weight * slopes[row]));
  return (
    variance /
    (1 + (auditor.fractionalKnapsack(slopes, market.bids, market.budget) - atShares) / variance)
  );
}
