import { InputError } from "../../base/errors.ts";
import { counted, quote } from "../../base/wording.ts";
import { finiteVectors, vectorsOfSize } from "../../frame/checked.ts";
import { allocateSlots, denseColumn, derive, type VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { DenseMatrix } from "../../frame/matrix.ts";
import type { Schema } from "../../frame/schema.ts";
import { takeSlots } from "../../frame/take.ts";
import { asDense, DenseVector } from "../../frame/vector.ts";
import { forEachSlot } from "../../frame/vector-layout.ts";
import { covariances } from "../../numeric/statistics/covariance.ts";
import { slotStatistics } from "../../numeric/statistics/slot-statistics.ts";
import { inputCol, outputCol } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { Estimator, Model } from "../../pipeline/stage.ts";
import { oneColumnSchema } from "./output-schema.ts";
import { checkExpansion } from "./size-limits.ts";

const params = {
  inputCol,
  outputCol,
  k: param.integer("The number of components.", { required: true, min: 1, simpler: "lower" }),
};

const SAVED = { pc: "matrix", explainedVariance: "vector" } as const;

/** The most non-constant slots that PCA takes. The decomposition's time grows with the cube of their number. */
const MAX_VARYING_SLOTS = 4096;

interface PrincipalComponent {
  readonly variance: number;
  /** One weight for each slot of the decomposed column. */
  readonly weights: readonly number[];
}

/**
 * The principal components, by falling variance. A component's sign is arbitrary, so its largest weight is made
 * positive.
 */
async function principalComponents(vectors: VectorColumn): Promise<PrincipalComponent[]> {
  const { size } = vectors;
  if (size === 0) return [];
  const { EigenvalueDecomposition, Matrix } = await import("ml-matrix");
  const covariance = new Matrix(size, size);
  const unbiased = vectors.length / (vectors.length - 1);
  for (const [slot, row] of covariances({ column: vectors }).entries()) {
    for (const [other, value] of row.entries())
      covariance.set(slot, other, value * unbiased).set(other, slot, value * unbiased);
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(covariance, { assumeSymmetric: true });
  const ascending = realEigenvalues.map((variance, at) => {
    const weights = eigenvectorMatrix.getColumn(at);
    // The margin keeps rounding from choosing between two weights that are equally large.
    const largest = weights.reduce((most, weight) => (Math.abs(weight) > Math.abs(most) + 1e-9 ? weight : most));
    return { variance: Math.max(variance, 0), weights: largest < 0 ? weights.map((weight) => -weight) : weights };
  });
  return ascending.reverse();
}

export class PCA extends declareStage(Estimator, {
  type: "PCA",
  spark: "org.apache.spark.ml.feature.PCA",
  summary: "Projects vectors onto the directions in which they vary most. It does not centre them first.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  async train(data: DataFrame): Promise<PCAModel> {
    const { inputCol, k } = this.settings;
    const vectors = finiteVectors(data, inputCol);
    const { size } = vectors;
    if (k > size)
      throw new InputError(`k is ${k}, but column ${quote(inputCol)} has ${counted(size, "slot")}. Lower k.`);
    if (vectors.length < 2) throw new InputError("one row has no variance. Fit on two rows or more.");
    checkExpansion(size * k, "the components", "Lower k.");
    const { variance } = slotStatistics(vectors);
    const varying = [...variance.keys()].filter((slot) => variance[slot] > 0);
    if (varying.length > MAX_VARYING_SLOTS) {
      throw new InputError(
        `column ${quote(inputCol)} has ${counted(varying.length, "slot")} that vary, and the limit is ${MAX_VARYING_SLOTS}. Select or hash them into fewer first.`,
      );
    }
    const components = await derive(vectors, "principalComponents", () =>
      principalComponents(takeSlots(vectors, varying)),
    );
    const total = components.reduce((sum, component) => sum + component.variance, 0);
    const [cells, explained] = [new Float64Array(size * k), new Float64Array(k)];
    for (const [at, component] of components.slice(0, k).entries()) {
      explained[at] = component.variance / total;
      for (const [place, slot] of varying.entries()) cells[slot * k + at] = component.weights[place];
    }
    // Any further components lie along the constant slots.
    for (let slot = 0, at = varying.length; at < k; slot++) if (variance[slot] === 0) cells[slot * k + at++] = 1;
    return new PCAModel(new DenseMatrix(size, k, cells), new DenseVector(explained));
  }
}

export class PCAModel extends declareStage(Model, {
  type: "PCAModel",
  spark: "org.apache.spark.ml.feature.PCAModel",
  summary: "A fitted PCA.",
  params,
}) {
  constructor(
    /** A column for each component. */
    readonly pc: DenseMatrix,
    /** Each component's share of the total variance. */
    readonly explainedVariance: DenseVector,
  ) {
    super();
  }

  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol } = this.settings;
    const { pc } = this;
    const vectors = vectorsOfSize(data, inputCol, pc.numRows);
    if (vectors.kind === "sparse") checkExpansion(vectors.length * pc.numCols, "the projection", "Lower k.");
    const projections = allocateSlots(vectors.length, pc.numCols);
    forEachSlot(vectors, (slot, values, rows) => {
      for (let component = 0; component < pc.numCols && values.length > 0; component++) {
        const [weight, sums] = [pc.get(slot, component), projections[component]];
        if (rows) for (let at = 0; at < values.length; at++) sums[rows[at]] += weight * values[at];
        else for (let row = 0; row < values.length; row++) sums[row] += weight * values[row];
      }
    });
    return data.withColumn(outputCol, denseColumn(vectors.length, projections));
  }

  override write(): SavedForm {
    return { tables: { data: table(SAVED, [{ pc: this.pc, explainedVariance: this.explainedVariance }]) } };
  }

  static async read(saved: SavedStage): Promise<PCAModel> {
    const { pc, explainedVariance } = await saved.row("data", SAVED);
    return new PCAModel(pc, asDense(explainedVariance));
  }
}
