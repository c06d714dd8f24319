// Most faults lie where two options meet. A seeded set of experiments holds every pair of the values below, and each
// is tuned in memory and as a run, and held to what must be true whatever the options.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sumOf } from "../../shared/base/arrays.ts";
import { Random } from "../../shared/base/random.ts";
import { CrossValidator, readData, TrainValidationSplit } from "../../shared/index.ts";
import { parseExperiment } from "../../shared/run/experiment/schema.ts";
import { tuningOf } from "../../shared/run/experiment/to-tuning.ts";
import { createRun, requireDocument } from "../../shared/run/records.ts";
import { runKeys } from "../../shared/run/run-keys.ts";
import { FolderStore } from "../../shared/store/folder-store.ts";
import { csvOf } from "../support/command.ts";
import { noiseSource } from "../support/noise.ts";
import { runByHand } from "../support/run-by-hand.ts";
import { scratchFolder } from "../support/scratch.ts";
import { findings } from "../support/tuning.ts";

const FOLDS = {
  drawn: {},
  repeated: { stratify: true, repeats: 2 },
  grouped: { groupCol: "group" },
  inTime: { timeCol: "id" },
  given: { foldCol: "fold" },
  nested: { outerFolds: 2 },
  oneSplit: { trainRatio: 0.6, stratify: true },
};
const SEARCHES = {
  grid: { type: "grid" },
  dropping: { type: "random", params: { dropAfterFolds: 2 } },
  halving: { type: "halving", params: { factor: 2, minResource: 30 } },
  tpe: { type: "tpe", params: { numStartup: 2, batchSize: 2 } },
};
const OPTIONS = {
  folds: Object.keys(FOLDS),
  search: Object.keys(SEARCHES),
  label: ["digit", "text", "flag", "indexed", "amount"],
  skipping: ["none", "some", "all"],
  weights: [false, true],
  outOfFold: [false, true],
  blend: [false, true],
  threads: [false, true],
};

const pairsIn = (choice) => {
  const values = Object.entries(choice).map(String);
  return values.flatMap((first, at) => values.slice(at + 1).map((second) => `${first} ${second}`));
};

/** Greedy: of many drawn choices, each step takes the one with the most pairs that are still missing. */
function coveringChoices(seed) {
  const random = new Random(seed);
  const draw = () =>
    Object.fromEntries(Object.entries(OPTIONS).map(([name, values]) => [name, values[random.nextInt(values.length)]]));
  const drawn = Array.from({ length: 1000 }, draw).map((choice) => ({ choice, pairs: pairsIn(choice) }));
  const missing = new Set(drawn.flatMap(({ pairs }) => pairs));
  const chosen = [];
  while (missing.size > 0) {
    const gains = drawn.map(({ pairs }) => pairs.filter((pair) => missing.has(pair)).length);
    const { choice, pairs } = drawn[gains.indexOf(Math.max(...gains))];
    for (const pair of pairs) missing.delete(pair);
    chosen.push(choice);
  }
  return chosen;
}

const noise = noiseSource(3);
// The classes are equally many, so an indexer orders them by chance in each fold. `extra` has missing values.
const ROWS = Array.from({ length: 240 }, (_, id) => {
  const digit = id % 2;
  const x = digit + 1.3 * noise();
  const labels = { digit, text: digit ? "yes" : "no", flag: digit === 1, amount: 3 * x + noise() };
  return { id, x, extra: id % 5 === 0 ? "" : noise(), w: 1 + (id % 7), group: id % 15, fold: id % 3, ...labels };
});

function experimentOf(uri, { folds, search, label, skipping, weights, outOfFold, blend }) {
  const common = { labelCol: label, ...(weights && { weightCol: "w" }) };
  const isNumber = label === "amount";
  const indexer = { id: "index", type: "StringIndexer", params: { inputCol: "text", outputCol: "indexed" } };
  const inputs = { none: [["x"]], some: [["x"], ["x", "extra"]], all: [["x", "extra"]] }[skipping];
  return {
    data: { uri },
    pipeline: [
      ...(label === "indexed" ? [indexer] : []),
      {
        id: "assemble",
        type: "VectorAssembler",
        params: { inputCols: ["x"], outputCol: "features", handleInvalid: "skip" },
      },
      { id: "model", type: isNumber ? "LinearRegression" : "LogisticRegression", params: common },
    ],
    grid: { "assemble.inputCols": inputs, "model.regParam": [0.01, 0.3, 1e6] },
    evaluator: isNumber
      ? { type: "RegressionEvaluator", params: common }
      : { type: "MulticlassClassificationEvaluator", params: { ...common, metricName: "logLoss" } },
    metrics: [isNumber ? "mae" : "areaUnderROC"],
    validation: {
      type: folds === "oneSplit" ? "TrainValidationSplit" : "CrossValidator",
      params: { ...FOLDS[folds], seed: 5, outOfFold },
    },
    search: SEARCHES[search],
    ...(blend && { blend }),
  };
}

/** Each fold's score, worked out afresh from the out-of-fold predictions and the rows. */
function scoresFrom(held, numFolds, { label, weights }, classes) {
  const lossOf = ({ row, prediction, probability }) =>
    label === "amount"
      ? (prediction - ROWS[row].amount) ** 2
      : -Math.log(probability.toArray()[label === "indexed" ? classes.indexOf(ROWS[row].text) : ROWS[row].digit]);
  const weightOf = ({ row }) => (weights ? ROWS[row].w : 1);
  return Array.from({ length: numFolds }, (_, fold) => {
    const own = held.filter((each) => each.fold === fold);
    const loss = sumOf(own.map((each) => weightOf(each) * lossOf(each))) / sumOf(own.map(weightOf));
    return label === "amount" ? Math.sqrt(loss) : loss;
  });
}

const named = (choice) => [
  Object.entries(choice)
    .flatMap(([name, value]) => (value === true ? name : value || []))
    .join(" "),
  choice,
];

test.each(coveringChoices(Number(process.env.PAIRS_SEED ?? 1)).map(named))("%s", async (_, choice) => {
  const folder = scratchFolder();
  const uri = join(folder, "rows.csv");
  writeFileSync(uri, csvOf(ROWS, Object.keys(ROWS[0])));
  const experiment = parseExperiment(experimentOf(uri, choice));
  const { estimator, evaluator, space } = tuningOf(experiment);
  const { search, metrics, blend, validation } = experiment;
  const Validator = validation.type === "CrossValidator" ? CrossValidator : TrainValidationSplit;
  const options = { estimator, evaluator, paramSpace: space, search, metrics, blend, ...validation.params };
  const data = await readData(uri);
  const model = await new Validator({ ...options, columnImportance: true, parallelism: choice.threads ? 2 : 1 }).fit(
    data,
  );
  const { report } = model;

  // A run finds the same, and so does one that reuses all its fits.
  const store = new FolderStore(join(folder, "store"));
  for (const runId of ["first", "second"]) {
    await createRun(store, { runId, experiment, origin: "library" });
    await runByHand(store, runId, { capacity: { memoryMb: 4000 } });
    const stored = await requireDocument(store, runKeys(runId).report);
    expect(findings(stored)).toEqual(findings(report));
    expect(stored.timing.reusedFits).toBe(runId === "second" ? report.numFits : undefined);
  }

  const winner = report.candidates[report.bestIndex];
  const whole = report.candidates.filter(({ stopped }) => !stopped);
  expect(report.failures).toEqual([]);
  expect(report.bestMetric).toBe(Math.min(...whole.map(({ avgMetric }) => avgMetric)));
  expect(report.bestMetric).toBeLessThan(0.7 * report.baselineMetric);
  if (report.blend) expect(report.blend.avgMetric).toBeLessThan(1.1 * report.bestMetric);
  if (report.nested) expect(report.nested.avgMetric).toBeLessThan(0.7 * report.baselineMetric);

  // A model that is held to a constant scores the baseline, with or without weights.
  const constant = whole.find(({ params }) => params["model.regParam"] === 1e6 && choice.skipping !== "some");
  if (constant) expect(constant.avgMetric).toBeCloseTo(report.baselineMetric, 3);

  const skips = ({ params }) => params["assemble.inputCols"].includes("extra");
  const heldOut = sumOf(report.folds.map(({ validationRows }) => validationRows));
  for (const candidate of whole) expect(sumOf(candidate.scoredRows) < heldOut).toBe(skips(candidate));
  const ofRows = { none: [], some: ["Candidates were scored on different rows"], all: ["The score rests on"] }[
    choice.skipping
  ];
  const misleading =
    /^(Candidates were scored on different rows|The score rests on)|leak|Equal rows|never finds|weights in|undefined/;
  expect(report.warnings.flatMap((warning) => misleading.exec(warning)?.[0] ?? [])).toEqual(ofRows);

  const classes = model.bestModel.stages[0].labels;
  if (choice.outOfFold) {
    const held = model.outOfFoldPredictions.collect();
    expect(held).toHaveLength(sumOf(winner.scoredRows));
    const scores = scoresFrom(held, report.folds.length, choice, classes);
    expect(scores).toEqual((report.blend ?? winner).foldMetrics.map((metric) => expect.closeTo(metric, 9)));
    const file = await readData(store.uri(runKeys("second").predictions));
    expect(file.collect().map(({ row, prediction }) => [row, prediction])).toEqual(
      held.map(({ row, prediction }) => [row, prediction]),
    );
  }

  // The model that comes out is the one that was scored: on its own rows it does about as well as on the folds.
  expect(evaluator.evaluate(model.transform(data))).toBeLessThan(0.7 * report.baselineMetric);
});
