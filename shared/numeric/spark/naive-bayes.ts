// Estimates naive Bayes' parameters from each class's weighted totals.
import { sumOf } from "../../base/arrays.ts";
import type { Classes } from "../../frame/classes.ts";
import type { VectorColumn } from "../../frame/column.ts";
import { DenseMatrix, zeroMatrix } from "../../frame/matrix.ts";

export type NaiveBayesType = "multinomial" | "complement" | "bernoulli" | "gaussian";

interface Estimates {
  readonly logPriors: Float64Array;
  readonly theta: DenseMatrix;
  readonly sigma: DenseMatrix;
}

/** Added to every variance, as a share of the largest, so that a constant feature divides nothing by 0. */
const VARIANCE_FLOOR = 1e-9;

/** Calls `visit` with each value that is not 0, its row, and its place in a matrix of classes by features. */
function eachEntry(
  features: VectorColumn,
  classOf: Float64Array,
  visit: (value: number, row: number, cell: number) => void,
): void {
  const { length, size } = features;
  if (features.kind === "dense") {
    for (const [slot, values] of features.slots.entries()) {
      for (let row = 0; row < length; row++) if (values[row] !== 0) visit(values[row], row, classOf[row] * size + slot);
    }
    return;
  }
  const { offsets, indices, values } = features;
  for (let row = 0; row < length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) visit(values[at], row, classOf[row] * size + indices[at]);
  }
}

/** The weighted rows of each class, and their totals. */
export class ClassTotals {
  private readonly classOf: Float64Array;
  private readonly classWeights: Float64Array;
  private readonly sums: DenseMatrix;
  /** 1 for each class that has rows. One that has none is left out of every estimate, and is never predicted. */
  private readonly present: Float64Array;

  constructor(
    private readonly features: VectorColumn,
    { indices, numClasses }: Classes,
    private readonly weights: Float64Array | undefined,
  ) {
    this.classOf = indices.values;
    this.classWeights = new Float64Array(numClasses);
    this.present = new Float64Array(numClasses);
    for (let row = 0; row < features.length; row++) {
      this.classWeights[this.classOf[row]] += weights?.[row] ?? 1;
      this.present[this.classOf[row]] = 1;
    }
    this.sums = zeroMatrix(numClasses, features.size);
    const sums = this.sums.values;
    eachEntry(features, this.classOf, (value, row, cell) => {
      sums[cell] += weights ? weights[row] * value : value;
    });
  }

  estimates(type: NaiveBayesType, smoothing: number): Estimates {
    if (type === "gaussian") return this.gaussian();
    const { numRows, numCols } = this.sums;
    const theta = zeroMatrix(numRows, numCols);
    const overall = type === "complement" ? this.featureSums() : undefined;
    for (let index = 0; index < numRows; index++) {
      const own = this.sums.row(index);
      const logs = theta.row(index);
      if (!this.present[index]) {
        if (!overall) logs.fill(Math.log(type === "bernoulli" ? 0.5 : 1 / numCols));
        continue;
      }
      const counts = overall?.map((sum, slot) => sum - own[slot]) ?? own;
      const logTotal = Math.log(
        type === "bernoulli" ? this.classWeights[index] + 2 * smoothing : sumOf(counts) + numCols * smoothing,
      );
      const logUnseen = Math.log(smoothing);
      const sign = overall ? -1 : 1;
      for (let slot = 0; slot < numCols; slot++) {
        logs[slot] = sign * ((counts[slot] === 0 ? logUnseen : Math.log(counts[slot] + smoothing)) - logTotal);
      }
    }
    return { logPriors: this.logPriors(smoothing), theta, sigma: zeroMatrix(0, 0) };
  }

  private logPriors(smoothing: number): Float64Array {
    const logTotal = Math.log(sumOf(this.classWeights) + sumOf(this.present) * smoothing);
    return this.classWeights.map((weight, index) => Math.log(weight + smoothing * this.present[index]) - logTotal);
  }

  private featureSums(): Float64Array {
    const { numCols, values } = this.sums;
    const overall = new Float64Array(numCols);
    for (let cell = 0; cell < values.length; cell++) overall[cell % numCols] += values[cell];
    return overall;
  }

  private gaussian(): Estimates {
    const { classWeights, weights } = this;
    const { numRows, numCols } = this.sums;
    const weightAt = (cell: number) => classWeights[Math.floor(cell / numCols)];
    const means = this.sums.values.map((sum, cell) => sum / (weightAt(cell) || 1));

    // Deviations from the mean keep their digits where a mean of squares would not.
    const squares = new Float64Array(means.length);
    const nonZeroWeights = new Float64Array(means.length);
    eachEntry(this.features, this.classOf, (value, row, cell) => {
      const weight = weights?.[row] ?? 1;
      squares[cell] += weight * (value - means[cell]) ** 2;
      nonZeroWeights[cell] += weight;
    });
    const totalWeight = sumOf(classWeights);
    const overallSums = this.featureSums();
    const overallVariances = new Float64Array(numCols);
    for (let cell = 0; cell < means.length; cell++) {
      const slot = cell % numCols;
      squares[cell] += (weightAt(cell) - nonZeroWeights[cell]) * means[cell] ** 2;
      overallVariances[slot] +=
        (squares[cell] + weightAt(cell) * (means[cell] - overallSums[slot] / totalWeight) ** 2) / totalWeight;
    }
    const floor = VARIANCE_FLOOR * (overallVariances.reduce((a, b) => Math.max(a, b), 0) || 1);
    const variances = squares.map((square, cell) => floor + square / (weightAt(cell) || 1));
    return {
      logPriors: this.logPriors(0),
      theta: new DenseMatrix(numRows, numCols, means),
      sigma: new DenseMatrix(numRows, numCols, variances),
    };
  }
}
