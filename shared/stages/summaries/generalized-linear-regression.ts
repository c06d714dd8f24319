import { squaredLength, sumOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { alternatives, quote, shortNumber } from "../../base/wording.ts";
import { numberColumn } from "../../frame/column.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { coefficientVariances } from "../../numeric/spark/linear/coefficient-variances.ts";
import { distributionOf, isLeastSquares } from "../../numeric/spark/linear/generalized/families.ts";
import { likelihoodOf } from "../../numeric/spark/linear/generalized/likelihoods.ts";
import { type LinearFit, workingRows } from "../../numeric/spark/linear/generalized/reweighted-least-squares.ts";
import { labelMoments } from "../../numeric/spark/linear/moments.ts";
import { normalCdf } from "../../numeric/statistics/normal-distribution.ts";
import { type LinearModel, LinearModelSummary } from "./linear-model.ts";
import { numberFrame, type Training } from "./training.ts";

/** What the summary reads of a GeneralizedLinearRegressionModel. */
interface SummarizedModel extends LinearModel {
  readonly settings: LinearModel["settings"] &
    Parameters<typeof distributionOf>[0] & { readonly regParam: number; readonly solver: string };
}

const RESIDUAL_TYPES = ["deviance", "pearson", "working", "response"] as const;
type ResidualType = (typeof RESIDUAL_TYPES)[number];

const MAX_NULL_ITERATIONS = 100;

export interface GeneralizedFacts {
  readonly numIterations: number;
  /** The model that gave the rows their weights in the last iteration. */
  readonly previous?: LinearFit;
}

/** A GeneralizedLinearRegressionModel's fit to some rows, as R's `glm` reports it. */
export class GeneralizedLinearRegressionSummary extends LinearModelSummary<SummarizedModel> {
  get residualDegreeOfFreedom(): number {
    return this.degreesOfFreedom;
  }

  get residualDegreeOfFreedomNull(): number {
    return this.numInstances - Number(this.model.settings.fitIntercept);
  }

  /** One column, named as in `devianceResiduals`. */
  residuals(residualsType: ResidualType = "deviance"): DataFrame {
    const type = RESIDUAL_TYPES.find((known) => known === String(residualsType).toLowerCase());
    if (type) return numberFrame({ [`${type}Residuals`]: this.residualsOf(type) });
    throw new InputError(
      `there are no ${quote(residualsType)} residuals. ${alternatives(String(residualsType), RESIDUAL_TYPES, "types")}`,
    );
  }

  get deviance(): number {
    const { deviance } = this.likelihood;
    return sumOf(this.byRow((label, mean, weight) => weight * deviance(label, mean)));
  }

  /** The deviance of the model with no features, but the same intercept and offsets. */
  get nullDeviance(): number {
    const [{ link }, { deviance }, { offsets }] = [this.distribution, this.likelihood, this];
    const intercept = this.model.settings.fitIntercept ? this.nullIntercept() : 0;
    return sumOf(
      this.byRow((label, _, weight, row) => weight * deviance(label, link.meanOf(intercept + (offsets?.[row] ?? 0)))),
    );
  }

  /** 1 for the binomial and poisson families, and otherwise Pearson's chi-squared over the degrees of freedom. */
  get dispersion(): number {
    return this.likelihood.fixedDispersion ? 1 : squaredLength(this.residualsOf("pearson")) / this.degreesOfFreedom;
  }

  get aic(): number {
    return this.likelihood.aic((term) => this.byRow(term), this.deviance) + 2 * this.rank;
  }

  protected get distribution() {
    return distributionOf(this.model.settings);
  }

  protected get likelihood() {
    return likelihoodOf(this.model.settings);
  }

  protected get offsets(): Float64Array | undefined {
    const offsetCol = this.setting("offsetCol");
    return offsetCol ? this.predictions.numbers(offsetCol).values : undefined;
  }

  private residualsOf(type: ResidualType): Float64Array {
    const [{ family, link }, { deviance }] = [this.distribution, this.likelihood];
    return this.byRow((label, mean, weight) => {
      const error = label - mean;
      if (type === "deviance") return Math.sign(error) * Math.sqrt(Math.max(weight * deviance(label, mean), 0));
      if (type === "pearson") return error * Math.sqrt(weight / family.varianceAt(mean));
      return type === "working" ? error * link.derivativeAt(mean) : error;
    });
  }

  private nullIntercept(): number {
    const { rows, offsets, distribution } = this;
    const { family, link } = distribution;
    const { mean } = labelMoments(rows.labels, rows.weights);
    if (!offsets) return link.scoreOf(mean);
    // Reweighted least squares with no features, where each step is a weighted mean.
    const coefficients = new Float64Array(rows.features.fullSize);
    let intercept = link.scoreOf(family.confine(mean)) - labelMoments(numberColumn(offsets), rows.weights).mean;
    for (let step = 0, before = Number.NaN; step < MAX_NULL_ITERATIONS && intercept !== before; step++) {
      const { labels, weights } = workingRows({ ...rows, offsets }, distribution, { coefficients, intercept });
      [before, intercept] = [intercept, labelMoments(labels, weights).mean];
    }
    return intercept;
  }
}

export class GeneralizedLinearRegressionTrainingSummary extends GeneralizedLinearRegressionSummary {
  readonly numIterations: number;
  readonly #previous: LinearFit;

  constructor(model: SummarizedModel, training: Training<GeneralizedFacts>) {
    super(model, training);
    this.numIterations = training.numIterations;
    this.#previous = training.previous ?? { coefficients: model.coefficients.values, intercept: model.intercept };
  }

  get solver(): string {
    return this.model.settings.solver;
  }

  /** Like `tValues` and `pValues`: one for each coefficient, and then one for any intercept. */
  get coefficientStandardErrors(): readonly number[] {
    return this.once("standardErrors", () => {
      const { distribution, offsets, dispersion } = this;
      const { regParam, fitIntercept } = this.model.settings;
      const rows = workingRows({ ...this.rows, offsets }, distribution, this.#previous);
      // The penalty is as the fit had it.
      const standardization = isLeastSquares(distribution);
      const unit = standardization && regParam > 0 ? Math.sqrt(labelMoments(rows.labels, rows.weights).variance) : 1;
      const variances = coefficientVariances(rows, { fitIntercept, strength: regParam / unit, standardization });
      return variances.map((variance) => Math.sqrt(variance * dispersion));
    });
  }

  get tValues(): number[] {
    return this.tValuesBy(this.coefficientStandardErrors);
  }

  /** Two-sided: by the normal distribution for the binomial and poisson families, and otherwise by Student's. */
  get pValues(): number[] {
    return this.tValues.map((t) =>
      this.likelihood.fixedDispersion ? 2 * normalCdf(-Math.abs(t)) : this.studentTail(t),
    );
  }

  /** The table of coefficients, and the deviances. */
  override toString(): string {
    const { featuresCol, coefficientStandardErrors, tValues, pValues } = this;
    const slots = this.predictions.vectors(featuresCol).metadata?.slots;
    const rows = this.estimates.map((estimate, at) => ({
      feature: at === this.model.coefficients.size ? "(Intercept)" : (slots?.[at].name ?? `${featuresCol}_${at}`),
      estimate: shortNumber(estimate),
      stdError: shortNumber(coefficientStandardErrors[at]),
      tValue: shortNumber(tValues[at]),
      pValue: shortNumber(pValues[at]),
    }));
    return [
      DataFrame.fromRows(rows).showString(rows.length, false),
      `dispersion: ${shortNumber(this.dispersion)}`,
      `null deviance: ${shortNumber(this.nullDeviance)}, with ${this.residualDegreeOfFreedomNull} degrees of freedom`,
      `deviance: ${shortNumber(this.deviance)}, with ${this.residualDegreeOfFreedom} degrees of freedom`,
    ].join("\n");
  }
}
