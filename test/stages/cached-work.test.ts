// Learners keep bins, moments and the like on a column, for the next fit on the same rows. A param that is missing from
// the key of such a cache makes a fit depend on the fits before it.
import { expect, test } from "vitest";
import { Random } from "../../shared/base/random.ts";
import { denseColumn, numberColumn } from "../../shared/frame/column.ts";
import { DataFrame } from "../../shared/index.ts";
import { classOfType } from "../../shared/persistence/registry.ts";
import { valuesOfParam } from "../support/sample-values.ts";

process.removeAllListeners("warning");

const NUM_ROWS = 90;

/** The same rows each time, in columns that have nothing cached. */
function freshData() {
  const random = new Random(1);
  const draws = (draw) => Float64Array.from({ length: NUM_ROWS }, draw);
  const slots = [
    draws(() => random.nextInt(6)),
    draws(() => random.nextInt(9)),
    draws(() => 5 * random.nextGaussian()),
  ];
  const label = draws((_, row) => Number(Math.sin(2 * slots[0][row]) + slots[2][row] / 5 + random.nextGaussian() > 0));
  // The sample values of a param that names a column are "a" and "b".
  const [a, b] = [0, 1].map(() => numberColumn(draws(() => 0.1 + random.nextDouble())));
  return DataFrame.fromColumns(
    Object.entries({ features: denseColumn(NUM_ROWS, slots), label: numberColumn(label), a, b }),
  );
}

test.for([
  ["BoostedTreesRegressor", { numIterations: 3, minDataInLeaf: 3, minDataPerGroup: 3 }],
  ["RandomForestRegressor", { numTrees: 2 }],
  ["LinearRegression", { regParam: 0.1, maxIter: 5 }],
  ["LogisticRegression", { regParam: 0.1, maxIter: 5 }],
  ["KMeans", { k: 3 }],
])("whichever param of %s changes, earlier fits on the same rows leave no trace", async ([type, usual]) => {
  const Learner = classOfType(type);
  const used = freshData();
  /** Some values do not suit these rows, and then both fits must fail alike. */
  const outcome = (params, data) =>
    new Learner({ uid: "learner", ...usual, ...params })
      .fit(data)
      .then((model) => model.transform(freshData()))
      .then((output) => output.columns.slice(used.columns.length).map((name) => output.column(name)))
      .catch((error) => error.message);
  expect(await outcome({}, used)).toBeInstanceOf(Array);
  for (const [name, spec] of Object.entries(Learner.declaration.params)) {
    if (spec.noEffect || spec.columnUse === "output" || ["json", "object"].includes(spec.kind)) continue;
    for (const value of valuesOfParam(`${type}.${name}`, spec)) {
      const params = { [name]: value };
      expect(await outcome(params, used), JSON.stringify(params)).toEqual(await outcome(params, freshData()));
    }
  }
});
