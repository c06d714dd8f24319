// A draft of Spark 3.5's stages alone, whose winner Spark loads.
import type { Column } from "../frame/column.ts";
import { slotsOfTerms } from "../stages/feature/text/term-hash.ts";
import { columnsUsedAs, type Plan, type Problem, rounded } from "./plan.ts";
import type { Use } from "./use.ts";
import type { StageDraft } from "./yaml.ts";

/** Splits at whatever is not a letter, a mark or a digit, and around each Chinese or Japanese character. */
const BETWEEN_WORDS = String.raw`[^\p{L}\p{M}\p{N}]+|(?<=[\u3040-\u30ff\u4e00-\u9fff])|(?=[\u3040-\u30ff\u4e00-\u9fff])`;
const HASHED_TERMS = 16384;
const MAX_BOOLEAN_SLOTS = 2048;

/** What Spark's stages can make of a column. */
export function useInSpark(use: Use, { kind, nulls }: Column): Use {
  const unused = (what: string): Use => ({ as: "nothing", because: `Spark's stages cannot use ${what}` });
  if (use.as === "date")
    return kind === "number" ? { as: "number", values: Infinity, hasMissing: Boolean(nulls) } : unused("dates");
  if (use.as === "number" && use.hasInfinities) return unused("infinite values");
  if (use.as === "number" && kind === "boolean") return { as: "category", values: 2, isBoolean: true };
  // A median would fill a flag's missing values with its one value, and so erase it.
  if (use.as === "number" && use.hasMissing && use.values <= 2) return { as: "category", values: 2 };
  return use.as !== "number" && "hasMissing" in use && use.hasMissing
    ? unused("text or vectors with missing values")
    : use;
}

/** The fewest slots in which no two of the columns' values share one, as far as MAX_BOOLEAN_SLOTS allows. */
function slotsForBooleans(names: readonly string[]): number {
  const terms = names.flatMap((name) => [`${name}=false`, `${name}=true`]);
  let size = terms.length;
  while (size < MAX_BOOLEAN_SLOTS && new Set(slotsOfTerms(terms, size)).size < terms.length) size++;
  return size;
}

function featureStages(problem: Problem): StageDraft[] {
  const { fresh, uses } = problem;
  const renamed = (names: string[], suffix: string) => names.map((name) => fresh(`${name}_${suffix}`));
  const numbers = columnsUsedAs(problem, "number");
  const categories = columnsUsedAs(problem, "category", ({ isBoolean }) => !isBoolean);
  const booleans = columnsUsedAs(problem, "category", ({ isBoolean }) => isBoolean);
  const [filled, indexed, encoded] = [
    renamed(numbers, "filled"),
    renamed(categories, "index"),
    renamed(categories, "vector"),
  ];
  const inputCols = [...filled, ...encoded, ...columnsUsedAs(problem, "vector"), ...columnsUsedAs(problem, "sparse")];
  const stages: StageDraft[] = [];
  const add = (id: string, type: string, params: StageDraft["params"], comment?: string) =>
    stages.push({ id, type, params, comment });
  if (numbers.length > 0) {
    const params = { inputCols: numbers, outputCols: filled, strategy: "median" };
    add("impute", "Imputer", params, "Missing numbers get the median of the training rows.");
  }
  if (categories.length > 0) {
    const params = { inputCols: categories, outputCols: indexed, handleInvalid: "keep" };
    add(
      "index",
      "StringIndexer",
      params,
      "Each category gets a slot of its own. `keep` lets new and missing ones through.",
    );
    add("encode", "OneHotEncoder", { inputCols: indexed, outputCols: encoded });
  }
  if (booleans.length > 0) {
    const params = { inputCols: booleans, outputCol: fresh("flags"), numFeatures: slotsForBooleans(booleans) };
    add("flags", "FeatureHasher", params, "Of Spark's stages, only this one takes booleans that may be missing.");
    inputCols.push(params.outputCol);
  }
  for (const [at, name] of columnsUsedAs(problem, "text").entries()) {
    const use = uses.get(name);
    const isList = use?.as === "text" && use.isList;
    const [words, counts] = [isList ? name : fresh(`${name}_words`), fresh(`${name}_counts`)];
    if (!isList) add(`words${at + 1}`, "RegexTokenizer", { inputCol: name, outputCol: words, pattern: BETWEEN_WORDS });
    const params = { inputCol: words, outputCol: counts, numFeatures: HASHED_TERMS };
    add(`counts${at + 1}`, "HashingTF", params, "Count the words, by their hashes.");
    inputCols.push(counts);
  }
  add(
    "assemble",
    "VectorAssembler",
    { inputCols, outputCol: fresh("features") },
    "The one vector that the model reads.",
  );
  return stages;
}

export function planForSpark(problem: Problem): Plan {
  const { label, uses, numRows, fresh } = problem;
  const featuresCol = fresh("features") === "features" ? undefined : fresh("features");
  const width = uses.size;
  const kind = label.classes ? "Classifier" : "Regressor";
  const linear = {
    id: "linear",
    type: label.classes ? "LogisticRegression" : "LinearRegression",
    params: { featuresCol },
    grid: {
      regParam: [0.001, 0.01, 0.1, 1].map((penalty) => rounded(penalty * label.spread)),
      elasticNetParam: [0, 0.5],
    },
    cost: 0.0002 * width * (label.classes?.length ?? 1),
  };
  const forest = {
    id: "forest",
    type: `RandomForest${kind}`,
    params: { featuresCol, numTrees: 50, pruneTree: label.classes && false },
    grid: { maxDepth: [4, 8, 12], minInstancesPerNode: [1, 5] },
    cost: 0.0005 * width,
  };
  const boosted = {
    id: "boosted",
    type: `GBT${kind}`,
    params: { featuresCol, subsamplingRate: 0.8, minInstancesPerNode: 5 },
    grid: { maxDepth: [3, 5], maxIter: [50, 100, 200] },
    cost: 0.0005 * width,
  };
  // Spark's trees seldom do well on counts of words, and its booster knows only two classes.
  const hasText = columnsUsedAs(problem, "text").length > 0;
  const trees = hasText ? [] : (label.classes?.length ?? 0) > 2 ? [forest] : [boosted, forest];
  return {
    features: featureStages(problem),
    candidates: [...trees, linear],
    splits: { numFolds: Math.min(5, numRows) },
  };
}
