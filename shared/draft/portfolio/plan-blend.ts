// From the portfolio and a budget to the candidates of one table.
import { sumOf } from "../../base/arrays.ts";
import { Features, type Vectors } from "../features.ts";
import {
  type Candidate,
  columnsUsedAs,
  countCandidates,
  FIT_OVERHEAD_SECONDS,
  type Plan,
  type Problem,
  thousandsFitted,
} from "../plan.ts";
import { type Budget, takeWithin } from "./budget.ts";
import type { Condition, Entry } from "./entry.ts";
import { LARGE, MIDDLING, SMALL, sizeEntry } from "./learners.ts";
import { PORTFOLIO } from "./portfolio.ts";

/** No fit may be so long that it holds up a stack, unless the table is so long that the first candidate's does too. */
const MAX_FIT_SECONDS = 25;
const MAX_TIMES_FIRST_FIT = 4;
/** Scaled and crossed features are dense, and a fold's must fit in a worker's memory. */
const MAX_DENSE_VALUES = 40_000_000;
/** Among many candidates, the selection takes finer steps, and the saved model is kept small and quick. */
const WIDE_BLEND = { steps: 50, maxMembers: 10, maxMegabytes: 38 };
/** From this many rows on, a tenth of them validates well enough, and one fit of each candidate does. */
const HUGE = 300_000;
/** A table is wide if it has fewer rows than this for each feature. */
const MAX_ROWS_PER_WIDE_FEATURE = 10;

/** The folds do not depend on the budget, which can only repeat them. So a wider budget can reuse a narrower one's fits. */
function splitsFor({ numRows, timeCol }: Problem): Plan["splits"] {
  if (numRows >= HUGE) return { trainRatio: 0.9 };
  if (timeCol) return { numFolds: 5 };
  // With more folds each model is fitted on more of the rows, which counts most where they are few.
  return { numFolds: Math.min(numRows < SMALL ? 10 : numRows < LARGE ? 5 : 3, numRows) };
}

function holds(condition: Condition, problem: Problem): boolean {
  const { label, numRows } = problem;
  const features = new Features(problem);
  return {
    sparse: features.hasSparse,
    text: columnsUsedAs(problem, "text").length > 0,
    wide: features.hasTable && numRows < MAX_ROWS_PER_WIDE_FEATURE * features.scaled().width,
    shortOrManyClasses: numRows < MIDDLING || (label.classes?.length ?? 0) > 2,
    skewed: Boolean(label.isSkewed),
    positiveSkewed: Boolean(label.isSkewed && label.isPositive),
  }[condition];
}

function inputOf({ id, kind, input }: Entry, features: Features): Vectors | undefined {
  if (input === "terms" || input === "pieces") return features.withAllTerms({ pieces: input === "pieces" });
  // Trees make little of text alone, so there the first booster is the only one.
  if (!features.hasTable) return id === PORTFOLIO[0].id ? features.withCommonWords("table") : undefined;
  if (kind === "booster" && (input === "table" || input === "encoded")) return features.withCommonWords(input);
  if (input === "crosses" || input === "manyCrosses") return features.crossed({ many: input === "manyCrosses" });
  return features[input]();
}

/** Undefined if the entry does not apply to the table. The stages that it reads are added to `features`. */
export function candidateFor(
  entry: Entry,
  problem: Problem,
  features: Features,
  numFolds: number,
): Candidate | undefined {
  const input = (!entry.when || holds(entry.when, problem)) && inputOf(entry, features);
  return input ? sizeEntry(entry, input, problem, numFolds) : undefined;
}

/** The entries that apply to the table, each with the feature stages that it needs and the time of all its fits. */
function pricedEntries(problem: Problem, numFolds: number, thousands: number) {
  const priced = PORTFOLIO.flatMap((entry, place) => {
    const features = new Features(problem);
    const candidate = candidateFor(entry, problem, features, numFolds);
    if (!candidate) return [];
    return [
      {
        entry,
        place,
        features,
        fitSeconds: FIT_OVERHEAD_SECONDS + (candidate.cost * thousands) / numFolds,
        fits: numFolds * countCandidates(candidate),
      },
    ];
  });
  const longestFit = Math.max(MAX_FIT_SECONDS, MAX_TIMES_FIRST_FIT * priced[0].fitSeconds);
  return priced.filter(
    ({ features, fitSeconds }, at) =>
      at === 0 || (fitSeconds <= longestFit && features.denseWidth * problem.numRows <= MAX_DENSE_VALUES),
  );
}

export function planBlend(problem: Problem, budget: Budget): Plan {
  const splits = splitsFor(problem);
  const numFolds = "numFolds" in splits ? splits.numFolds : 1;
  const thousands = thousandsFitted(problem.numRows, splits);
  const priced = pricedEntries(problem, numFolds, thousands);
  const takenBy = (limit: Budget) =>
    takeWithin(limit, priced, (next, before) => {
      const isNew = (id: string) => !before.some(({ features }) => features.costs.has(id));
      const featureCost = sumOf(Array.from(next.features.costs, ([id, cost]) => (isNew(id) ? cost : 0)));
      return next.fits * next.fitSeconds + featureCost * thousands;
    });
  const taken = takenBy(budget);
  // On a small table, the blend's weights and each fold's early stop are noisy. A second set of folds evens that out.
  const half = { ...budget, seconds: budget.seconds / 2, timesFirst: budget.timesFirst / 2 };
  const isRepeated =
    problem.numRows < SMALL && !problem.timeCol && !budget.places && takenBy(half).length === priced.length;
  const features = new Features(problem);
  const candidates = taken.flatMap(({ entry }) => candidateFor(entry, problem, features, numFolds) ?? []);
  // One split's models have seen nine tenths of the rows, unless the last tenth is the latest.
  const members = "trainRatio" in splits && !problem.timeCol ? "folds" : undefined;
  const limits = candidates.length > WIDE_BLEND.maxMembers + 2 ? WIDE_BLEND : {};
  return {
    features: features.stages,
    featureCost: sumOf([...features.costs.values()]),
    candidates,
    splits: isRepeated ? { numFolds, repeats: 2 } : splits,
    blend: { members, secondLayer: true, ...limits },
  };
}
