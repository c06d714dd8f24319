import { describe, expect, it } from "vitest";
import { Random } from "../../../shared/base/random.ts";
import { toSparse } from "../../../shared/frame/vector-layout.ts";
import { DataFrame, MultilayerPerceptronClassifier, Vectors } from "../../../shared/index.ts";
import { MultilayerPerceptron, randomWeights } from "../../../shared/numeric/spark/multilayer-perceptron.ts";
import { mixedData } from "../../support/mixed-data.ts";

const data = mixedData(75);

describe("MultilayerPerceptronClassifier", () => {
  it.each([
    ["features", [4, 5, 3, 3]],
    ["counts", [19, 1, 3]],
  ])("has the gradient of its loss, on %s", (name, sizes) => {
    const loss = new MultilayerPerceptron(sizes).loss(data.vectors(name), data.numbers("grade").values, 32);
    const weights = randomWeights(sizes, 1);
    const [gradient, unused] = [weights.slice(), weights.slice()];
    loss(weights, gradient);
    for (const [at, weight] of weights.entries()) {
      const rise = loss(weights.with(at, weight + 1e-6), unused) - loss(weights.with(at, weight - 1e-6), unused);
      expect(gradient[at]).toBeCloseTo(rise / 2e-6, 7);
    }
  });

  it("scores wide rows, which fill a batch early, as it scores each alone", async () => {
    const random = new Random(1);
    const rows = Array.from({ length: 45 }, (_, row) => ({
      features: Vectors.dense(random.doubles(3000)),
      label: row % 2,
    }));
    const dense = DataFrame.fromRows(rows);
    const model = await new MultilayerPerceptronClassifier({ layers: [3000, 3, 2], maxIter: 1 }).fit(dense);
    const scores = (frame) =>
      model
        .transform(frame)
        .collect()
        .map((row) => row.rawPrediction.toArray());
    const alone = rows.flatMap((row) => scores(DataFrame.fromRows([row])));
    expect(scores(dense)).toEqual(alone);
    expect(scores(dense.withColumn("features", toSparse(dense.vectors("features"))))).toEqual(alone);
  });

  it("learns exclusive or", async () => {
    const rows = [0, 1, 2, 3].map((bits) => ({
      features: Vectors.dense(bits & 1, bits >> 1),
      label: Number(bits % 3 > 0),
    }));
    const model = await new MultilayerPerceptronClassifier({ layers: [2, 5, 2] }).fit(DataFrame.fromRows(rows));
    expect(rows.map(({ features }) => model.predict(features))).toEqual([0, 1, 1, 0]);
    expect(model.summary.objectiveHistory.at(-1)).toBeLessThan(1e-3);
  });

  it("takes initialWeights as a vector, a list or Spark's sparse form", () => {
    for (const initialWeights of [
      Vectors.sparse(3, [1], [2]),
      [0, 2, 0],
      { type: 0, size: 3, indices: [1], values: [2] },
    ]) {
      expect(new MultilayerPerceptronClassifier({ initialWeights }).getInitialWeights()).toEqual([0, 2, 0]);
    }
  });

  it("says which layers would fit the data", async () => {
    const fit = (params) => new MultilayerPerceptronClassifier({ labelCol: "grade", ...params }).fit(data);
    await expect(fit({ layers: [5, 3] })).rejects.toThrow("Begin it with 4 and end it with 3");
    await expect(fit({ layers: [4, 2] })).rejects.toThrow("Begin it with 4 and end it with 3");
    await expect(fit({ layers: [4, 3], labelCol: "answer" })).rejects.toThrow("end it with 2");
    await expect(fit({ layers: [4, 3], initialWeights: [1] })).rejects.toThrow("these layers have 15 weights");
    expect(() => fit({ layers: [4] })).toThrow("two layers or more");
  });
});
