// Which candidates a preset lists: kinds that err differently, the most promising first, as far as its time goes.
import type { Preset } from "./choices.ts";
import { Features } from "./features.ts";
import { LARGE, Learners, MIDDLING, SMALL } from "./learners.ts";
import { type Candidate, columnsUsedAs, countCandidates, type Plan, type Problem, thousandsFitted } from "./plan.ts";

type Blending = Exclude<Preset, "spark">;

/** A preset may spend this many seconds of one core or, if that is more, this many times its first candidate. */
const BUDGETS = {
  fast: { seconds: 5, timesFirst: 1.5 },
  good: { seconds: 22, timesFirst: 5 },
  best: { seconds: 200, timesFirst: 30 },
};
/** From this many rows on, a tenth of them validates well enough, and one fit of each candidate does. */
const HUGE = 300_000;
/** A network's or a linear model's input is dense, and a fold's must fit in a worker's memory. */
const MAX_SCALED_VALUES = 40_000_000;
const MAX_MEMBERS = 8;

/** A candidate, made only when asked for, as that adds the stages that it reads. */
type Maker = (features: Features) => Candidate;

function splitsFor({ numRows, timeCol }: Problem, preset: Blending): Plan["splits"] {
  if (numRows >= HUGE && preset !== "best") return { trainRatio: 0.9 };
  if (timeCol) return { numFolds: 5 };
  // With more folds each model is fitted on more of the rows, which counts most where they are few.
  const many = { fast: 0, good: SMALL, best: 6 * SMALL }[preset];
  return { numFolds: Math.min(numRows < many ? 10 : numRows < LARGE || preset === "best" ? 5 : 3, numRows) };
}

function textMakers(problem: Problem, learners: Learners, preset: Blending, hasTable: boolean): Maker[] {
  const isText = columnsUsedAs(problem, "text").length > 0;
  const scale = problem.label.classes ? 1 : 10;
  const linear =
    (id: string, comment: string, pieces: boolean, penalties: number[]): Maker =>
    (features) =>
      learners.linear(
        id,
        comment,
        features.withAllTerms({ pieces }),
        penalties.map((penalty) => scale * penalty),
        true,
      );
  // The penalty matters most where a little text is all there is.
  const triesPenalties = preset === "best" || (problem.numRows < 2 * SMALL && !hasTable);
  const penalties = triesPenalties ? [0.07, 0.01, 0.5] : [0.07];
  const onWords = linear(
    "onTerms",
    "A linear model, which can weigh every term.",
    false,
    isText ? penalties : [0.07, 1, 10],
  );
  return isText && preset !== "fast"
    ? [onWords, linear("onPieces", "The same with pieces of words.", true, penalties)]
    : [onWords];
}

function makersFor(
  problem: Problem,
  preset: Blending,
  splits: Plan["splits"],
  { hasTable, hasSparse }: Features,
): Maker[] {
  const { label, numRows } = problem;
  const learners = new Learners(problem, "numFolds" in splits ? splits.numFolds : 1);
  const pace = { fast: 1.4, good: 0.85, best: 0.7 }[preset];
  const fewRows = numRows < SMALL ? 5 : 10;
  const booster =
    (
      id: string,
      comment: string,
      input: "table" | "encoded",
      speed: number,
      params: Parameters<Learners["booster"]>[4],
    ): Maker =>
    (features) =>
      learners.booster(id, comment, features.withCommonWords(input), pace * speed, params);
  const network =
    (
      id: string,
      comment: string,
      input: "scaled" | "binned",
      length: number,
      params: Parameters<Learners["network"]>[4],
    ): Maker =>
    (features) =>
      learners.network(id, comment, features[input](), length, { weightDecay: 0.1, ...params });

  const boosted = booster("boosted", "Boosted trees. Each fold stops where its loss does.", "table", 1, {
    numLeaves: numRows < LARGE ? 31 : 63,
    featureFraction: 0.7,
    minDataInLeaf: numRows < 200 ? 3 : undefined,
  });
  const text = hasSparse ? textMakers(problem, learners, preset, hasTable) : [];
  if (!hasTable) return [...text, ...(preset === "fast" ? [] : [boosted])];

  const random = { extraTrees: true, minDataInLeaf: 5, lambdaL2: 1 };
  const bagged = { baggingFraction: 0.8, baggingFreq: 1 };
  const inBins = { hiddenLayers: [48, 32], learningRate: 0.01, dropout: 0.1 };
  const first = [
    boosted,
    ...text,
    network("network", "A small network, for smooth effects.", "scaled", 1, {
      hiddenLayers: [64, 32],
      learningRate: 0.02,
    }),
    booster("random", "Random thresholds, which smooth the trees' steps.", "encoded", 1.5, {
      numLeaves: 24,
      ...random,
    }),
    (features: Features) => learners.linear("linear", "A linear model.", features.scaled(), [3]),
  ];
  if (preset === "fast") return first;

  const skewed = { objective: "tweedie", numLeaves: 16, featureFractionBynode: 0.4, minDataInLeaf: 5 };
  // A forest seldom beats the boosters once rows are many, unless classes are too; deep trees need many rows.
  const hasForest = preset === "best" || numRows < MIDDLING || (label.classes?.length ?? 0) > 2;
  const hasDeep = preset === "best" || numRows >= SMALL;
  const second = [
    label.isSkewed && booster("skewed", "Effects that multiply, as the label has a long tail.", "encoded", 1.2, skewed),
    hasForest &&
      ((features: Features) =>
        learners.extraTrees("forest", "Extremely randomised trees.", features.encoded(), label.classes ? 0.3 : 0.6)),
    hasDeep &&
      booster("deep", "Deep trees.", "table", 0.7, {
        numLeaves: 64,
        featureFractionBynode: 0.5,
        minDataInLeaf: 8,
        lambdaL2: 1,
        maxCatToOnehot: 32,
      }),
    network("inBins", "A network on bins, for sharper effects.", "binned", 0.8, {
      ...inBins,
      logLabel: (label.isSkewed && label.isPositive) || undefined,
    }),
    booster("shallow", "Shallow trees.", "encoded", 1.8, {
      numLeaves: 6,
      featureFraction: 0.5,
      minDataInLeaf: fewRows,
      ...bagged,
    }),
  ].filter((maker) => maker !== false && maker !== undefined);
  if (preset === "good") return [...first, ...second];

  return [
    ...first,
    ...second,
    network("long", "A network that trains for longer.", "scaled", 2.5, {
      hiddenLayers: [96, 48],
      learningRate: 0.02,
      dropout: 0.05,
      seed: 1,
    }),
    booster("randomDeep", "Deep trees with random thresholds.", "table", 1.4, {
      numLeaves: 64,
      ...random,
      minDataInLeaf: 3,
      maxCatToOnehot: 32,
      seed: 1,
    }),
    booster("sampled", "Few features for each split.", "encoded", 1.2, {
      numLeaves: 20,
      featureFractionBynode: 0.3,
      minDataInLeaf: fewRows,
      lambdaL2: 3,
    }),
    network("layers", "A deeper network.", "scaled", 1.2, { hiddenLayers: [48, 48, 48], learningRate: 0.015, seed: 2 }),
    booster("bagged", "Deep trees on samples of the rows.", "encoded", 1.2, {
      numLeaves: 80,
      featureFraction: 0.7,
      featureFractionBynode: 0.5,
      minDataInLeaf: 5,
      lambdaL2: 2,
      ...bagged,
    }),
    (features) => learners.linear("bent", "A linear model on bins.", features.binned(), [5]),
  ];
}

export function planBlend(problem: Problem, preset: Blending): Plan {
  const splits = splitsFor(problem, preset);
  const thousands = thousandsFitted(problem.numRows, splits);
  const features = new Features(problem);
  const candidates: Candidate[] = [];
  let secondsLeft = 0;
  for (const make of makersFor(problem, preset, splits, features)) {
    const trial = new Features(problem);
    const candidate = make(trial);
    const seconds = candidate.cost * countCandidates(candidate) * thousands;
    if (candidates.length === 0) secondsLeft = Math.max(BUDGETS[preset].seconds, BUDGETS[preset].timesFirst * seconds);
    else if (seconds > secondsLeft || trial.scaledWidth * problem.numRows > MAX_SCALED_VALUES) continue;
    secondsLeft -= seconds;
    candidates.push(make(features));
  }
  // One split's models have seen nine tenths of the rows, unless the last tenth is the latest.
  const members = "trainRatio" in splits && !problem.timeCol ? "folds" : undefined;
  const maxMembers = candidates.length > MAX_MEMBERS + 2 ? MAX_MEMBERS : undefined;
  return {
    features: features.stages,
    candidates,
    splits,
    blend: members || maxMembers ? { members, maxMembers } : true,
  };
}
