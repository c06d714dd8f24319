import { sumOf } from "../../base/arrays.ts";
import { quote } from "../../base/wording.ts";
import { decisionScores } from "../analysis/curves.ts";
import type { ThresholdReport } from "../report.ts";
import { type Outcomes, PooledCounts, type ScoreCounts, THRESHOLDS } from "../scoring/score-counts.ts";
import type { ThresholdRule } from "./rule.ts";

/** Higher is better. It is below 0 where a minimum is missed, by as much as it is missed. */
function meritOf(outcomes: Outcomes, rule: ThresholdRule): number {
  const { f1, accuracy, recall, falsePositiveRate, precision } = decisionScores(outcomes);
  if (typeof rule === "string") return { f1, accuracy, balancedAccuracy: (recall + 1 - falsePositiveRate) / 2 }[rule];
  if ("falsePositiveCost" in rule)
    return -rule.falsePositiveCost * outcomes.falsePositives - rule.falseNegativeCost * outcomes.falseNegatives;
  const [bounded, minimum, other] =
    "minPrecision" in rule ? [precision ?? 0, rule.minPrecision, recall] : [recall, rule.minRecall, precision ?? 0];
  // Of two thresholds that are as good by the other figure, the one that clears the minimum further is better.
  return bounded >= minimum ? other + 1e-9 * bounded : bounded - minimum;
}

/** The index of the best of THRESHOLDS. Of several that tie, it takes the middle one. */
function bestPlace({ outcomes }: PooledCounts, rule: ThresholdRule): number {
  const merits = outcomes.map((each) => meritOf(each, rule) || 0);
  const highest = Math.max(...merits);
  const best = [...merits.keys()].filter((at) => merits[at] === highest);
  const middle = (THRESHOLDS[best[0]] + THRESHOLDS[best[best.length - 1]]) / 2;
  return best.reduce((nearest, at) =>
    Math.abs(THRESHOLDS[at] - middle) < Math.abs(THRESHOLDS[nearest] - middle) ? at : nearest,
  );
}

/** `numFolds` is that of one repeat. Each fold is scored at the threshold that the others of its repeat choose. */
export function chooseThreshold(
  folds: readonly ScoreCounts[],
  rule: ThresholdRule,
  numFolds = 1,
): { threshold: ThresholdReport; outcomes: Outcomes; warnings: string[] } {
  const [{ positiveLabel }] = folds;
  const pool = (some: readonly ScoreCounts[]) => new PooledCounts(some, positiveLabel);
  const pooled = pool(folds);
  const place = bestPlace(pooled, rule);
  const heldOut = folds.map((fold, at) => {
    const first = at - (at % numFolds);
    const others = folds.slice(first, first + numFolds).toSpliced(at - first, 1);
    return pool([fold]).outcomes[others.length > 0 ? bestPlace(pool(others), rule) : place];
  });
  const total = (name: keyof Outcomes) => sumOf(heldOut.map((outcomes) => outcomes[name]));
  const outcomes = {
    truePositives: total("truePositives"),
    falsePositives: total("falsePositives"),
    falseNegatives: total("falseNegatives"),
    trueNegatives: total("trueNegatives"),
  };
  const isMissed =
    typeof rule === "object" && !("falsePositiveCost" in rule) && meritOf(pooled.outcomes[place], rule) < 0;
  return {
    threshold: { threshold: THRESHOLDS[place], positiveLabel, rule, ...decisionScores(outcomes) },
    outcomes,
    warnings: isMissed
      ? [
          `No threshold meets ${quote(rule)}, so the model has the one that comes nearest. Ask for less, or improve the model.`,
        ]
      : [],
  };
}
