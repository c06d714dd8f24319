// Computes a point's density and responsibilities under a mixture of Gaussians.
import { DenseMatrix } from "../../../frame/matrix.ts";
import { pseudoWhitening, type Whitening, whitenedSquare } from "../../statistics/whitening.ts";
import type { Points } from "./points.ts";

/** One part of a mixture, as plain data. */
export interface Gaussian {
  readonly weight: number;
  readonly mean: Float64Array;
  /** The covariance matrix, row by row. */
  readonly covariance: Float64Array;
}

/** Measures points against a mixture of Gaussians. */
export class Mixture {
  private readonly whitenings: readonly Whitening[];
  /** For each Gaussian, the latest point less its mean. */
  readonly deviations: readonly Float64Array[];
  /** For each Gaussian, the probability that the latest point came from it. */
  readonly shares: Float64Array;

  constructor(readonly gaussians: readonly Gaussian[]) {
    this.whitenings = gaussians.map(({ mean, covariance }) => {
      const matrix = new DenseMatrix(mean.length, mean.length, covariance);
      return pseudoWhitening(Array.from(mean, (_, row) => matrix.row(row)));
    });
    this.deviations = gaussians.map(({ mean }) => new Float64Array(mean.length));
    this.shares = new Float64Array(gaussians.length);
  }

  /** Sets `deviations` and `shares`, and returns the density. As in Spark, no Gaussian's is below `Number.EPSILON`. */
  measure(points: Points, row: number): number {
    const { gaussians, whitenings, deviations, shares } = this;
    let density = 0;
    for (let index = 0; index < gaussians.length; index++) {
      const [{ weight, mean }, whitening, deviation] = [gaussians[index], whitenings[index], deviations[index]];
      for (let slot = 0; slot < mean.length; slot++) deviation[slot] = -mean[slot];
      points.addRow(row, 1, deviation, 0);
      const exponent =
        mean.length * Math.log(2 * Math.PI) + whitening.logDeterminant + whitenedSquare(whitening, deviation);
      shares[index] = Number.EPSILON + weight * Math.exp(-exponent / 2);
      density += shares[index];
    }
    for (let index = 0; index < shares.length; index++) shares[index] /= density;
    return density;
  }
}
