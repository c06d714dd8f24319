// Fits a mixture of Gaussians with full covariances.
import { sumOf } from "../../../base/arrays.ts";
import type { FitContext } from "../../../base/fit-context.ts";
import { resampleRows } from "../sampling.ts";
import { type Gaussian, Mixture } from "./mixture.ts";
import type { Points } from "./points.ts";

/** Each Gaussian starts from this many random rows, as in Spark. */
const ROWS_PER_START = 5;

interface MixtureOptions {
  readonly k: number;
  readonly maxIter: number;
  readonly tol: number;
  readonly seed: number;
}

/** Weighted sums of points' deviations from an origin near their mean, which loses fewer digits than sums about 0. */
class MomentSums {
  weight = 0;
  private readonly sums: Float64Array;
  private readonly products: Float64Array;

  constructor(private readonly origin: Float64Array) {
    this.sums = new Float64Array(origin.length);
    this.products = new Float64Array(origin.length ** 2);
  }

  add(deviation: Float64Array, weight: number): void {
    const { sums, products } = this;
    this.weight += weight;
    for (let slot = 0; slot < sums.length; slot++) {
      const weighted = weight * deviation[slot];
      sums[slot] += weighted;
      for (let other = 0, first = slot * sums.length; other <= slot; other++)
        products[first + other] += weighted * deviation[other];
    }
  }

  toGaussian(totalWeight: number): Gaussian {
    const { origin, products, weight } = this;
    const size = origin.length;
    const shift = this.sums.map((sum) => sum / weight);
    const covariance = products.map((_, at) => {
      const [row, column] = [Math.floor(at / size), at % size];
      return products[Math.max(row, column) * size + Math.min(row, column)] / weight - shift[row] * shift[column];
    });
    return { weight: weight / totalWeight, mean: origin.map((value, slot) => value + shift[slot]), covariance };
  }
}

function toGaussians(all: readonly MomentSums[]): Gaussian[] {
  const totalWeight = sumOf(all.map(({ weight }) => weight));
  return all.map((sums) => sums.toGaussian(totalWeight));
}

/** Each Gaussian starts from a few random rows, with their variances and no correlation. */
function startingGaussians(points: Points, weights: Float64Array | undefined, { k, seed }: MixtureOptions): Gaussian[] {
  const drawn = resampleRows(points.length, k * ROWS_PER_START, seed);
  const starts = Array.from({ length: k }, (_, index) => {
    const rows = drawn.slice(index * ROWS_PER_START, (index + 1) * ROWS_PER_START);
    const sample = points.take(rows);
    const origin = sample.row(0);
    const sums = new MomentSums(origin);
    const isWeighted = weights && rows.some((row) => weights[row] > 0);
    for (const [at, row] of rows.entries())
      sums.add(
        sample.row(at).map((value, slot) => value - origin[slot]),
        isWeighted ? weights[row] : 1,
      );
    return sums;
  });
  return toGaussians(starts).map((gaussian) => ({
    ...gaussian,
    covariance: gaussian.covariance.map((value, at) => (at % (points.size + 1) === 0 ? value : 0)),
  }));
}

export function fitMixture(
  points: Points,
  weights: Float64Array | undefined,
  options: MixtureOptions,
  context: FitContext,
) {
  const state = context.resumable(() => ({
    gaussians: startingGaussians(points, weights, options),
    iterations: 0,
    /** The rows' log-likelihood before the last iteration. */
    logLikelihood: -Number.MAX_VALUE,
    gain: Infinity,
    /** The rows that were then too far from every Gaussian to tell which is nearest. */
    strayRows: 0,
  }));
  while (state.iterations < options.maxIter && Math.abs(state.gain) > options.tol) {
    const mixture = new Mixture(state.gaussians);
    const { deviations, shares } = mixture;
    const sums = state.gaussians.map(({ mean }) => new MomentSums(mean));
    let [logLikelihood, strayRows] = [0, 0];
    for (let row = 0; row < points.length; row++) {
      const [density, weight] = [mixture.measure(points, row), weights?.[row] ?? 1];
      logLikelihood += weight * Math.log(density);
      if (density < (sums.length + 1) * Number.EPSILON) strayRows++;
      for (let index = 0; index < sums.length; index++) sums[index].add(deviations[index], weight * shares[index]);
    }
    const gain = logLikelihood - state.logLikelihood;
    Object.assign(state, {
      gaussians: toGaussians(sums),
      iterations: state.iterations + 1,
      logLikelihood,
      gain,
      strayRows,
    });
    context.pausePoint();
  }
  return state;
}
