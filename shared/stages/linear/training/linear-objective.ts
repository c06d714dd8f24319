import { DenseMatrix } from "../../../frame/matrix.ts";
import { type FeatureBlocks, featureBlocks, type RowLoss } from "./feature-blocks.ts";
import { type Moments, momentsOf } from "./moments.ts";
import { inverses, type Penalty, penaltyWeights } from "./penalty.ts";
import type { TrainingRows } from "./training-rows.ts";

export interface LinearForm {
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
 * itself, so sparse features stay sparse and no copy is made.
 */
export class LinearObjective {
  readonly moments: Moments;
  /** The number of variables, and the place of the first intercept among them. */
  readonly size: number;
  readonly firstIntercept: number;
  /** Each variable's L1 weight, if there is an L1 penalty. */
  readonly l1: Float64Array | undefined;
  private readonly l2: Float64Array;
  private readonly inverseDeviation: Float64Array;
  private readonly centre: Float64Array;
  private readonly blocks: FeatureBlocks;

  constructor(
    private readonly rows: TrainingRows,
    private readonly form: LinearForm,
    penalty: Penalty,
  ) {
    const { column } = rows.features;
    this.moments = momentsOf(column, rows.weights);
    this.blocks = featureBlocks(column, form.scores);
    this.inverseDeviation = inverses(this.moments.deviation);
    this.centre = form.centred ? this.moments.mean : new Float64Array(column.size);
    this.firstIntercept = column.size * form.scores;
    this.size = this.firstIntercept + (form.fitIntercept ? form.scores : 0);
    const { l1, l2 } = penaltyWeights(penalty, this.inverseDeviation);
    this.l2 = l2;
    this.l1 = l1 && new Float64Array(this.size).map((_, at) => l1[Math.floor(at / form.scores)] ?? 0);
  }

  /** Reads and writes the first `size` places of `x` and `gradient`. */
  evaluate(loss: RowLoss, x: Float64Array, gradient: Float64Array): number {
    const { blocks, rows, inverseDeviation, centre, l2 } = this;
    const { scores, fitIntercept } = this.form;
    const { width } = blocks;
    const { gradient: slopes, interceptGradient } = blocks.arrays;
    const share = 1 / this.moments.totalWeight;
    this.setModel(x);
    const total = blocks.pass(loss, rows.labels.values, rows.weights);
    let penalty = 0;
    for (let score = 0; score < scores; score++) {
      const interceptSlope = interceptGradient[score];
      for (let slot = 0; slot < centre.length; slot++) {
        const at = slot * scores + score;
        const pull = l2[slot] * x[at];
        gradient[at] =
          (slopes[slot * width + score] - centre[slot] * interceptSlope) * inverseDeviation[slot] * share + pull;
        penalty += pull * x[at];
      }
      if (fitIntercept) gradient[this.firstIntercept + score] = interceptSlope * share;
    }
    return total * share + penalty / 2;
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
    const { slots, wholeSize } = this.rows.features;
    const { scores } = this.form;
    const { width, arrays } = this.blocks;
    const intercepts = this.setModel(x).slice(0, scores);
    const values = new Float64Array(scores * wholeSize);
    for (let score = 0; score < scores; score++) {
      for (let slot = 0; slot < slots.length; slot++) {
        values[score * wholeSize + slots[slot]] = arrays.coefficients[slot * width + score];
      }
    }
    return { coefficients: new DenseMatrix(scores, wholeSize, values), intercepts };
  }

  /** Hands the blocks the model for the features as given, and returns its intercepts. */
  private setModel(x: Float64Array): Float64Array {
    const { inverseDeviation, centre } = this;
    const { scores, fitIntercept } = this.form;
    const { width } = this.blocks;
    const { coefficients, intercepts } = this.blocks.arrays;
    for (let score = 0; score < scores; score++) {
      let shift = 0;
      for (let slot = 0; slot < centre.length; slot++) {
        const coefficient = x[slot * scores + score] * inverseDeviation[slot];
        coefficients[slot * width + score] = coefficient;
        shift += coefficient * centre[slot];
      }
      intercepts[score] = (fitIntercept ? x[this.firstIntercept + score] : 0) - shift;
    }
    // The class that pads an odd number of them out to pairs has no chance.
    return intercepts.fill(-Infinity, scores);
  }
}
