import { describe, expect, it } from "vitest";
import { createFitContext } from "../../../shared/base/fit-context.ts";
import { BisectingKMeans, DataFrame, GaussianMixture, Vectors } from "../../../shared/index.ts";
import { pseudoWhitening, whitenedSquare } from "../../../shared/numeric/statistics/whitening.ts";
import { mixedData } from "../../support/mixed-data.ts";

const frameOf = (points) => DataFrame.fromRows(points.map((point) => ({ features: Vectors.dense(point) })));

async function warningsOf(estimator, data) {
  const warnings = [];
  await estimator.fitWithin(data, createFitContext({ warn: (message) => warnings.push(message) }));
  return warnings;
}

describe("GaussianMixture", () => {
  it("scores one row as it scores a frame", async () => {
    const model = await new GaussianMixture({ maxIter: 3 }).fit(mixedData());
    for (const { features, probability, prediction } of model.transform(mixedData()).take(5))
      expect([model.predictProbability(features), model.predict(features)]).toEqual([probability, prediction]);
  });

  it("warns where every density is below Spark's floor", async () => {
    const wide = mixedData().withColumn("features", ({ features }) => Vectors.dense([...features].map((x) => x * 1e6)));
    expect(await warningsOf(new GaussianMixture(), wide)).toEqual([expect.stringContaining("cannot place 120 rows")]);
  });

  it("measures only along the directions in which a Gaussian varies", () => {
    // The covariance of (x, 2x, y), where x has the variance 1 and y has 4.
    const whitening = pseudoWhitening([[1], [2, 4], [0, 0, 4]].map((row) => Float64Array.from(row)));
    expect(whitening.logDeterminant).toBeCloseTo(Math.log(5 * 4), 12);
    expect(whitenedSquare(whitening, Float64Array.of(1, 2, 2))).toBeCloseTo(2, 12);
    expect(whitenedSquare(whitening, Float64Array.of(2, -1, 0))).toBeCloseTo(0, 12);
  });
});

describe("BisectingKMeans", () => {
  it("divides rows whose center is the origin", async () => {
    const data = frameOf([
      [-5, -5],
      [-4, -4],
      [4, 4],
      [5, 5],
    ]);
    const model = await new BisectingKMeans({ k: 2 }).fit(data);
    expect(model.clusterCenters().map(String)).toEqual(["[-4.5,-4.5]", "[4.5,4.5]"]);
    expect([model.computeCost(data), model.summary.trainingCost, model.predict(Vectors.dense(1, 1))]).toEqual([
      2, 2, 1,
    ]);
  });

  it("warns where it makes fewer clusters than k", async () => {
    expect(await warningsOf(new BisectingKMeans(), frameOf([[1], [1], [2]]))).toEqual([
      expect.stringContaining("made 2 clusters, not 4"),
    ]);
  });
});
