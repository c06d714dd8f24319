import { describe, expect, test } from "vitest";
import { sumOf } from "../../shared/base/arrays.ts";
import * as ff from "../../shared/index.ts";
import { classOfType } from "../../shared/persistence/registry.ts";
import { Predictor } from "../../shared/predict/predictor.ts";
import { mixedData, mixedRows } from "../support/mixed-data.ts";

process.removeAllListeners("warning");

const data = mixedData(300);
const rows = mixedRows(12, 9);
const create = (type, params) => new (classOfType(type))(params);
const NUMBERS = ["x0", "x1", "x2", "x3"];
const logit = (share) => Math.log(share / (1 - share));
const total = ({ baseValue, contributions }) => baseValue + sumOf(Object.values(contributions));
const assemble = (inputCols, outputCol = "v") => new ff.VectorAssembler({ inputCols, outputCol });
const predictorOf = async (...stages) => new Predictor(await new ff.Pipeline({ stages }).fit(data));
const explained = (predictor, some = rows) => predictor.predictMany(some, { explain: true });

/** What the contributions are to add up to, from the prediction alone. */
function target({ explained: { scale, class: name }, prediction, probabilities }) {
  if (scale === "prediction") return prediction;
  if (scale === "link") return Math.log(prediction);
  return scale === "logOdds" ? logit(probabilities[name]) : probabilities[name];
}

test.each([
  ["LinearRegression", { labelCol: "target" }, "prediction"],
  ["GeneralizedLinearRegression", { labelCol: "visits", family: "poisson", offsetCol: "weight" }, "link"],
  ["LogisticRegression", { labelCol: "answer" }, "logOdds"],
  ["LogisticRegression", { labelCol: "answer", family: "multinomial" }, "logOdds"],
  ["DecisionTreeClassifier", { labelCol: "grade" }, "probability"],
  ["DecisionTreeRegressor", { labelCol: "target", weightCol: "weight" }, "prediction"],
  ["RandomForestClassifier", { labelCol: "grade", maxDepth: 12 }, "probability"],
  ["RandomForestRegressor", { labelCol: "target" }, "prediction"],
  ["GBTClassifier", { labelCol: "label", maxIter: 8 }, "logOdds"],
  ["GBTRegressor", { labelCol: "target", maxIter: 8 }, "prediction"],
  ["BoostedTreesClassifier", { labelCol: "answer", numIterations: 20, minDataPerGroup: 5 }, "logOdds"],
  ["BoostedTreesRegressor", { labelCol: "target", numIterations: 20 }, "prediction"],
  ["BoostedTreesRegressor", { labelCol: "visits", numIterations: 20, objective: "poisson" }, "link"],
  ["ExtraTreesClassifier", { labelCol: "grade", numTrees: 10 }, "probability"],
  ["ExtraTreesRegressor", { labelCol: "target", numTrees: 10 }, "prediction"],
  ["MultilayerPerceptronClassifier", { labelCol: "grade", layers: [5, 4, 3], maxIter: 20 }, "probability", true],
  ["NeuralNetworkClassifier", { labelCol: "answer", maxEpochs: 20, learningRate: 0.02 }, "probability", true],
  ["NaiveBayes", { labelCol: "answer", modelType: "gaussian" }, "probability", true],
])("%s %j adds up to its %s", async (type, params, scale, approximate) => {
  const index = new ff.StringIndexer({ inputCol: "colour", outputCol: "hue" });
  const predictor = await predictorOf(
    index,
    assemble([...NUMBERS, "hue"]),
    create(type, { featuresCol: "v", ...params }),
  );
  const answers = explained(predictor);
  for (const [at, answer] of answers.entries()) {
    expect([answer.explained.scale, answer.explained.approximate]).toEqual([scale, approximate]);
    expect(Object.keys(answer.contributions).sort()).toEqual(predictor.inputs.map(({ name }) => name).sort());
    expect(total(answer)).toBeCloseTo(target(answer), type === "ExtraTreesClassifier" ? 6 : 9);
    expect(predictor.predict(rows[at], { explain: true })).toEqual(answer);
    expect(answer).toMatchObject(predictor.predict(rows[at]));
  }
  const size = (name) => sumOf(answers.map(({ contributions }) => Math.abs(contributions[name])));
  expect(size("x0")).toBeGreaterThan(size("x2"));
});

test("a tree's contributions are the Shapley values, by their definition", async () => {
  const learner = new ff.DecisionTreeRegressor({ featuresCol: "v", labelCol: "target", maxDepth: 14, maxBins: 64 });
  const predictor = await predictorOf(assemble(NUMBERS), learner);
  const [{ features, rights, thresholds, counts, predictions }] = predictor.stages[1].ensemble.trees;
  const valueGiven = (row, known, node = 0) => {
    if (rights[node] < 0) return predictions[node];
    const sides = [node + 1, rights[node]];
    if (known & (1 << features[node]))
      return valueGiven(row, known, sides[Number(row[NUMBERS[features[node]]] > thresholds[node])]);
    return sumOf(sides.map((side) => (counts[side] / counts[node]) * valueGiven(row, known, side)));
  };
  const weightBySize = [1 / 4, 1 / 12, 1 / 12, 1 / 4];
  for (const [at, { contributions, baseValue }] of explained(predictor).entries()) {
    expect(baseValue).toBeCloseTo(valueGiven(rows[at], 0), 12);
    for (const [feature, name] of NUMBERS.entries()) {
      const terms = [...Array(16).keys()]
        .filter((known) => !(known & (1 << feature)))
        .map(
          (known) =>
            weightBySize[known.toString(2).replaceAll("0", "").length] *
            (valueGiven(rows[at], known | (1 << feature)) - valueGiven(rows[at], known)),
        );
      expect(contributions[name]).toBeCloseTo(sumOf(terms), 12);
    }
  }
});

test("of many classes, the predicted one's raw score is explained", async () => {
  for (const type of ["LogisticRegression", "BoostedTreesClassifier"]) {
    const predictor = await predictorOf(assemble(NUMBERS), create(type, { featuresCol: "v", labelCol: "grade" }));
    const output = predictor.model.transform(ff.DataFrame.fromRows(rows)).collect();
    for (const [at, answer] of explained(predictor).entries()) {
      expect(answer.explained).toEqual({ scale: "score", class: answer.prediction });
      expect(total(answer)).toBeCloseTo(output[at].rawPrediction.get(answer.prediction), 9);
    }
  }
});

describe("contributions are traced to the user's columns", () => {
  const linear = () => new ff.LinearRegression({ featuresCol: "v", labelCol: "target", regParam: 0.01 });
  const dated = data.withColumn("day", ({ id }) => `2021-0${1 + (id % 9)}-1${id % 7}`);
  const sample = dated.limit(8).collect();

  test.each([
    [
      "Spark's stages",
      () => [
        new ff.Imputer({ inputCols: ["gappy", "x2"], outputCols: ["filled", "x2_filled"] }),
        new ff.StringIndexer({ inputCol: "colour", outputCol: "hue" }),
        new ff.OneHotEncoder({ inputCol: "hue", outputCol: "hot" }),
        new ff.Tokenizer({ inputCol: "text", outputCol: "tokens" }),
        new ff.HashingTF({ inputCol: "tokens", outputCol: "tf", numFeatures: 32 }),
        assemble(["x1", "hot", "filled", "tf", "x2_filled"], "all"),
        new ff.StandardScaler({ inputCol: "all", outputCol: "scaled" }),
        new ff.VarianceThresholdSelector({ featuresCol: "scaled", outputCol: "varied" }),
        new ff.VectorSlicer({ inputCol: "scaled", outputCol: "some", indices: [5, 0] }),
        assemble(["some", "varied"]),
      ],
    ],
    ["a formula", () => [new ff.RFormula({ formula: "target ~ x1 + colour + x0", featuresCol: "v", labelCol: "y" })]],
    [
      "a draft's stages",
      () => [
        new ff.DateEncoder({ inputCols: ["day"], outputCol: "parts" }),
        new ff.TableEncoder({
          numberCols: ["gappy", "x1"],
          categoryCols: ["colour", "item"],
          vectorCols: ["parts"],
          outputCol: "table",
        }),
        new ff.CrossFitTargetEncoder({
          inputCol: "table",
          outputCol: "means",
          labelCol: "grade",
          targetType: "classes",
          minCategories: 10,
        }),
        new ff.SoftScaler({ inputCol: "means", outputCol: "soft", numBins: 3 }),
        new ff.TextVectorizer({ inputCols: ["text", "answer"], outputCol: "terms" }),
        assemble(["terms", "soft"]),
      ],
    ],
  ])("through %s: changing a column changes its contribution alone", async (_, stages) => {
    const predictor = new Predictor(await new ff.Pipeline({ stages: [...stages(), linear()] }).fit(dated));
    const before = explained(predictor, sample);
    for (const { name } of predictor.inputs) {
      const after = explained(
        predictor,
        sample.map((row, at) => ({ ...row, [name]: sample[(at + 1) % 8][name] })),
      );
      const changed = Object.keys(before[0].contributions).filter((column) =>
        after.some(({ contributions }, at) => contributions[column] !== before[at].contributions[column]),
      );
      expect(changed).toEqual([name]);
    }
  });

  test("but for those that a stage mixes, which share one entry", async () => {
    const pca = new ff.PCA({ inputCol: "pair", outputCol: "components", k: 2 });
    const predictor = await predictorOf(assemble(["x0", "x1"], "pair"), pca, assemble(["components", "x2"]), linear());
    const [answer] = explained(predictor);
    expect(Object.keys(answer.contributions)).toEqual(["x2", "x0 + x1"]);
    expect(total(answer)).toBeCloseTo(answer.prediction, 9);
  });

  test("or to the slots of the only one, if that is a vector", async () => {
    const predictor = await predictorOf(linear().setFeaturesCol("features"));
    const { coefficients, intercept } = predictor.stages[0];
    expect(predictor.predict({ features: [2, 0, 0, -1] }, { explain: true })).toMatchObject({
      baseValue: intercept,
      contributions: { "features[0]": 2 * coefficients.get(0), "features[3]": -coefficients.get(3) },
    });
  });
});

test.each([
  ["answer", ["LogisticRegression", "BoostedTreesClassifier", "NeuralNetworkClassifier"], "probability"],
  ["grade", ["LogisticRegression", "BoostedTreesClassifier", "RandomForestClassifier"], "probability"],
  ["target", ["LinearRegression", "BoostedTreesRegressor"], "prediction"],
])("a blend that predicts %s adds up to its answer", async (labelCol, types, scale) => {
  const stages = types.map((type, at) => {
    const learner = create(type, { featuresCol: "v", labelCol });
    return new ff.Pipeline({ uid: type, stages: [assemble([at % 2 ? "x0" : "x1", "x2"]), learner] });
  });
  const model = await new ff.CrossValidator({
    estimator: new ff.StageChoice({ uid: "pick", stages }),
    paramSpace: { "pick.choice": types },
    evaluator:
      scale === "prediction"
        ? new ff.RegressionEvaluator({ labelCol })
        : new ff.MulticlassClassificationEvaluator({ labelCol, metricName: "logLoss" }),
    blend: true,
  }).fit(data);
  expect(model.report.blend.members.length).toBeGreaterThan(1);
  for (const answer of explained(new Predictor(model))) {
    expect(answer.explained.scale).toBe(scale);
    expect(Object.keys(answer.contributions)).toEqual(["x0", "x1", "x2"]);
    expect(total(answer)).toBeCloseTo(target(answer), 9);
  }
});

test("a row without an answer has no explanation, and a model without explanations says so", async () => {
  const predictor = await predictorOf(
    assemble(NUMBERS),
    new ff.LinearRegression({ featuresCol: "v", labelCol: "target" }),
  );
  const [bad, good] = explained(predictor, [{ ...rows[0], x0: null }, rows[1]]);
  expect([bad.contributions, good]).toEqual([undefined, explained(predictor)[1]]);
  const clusters = await predictorOf(assemble(NUMBERS), new ff.KMeans({ featuresCol: "v" }));
  expect(() => explained(clusters)).toThrow(/KMeansModel .* has no explanations/);
});

test("a user's own stages are explained by what they declare", async () => {
  class Reversed extends ff.declareStage(ff.Transformer, {
    type: "Reversed",
    summary: "Reverses a vector of two slots.",
    params: { inputCol: ff.param.string("", { default: "v" }), outputCol: ff.param.string("", { default: "w" }) },
  }) {
    slicer = new ff.VectorSlicer({ inputCol: "v", outputCol: "w", indices: [1, 0] });
    outputSchema = (input) => this.slicer.transformSchema(input);
    compute = (frame) => this.slicer.transform(frame);
    slotOrigins = () => ({ kind: "selected", slots: [1, 0] });
  }
  const coefficients = Float64Array.of(2, -3);
  class Fixed extends ff.declareStage(ff.Transformer, {
    type: "Fixed",
    summary: "A linear model that needs no fit.",
    params: {
      featuresCol: ff.param.string("", { default: "w" }),
      predictionCol: ff.param.string("", { default: "p" }),
    },
  }) {
    outputSchema(input) {
      input.require("w", "vector");
      return input.add("p", "double");
    }
    compute(frame) {
      const [first, second] = frame.vectors("w").slots;
      const values = first.map((value, row) => 1 + 2 * value - 3 * second[row]);
      return frame.withColumn("p", { kind: "number", length: values.length, values });
    }
    additiveScores = () => ({ scale: "prediction", formOf: () => ({ kind: "linear", coefficients, intercept: 1 }) });
  }
  const predictor = await predictorOf(assemble(["x0", "x1"]), new Reversed(), new Fixed());
  expect(predictor.predict({ x0: 5, x1: 7 }, { explain: true })).toMatchObject({
    prediction: 0,
    baseValue: 1,
    contributions: { x0: -15, x1: 14 },
    explained: { scale: "prediction" },
  });
});
