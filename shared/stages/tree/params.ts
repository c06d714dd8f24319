import { MAX_BINS } from "../../numeric/spark/trees/bins.ts";
import { MAX_DEPTH } from "../../numeric/spark/trees/tree.ts";
import { checkpointInterval, weightCol } from "../../params/common.ts";
import { param } from "../../params/spec.ts";

const maxDepth = param.integer("The most splits between the root and a leaf.", {
  default: 5,
  min: 0,
  max: MAX_DEPTH,
  simpler: "lower",
});

const growthParams = {
  weightCol,
  leafCol: param.string("The column of the leaf that each row reaches in each tree, counted from the left.", {
    default: "",
    sharing: "afterFit",
    columnUse: "output",
  }),
  maxBins: param.integer("The most bins for a continuous feature, and the most categories for a categorical one.", {
    default: 32,
    min: 2,
    max: MAX_BINS,
    simpler: "lower",
  }),
  minInstancesPerNode: param.integer("The fewest rows on each side of a split.", {
    default: 1,
    min: 1,
    simpler: "higher",
  }),
  minWeightFractionPerNode: param.number("The least share of all rows' weight on each side of a split.", {
    default: 0,
    min: 0,
    below: 0.5,
    simpler: "higher",
  }),
  minInfoGain: param.number("The least that a split must lower the impurity.", {
    default: 0,
    min: 0,
    simpler: "higher",
  }),
  maxMemoryInMB: param.integer("Spark's memory for histograms.", { default: 256, min: 0, noEffect: true }),
  cacheNodeIds: param.boolean("Whether Spark caches each row's node.", { default: false, noEffect: true }),
  checkpointInterval,
};

export const classImpurity = param.choice("How a node's mix of classes is measured.", ["gini", "entropy"], {
  default: "gini",
});
export const pruneTree = param.boolean(
  "Whether leaves that predict the same class are merged. That loses their probabilities, so turn it off to rank rows.",
  { default: true, fanfoldOnly: true },
);
export const varianceImpurity = param.choice("How a node's spread is measured.", ["variance"], { default: "variance" });

const SUBSET_SIZES = new Map<string, (numFeatures: number) => number>([
  ["all", (numFeatures) => numFeatures],
  ["onethird", (numFeatures) => numFeatures / 3],
  ["sqrt", Math.sqrt],
  ["log2", Math.log2],
]);

/** "1" is one feature, and "1.0" is all of them. */
const isCount = (strategy: string) => /^\d+$/.test(strategy) && Number(strategy) > 0;
const isShare = (strategy: string) => /^[\d.e-]+$/i.test(strategy) && Number(strategy) > 0 && Number(strategy) <= 1;

const featureSubsetStrategy = (fallback: string) =>
  param.string("How many features each node draws to choose its split from.", {
    default: fallback,
    rule: {
      says: `one of auto, ${[...SUBSET_SIZES.keys()].join(", ")}, a count such as "5" or a share such as "0.5"`,
      holds: (value) =>
        /^auto$/i.test(value) || SUBSET_SIZES.has(value.toLowerCase()) || isCount(value) || isShare(value),
    },
  });

/** `auto` is the strategy that "auto" stands for. */
export function subsetSize(strategy: string, auto: string, numFeatures: number): number {
  const named = SUBSET_SIZES.get(/^auto$/i.test(strategy) ? auto : strategy.toLowerCase());
  const size = named?.(numFeatures) ?? Number(strategy) * (isCount(strategy) ? 1 : numFeatures);
  return Math.min(Math.max(Math.ceil(size), 1), numFeatures);
}

const subsamplingRate = param.number("The share of the rows that each tree draws.", { default: 1, above: 0, max: 1 });

export const treeParams = { ...growthParams, maxDepth: { ...maxDepth, sharing: "nested" as const } };

export const forestParams = {
  ...treeParams,
  subsamplingRate,
  featureSubsetStrategy: featureSubsetStrategy("auto"),
  numTrees: param.integer("The number of trees.", { default: 20, min: 1, sharing: "nested", simpler: "lower" }),
  bootstrap: param.boolean("Whether each tree draws its rows with replacement.", { default: true }),
};

export const boostingParams = {
  ...growthParams,
  maxDepth,
  subsamplingRate,
  impurity: varianceImpurity,
  featureSubsetStrategy: featureSubsetStrategy("all"),
  maxIter: param.integer("The most trees.", { default: 20, min: 1, sharing: "nested", simpler: "lower" }),
  stepSize: param.number("The weight of each tree after the first.", {
    default: 0.1,
    above: 0,
    max: 1,
    simpler: "lower",
  }),
  validationIndicatorCol: param.string("A boolean column. Rows where it is true are not fitted, but say when to stop."),
  validationTol: param.number("Boosting stops once a tree lowers the validation loss by less than this share of it.", {
    default: 0.01,
    min: 0,
  }),
};
