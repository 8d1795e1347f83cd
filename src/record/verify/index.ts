// `bfm verify`: the checks of a result, in the order in which they are run and printed.

import { InputError, type Progress } from '../../errors.js';
import { openMarket } from '../../market/auction.js';
import { designBudget } from '../../market/known-costs.js';
import { checkEach, type Settings } from '../../settings/declarations.js';
import { checkAuctionOptions, checkModelOptions } from '../../settings/rules.js';
import { readPanel } from '../../study/panel.js';
import type { PerInput, Reading } from '../../study/reading.js';
import { buildStudy, type Study } from '../../study/study.js';
import type { Source } from '../../table/source.js';
import { counted } from '../../text.js';
import { findDifference } from '../difference.js';
import { findBadPayment, findOverspend, findWrongTotal, tariffOf } from '../money-checks.js';
import {
  type BindingPlan,
  chosenLater,
  findChangedPanel,
  findContradiction,
  type Plan,
  planForList,
} from '../plan.js';
import {
  findFalseVersion,
  originOf,
  retryWithEarlyTimes,
  withLikelyCause,
} from '../releases/index.js';
import { findChangedInput, findChangedModel, findUnknownWinner, rebuildStudy } from '../reopen.js';
import { rerun } from '../rerun.js';
import {
  auctionOptionsOf,
  biddersOf,
  isChosenList,
  locateWinners,
  lotteryOf,
  type Offer,
  repeatsOf,
  type SavedResult,
  schemaUnder,
  settingsOf,
  withDefaults,
} from '../saved.js';
import { latestRevision } from '../schema.js';
import { Auditor } from './algebra.js';
import type { Finding } from './audit.js';
import { checkBound, checkRatio, checkValue, checkVariance } from './certificate.js';
import { checkReading } from './reading.js';
import {
  checkCostsArePaid,
  checkDesign,
  checkList,
  checkReplay,
  checkThresholds,
} from './replay.js';
import { checkWeights } from './weights.js';

export interface Verification {
  readonly passed: boolean;
  readonly checks: readonly { name: string; passed: boolean; detail: string }[];
  /** A pass is only as good as these, which an auditor compares with what was announced. */
  readonly settings: Settings;
  /** The code of the plan that the result says it followed. */
  readonly plan?: string;
  /** For a chosen list: the terms by which `payouts` pays. Only the plan can confirm them. */
  readonly offer?: Offer;
  /** The decisions by which the tables were read, and why any rows were skipped. */
  readonly reading?: PerInput<Reading>;
  readonly skipped: SavedResult['skipped'];
  /** How this bfm would read the files otherwise. The result's own release could have read them as recorded. */
  readonly differences: readonly string[];
  /** With a plan: the flags that it left open, as they were later chosen. */
  readonly chosenLater?: readonly string[];
}

interface VerifyOptions {
  readonly probes?: number;
  readonly plan?: Plan;
  readonly progress?: Progress;
}

/** Audits a result against its data. Checks that rest on one that failed are not run. */
export function verify(
  result: SavedResult,
  sources: PerInput<Source>,
  options: VerifyOptions = {},
): Promise<Verification> {
  const attempt = async (read: PerInput<Source>): Promise<Verification> => {
    const checks: Verification['checks'][number][] = [];
    const report = (name: string, { fault, claim = '' }: Finding) => {
      checks.push({ name, passed: fault === undefined, detail: fault ?? claim });
      return fault === undefined;
    };
    const found = await runChecks(result, read, options, report);
    return {
      passed: checks.every(({ passed }) => passed),
      checks,
      settings: settingsOf(result),
      plan: result.plan,
      offer: result.offer,
      reading: found?.study.readings ?? result.reading,
      skipped: result.skipped,
      differences: found?.differences ?? [],
      chosenLater: options.plan && chosenLater(options.plan, result),
    };
  };
  return retryWithEarlyTimes(
    originOf(result, options.plan).panel,
    sources,
    attempt,
    ({ passed }) => passed,
  );
}

/** Returns the study, if the checks got as far as building it. `report` returns whether a check passed. */
async function runChecks(
  result: SavedResult,
  sources: PerInput<Source>,
  { probes, plan, progress }: VerifyOptions,
  report: (name: string, finding: Finding) => boolean,
): Promise<Rebuilt | undefined> {
  const { budget, selected } = result;
  const isList = isChosenList(result);
  const isSameData = report('data', {
    fault: findChangedInput(result, sources),
    claim: 'each file has the recorded SHA-256',
  });
  const unusable = await faultOf(() => findFalseVersion(result) ?? findBadSetting(result));
  if (unusable) {
    report('settings', { fault: unusable });
    return undefined;
  }
  reportMoney(result, report);
  if (!isSameData) return undefined;

  let rebuilt: Rebuilt;
  try {
    rebuilt = await rebuild(result, sources, plan);
  } catch (error) {
    report('reading', { fault: await explainBadReading(result, sources, faultIn(error)) });
    return undefined;
  }
  const { study, weights, differences } = rebuilt;
  report('reading', {
    claim:
      differences.length > 0
        ? 'reading the files afresh differs as noted, but gives no bidder another amount'
        : 'reading the files afresh gives what the result records',
  });
  const changed = withLikelyCause(result, findChangedModel(result, study, sources));
  report('settings', {
    fault: changed,
    claim: 'the settings give the recorded features and skipped rows',
  });
  if (weights) report('weights', weights);
  if (plan) {
    const binding = isList ? planForList(plan, result.settings.count) : plan;
    report('plan', checkPlan(result, study, binding));
  }
  report('ratio', checkRatio(result));
  const claim = isList
    ? `the ids of the ${counted(selected.length, 'person', 'people')} on the list match the data`
    : `the ids and bids of ${counted(selected.length, 'winner')} match the data`;
  if (
    !report('winners', { fault: withLikelyCause(result, findUnknownWinner(result, study)), claim })
  )
    return rebuilt;

  const market = openMarket(biddersOf(study), { ...result.settings, budget }, progress);
  const winners = locateWinners(result, study);
  const auditor = new Auditor(
    study.vectors,
    study.measured?.vectors,
    study.model.mu,
    repeatsOf(result),
  );
  const audit = { result, study, market, winners, auditor, progress };
  progress?.('Recomputing', 0);
  report('value', checkValue(audit));
  report('bound', checkBound(audit));
  if (result.variance ?? study.targets) report('variance', checkVariance(audit));

  const options = auctionOptionsOf(result);
  if (options) {
    const again = rerun(result, market, options, winners);
    report('replay', await checkReplay(audit, options, again.allocation));
    report(
      'thresholds',
      await checkThresholds({ ...audit, market: again.market }, options, probes),
    );
  } else if (isList) report('choice', checkList(audit));
  else {
    report('payments', checkCostsArePaid(audit));
    report('choice', checkDesign(audit));
  }
  return rebuilt;
}

function reportMoney(result: SavedResult, report: (name: string, finding: Finding) => void): void {
  const { budget, totalFees } = result;
  // A list holds no money: its budget is its length, and each person costs 1.
  if (isChosenList(result)) {
    report('totals', {
      fault: findOverspend(result) ?? findBadPayment(result) ?? findWrongTotal(result),
      claim: `the list has at most ${counted(budget, 'person', 'people')}`,
    });
    return;
  }
  const spent = totalFees === undefined ? 'the payments' : 'the payments and fees';
  report('budget', { fault: findOverspend(result), claim: `${spent} are within ${budget}` });
  report('bids', { fault: findBadPayment(result), claim: 'no payment is below its bid' });
  report('totals', {
    fault: findWrongTotal(result),
    claim: 'the totals are the sums of their parts',
  });
}

function checkPlan(result: SavedResult, study: Study, plan: BindingPlan): Finding {
  const { code, panel } = plan;
  if (result.plan !== code) {
    return {
      fault: `the result followed ${result.plan ? `the plan ${result.plan}` : 'no plan'}, not ${code}`,
    };
  }
  if (result.lottery !== plan.lottery) {
    return {
      fault: plan.lottery
        ? 'the plan draws ties by lot, but the result gave them to the earlier row'
        : 'the result drew ties by lot, but the plan gives them to the earlier row',
    };
  }
  if (result.schema !== schemaUnder(plan)) {
    return { fault: `a result of this plan has schema ${schemaUnder(plan)}, not ${result.schema}` };
  }
  // A mechanism's default constant depends on mu, which a plan with no panel may not have known.
  const settings = { ...plan.settings, ...(!panel && withDefaults(plan.settings, result)) };
  return {
    fault:
      findContradiction({ ...plan, settings }, settingsOf(result)) ??
      findDifference(result.offer, plan.offer, 'offer') ??
      findChangedPanel(plan, study, result.inputs),
    claim: panel
      ? `the settings and the panel are those of the plan ${code}`
      : `the settings are those of the plan ${code}. It had no panel, so nothing shows that people and features were not changed once the bids were in`,
  };
}

interface Rebuilt {
  readonly study: Study;
  readonly differences: readonly string[];
  /** The check of --robust and --r2, if either was given. */
  readonly weights?: Finding;
}

/** The weights are checked here, so that the memory of the panel's columns can be freed afterwards. */
async function rebuild(
  result: SavedResult,
  sources: PerInput<Source>,
  plan?: Plan,
): Promise<Rebuilt> {
  const { inputs, differences } = await checkReading(result, sources, plan);
  const panel = await readPanel(inputs, lotteryOf(result));
  const study = buildStudy(panel);
  const isWeighted = result.settings.robust === true || result.settings.r2 !== undefined;
  return {
    study,
    differences,
    weights: isWeighted ? checkWeights(result, panel, study) : undefined,
  };
}

/** Adds what goes wrong under the recorded reading itself, which often names the very cell. */
async function explainBadReading(
  result: SavedResult,
  sources: PerInput<Source>,
  fault: string,
): Promise<string | undefined> {
  const other = await faultOf(async () => (await rebuildStudy(result, sources)).fault);
  return withLikelyCause(result, other && other !== fault ? `${fault} Also, ${other}` : fault);
}

function findBadSetting(result: SavedResult): string | undefined {
  const { mechanism, revision, budget } = result;
  const settings = settingsOf(result);
  const options = auctionOptionsOf(result);
  checkEach(settings);
  checkModelOptions(settings);
  if (options) checkAuctionOptions({ ...options, target: settings.target });
  // Making the tariff throws if the fees and the limits on payments are impossible.
  tariffOf(result);
  return findDifference(
    { revision, budget },
    { revision: latestRevision(mechanism), budget: designBudget(options ? { budget } : settings) },
  );
}

/** The fault that a step returns or throws, if any. */
async function faultOf(
  step: () => string | undefined | Promise<string | undefined>,
): Promise<string | undefined> {
  try {
    return await step();
  } catch (error) {
    return faultIn(error);
  }
}

/** A complaint about the input is a fault of the result. Any other error is a bug, and is thrown on. */
function faultIn(error: unknown): string {
  if (error instanceof InputError) return error.message;
  throw error;
}
