const examplesOf = (type, prefix, shared, variants) =>
  Object.entries(variants).map(([name, { before, fitTolerance, ...params }]) => ({
    name: `${prefix}-${name}`,
    before,
    fitTolerance,
    stage: { type, params: { ...shared, ...params } },
  }));

const assembled = (...inputCols) => ({
  before: [{ type: "VectorAssembler", params: { inputCols, outputCol: "assembled" } }],
  featuresCol: "assembled",
});

const hashed = {
  before: [{ type: "HashingTF", params: { inputCol: "words", outputCol: "hashed", numFeatures: 200 } }],
  featuresCol: "hashed",
};

const logistic = examplesOf(
  "LogisticRegression",
  "logistic",
  {},
  {
    defaults: {},
    "cut-short": { maxIter: 3, regParam: 0.01, threshold: 0.7 },
    "loose-tol": { tol: 0.01, weightCol: "weight", thresholds: [0.7, 0.3] },
    "sparse-elastic-net": { featuresCol: "counts", regParam: 0.05, elasticNetParam: 0.5, maxIter: 20 },
    "raw-penalty": { regParam: 0.05, elasticNetParam: 0.3, standardization: false, fitIntercept: false, maxIter: 12 },
    multinomial: { labelCol: "grade", weightCol: "weight", thresholds: [0.2, 0.5, 0.3] },
    "multinomial-lasso": { labelCol: "level", featuresCol: "counts", regParam: 0.02, elasticNetParam: 1, maxIter: 15 },
    "multinomial-of-two": { family: "multinomial", regParam: 0.1, standardization: false },
    hashed: { ...hashed, regParam: 0.1 },
    "hashed-multinomial": { ...hashed, labelCol: "grade", regParam: 0.1 },
    "twelve-classes": { labelCol: "user", regParam: 0.1 },
    "string-labels": { labelCol: "answer", regParam: 0.1 },
    "bounded-coefficients": {
      lowerBoundsOnCoefficients: [[0, 0, -Infinity, 0]],
      upperBoundsOnCoefficients: [[1, Infinity, 0, 1]],
    },
    "bounded-intercepts": {
      labelCol: "grade",
      regParam: 0.1,
      lowerBoundsOnIntercepts: [0, 0, 1],
      upperBoundsOnIntercepts: [0.5, 0.1, 2],
      maxIter: 10,
    },
  },
);

const regression = examplesOf(
  "LinearRegression",
  "linear",
  { labelCol: "target" },
  {
    defaults: {},
    ridge: { regParam: 0.5, weightCol: "weight", solver: "normal" },
    "raw-ridge": { regParam: 0.5, standardization: false, fitIntercept: false, featuresCol: "counts" },
    "normal-elastic-net": { regParam: 0.1, elasticNetParam: 0.5, featuresCol: "counts", maxIter: 8 },
    singular: assembled("x0", "x1", "features"),
    "l-bfgs": { solver: "l-bfgs", regParam: 0.5, weightCol: "weight", tol: 0.001 },
    "l-bfgs-lasso": {
      solver: "l-bfgs",
      regParam: 0.1,
      elasticNetParam: 1,
      standardization: false,
      fitIntercept: false,
      maxIter: 10,
    },
    huber: { loss: "huber" },
    "huber-ridge": {
      loss: "huber",
      epsilon: 2,
      regParam: 0.1,
      weightCol: "weight",
      fitIntercept: false,
      featuresCol: "counts",
      maxIter: 10,
    },
  },
);

const svc = examplesOf(
  "LinearSVC",
  "svc",
  {},
  {
    "cut-short": { maxIter: 10 },
    ridge: { regParam: 0.1, weightCol: "weight", threshold: 0.5, tol: 0.01 },
    "sparse-raw-penalty": {
      featuresCol: "counts",
      regParam: 0.1,
      standardization: false,
      fitIntercept: false,
      maxIter: 15,
    },
  },
);

const generalized = examplesOf(
  "GeneralizedLinearRegression",
  "generalized",
  { labelCol: "amount" },
  {
    gaussian: { regParam: 0.1, offsetCol: "x2", weightCol: "weight" },
    "gaussian-log": { link: "log", linkPredictionCol: "score" },
    "gaussian-inverse": { link: "inverse", maxIter: 3 },
    logit: { family: "binomial", labelCol: "label", weightCol: "weight", regParam: 0.05 },
    probit: { family: "binomial", labelCol: "label", link: "probit" },
    cloglog: { family: "binomial", labelCol: "label", link: "cloglog", fitIntercept: false, tol: 0.01 },
    poisson: { family: "poisson", labelCol: "visits", offsetCol: "x2", linkPredictionCol: "score" },
    "poisson-sqrt": { family: "poisson", labelCol: "visits", link: "sqrt", featuresCol: "counts" },
    "poisson-identity": { family: "poisson", link: "identity", regParam: 1 },
    gamma: { family: "gamma", featuresCol: "counts", regParam: 0.1 },
    "gamma-log": { family: "gamma", link: "log" },
    tweedie: { family: "tweedie", variancePower: 1.5 },
    "tweedie-with-zeros": { family: "tweedie", labelCol: "visits", variancePower: 1.5, linkPower: 0 },
    "tweedie-link-power": { family: "tweedie", variancePower: 2.5, linkPower: 0.2 },
  },
);

export default [...logistic, ...regression, ...svc, ...generalized];
