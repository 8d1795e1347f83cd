import { InputError } from '../../errors.js';
import { openMarket } from '../../market/auction.js';
import { designBudget } from '../../market/design.js';
import type { Progress } from '../../progress.js';
import { checkEach, type Settings } from '../../settings/declarations.js';
import { checkAuctionOptions, resolveMu } from '../../settings/options.js';
import type { Study, StudySources } from '../../study/study.js';
import { counted } from '../../text.js';
import { findDifference } from '../difference.js';
import { findBadPayment, findOverspend, findWrongTotal } from '../money-checks.js';
import {
  auctionOptionsOf,
  findChangedInput,
  findChangedReading,
  findUnknownWinner,
  locateWinners,
  rebuildStudy,
} from '../reopen.js';
import { rerun } from '../rerun.js';
import { biddersOf, type SavedResult, settingsOf } from '../saved.js';
import { latestRevision } from '../schema.js';
import { Auditor } from './algebra.js';
import { type Audit, type Finding, finding } from './audit.js';
import { checkBound, checkRatio, checkValue } from './certificate.js';
import { checkCostsArePaid, checkDesign } from './design.js';
import { checkReplay, checkThresholds } from './replay.js';

export interface Check extends Finding {
  readonly name: string;
}

export interface Verification {
  readonly passed: boolean;
  readonly checks: readonly Check[];
  /** A pass is only as good as these, which an auditor compares with what was announced. */
  readonly settings: Settings;
}

/** Audits a result against its data. Checks that rest on one that failed are not run. */
export async function verify(
  result: SavedResult,
  sources: StudySources,
  { probes, progress }: { probes?: number; progress?: Progress } = {},
): Promise<Verification> {
  const checks: Check[] = [];
  const record = (name: string, outcome: Finding) => {
    checks.push({ name, ...outcome });
    return outcome.passed;
  };
  const verdict = () => ({
    passed: checks.every((check) => check.passed),
    checks,
    settings: settingsOf(result),
  });

  const isSameData = record(
    'data',
    finding(findChangedInput(result, sources), 'the SHA-256 matches'),
  );
  record('budget', finding(findOverspend(result), `the payments are within ${result.budget}`));
  record('bids', finding(findBadPayment(result), 'no payment is below its bid'));
  record('totals', finding(findWrongTotal(result), 'the totals are the sums of their parts'));
  if (!isSameData) return verdict();

  const study = await studyOrFault(result, sources);
  if (typeof study === 'string') {
    record('settings', finding(study, ''));
    return verdict();
  }
  record(
    'settings',
    finding(
      findChangedReading(result, study, sources),
      'they give the recorded encoding and skipped rows',
    ),
  );
  record('ratio', checkRatio(result));
  const claim = `the ids and bids of ${counted(result.selected.length, 'winner')} match the data`;
  if (!record('winners', finding(findUnknownWinner(result, study), claim))) return verdict();

  const money = { budget: result.budget, decimals: result.settings.decimals };
  const market = openMarket(biddersOf(study, result.mu), money, progress);
  const audit: Audit = { result, study, market, winners: locateWinners(result, study), progress };
  const auditor = new Auditor(study.vectors, study.measured?.vectors, result.mu);
  progress?.('Recomputing', 0);
  record('value', checkValue(audit, auditor));
  record('bound', checkBound(audit, auditor));

  const options = auctionOptionsOf(result);
  if (!options) {
    record('payments', checkCostsArePaid(audit));
    record('choice', checkDesign(audit));
  } else {
    const again = rerun(result, market, options, audit.winners);
    record('replay', await checkReplay(audit, options, again.allocation));
    record('thresholds', checkThresholds({ ...audit, market: again.market }, options, probes));
  }
  return verdict();
}

/** The data is known to be the original, so any complaint here is about the settings. */
async function studyOrFault(result: SavedResult, sources: StudySources): Promise<Study | string> {
  const { mechanism, revision, budget, mu, settings } = result;
  try {
    const options = auctionOptionsOf(result);
    checkEach(settings);
    if (options) checkAuctionOptions(options);
    const hasPrior = settings.kappa !== undefined || settings.sigma !== undefined;
    const isCounted = !options && settings.count !== undefined;
    const fault = findDifference(
      { revision, mu, budget },
      {
        revision: latestRevision(mechanism),
        mu: resolveMu(hasPrior ? settings : { mu }),
        budget: designBudget(isCounted ? settings : { ...settings, budget }),
      },
    );
    return fault ?? (await rebuildStudy(result, sources));
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
