// A plan keeps the rules that it was made with. So a better rule holds only under plans of a new
// schema, and never in a run with no plan.

/** The newest stored format of a plan. docs/formats.md says when it must change. */
export const PLAN_SCHEMA = 5;

/** Each rule that some plans lack, with the first schema that has it. */
const FIRST_SCHEMA = {
  /** A bid that is clear by itself is read whatever its decimal mark. */
  readsEveryClearBid: 4,
  /** A column of one value and blanks is a tick box. */
  takesOneValueForBox: 4,
  /** The people of --have cannot win. */
  barsMeasuredPeople: 4,
  /** A focus on a column that enters terms is on its mean slope, and not on its coefficient. */
  focusesOnMeanSlope: 5,
  /** A ranking for a focus keeps the sample like the panel. */
  ranksWithProducts: 5,
  /** The id that Prolific puts in a study's link is preferred to a typed one, and its placeholder is no id. */
  prefersIdFromLink: 5,
  /** Among tick boxes, a code such as R's NA counts as a blank, and so as no tick. */
  takesNaForUnticked: 5,
};

export type PlanRules = Readonly<Record<keyof typeof FIRST_SCHEMA, boolean>>;

/** The rules of a plan of this schema. With no plan, none of them holds. */
export function rulesOfPlan(schema: number | undefined): PlanRules {
  const holding = Object.entries(FIRST_SCHEMA).map(([rule, first]) => [
    rule,
    schema !== undefined && schema >= first,
  ]);
  return Object.fromEntries(holding) as PlanRules;
}

/** The rules that hold for a command. A plan that is being made has the newest schema. */
export function rulesIn(use: {
  readonly isPlanned?: boolean;
  readonly planSchema?: number;
}): PlanRules {
  return rulesOfPlan(use.isPlanned ? (use.planSchema ?? PLAN_SCHEMA) : undefined);
}
