import { describe, expect, test } from "vitest";
import { createFitContext } from "../../shared/base/fit-context.ts";
import {
  DataFrame,
  DenseMatrix,
  GeneralizedLinearRegression,
  LinearRegression,
  LinearSVC,
  LogisticRegression,
  Vectors,
} from "../../shared/index.ts";
import { mixedData, mixedRows } from "../support/mixed-data.ts";

const data = mixedData();
const closeTo = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const frameOf = (rows) =>
  DataFrame.fromRows(rows.map(([label, ...values]) => ({ label, features: Vectors.dense(values) })));
const withFeatures = (make) => data.withColumn("features", ({ features }) => make(features.toArray()));
const termsOf = (model) => [...model.coefficients.toArray(), model.intercept];

const ESTIMATORS = {
  logistic: new LogisticRegression({ regParam: 0.1 }),
  svc: new LinearSVC({ regParam: 0.1, maxIter: 8 }),
  normal: new LinearRegression({ regParam: 0.1 }),
  iterative: new LinearRegression({ regParam: 0.1, solver: "l-bfgs" }),
  generalized: new GeneralizedLinearRegression({ family: "binomial" }),
};

describe.each(Object.entries(ESTIMATORS))("the %s fit", (name, estimator) => {
  test("gives absent and constant features the coefficient 0, dense or sparse", async () => {
    const [a, b, c, d, intercept] = termsOf(await estimator.fit(data));
    const dense = withFeatures(([a, b, c, d]) => Vectors.dense(0, a, b, 0.1, c, d, 0));
    const sparse = withFeatures(([a, b, c, d]) => Vectors.sparse(7, [1, 2, 3, 4, 5], [a, b, 0.1, c, d]));
    // Singular normal equations are searched, not solved.
    const digits = name === "generalized" ? 4 : 9;
    for (const padded of [dense, sparse]) {
      expect(termsOf(await estimator.fit(padded))).toEqual(closeTo([0, a, b, 0, c, d, 0, intercept], digits));
    }
  });

  test("does not depend on the fits before it", async () => {
    const fresh = termsOf(await estimator.fit(mixedData()));
    await estimator.copy().setWeightCol("weight").setFitIntercept(false).setRegParam(3).fit(data);
    await estimator
      .copy()
      .setLabelCol("label")
      .fit(data.withColumn("label", ({ flag }) => Number(flag)));
    expect(termsOf(await estimator.fit(data))).toEqual(fresh);
  });

  test("ignores rows that weigh 0", async () => {
    const rows = mixedRows().map((row) => ({ ...row, weight: row.id % 3 === 0 ? 0 : 1 }));
    const weighted = await estimator.copy().setWeightCol("weight").fit(DataFrame.fromRows(rows));
    const dropped = await estimator.fit(DataFrame.fromRows(rows.filter((row) => row.weight)));
    expect(termsOf(weighted)).toEqual(closeTo(termsOf(dropped)));
  });

  test("fits an intercept alone where no feature occurs", async () => {
    const model = await estimator.fit(withFeatures(() => Vectors.sparse(3, [], [])));
    expect(model.coefficients.toArray()).toEqual([0, 0, 0]);
    expect(Number.isFinite(model.intercept)).toBe(true);
  });

  test("refuses features whose squares overflow", async () => {
    const huge = withFeatures((values) => Vectors.dense(values.map((value) => value * 1e200)));
    await expect(estimator.fit(huge)).rejects.toThrow(/overflow.*Scale them down/);
  });
});

describe("LogisticRegression", () => {
  test.each(["binomial", "multinomial"])("is certain of the only class that occurs (%s)", async (family) => {
    for (const only of [0, 1]) {
      const rows = data.withColumn("label", () => only, { categories: 2 });
      const [{ probability, prediction }] = (await new LogisticRegression({ family }).fit(rows))
        .transform(rows)
        .collect();
      expect([probability.toArray(), prediction]).toEqual([[1 - only, only], only]);
    }
  });

  test("lets either threshold setter replace the other, and refuses two that disagree", async () => {
    const replaced = new LogisticRegression().setThreshold(0.2).setThresholds([0.9, 0.1]);
    expect(replaced.isSet(replaced.threshold)).toBe(false);
    expect(replaced.getThreshold()).toBeCloseTo(0.1, 12);
    expect(replaced.setThreshold(0.3).getThresholds()).toEqual([0.7, 0.3]);
    expect(replaced.isSet(replaced.thresholds)).toBe(false);
    await expect(new LogisticRegression({ threshold: 0.2, thresholds: [0.1, 0.9] }).fit(data)).rejects.toThrow(
      /disagree/,
    );
  });

  test("keeps within bounds given as a matrix", async () => {
    const lowerBoundsOnCoefficients = new DenseMatrix(1, 4, new Float64Array(4));
    const { coefficients } = await new LogisticRegression({ lowerBoundsOnCoefficients }).fit(data);
    expect(coefficients.get(0)).toBeGreaterThan(1);
    expect(coefficients.get(1)).toBe(0);
  });

  test("has no single intercept for several classes", async () => {
    const model = await new LogisticRegression({ labelCol: "grade" }).fit(data);
    expect(() => model.intercept).toThrow(/interceptVector/);
    expect(() => model.coefficients).toThrow(/coefficientMatrix/);
  });
});

describe.each(["normal", "l-bfgs"])("LinearRegression by %s", (solver) => {
  const constant = frameOf([
    [4, 2],
    [4, 1],
    [4, 3],
  ]);

  test("gives a constant label to the intercept", async () => {
    const model = await new LinearRegression({ solver, regParam: 1 }).fit(constant);
    expect([termsOf(model), model.summary.totalIterations]).toEqual([[0, 4], 0]);
  });

  test("fits a constant label through the origin, but not with a penalty", async () => {
    const estimator = new LinearRegression({ solver, fitIntercept: false });
    expect(termsOf(await estimator.fit(constant))).toEqual(closeTo([24 / 14, 0]));
    await expect(estimator.setRegParam(1).fit(constant)).rejects.toThrow(/every label is the same/);
  });

  test("shares a coefficient between copies of a feature", async () => {
    const model = await new LinearRegression({ solver }).fit(frameOf([1, 2, 4, 7].map((x) => [3 * x + 1, x, x])));
    expect(termsOf(model)).toEqual(closeTo([1.5, 1.5, 1], 6));
  });
});

test("the normal equations keep their precision far from the origin", async () => {
  const rows = mixedRows().map(({ x0, x1 }) => [2 * x0 - x1, 1e7 + x0, 1e7 + x1]);
  expect((await new LinearRegression().fit(frameOf(rows))).coefficients.toArray()).toEqual(closeTo([2, -1], 7));
});

test("a generalized fit warns of a param that it does not read, and of a fit cut short", async () => {
  const warnings = [];
  const estimator = new GeneralizedLinearRegression({ uid: "glr", family: "binomial", linkPower: 2, maxIter: 1 });
  await estimator.fitWithin(data, createFitContext({ warn: (message) => warnings.push(message) }));
  expect(warnings).toEqual([
    expect.stringMatching(/glr.linkPower has no effect/),
    expect.stringMatching(/Raise maxIter/),
  ]);
});

test.each([
  [new LogisticRegression({ family: "binomial", labelCol: "grade" }), /3 classes.*Set family/],
  [new LogisticRegression({ lowerBoundsOnCoefficients: [[0, 0]] }), /Give it 1 list of 4 numbers/],
  [new LogisticRegression({ lowerBoundsOnIntercepts: [1], upperBoundsOnIntercepts: [0] }), /leave no room/],
  [new LogisticRegression({ lowerBoundsOnIntercepts: [1], elasticNetParam: 1 }), /L2 penalty only/],
  [new LogisticRegression({ lowerBoundsOnIntercepts: [1], fitIntercept: false }), /fitIntercept is false/],
  [new LinearSVC({ labelCol: "grade" }), /3 classes.*OneVsRest/],
  [new LinearRegression({ loss: "huber", solver: "normal" }), /no normal equations/],
  [new LinearRegression({ loss: "huber", elasticNetParam: 0.5 }), /only an L2 penalty/],
  [new LinearRegression({ solver: "normal", featuresCol: "wide" }), /5,000 features.*at most 4096/],
  [new GeneralizedLinearRegression({ family: "poisson", link: "logit" }), /links are: log, identity, sqrt/],
  [new GeneralizedLinearRegression({ family: "gamma" }), /must be above 0, but one is 0/],
  [new GeneralizedLinearRegression({ link: "log" }), /no value at the label 0/],
  [new GeneralizedLinearRegression({ offsetCol: "absent" }), /absent/],
])("%s is refused with %s", async (estimator, message) => {
  await expect(estimator.fit(data.withColumn("wide", () => Vectors.sparse(5000, [], [])))).rejects.toThrow(message);
});
