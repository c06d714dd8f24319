import { expect, test } from "vitest";
import { Random } from "../../../../shared/base/random.ts";
import { DataFrame, DecisionTreeRegressor, Vectors } from "../../../../shared/index.ts";

// Binning lists only a feature's non-zero values, so with zeros a value's place in that list is not its row.
test.for([0, 0.3, 0.6])("with a share %d of zeros, a weight moves the bins as copies of its row do", async (zeros) => {
  const random = new Random(1);
  const rows = Array.from({ length: 200 }, () => {
    const x = random.nextDouble() < zeros ? 0 : random.nextGaussian();
    return { features: Vectors.dense(x), label: x, weight: x > 0.5 ? 5 : 1 };
  });
  const weighted = DataFrame.fromRows(rows);
  const copied = DataFrame.fromRows(rows.flatMap((row) => Array(row.weight).fill(row)));
  // The label is the feature, so the tree splits at every bin's limit.
  const tree = (params) => new DecisionTreeRegressor({ maxBins: 6, maxDepth: 6, ...params });
  const [actual, expected] = [await tree({ weightCol: "weight" }).fit(weighted), await tree({}).fit(copied)];
  for (const { features } of rows) expect(actual.predict(features)).toBeCloseTo(expected.predict(features), 9);
});
