// The steps of `plan` and `run --plan`, in this process.

import { readAfresh } from '../../src/guess/index.js';
import { auction } from '../../src/market/auction.js';
import { planReport } from '../../src/output/plan-report.js';
import { drawReport } from '../../src/output/terminal.js';
import { readUnder, settingsUnder } from '../../src/plan/follow.js';
import { forecast } from '../../src/plan/forecast.js';
import { makePlan, planSettings, type SavedPlan, withBidReading } from '../../src/plan/make.js';
import type { Expectations } from '../../src/plan/trial.js';
import type { Plan } from '../../src/record/plan.js';
import { biddersOf, provenanceOf, stampsOf, toSavedResult } from '../../src/record/saved.js';
import type { Settings } from '../../src/settings/declarations.js';
import { CODE_TO_COME } from '../../src/study/lottery.js';
import { buildStudy } from '../../src/study/study.js';
import type { StudySources } from './studies.js';

const silent = () => undefined;
const saved = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value));

export async function planFor(
  sources: StudySources,
  given: Settings & { budget: number },
  typicalBid?: number,
  rates: Expectations = {},
) {
  const drafted = planSettings(given, []);
  const study = buildStudy(
    await readAfresh(
      sources,
      { settings: drafted, costs: 'unused', warn: silent, isPlanned: true },
      CODE_TO_COME,
    ),
  );
  const settings = withBidReading(drafted, given, study.readings.data);
  const outlook =
    typicalBid === undefined
      ? null
      : forecast(study, biddersOf(study), settings, { typicalBid, ...rates, given }).forecast;
  return saved(
    makePlan(settings, {
      study,
      inputs: stampsOf(sources),
      warnings: [],
      forecast: outlook ?? undefined,
    }),
  );
}

export function planWithoutPanel(given: Settings & { budget: number }) {
  const settings = withBidReading(planSettings(given, []), given);
  return saved(makePlan(settings, { inputs: {}, warnings: [] }));
}

export async function runUnder(plan: Plan, sources: StudySources, given: Settings = {}) {
  const settings = {
    budget: NaN,
    ...(await settingsUnder(plan, { ...given, bids: sources.bids?.name })),
  };
  const study = buildStudy(await readUnder(plan, sources, { settings, warn: silent }));
  const provenance = provenanceOf(study, stampsOf(sources), []);
  return {
    study,
    result: saved(toSavedResult(auction(biddersOf(study), settings), provenance, settings, plan)),
  };
}

/** What `plan` prints, on one line. */
export function reportOn(plan: SavedPlan): string {
  const paths = { panel: 'my panel.csv', plan: 'plan.json' };
  return drawReport(planReport(plan, paths)).replaceAll(/\s+/g, ' ');
}
