// The candidates from which the portfolio is chosen. They are meant to cover each kind's params, and to err differently.
import type { Entry, Input } from "../../shared/draft/portfolio/entry.ts";
import type { Params } from "../../shared/draft/yaml.ts";

type More = Pick<Entry, "effort" | "about" | "when">;

const ofKind =
  (kind: Entry["kind"]) =>
  (id: string, input: Input, params: Params, more: More = {}): Entry => ({ id, kind, input, params, ...more });

const [booster, tabular, network] = [ofKind("booster"), ofKind("tabularNetwork"), ofKind("network")];
const [extraTrees, linear, lasso] = [ofKind("extraTrees"), ofKind("linear"), ofKind("lasso")];

const RANDOM = { extraTrees: true, minDataInLeaf: 5, lambdaL2: 1 };
const BAGGED = { baggingFraction: 0.8, baggingFreq: 1 };
const RANKS = { scaling: "quantile" };

/**
 * These lead the portfolio, in this order. The first suits any table. The others are linear models, which cost next to
 * nothing, and are the best by far on tables that a suite of ordinary ones lacks: of text, very wide, or nearly linear.
 */
export const LEADING: readonly Entry[] = [
  booster(
    "boosted",
    "table",
    { numLeaves: 31, featureFraction: 0.7 },
    { effort: 0.9, about: "Boosted trees. Each fold stops where its loss does." },
  ),
  linear(
    "onTerms",
    "terms",
    { penalty: 0.07 },
    { when: "sparse", about: "A linear model, which can weigh every term." },
  ),
  lasso(
    "lasso",
    "scaled",
    { elasticNetParam: 1 },
    { when: "wide", about: "A lasso, which picks a few of many columns." },
  ),
  linear("onPieces", "pieces", { penalty: 0.07 }, { when: "text", about: "A linear model on pieces of words." }),
  linear("onTermsFirmly", "terms", { penalty: 1 }, { when: "sparse" }),
  linear("onTermsLightly", "terms", { penalty: 0.01 }, { when: "text" }),
  linear("linear", "scaled", { penalty: 3 }, { about: "A linear model." }),
];

export const POOL: readonly Entry[] = [
  ...LEADING,
  linear("bent", "binned", { penalty: 5 }, { about: "A linear model on bins, so that each effect can bend." }),
  extraTrees(
    "forest",
    "encoded",
    { featureFraction: 0.3 },
    { when: "shortOrManyClasses", about: "Extremely randomised trees." },
  ),
  extraTrees("smoothForest", "encoded", { featureFraction: 0.4, minInstancesPerNode: 5 }),
  extraTrees("crossedForest", "crosses", { featureFraction: 0.2, minInstancesPerNode: 2 }),

  booster(
    "random",
    "encoded",
    { numLeaves: 24, ...RANDOM },
    { effort: 0.7, about: "Random thresholds, which smooth the trees' steps." },
  ),
  booster(
    "deep",
    "table",
    { numLeaves: 64, featureFractionBynode: 0.5, minDataInLeaf: 8, lambdaL2: 1, maxCatToOnehot: 32 },
    { effort: 1.6, about: "Deep trees." },
  ),
  booster(
    "shallow",
    "encoded",
    { numLeaves: 6, featureFraction: 0.5, minDataInLeaf: 5, ...BAGGED },
    { effort: 0.65, about: "Shallow trees." },
  ),
  booster("stumps", "encoded", { numLeaves: 3, featureFraction: 0.4, ...RANDOM, ...BAGGED }, { effort: 0.4 }),
  booster(
    "skewed",
    "encoded",
    { objective: "tweedie", numLeaves: 16, featureFractionBynode: 0.4, minDataInLeaf: 5 },
    { when: "skewed", about: "Effects that multiply, as the label has a long tail." },
  ),
  booster("randomDeep", "table", { numLeaves: 64, ...RANDOM, minDataInLeaf: 3, maxCatToOnehot: 32, seed: 1 }),
  booster(
    "sampled",
    "encoded",
    { numLeaves: 20, featureFractionBynode: 0.25, minDataInLeaf: 5, lambdaL2: 10, ...BAGGED },
    { effort: 1.5 },
  ),
  booster(
    "crossed",
    "crosses",
    { numLeaves: 24, featureFraction: 0.4, lambdaL2: 1, maxBin: 63 },
    { effort: 0.8, about: "Boosted trees on crosses of the strongest columns." },
  ),
  booster(
    "crossedRandom",
    "crosses",
    { numLeaves: 32, featureFraction: 0.5, ...RANDOM, maxBin: 63 },
    { about: "Random thresholds on the crosses." },
  ),
  booster("crossedShallow", "manyCrosses", {
    numLeaves: 6,
    featureFraction: 0.3,
    minDataInLeaf: 10,
    lambdaL2: 3,
    ...BAGGED,
  }),
  booster(
    "crossedDeep",
    "manyCrosses",
    { numLeaves: 64, featureFraction: 0.25, minDataInLeaf: 5, lambdaL2: 10, ...BAGGED },
    { effort: 2 },
  ),
  booster(
    "crossedRandomDeep",
    "manyCrosses",
    { numLeaves: 64, featureFraction: 0.4, ...RANDOM, minDataInLeaf: 2, seed: 2 },
    { effort: 1.5 },
  ),
  booster(
    "crossedSkewed",
    "crosses",
    { objective: "tweedie", numLeaves: 32, featureFraction: 0.4, minDataInLeaf: 5 },
    { effort: 1.5, when: "skewed" },
  ),
  booster(
    "crossedThresholds",
    "manyCrosses",
    { numLeaves: 32, featureFraction: 0.3, ...RANDOM, ...BAGGED, maxBin: 63, seed: 3 },
    { effort: 1.5 },
  ),
  booster(
    "crossedSlow",
    "crosses",
    { numLeaves: 48, featureFraction: 0.3, minDataInLeaf: 10, lambdaL2: 3, ...BAGGED, seed: 4 },
    { effort: 3 },
  ),

  network(
    "network",
    "scaled",
    { hiddenLayers: [64, 32], learningRate: 0.02, weightDecay: 0.1 },
    { about: "A small network, for smooth effects." },
  ),
  network(
    "inBins",
    "binned",
    { hiddenLayers: [48, 32], learningRate: 0.01, dropout: 0.1, weightDecay: 0.1 },
    { effort: 0.8, about: "A network on bins, for sharper effects." },
  ),

  tabular(
    "waves",
    "narrowed",
    { hiddenLayers: [32, 32], ...RANKS, numFrequencies: 6, learningRate: 0.08, dropout: 0 },
    { effort: 0.6, about: "A small network that embeds each number in learnt waves." },
  ),
  tabular(
    "sharpWaves",
    "narrowed",
    { hiddenLayers: [48, 48], frequencyScale: 1, learningRate: 0.08, dropout: 0, seed: 1 },
    { about: "The same with shorter waves, for sharper effects." },
  ),
  tabular(
    "calm",
    "narrowed",
    {
      hiddenLayers: [48, 48],
      numFrequencies: 4,
      frequencyScale: 0.05,
      learningRate: 0.03,
      dropout: 0.3,
      weightDecay: 0.1,
      seed: 2,
    },
    { effort: 0.3, about: "A network that is held back, for noisy labels." },
  ),
  tabular(
    "logWaves",
    "narrowed",
    { hiddenLayers: [48, 48], ...RANKS, dropout: 0, logLabel: true, seed: 3 },
    { effort: 0.6, when: "positiveSkewed", about: "A network on the label's logarithm." },
  ),
  tabular(
    "crossedNetwork",
    "crosses",
    { hiddenLayers: [48, 48], ...RANKS, numFrequencies: 0, dropout: 0.15, weightDecay: 0.05, seed: 4 },
    { effort: 0.4, about: "A network on the crosses." },
  ),
  tabular("layered", "narrowed", { hiddenLayers: [64, 64, 64], ...RANKS, dropout: 0.05, seed: 5 }),
  tabular("embedded", "table", {
    hiddenLayers: [64, 64, 64],
    frequencyScale: 0.1,
    learningRate: 0.12,
    dropout: 0.15,
    weightDecay: 0.04,
    seed: 6,
  }),
  tabular(
    "crossedWaves",
    "crosses",
    { hiddenLayers: [48, 48], ...RANKS, numFrequencies: 4, frequencyScale: 0.2, weightDecay: 0.05, seed: 8 },
    { effort: 0.4 },
  ),
  tabular(
    "rough",
    "narrowed",
    { hiddenLayers: [64, 64, 64], numFrequencies: 16, frequencyScale: 4, weightDecay: 0.03, seed: 9 },
    { effort: 1.2 },
  ),
  tabular(
    "broad",
    "narrowed",
    {
      hiddenLayers: [128, 128, 128],
      ...RANKS,
      numFrequencies: 12,
      frequencyScale: 0.5,
      learningRate: 0.04,
      weightDecay: 0.03,
      seed: 11,
    },
    { effort: 1.2 },
  ),
  tabular(
    "patient",
    "narrowed",
    {
      hiddenLayers: [64, 64, 64, 64],
      frequencyScale: 0.4,
      learningRate: 0.03,
      dropout: 0.02,
      weightDecay: 0.03,
      seed: 12,
    },
    { effort: 3 },
  ),
  tabular(
    "logPatient",
    "narrowed",
    { hiddenLayers: [96, 96, 96], frequencyScale: 0.6, dropout: 0.03, logLabel: true, seed: 13 },
    { effort: 2, when: "positiveSkewed" },
  ),
  tabular("plain", "narrowed", {
    hiddenLayers: [96, 96, 96],
    ...RANKS,
    numFrequencies: 0,
    learningRate: 0.03,
    weightDecay: 0.05,
    seed: 14,
  }),
  tabular(
    "crossedLayers",
    "crosses",
    {
      hiddenLayers: [64, 64, 64],
      numFrequencies: 4,
      frequencyScale: 0.5,
      learningRate: 0.04,
      dropout: 0.05,
      weightDecay: 0.03,
      seed: 15,
    },
    { effort: 0.8 },
  ),
  tabular(
    "roughRanks",
    "narrowed",
    {
      hiddenLayers: [96, 96, 96],
      ...RANKS,
      numFrequencies: 12,
      frequencyScale: 1.5,
      learningRate: 0.03,
      dropout: 0.05,
      weightDecay: 0.04,
      seed: 16,
    },
    { effort: 2 },
  ),
];
