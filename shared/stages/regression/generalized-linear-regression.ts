import type { FitContext } from "../../base/fit-context.ts";
import { finiteNumbers, vectorsOfSize } from "../../frame/checked.ts";
import { numberColumn, type VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../frame/schema.ts";
import { asDense, DenseVector } from "../../frame/vector.ts";
import { distributionOf, FAMILY_NAMES } from "../../numeric/spark/linear/generalized/families.ts";
import { LINK_NAMES } from "../../numeric/spark/linear/generalized/links.ts";
import { fitGeneralized } from "../../numeric/spark/linear/generalized/reweighted-least-squares.ts";
import { linearScores } from "../../numeric/spark/linear/scores.ts";
import { trainingRows } from "../../numeric/spark/linear/training-rows.ts";
import { maxIter } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { type AdditiveScores, linearForm } from "../../pipeline/additive-scores.ts";
import { declareStage, type Settings } from "../../pipeline/declare.ts";
import { linearParams } from "../linear-params.ts";
import {
  type GeneralizedFacts,
  GeneralizedLinearRegressionSummary,
  GeneralizedLinearRegressionTrainingSummary,
} from "../summaries/generalized-linear-regression.ts";
import { labelledRows, summaryOf, type Training, trainingRecord } from "../summaries/training.ts";
import { RegressionModel, Regressor, regressorParams } from "./regressor.ts";

const params = {
  ...regressorParams,
  ...linearParams,
  maxIter: maxIter(25),
  family: param.choice("How the label is spread about its mean.", FAMILY_NAMES, { default: "gaussian" }),
  link: param.choice(
    "The function of the mean that is linear in the features. Without it: identity for gaussian, logit for binomial, log for poisson and inverse for gamma. The tweedie family reads linkPower instead.",
    LINK_NAMES,
    {},
  ),
  variancePower: param.number("For the tweedie family: the variance grows as the mean to this power.", {
    default: 0,
    rule: { says: "either 0 or at least 1", holds: (power) => power === 0 || power >= 1 },
  }),
  linkPower: param.number(
    "For the tweedie family: the link is the mean to this power, or its log for 0. Without it, 1 - variancePower.",
  ),
  offsetCol: param.string("A column that is added to the linear score, with no coefficient.", { columnUse: "number" }),
  linkPredictionCol: param.string("A column for the linear score, if it is wanted.", {
    sharing: "afterFit",
    columnUse: "output",
  }),
  solver: param.choice("The one solver is iteratively reweighted least squares.", ["irls"], { default: "irls" }),
};

type GeneralizedSettings = Settings<typeof params>;

const SAVED = { intercept: "double", coefficients: "vector" } as const;

function withLinkPrediction(input: Schema, settings: GeneralizedSettings): Schema {
  distributionOf(settings);
  if (settings.offsetCol) input.require(settings.offsetCol, NUMERIC);
  return input.add(settings.linkPredictionCol ?? "", "double");
}

const offsetsIn = (data: DataFrame, { offsetCol }: GeneralizedSettings) =>
  offsetCol ? finiteNumbers(data, offsetCol).values : undefined;

export class GeneralizedLinearRegression extends declareStage(Regressor, {
  type: "GeneralizedLinearRegression",
  spark: "org.apache.spark.ml.regression.GeneralizedLinearRegression",
  summary: "Predicts a mean, such as a count, rate or cost, through a link function of a linear model.",
  params,
}) {
  protected override outputSchema(input: Schema): Schema {
    return withLinkPrediction(super.outputSchema(input), this.settings);
  }

  async train(data: DataFrame, context: FitContext): Promise<GeneralizedLinearRegressionModel> {
    const { settings } = this;
    const unread = settings.family === "tweedie" ? [this.link] : [this.variancePower, this.linkPower];
    for (const param of unread) {
      if (this.isSet(param)) context.warn(`${param} has no effect on the ${settings.family} family.`);
    }
    const rows = {
      ...trainingRows(data, finiteNumbers(data, settings.labelCol), settings),
      offsets: offsetsIn(data, settings),
    };
    const { coefficients, intercept, iterations, previous } = await fitGeneralized(
      rows,
      distributionOf(settings),
      settings,
      context,
    );
    const training = trainingRecord({ numIterations: iterations, previous }, data, context);
    return new GeneralizedLinearRegressionModel(new DenseVector(coefficients), intercept, training);
  }
}

export class GeneralizedLinearRegressionModel extends declareStage(RegressionModel, {
  type: "GeneralizedLinearRegressionModel",
  spark: "org.apache.spark.ml.regression.GeneralizedLinearRegressionModel",
  summary: "A fitted GeneralizedLinearRegression.",
  params,
}) {
  constructor(
    readonly coefficients: DenseVector,
    readonly intercept: number,
    private readonly training?: Training<GeneralizedFacts>,
  ) {
    super();
  }

  get numFeatures(): number {
    return this.coefficients.size;
  }

  get hasSummary(): boolean {
    return this.training !== undefined;
  }

  get summary(): GeneralizedLinearRegressionTrainingSummary {
    return summaryOf(this, this.training, GeneralizedLinearRegressionTrainingSummary);
  }

  /** The model's fit to these rows, which need labels. */
  evaluate(data: DataFrame): GeneralizedLinearRegressionSummary {
    return new GeneralizedLinearRegressionSummary(this, labelledRows(this, data));
  }

  /** The predicted means, with no offset added. */
  predictions(features: VectorColumn): Float64Array {
    return this.meansOf(linearScores(features, this.coefficients.values, this.intercept));
  }

  override additiveScores(): AdditiveScores {
    const { family, link } = distributionOf(this.settings);
    const isIdentity = [-1, 2].every((score) => link.meanOf(score) === score);
    return {
      scale: isIdentity ? "prediction" : "link",
      formOf: () => linearForm(this.coefficients.values, this.intercept),
      answerOf: ([score]) => family.confine(link.meanOf(score)),
    };
  }

  private meansOf(scores: Float64Array): Float64Array {
    const { family, link } = distributionOf(this.settings);
    return scores.map((score) => family.confine(link.meanOf(score)));
  }

  protected override outputSchema(input: Schema): Schema {
    return withLinkPrediction(super.outputSchema(input), this.settings);
  }

  protected override compute(data: DataFrame): DataFrame {
    const { settings } = this;
    const features = vectorsOfSize(data, settings.featuresCol, this.numFeatures);
    const scores = linearScores(features, this.coefficients.values, this.intercept);
    const offsets = offsetsIn(data, settings);
    if (offsets) for (let row = 0; row < scores.length; row++) scores[row] += offsets[row];
    return data
      .withColumn(settings.predictionCol, numberColumn(this.meansOf(scores)))
      .withColumn(settings.linkPredictionCol ?? "", numberColumn(scores));
  }

  override write(): SavedForm {
    const { intercept, coefficients } = this;
    return { tables: { data: table(SAVED, [{ intercept, coefficients }]) } };
  }

  static async read(saved: SavedStage): Promise<GeneralizedLinearRegressionModel> {
    const { intercept, coefficients } = await saved.row("data", SAVED);
    return new GeneralizedLinearRegressionModel(asDense(coefficients), intercept);
  }
}
