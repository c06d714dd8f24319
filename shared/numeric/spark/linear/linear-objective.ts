// Builds the objective that an optimiser minimises to fit a linear model.
import { type DenseMatrix, zeroMatrix } from "../../../frame/matrix.ts";
import type { Standardized } from "../../wasm/workspace.ts";
import { blocksFor } from "./blocks/choose-blocks.ts";
import type { FeatureBlocks, RowLoss } from "./blocks/feature-blocks.ts";
import { type Moments, momentsOf } from "./moments.ts";
import { spreadOut } from "./occurring-features.ts";
import { inverses, type Penalty, penaltyWeights } from "./penalty.ts";
import type { TrainingRows } from "./training-rows.ts";

interface LinearForm {
  /** How many scores the model gives a row: one, or one for each class. */
  readonly scores: number;
  /** Whether the intercepts are among the variables. */
  readonly fitIntercept: boolean;
  /** Whether the features are measured from their means, which makes the search shorter. */
  readonly centred: boolean;
}

/**
 * The mean loss of a linear model plus its L2 penalty, as a function of the variables that the optimiser moves: the
 * coefficients of the standardized features, slot by slot, and then the intercepts. The data is never standardized
 * itself, so sparse features stay sparse. It is valid until the next one is made for the same features.
 */
export class LinearObjective {
  readonly moments: Moments;
  /** The number of variables, and the place of the first intercept among them. */
  readonly size: number;
  readonly firstIntercept: number;
  /** Each variable's L1 weight, if there is an L1 penalty. */
  readonly l1: Float64Array | undefined;
  private readonly blocks: FeatureBlocks;
  private readonly standardized: Standardized;

  constructor(
    private readonly rows: TrainingRows,
    private readonly form: LinearForm,
    penalty: Penalty,
  ) {
    const { column } = rows.features;
    this.moments = momentsOf(column, rows.weights);
    this.blocks = blocksFor(column, form.scores);
    const { variables, scales, centres, ridges } = this.blocks.workspace.doubles;
    this.standardized = [
      variables.byteOffset,
      scales.byteOffset,
      centres.byteOffset,
      column.size,
      form.scores,
      this.blocks.width,
    ];
    scales.set(inverses(this.moments.deviation));
    if (form.centred) centres.set(this.moments.mean);
    else centres.fill(0);
    this.firstIntercept = column.size * form.scores;
    this.size = this.firstIntercept + (form.fitIntercept ? form.scores : 0);
    const { l1, l2 } = penaltyWeights(penalty, scales);
    ridges.set(l2);
    this.l1 = l1 && new Float64Array(this.size).map((_, at) => l1[Math.floor(at / form.scores)] ?? 0);
  }

  /** Reads and writes the first `size` places of `x` and `gradient`. */
  evaluate(loss: RowLoss, x: Float64Array, gradient: Float64Array): number {
    const { blocks, rows, firstIntercept } = this;
    const { kernels, doubles } = blocks.workspace;
    const { interceptGradient } = doubles;
    const share = 1 / this.moments.totalWeight;
    this.setModel(x);
    const total = blocks.pass(loss, rows.labels.values, rows.weights);
    const penalty = kernels.standardizeGradient(
      ...this.standardized,
      doubles.gradient.byteOffset,
      interceptGradient.byteOffset,
      share,
      doubles.ridges.byteOffset,
    );
    gradient.set(doubles.variables.subarray(0, firstIntercept));
    for (let at = firstIntercept; at < this.size; at++) gradient[at] = interceptGradient[at - firstIntercept] * share;
    return total * share + penalty;
  }

  /** Changes variables whose intercepts are those of the features as given into variables for the same model. */
  centreIntercepts(x: Float64Array): Float64Array {
    if (!this.form.fitIntercept) return x;
    const intercepts = this.setModel(x);
    for (let score = 0; score < this.form.scores; score++) {
      x[this.firstIntercept + score] += x[this.firstIntercept + score] - intercepts[score];
    }
    return x;
  }

  /** The model for the features as given, with a row of coefficients for each score. */
  modelAt(x: Float64Array): { coefficients: DenseMatrix; intercepts: Float64Array } {
    const { features } = this.rows;
    const { scores } = this.form;
    const { width, workspace } = this.blocks;
    const intercepts = this.setModel(x).slice(0, scores);
    const coefficients = zeroMatrix(scores, features.fullSize);
    for (let score = 0; score < scores; score++) {
      spreadOut(features, workspace.doubles.coefficients.subarray(score), width, coefficients.row(score));
    }
    return { coefficients, intercepts };
  }

  /** Hands the blocks the model for the features as given, and returns its intercepts. */
  private setModel(x: Float64Array): Float64Array {
    const { kernels, doubles } = this.blocks.workspace;
    const { variables, coefficients, intercepts } = doubles;
    variables.set(x.subarray(0, this.firstIntercept));
    // The class that pads an odd number of them out to pairs has no chance.
    intercepts.fill(0).fill(-Infinity, this.form.scores).set(x.subarray(this.firstIntercept, this.size));
    kernels.unstandardize(...this.standardized, coefficients.byteOffset, intercepts.byteOffset);
    return intercepts;
  }
}
