// What the stack of each earlier release knows of an experiment. Each entry follows the docs/experiment.schema.json
// of its release, and never changes: whatever is added later is unknown to that stack by not being listed.
import type { StackSettings } from "./settings.ts";

/** The number that a stack deployed from this code gives in its settings. */
export const STACK_RELEASE = 3;

export interface StackRelease {
  /** The keys of each section, by the section's path; "" is the experiment itself. `ANY` is for keys that the user names. */
  readonly keys: Readonly<Record<string, readonly string[] | typeof ANY>>;
  /** The texts that a key may hold, where it takes only some. */
  readonly choices: Readonly<Record<string, readonly string[]>>;
  /** The built-in stages and evaluators. A stack itself refuses a param that one of them lacks. */
  readonly types: readonly string[];
  /** Whether `resume` can give a run a new limit on cost. */
  readonly takesNewCostLimit: boolean;
}

export const ANY = "any";

const words = (text: string) => text.trim().split(/\s+/);

/** The same entries under `data` and under `test`, which take the same options. */
const forBothTables = <T>(byOption: Record<string, T>): Record<string, T> =>
  Object.fromEntries(
    ["data", "test"].flatMap((table) =>
      Object.entries(byOption).map(([option, value]) => [`${table}.${option}`, value]),
    ),
  );

const TOP_KEYS_1 = words(`
    name data pipeline grid evaluator validation search metrics test promote limits fitsPerInvocation
  `);
const DATA_KEYS_1 = words(`
    uri format encoding delimiter header totals quotes trim normalize sheet decimal thousands missing dateOrder
    types numFeatures
  `);
const STAGE_KEYS = words("id type params");

/** Commit 799bd77. */
const RELEASE_1: StackRelease = {
  keys: {
    "": TOP_KEYS_1,
    data: DATA_KEYS_1,
    test: DATA_KEYS_1,
    ...forBothTables({ types: ANY }),
    pipeline: STAGE_KEYS,
    "pipeline.params": ANY,
    evaluator: STAGE_KEYS,
    "evaluator.params": ANY,
    metrics: STAGE_KEYS,
    "metrics.params": ANY,
    grid: ANY,
    validation: words("type params"),
    "validation.params": words(`
    numFolds foldCol seed repeats stratify groupCol timeCol gap selection simpler trainScores outOfFold outerFolds
    parallelism collectSubModels trainRatio
  `),
    search: words("type params"),
    "search.params": words(`
    dropAfterFolds numCandidates seed factor resource minResource maxResource batchSize numStartup
  `),
    promote: words("name when"),
    limits: words("maxFits maxCostUsd maxConcurrency"),
    "validation.params.simpler": ANY,
  },
  choices: {
    ...forBothTables({
      format: ["csv", "jsonl", "json", "libsvm", "parquet", "xlsx"],
      quotes: ["doubled", "backslash", "none"],
      decimal: [".", ","],
      thousands: [",", ".", " ", "'", ""],
      dateOrder: ["dmy", "mdy", "ymd", "none"],
    }),
    "validation.type": ["CrossValidator", "TrainValidationSplit"],
    "validation.params.selection": ["best", "oneStandardError"],
    "search.type": ["grid", "random", "halving", "tpe"],
    "promote.when": ["always", "better"],
  },
  types: words(`
    ALS Binarizer Bucketizer CountVectorizer DecisionTreeClassifier DecisionTreeRegressor FeatureHasher
    GBTClassifier GBTRegressor GeneralizedLinearRegression HashingTF IDF Imputer IndexToString KMeans
    LinearRegression LinearSVC LogisticRegression MaxAbsScaler MinMaxScaler MultilabelClassifier
    MultilayerPerceptronClassifier NGram NaiveBayes Normalizer OneHotEncoder OneVsRest PCA Pipeline
    PolynomialExpansion QuantileDiscretizer RandomForestClassifier RandomForestRegressor RegexTokenizer RobustScaler
    StageChoice StandardScaler StopWordsRemover StringIndexer Tokenizer TopKRecommender UnivariateFeatureSelector
    VarianceThresholdSelector VectorAssembler VectorIndexer VectorSlicer BinaryClassificationEvaluator
    ClusteringEvaluator MulticlassClassificationEvaluator MultilabelClassificationEvaluator RankingEvaluator
    RegressionEvaluator
  `),
  takesNewCostLimit: false,
};

const DATA_KEYS_2 = [...DATA_KEYS_1, ...words("units repeatedHeader replace strip dropMissing")];

/** Commit ab3134f. */
const RELEASE_2: StackRelease = {
  keys: {
    ...RELEASE_1.keys,
    "": [...TOP_KEYS_1, ...words("blend threshold columnImportance reuseFits")],
    data: [...DATA_KEYS_2, "sample"],
    test: DATA_KEYS_2,
    ...forBothTables({ replace: ANY, strip: ANY }),
    "data.sample": words("rows seed fraction"),
    blend: words("members steps maxMembers"),
    threshold: words("minPrecision minRecall falsePositiveCost falseNegativeCost"),
    limits: words("maxFits maxCostUsd maxConcurrency maxSeconds"),
  },
  choices: {
    ...RELEASE_1.choices,
    ...forBothTables({ format: ["csv", "jsonl", "json", "libsvm", "parquet", "arrow", "arff", "xlsx"] }),
    "blend.members": ["folds", "refit"],
    threshold: ["f1", "accuracy", "balancedAccuracy"],
  },
  types: [
    ...RELEASE_1.types,
    ...words(`
    BisectingKMeans BoostedTreesClassifier BoostedTreesRegressor ChiSqSelector CrossFitTargetEncoder DateEncoder
    ElementwiseProduct ExtraTreesClassifier ExtraTreesRegressor FMClassifier FMRegressor GaussianMixture Interaction
    IsotonicRegression NeuralNetworkClassifier NeuralNetworkRegressor RFormula SoftScaler TableEncoder TargetEncoder
    TextVectorizer VectorSizeHint Word2Vec
  `),
  ],
  takesNewCostLimit: true,
};

const EARLIER_RELEASES = [RELEASE_1, RELEASE_2];

/** Undefined for a stack of this release or a later one. */
export function earlierReleaseOf({ release, shardFormat }: StackSettings): StackRelease | undefined {
  // The first two releases give no number, and only the second says which shards it reads.
  return EARLIER_RELEASES[(release ?? (shardFormat === undefined ? 1 : 2)) - 1];
}
