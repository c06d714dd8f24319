import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { finiteNumbers } from "../../frame/checked.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { asDense, DenseVector } from "../../frame/vector.ts";
import {
  constantFit,
  fitLeastSquares,
  MAX_NORMAL_FEATURES,
  type RegressionFit,
} from "../../numeric/spark/linear/least-squares.ts";
import { LinearObjective } from "../../numeric/spark/linear/linear-objective.ts";
import { labelMoments } from "../../numeric/spark/linear/moments.ts";
import { huberLoss, squaredLoss } from "../../numeric/spark/linear/row-losses.ts";
import { linearScores } from "../../numeric/spark/linear/scores.ts";
import { type TrainingRows, trainingRows } from "../../numeric/spark/linear/training-rows.ts";
import { minimize, type Objective } from "../../numeric/spark/optimize/minimize.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { type AdditiveScores, linearForm } from "../../pipeline/additive-scores.ts";
import { declareStage, type Settings } from "../../pipeline/declare.ts";
import { elasticNetParam, standardizedParams } from "../linear-params.ts";
import { LinearRegressionSummary, LinearRegressionTrainingSummary } from "../summaries/linear-regression.ts";
import { labelledRows, summaryOf, type Training, trainingRecord } from "../summaries/training.ts";
import { RegressionModel, Regressor, regressorParams } from "./regressor.ts";

const params = {
  ...regressorParams,
  ...standardizedParams,
  elasticNetParam,
  solver: param.choice(
    `"normal" solves the normal equations and "l-bfgs" iterates over the rows. "auto" is "normal" for the squared error with up to ${MAX_NORMAL_FEATURES} features.`,
    ["auto", "normal", "l-bfgs"],
    { default: "auto" },
  ),
  loss: param.choice('The loss to minimise. "huber" gives outliers less say.', ["squaredError", "huber"], {
    default: "squaredError",
  }),
  epsilon: param.number("The error, in units of the fitted scale, beyond which the huber loss is linear.", {
    default: 1.35,
    above: 1,
  }),
};

type RegressionSettings = Settings<typeof params>;

const SAVED = { intercept: "double", coefficients: "vector", scale: "double" } as const;

/** Fits the standardized label, whose intercept is 0 once the features are centred. */
function fitSquaredError(rows: TrainingRows, settings: RegressionSettings, context: FitContext): RegressionFit {
  const { fitIntercept, maxIter, tol } = settings;
  const { mean, deviation } = labelMoments(rows.labels, rows.weights);
  const [centre, unit] = [fitIntercept ? mean : 0, deviation || Math.abs(mean)];
  const form = { scores: 1, fitIntercept: false, centred: fitIntercept };
  const linear = new LinearObjective(rows, form, { ...settings, regParam: settings.regParam / unit });
  const loss = squaredLoss(centre, unit);
  const objective: Objective = (x, gradient) => linear.evaluate(loss, x, gradient);
  const start = new Float64Array(linear.size);
  const { x, objectiveHistory } = minimize({ objective, start, l1: linear.l1, maxIter, tol }, context);
  const { coefficients, intercepts } = linear.modelAt(x.map((value) => value * unit));
  return { coefficients: coefficients.values, intercept: centre + intercepts[0], objectiveHistory };
}

/** The scale of the errors is one more variable, after the model's, and must stay above 0. */
function fitHuber(
  rows: TrainingRows,
  settings: RegressionSettings,
  context: FitContext,
): RegressionFit & { scale: number } {
  const { fitIntercept, epsilon, maxIter, tol } = settings;
  const linear = new LinearObjective(rows, { scores: 1, fitIntercept, centred: fitIntercept }, settings);
  const { size } = linear;
  const objective: Objective = (x, gradient) => {
    const scale = { value: x[size], derivative: 0 };
    const value = linear.evaluate(huberLoss(epsilon, scale), x, gradient);
    gradient[size] = scale.derivative / linear.moments.totalWeight;
    return value;
  };
  const all = (value: number) => new Float64Array(size + 1).fill(value);
  const bounds = { lower: all(-Infinity).fill(Number.MIN_VALUE, size), upper: all(Infinity) };
  const start = linear.centreIntercepts(all(1));
  const { x, objectiveHistory } = minimize({ objective, start, bounds, maxIter, tol }, context);
  const { coefficients, intercepts } = linear.modelAt(x);
  return { coefficients: coefficients.values, intercept: intercepts[0], scale: x[size], objectiveHistory };
}

async function fit(
  rows: TrainingRows,
  settings: RegressionSettings,
  context: FitContext,
): Promise<RegressionFit & { scale?: number }> {
  const { loss, solver } = settings;
  const leastSquares = { ...settings, standardizeLabel: true };
  const isSmall = rows.features.fullSize <= MAX_NORMAL_FEATURES;
  if (solver === "normal" || (solver === "auto" && loss === "squaredError" && isSmall)) {
    return fitLeastSquares(rows, leastSquares, context);
  }
  return constantFit(rows, leastSquares) ?? (loss === "huber" ? fitHuber : fitSquaredError)(rows, settings, context);
}

export class LinearRegression extends declareStage(Regressor, {
  type: "LinearRegression",
  spark: "org.apache.spark.ml.regression.LinearRegression",
  summary: "Predicts a number by a linear model, with the squared or huber loss and an elastic-net penalty.",
  params,
}) {
  protected override outputSchema(input: Schema): Schema {
    const { loss, solver, elasticNetParam } = this.settings;
    if (loss === "huber" && solver === "normal") {
      throw new InputError('the huber loss has no normal equations. Set solver to "auto" or "l-bfgs".');
    }
    if (loss === "huber" && elasticNetParam !== 0) {
      throw new InputError(
        `the huber loss takes only an L2 penalty. Set elasticNetParam to 0, not ${elasticNetParam}.`,
      );
    }
    return super.outputSchema(input);
  }

  async train(data: DataFrame, context: FitContext): Promise<LinearRegressionModel> {
    const { settings } = this;
    const rows = trainingRows(data, finiteNumbers(data, settings.labelCol), settings);
    const { coefficients, intercept, scale = 1, objectiveHistory } = await fit(rows, settings, context);
    return new LinearRegressionModel(
      new DenseVector(coefficients),
      intercept,
      scale,
      trainingRecord({ objectiveHistory }, data, context),
    );
  }
}

export class LinearRegressionModel extends declareStage(RegressionModel, {
  type: "LinearRegressionModel",
  spark: "org.apache.spark.ml.regression.LinearRegressionModel",
  summary: "A fitted LinearRegression.",
  params,
}) {
  constructor(
    readonly coefficients: DenseVector,
    readonly intercept: number,
    /** The scale of the errors that the huber loss fitted, or else 1. */
    readonly scale: number,
    private readonly training?: Training,
  ) {
    super();
  }

  get numFeatures(): number {
    return this.coefficients.size;
  }

  get hasSummary(): boolean {
    return this.training !== undefined;
  }

  get summary(): LinearRegressionTrainingSummary {
    return summaryOf(this, this.training, LinearRegressionTrainingSummary);
  }

  /** The model's errors on these rows, which need labels. */
  evaluate(data: DataFrame): LinearRegressionSummary {
    return new LinearRegressionSummary(this, labelledRows(this, data));
  }

  predictions(features: VectorColumn): Float64Array {
    return linearScores(features, this.coefficients.values, this.intercept);
  }

  override additiveScores(): AdditiveScores {
    return { scale: "prediction", formOf: () => linearForm(this.coefficients.values, this.intercept) };
  }

  override write(): SavedForm {
    const { intercept, coefficients, scale } = this;
    return { tables: { data: table(SAVED, [{ intercept, coefficients, scale }]) } };
  }

  static async read(saved: SavedStage): Promise<LinearRegressionModel> {
    const { intercept, coefficients, scale } = await saved.row("data", SAVED);
    return new LinearRegressionModel(asDense(coefficients), intercept, scale);
  }
}
