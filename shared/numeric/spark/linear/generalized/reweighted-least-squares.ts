// Fits a generalized linear model by iteratively reweighted least squares.
import { InputError } from "../../../../base/errors.ts";
import { createFitContext, type FitContext } from "../../../../base/fit-context.ts";
import { counted } from "../../../../base/wording.ts";
import { numberColumn } from "../../../../frame/column.ts";
import { fitLeastSquares, type RegressionFit } from "../least-squares.ts";
import { linearScores } from "../scores.ts";
import type { TrainingRows } from "../training-rows.ts";
import { type Distribution, isLeastSquares } from "./families.ts";

interface OffsetRows extends TrainingRows {
  readonly offsets: Float64Array | undefined;
}

export type LinearFit = Pick<RegressionFit, "coefficients" | "intercept">;

interface Settings {
  readonly regParam: number;
  readonly fitIntercept: boolean;
  readonly maxIter: number;
  readonly tol: number;
}

/** The limits of the iterative search that takes over where the normal equations are singular. */
const INNER_LIMITS = { maxIter: 100, tol: 1e-6 };

/** The labels on the scale of the scores, from which a first model is fitted. */
function startingRows(rows: OffsetRows, { family, link }: Distribution): TrainingRows {
  const { labels, weights, offsets } = rows;
  const scores = labels.values.map((label, row) => {
    if (!family.allows(label)) {
      throw new InputError(
        `this family's labels must be ${family.labels}, but one is ${label}. Choose another family.`,
      );
    }
    const score = link.scoreOf(family.guess(label, weights?.[row] ?? 1));
    if (Number.isFinite(score)) return score - (offsets?.[row] ?? 0);
    throw new InputError(`this link has no value at the label ${label}. Choose another link or family.`);
  });
  return { ...rows, labels: numberColumn(scores) };
}

/** The least-squares problem that matches the likelihood near this model. */
export function workingRows(
  rows: OffsetRows,
  { family, link }: Distribution,
  { coefficients, intercept }: LinearFit,
): TrainingRows {
  const { column, slots } = rows.features;
  const scores = linearScores(
    column,
    Float64Array.from(slots, (slot) => coefficients[slot]),
    intercept,
  );
  const weights = new Float64Array(scores.length);
  let total = 0;
  for (let row = 0; row < scores.length; row++) {
    const mean = family.confine(link.meanOf(scores[row] + (rows.offsets?.[row] ?? 0)));
    const derivative = link.derivativeAt(mean);
    scores[row] += (rows.labels.values[row] - mean) * derivative;
    weights[row] = (rows.weights?.[row] ?? 1) / (derivative * derivative * family.varianceAt(mean));
    total += weights[row] + 0 * scores[row];
  }
  if (total > 0 && total < Infinity) return { ...rows, labels: numberColumn(scores), weights };
  throw new InputError(
    "the fit diverged: a predicted mean left the link's range. Try the log link, or a larger regParam.",
  );
}

const largestChange = (from: RegressionFit, to: RegressionFit) =>
  to.coefficients.reduce(
    (largest, value, slot) => Math.max(largest, Math.abs(value - from.coefficients[slot])),
    Math.abs(to.intercept - from.intercept),
  );

/** Iteratively reweighted least squares. */
export async function fitGeneralized(
  rows: OffsetRows,
  distribution: Distribution,
  { regParam, fitIntercept, maxIter, tol }: Settings,
  context: FitContext,
): Promise<RegressionFit & { iterations: number; previous?: LinearFit }> {
  // As in Spark, the first fit's penalty is on standardized coefficients, and that of the later ones is not.
  // None of them pauses halfway, so each has a context of its own.
  const solve = (problem: TrainingRows, standardization: boolean) =>
    fitLeastSquares(
      problem,
      { ...INNER_LIMITS, regParam, fitIntercept, standardization, standardizeLabel: standardization },
      createFitContext(),
    );
  if (isLeastSquares(distribution)) {
    return { ...(await solve(rows.offsets ? startingRows(rows, distribution) : rows, true)), iterations: 1 };
  }
  const state = context.resumable(() => ({
    fit: undefined as RegressionFit | undefined,
    previous: undefined as LinearFit | undefined,
    iterations: 0,
    settled: false,
  }));
  state.fit ??= await solve(startingRows(rows, distribution), true);
  while (!state.settled && state.iterations < maxIter) {
    const next: RegressionFit = await solve(workingRows(rows, distribution, state.fit), false);
    state.settled = largestChange(state.fit, next) < tol;
    state.previous = state.fit;
    state.fit = next;
    state.iterations++;
    context.pausePoint();
  }
  if (!state.settled) {
    context.warn(
      `a generalized linear fit had not settled after ${counted(maxIter, "iteration")}. Raise maxIter, or try another link.`,
    );
  }
  return { ...state.fit, iterations: state.iterations, previous: state.previous };
}
